"""Dividing tetrahedra by cutting their edges. The mesh stays conforming, and nested in the old one."""

from itertools import combinations

import numpy as np

from fela.base.arrays import Array
from fela.domain.mesh import Mesh
from fela.domain.simplex import TETRAHEDRON

# [edge, end]: the corners at the ends of each of a tetrahedron's edges.
EDGES = np.array(list(combinations(range(4), 2)))
# [side, 3]: which of those edges each side has.
SIDE_EDGES = np.array([np.flatnonzero(np.isin(EDGES, side).all(axis=1)) for side in TETRAHEDRON.sides])
# More than any mesh has nodes, so that a pair of them makes one number.
_MANY = 2**31


def edges_of(mesh: Mesh) -> tuple[Array, Array]:
    """Each edge's nodes [edge, end], and each element's edges [element, edge] in the order of `EDGES`."""
    keys, places = np.unique(_keys(mesh.elements[:, EDGES]), return_inverse=True)
    return np.column_stack(np.divmod(keys, _MANY)), places.reshape(len(mesh), -1)


def split(mesh: Mesh, edges: Array, shares: Array | float = 0.5) -> tuple[Mesh, Array]:
    """Cut some distinct `edges` [edge, end] at these shares of the way along, and give each element's parent.

    Every element cuts its own in the order that they are listed, so neighbours divide their side alike.
    """
    shares, ends = np.broadcast_to(shares, len(edges))[:, None], mesh.nodes[edges]
    nodes = np.vstack([mesh.nodes, ends[:, 0] + shares * (ends[:, 1] - ends[:, 0])])
    order, count = np.argsort(keys := _keys(edges)), len(edges)
    keys, order = np.append(keys[order], -1), np.append(order, count)
    elements, parents = mesh.elements.astype(np.int64), np.arange(len(mesh))
    while True:
        own = _keys(elements[:, EDGES])
        found = np.searchsorted(keys[:-1], own)
        turns = np.where(keys[found] == own, order[found], count)
        if not len(cut := np.flatnonzero(turns.min(axis=1) < count)):
            return Mesh(nodes, elements, mesh.region[parents]), parents
        first, second = EDGES[turns[cut].argmin(axis=1)].T
        others, new = elements[cut], len(mesh.nodes) + turns[cut].min(axis=1)
        elements[cut, first], others[np.arange(len(cut)), second] = new, new
        elements, parents = np.vstack([elements, others]), np.append(parents, parents[cut])


def cut_by(mesh: Mesh, heights: Array, tolerance: float) -> Mesh:
    """Make a mesh follow the surface on which a function is zero, given its `heights` at the nodes.

    The function must be linear along each edge that it crosses.
    """
    edges = edges_of(mesh)[0]
    first, second = np.where(np.abs(heights) <= tolerance, 0, heights)[edges].T
    crossed = first * second < 0
    return split(mesh, edges[crossed], first[crossed] / (first - second)[crossed])[0]


def _keys(pairs: Array) -> Array:
    return pairs.min(axis=-1).astype(np.int64) * _MANY + pairs.max(axis=-1)
