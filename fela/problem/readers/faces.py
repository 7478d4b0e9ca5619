"""This module finds the faces of a set of tetrahedra, and the surfaces that sets of nodes mark on them."""

import numpy as np

from fela.base.arrays import Array, norm
from fela.base.space import area_vectors

# Faces that turn by under 30° at an edge are facets of one curved surface.
_SMOOTH = np.cos(np.radians(30))


def sides(tetrahedra: Array) -> Array:
    """Return four triangles for each tetrahedron, anticlockwise as seen from outside it."""
    return tetrahedra[:, [[0, 2, 1], [0, 1, 3], [1, 2, 3], [0, 3, 2]]].reshape(-1, 3)


def labels_of(cells: Array) -> Array:
    """Return a number for each cell, which it shares with those that have the same nodes in any order."""
    keys = np.sort(cells, axis=1)
    order, labels = np.lexsort(keys.T), np.zeros(len(cells), dtype=np.int64)
    labels[order[1:]] = np.diff(keys[order], axis=0).any(axis=1).cumsum()
    return labels


def places_among(cells: Array, others: Array) -> Array:
    """Return the place of one of the `others` that has each cell's nodes, or -1."""
    labels, places = labels_of(np.vstack([cells, others])), np.full(len(cells) + len(others), -1)
    places[labels[len(cells) :]] = np.arange(len(others))
    return places[labels[: len(cells)]]


def boundary(tetrahedra: Array) -> Array:
    """Return the sides that no two tetrahedra share."""
    labels = labels_of(triangles := sides(tetrahedra))
    return triangles[np.bincount(labels)[labels] == 1]


def sheets(triangles: Array, nodes: Array | None = None) -> Array:
    """Return a label for each triangle, shared by those joined along edges: smoothly, given the `nodes`."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    edges = labels_of(triangles[:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2))
    order = np.argsort(edges)
    pairs = np.array([order[:-1], order[1:]])[:, np.diff(edges[order]) == 0] // 3
    if nodes is not None:
        first, second = area_vectors(nodes[triangles])[pairs]
        pairs = pairs[:, (first * second).sum(axis=1) > _SMOOTH * norm(first) * norm(second)]
    links = coo_array((np.ones(pairs.shape[1]), tuple(pairs)), shape=(len(triangles),) * 2)
    return connected_components(links, directed=False)[1]


def surfaces_through(
    node_sets: dict[str, Array], nodes: Array, tetrahedra: Array, halves: Array
) -> tuple[dict[str, Array], list[str]]:
    """Return the boundary's sides that join the nodes of each set, unless it fills a volume, and warnings.

    `halves` has the two triangles of each of the file's quadrilateral faces, which count only together.
    """
    if not node_sets:
        return {}, []
    outer = boundary(tetrahedra)
    sheet, half = sheets(outer, nodes), places_among(outer, halves.reshape(-1, 3))
    whole = np.tile(outer, 2)
    whole[half >= 0] = halves.reshape(-1, 6)[half[half >= 0] // 2]
    inner = np.setdiff1d(tetrahedra, outer)
    surfaces, warnings = {}, []
    for name, listed in node_sets.items():
        marked = np.isin(np.arange(len(nodes)), listed)
        if marked[inner].any() or marked[tetrahedra].all():
            continue
        chosen = marked[whole].all(axis=1)
        # The nodes of the faces round a sheet also join up across its corners, without marking it.
        touches = np.unique(np.column_stack([outer[chosen].ravel(), sheet[chosen].repeat(3)]), axis=0)
        own = chosen & (np.bincount(touches[:, 0], minlength=len(nodes))[outer] == 1).any(axis=1)
        doubtful = chosen & ~np.isin(sheet, sheet[own])
        chosen &= ~(doubtful & np.isin(sheet, sheet[~chosen]))
        if chosen.any():
            surfaces[name] = outer[chosen]
        if (chosen & doubtful).any():
            warnings.append(f"Node set '{name}' takes in a face of which it has only the outline's nodes.")
    return surfaces, warnings
