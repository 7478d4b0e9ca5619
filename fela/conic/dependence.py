"""Rows that are nearly dependent, and the equation that they hide.

Four faces that lie in two planes round an edge have dependent rows, which is harmless. If the nodes miss
those planes by 1e-9, as a mesher's or a file's do, the rows hold one more equation, at 1e-9 of their size. A
solver can't see it, and polishing can't afford it, but the checker asks for it. So it is added at full size.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, diags_array, vstack
from scipy.sparse.csgraph import connected_components

from fela.base.arrays import Array, Sparse
from fela.conic.program import Program

# An equation weaker than the first holds well enough for the checker. A solver sees one past the second.
_NEGLIGIBLE, _VISIBLE = 1e-12, 1e-5
# The rows round one node are a few hundred. More than so many would take too long to decompose.
_MOST_ROWS = 2000


def with_hidden_rows(program: Program) -> Program:
    """The same program, with a row at the end for each equation that its rows between two points hide."""
    matrix = csr_array(program.equilibrium)
    scales = 1 / np.maximum(np.sqrt(matrix.power(2).sum(axis=1)), 1e-300)
    found = []
    for rows, block in _clusters(diags_array(scales) @ matrix, program.stress_components):
        if _hidden(np.linalg.svd(block, compute_uv=False)).any():
            shares, sizes, _ = np.linalg.svd(block, full_matrices=False)
            weights = shares.T[_hidden(sizes)] * scales[rows] / sizes[_hidden(sizes), None]
            found += [csr_array((each, rows, [0, len(rows)]), (1, len(scales))) for each in weights]
    if not found:
        return program
    sums = vstack(found, format="csr")
    return replace(
        program,
        equilibrium=vstack([matrix, sums @ matrix], format="csr"),
        load=np.append(program.load, sums @ program.load),
        fixed=np.append(program.fixed, sums @ program.fixed),
    )


def _hidden(sizes: Array) -> Array:
    return (sizes > _NEGLIGIBLE) & (sizes < _VISIBLE)


def _clusters(matrix: Sparse, per_point: int) -> Iterator[tuple[Array, Array]]:
    """Each connected set of the rows that have one or two points, and its dense matrix."""
    blocks = matrix.tobsr((1, per_point))
    pattern = csr_array((np.ones(len(blocks.indices)), blocks.indices, blocks.indptr))
    short = np.flatnonzero(np.isin(np.diff(pattern.indptr), (1, 2)))
    labels = connected_components(pattern[short].T @ pattern[short], directed=False)[1]
    labels = labels[pattern.indices[pattern.indptr[short]]]
    short, ends = short[labels.argsort(kind="stable")], np.unique(labels, return_counts=True)[1].cumsum()
    listed = matrix[short]
    for start, end in zip(np.append(0, ends[:-1]), ends, strict=True):
        if 1 < end - start <= _MOST_ROWS:
            starts = listed.indptr[start : end + 1]
            entries = slice(starts[0], starts[-1])
            columns, places = np.unique(listed.indices[entries], return_inverse=True)
            block = np.zeros((end - start, len(columns)))
            block[np.arange(end - start).repeat(np.diff(starts)), places] = listed.data[entries]
            yield short[start:end], block
