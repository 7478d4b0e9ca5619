"""Refining tetrahedra by halving the edges along which the error lies."""

import numpy as np

from fela.base.arrays import Array
from fela.domain.mesh import Mesh
from fela.domain.meshing.mesher import ErrorEstimate
from fela.domain.solid.splitting import EDGES, edges_of, split

# Each half of an element keeps about this share of its error.
_LEFT = 0.35
# Plain length has this weight beside the fields' change, so that no edge is left long for ever.
_PLAIN = 0.1


def bisected(mesh: Mesh, errors: ErrorEstimate, elements: float) -> Mesh:
    """Halve the edges that hold the most error for each element that they would add, up to so many."""
    error, changes = errors.error, _changes(errors, mesh)
    while (room := elements - len(mesh)) > 0.02 * elements:
        edges, of_elements = edges_of(mesh)
        steps = np.diff(mesh.corners[:, EDGES], axis=2)[:, :, 0]
        along = np.einsum("eki,eij,ekj->ek", steps, changes, steps)
        held = np.bincount(
            of_elements.ravel(), (error[:, None] * along / along.sum(axis=1, keepdims=True)).ravel()
        )
        cost = np.bincount(of_elements.ravel())
        order = np.argsort(-held / cost)
        # A few at a time, since halving one edge changes the worth of its neighbours.
        order = order[: 1 + np.searchsorted(cost[order].cumsum(), min(room, 0.3 * len(mesh)))]
        turns = np.full(len(edges), len(edges))
        turns[order] = np.arange(len(order))
        firsts = turns[of_elements].min(axis=1)
        chosen = order[np.bincount(firsts, minlength=len(order))[: len(order)] == cost[order]]
        mesh, parents = split(mesh, edges[chosen])
        halved = firsts[parents] < len(edges)
        halved &= np.bincount(parents)[parents] > 1
        error, changes = error[parents] * np.where(halved, _LEFT, 1), changes[parents]
    return mesh


def _changes(errors: ErrorEstimate, mesh: Mesh) -> Array:
    """[element, axis, axis]: a measure of length, by how much the bounds' fields change in each direction."""
    steps = np.diff(mesh.corners[:, EDGES], axis=2)[:, :, 0]
    spread = steps.mT @ steps

    def unit(measure: Array) -> Array:
        return measure / ((measure * spread).sum(axis=(-1, -2), keepdims=True) + 1e-300)

    plain = unit(np.eye(3))
    if errors.changes is None:
        return plain
    share = np.reshape(errors.lower_share, (-1, 1, 1))
    lower, upper = unit(errors.changes)
    return share * lower + (1 - share) * upper + _PLAIN * plain
