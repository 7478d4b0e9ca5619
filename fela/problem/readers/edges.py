"""This module finds the edges of a set of triangles, and the lines that sets of nodes mark on them."""

import numpy as np

from fela.base.arrays import Array, Sparse


def sides(triangles: Array) -> Array:
    """Return three directed node pairs for each triangle."""
    return triangles[:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2)


def edges(triangles: Array) -> tuple[Array, Array, Array]:
    """Return each edge as its first triangle runs it, each triangle's edges, and how many share each."""
    pairs = sides(triangles)
    keys = np.minimum(*pairs.T) * (triangles.max() + 1) + np.maximum(*pairs.T)
    _, first, edge_of, counts = np.unique(keys, return_index=True, return_inverse=True, return_counts=True)
    return pairs[first], edge_of.reshape(-1, 3), counts


def lines_through(node_sets: dict[str, Array], halves: Array, triangles: Array) -> dict[str, Array]:
    """Return the edges that join the nodes of each set, unless the set fills an area.

    `halves` pairs the triangles cut from one quadrilateral, whose diagonal is no edge of the file's.
    """
    if not node_sets:
        return {}
    pairs, edge_of, counts = edges(triangles)
    size = max(triangles.max(), *(nodes.max(initial=0) for nodes in node_sets.values())) + 1
    first, second = edge_of[halves[halves[:, 0] != halves[:, 1]].T]
    diagonal = np.zeros(len(pairs), dtype=bool)
    diagonal[first[(first[:, :, None] == second[:, None]).any(axis=2)]] = True
    outer = np.bincount(pairs[counts == 1].ravel(), minlength=size) > 0
    edges_at, triangles_at = _incidence(pairs, size), _incidence(triangles, size)
    triangles_round = np.diff(triangles_at.indptr)
    lines = {}
    for name, listed in node_sets.items():
        nodes = np.unique(listed)
        joined = _listed_times(edges_at[nodes].indices, 2)
        filled = _listed_times(triangles_at[nodes].indices, 3)
        # Turning a corner, a line takes in whole triangles, but never all of those round an inner node.
        touched, times = np.unique(triangles[filled], return_counts=True)
        surrounded = ~outer[touched] & (times == triangles_round[touched])
        if surrounded.any() or len(filled) == len(triangles):
            continue
        shortcut = diagonal[joined] | outer[pairs[joined]].all(axis=1)
        corners = edge_of[filled]
        longest = corners[np.arange(len(filled)), _across_corner(corners, pairs[joined], pairs)]
        chosen = joined[(counts[joined] == 1) | ~(shortcut | np.isin(joined, longest))]
        if len(chosen):
            lines[name] = pairs[chosen]
    return lines


def _across_corner(corners: Array, joined: Array, pairs: Array) -> Array:
    """Return each triangle's side that cuts a line's corner: its ends have the most of the line's edges."""
    nodes, degrees = np.unique(joined, return_counts=True)
    return degrees[np.searchsorted(nodes, pairs[corners])].sum(axis=-1).argmax(axis=1)


def _incidence(cells: Array, size: int) -> Sparse:
    """Return a sparse table, [node, cell], of which cells have which nodes."""
    from scipy.sparse import csr_array

    owners = np.repeat(np.arange(len(cells)), cells.shape[1])
    return csr_array((np.ones(cells.size, dtype=bool), (cells.ravel(), owners)), shape=(size, len(cells)))


def _listed_times(cells: Array, times: int) -> Array:
    """Return the cells that are listed exactly so many times."""
    distinct, counts = np.unique(cells, return_counts=True)
    return distinct[counts == times]
