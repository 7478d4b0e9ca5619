"""The order of elimination of the normal matrix's rows, as a tree of fronts. See `kernels/ordering.c`."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from fela.base.arrays import Array, Sparse
from fela.conic.kernels import Struct, call, indices
from fela.conic.solvers.dissection import stages

NONE = -1
# The cliques that elimination makes on a plane mesh hold under this many times the entries of its points.
_ROOM = 3
# Dissection pays for itself past so many operations for each entry. It does so only in solids, which take
# over the second times the root of the entries. A plane mesh of any size takes about a tenth of that.
_HEAVY, _SOLID = 3e4, 60


@dataclass(frozen=True, eq=False)
class Fronts:
    """Each front comes straight after its subtree, and has a `height` of rows, its own pivots among them.

    `of_row` is the front that eliminates each row. `of_point` is the one that takes in each point, or is past
    the last if the point has no row. If they are `heavy`, a factorisation costs many times a solve.
    """

    parent: Array
    height: Array
    of_row: Array
    of_point: Array
    heavy: bool = False

    @property
    def work(self) -> float:
        """The operations in one factorisation."""
        height = self.height.astype(float)
        return float(np.sum(height**3 - (height - np.bincount(self.of_row)) ** 3)) / 3


def best_fronts(by_row: Sparse, by_point: Sparse, runs: tuple[int, int]) -> Fronts:
    """The fronts for a pattern [row, point], given as both CSR and CSC. See `Program.runs`."""
    fronts = _fronts_in_runs(by_row, *runs) if runs[0] else _fronts(by_row, by_point)
    if fronts.work <= by_row.nnz * max(_HEAVY, _SOLID * by_row.nnz**0.5):
        return fronts
    dissected = _fronts(by_row, by_point, stages(by_row))
    return replace(min(fronts, dissected, key=lambda each: each.work), heavy=True)


def _fronts(by_row: Sparse, by_point: Sparse, stage: Array | None = None) -> Fronts:
    """By least fill, within each `stage` of rows in turn."""
    (rows, points), room = by_row.shape, _ROOM
    stage = np.zeros(rows, np.int32) if stage is None else stage
    while (steps := call("order_rows", graph := _graph(by_row, by_point, stage, room))) == NONE:
        room *= 4
    of_point, (of_row, parent, height) = np.empty(points, np.int32), np.empty((3, rows), np.int32)
    count = call("number_fronts", graph, steps, of_row, of_point, parent, height)
    return Fronts(parent[:count], height[:count], of_row, of_point)


def _fronts_in_runs(by_row: Sparse, count: int, length: int) -> Fronts:
    """The same, with each of the first `count` runs of so many points taken for one."""
    points = np.arange(by_row.shape[1])
    run = np.maximum(points // length, points - count * (length - 1))
    merged = csr_array(
        (np.ones(by_row.nnz), run[by_row.indices], by_row.indptr.copy()), (by_row.shape[0], run[-1] + 1)
    )
    merged.sum_duplicates()
    fronts = _fronts(merged, merged.tocsc())
    return replace(fronts, of_point=fronts.of_point[run])


def _graph(by_row: Sparse, by_point: Sparse, stage: Array, room: int) -> Struct:
    (rows, points), entries = by_row.shape, by_row.nnz

    def filled(value: int, size: int = rows) -> Array:
        return np.full(size, value, np.int32)

    def for_cliques(values: Array) -> Array:
        return np.concatenate([indices(values), filled(0)])

    pool = np.empty(room * (entries + rows), np.int32)
    pool[:entries] = by_point.indices
    return Struct(
        rows=rows,
        points=points,
        capacity=len(pool),
        stage=indices(stage),
        row_start=indices(by_row.indptr),
        row_count=indices(np.diff(by_row.indptr)),
        row_cliques=by_row.indices.astype(np.int32),
        clique_start=for_cliques(by_point.indptr[:-1]),
        clique_count=for_cliques(np.diff(by_point.indptr)),
        pool=pool,
        size=for_cliques(np.diff(by_point.indptr)),
        outside=filled(0, points + rows),
        absorber=filled(NONE, points + rows),
        clique_mark=filled(0, points + rows),
        weight=filled(1),
        leader=filled(NONE),
        row_mark=filled(0),
        **{name: filled(NONE) for name in ("beyond", "hash", "hash_first", "hash_next")},
        score=filled(NONE),
        first=filled(NONE, rows * (int(stage.max(initial=0)) + 1)),
        **{name: filled(NONE) for name in ("next", "previous", "sequence", "pivots")},
        mark=0,
        lowest=0,
        used=entries,
    )
