"""The edges of a solid along which elastic stress grows without limit.

Close to an edge the ground is in plane strain across it, so each is judged as a plane corner is.
"""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from fela.base.arrays import Array, largest, norm
from fela.domain.body.body import FIXED, ROLLER, Body
from fela.domain.body.wedges import GENTLE, Wedges
from fela.domain.mesh import Mesh
from fela.domain.solid.splitting import EDGES, edges_of

# As in the plane, the room round an edge stops a little short of half way to the next.
_ROOM = 0.47


def unbounded_edges(body: Body, moduli: Array) -> Iterator[tuple[Array, Array]]:
    """A point on each chain of such edges, and [element] its distance, as a share of the room round them.

    `moduli` are those of each material in plane strain.
    """
    mesh, (edges, of_elements) = body.mesh, edges_of(body.mesh)
    places = [np.flatnonzero(np.isin(EDGES, side).all(axis=1)) for side in mesh.simplex.sides]
    of_sides = of_elements[:, places].reshape(-1, 3)

    def count(sides: Array) -> Array:
        """[edge]: how many of some sides meet there."""
        return np.bincount(of_sides[sides].ravel(), minlength=len(edges))

    rims = [body.support == FIXED, body.support == ROLLER, *(each.sides for each in body.footings)]
    ended, dragged = (np.zeros(len(edges), dtype=bool) for _ in range(2))
    for load in body.loads:
        ended |= count(norm(load.traction).max(axis=1) > 0) == 1
        shears = norm(load.traction @ mesh.frames[:, 1:].mT).max(axis=1)
        dragged |= count(shears > 1e-9 * largest(load.traction)) == 1
    sides, angles = _round_edges(mesh)
    wrapped = np.bincount(of_elements.ravel(), ((angles[1] - angles[0]) % (2 * np.pi)).ravel())
    outer = count(mesh.twins < 0) > 0
    marked = outer & (np.abs(wrapped - np.pi) > GENTLE) | np.any([count(each) == 1 for each in rims], axis=0)
    # The end of a pressure isn't singular: its stress turns there, but stays finite.
    singular = outer & (wrapped > np.pi + GENTLE) | ended & dragged & (wrapped > np.pi - GENTLE)
    order, firsts = (
        np.argsort(of_elements, axis=None),
        np.append(0, np.bincount(of_elements.ravel()).cumsum()),
    )
    known: dict[object, bool] = {}
    for edge in np.flatnonzero((marked | (count(body.interfaces) > 0)) & ~singular):
        mine = order[firsts[edge] : firsts[edge + 1]]
        wedges = Wedges.between(body, sides.reshape(2, -1)[:, mine], angles.reshape(2, -1)[:, mine])
        if (shape := wedges and wedges.shape) not in known:
            known[shape] = not wedges or wedges.are_singular(moduli)
        singular[edge] = known[shape]
    features = mesh.nodes[edges[singular | marked | ended | outer & (count(body.interfaces) > 0)]]
    for chain in _chains(edges[singular], len(mesh.nodes)):
        ends = mesh.nodes[chain]
        shares = np.min([_distances(mesh.nodes, each) / _room(mesh, each, features) for each in ends], axis=0)
        middles = ends.mean(axis=1)
        yield middles[norm(middles - middles.mean(axis=0)).argmin()], shares[mesh.elements].min(axis=1)


def _round_edges(mesh: Mesh) -> tuple[Array, Array]:
    """[(first, last), element, edge]: the two sides at each edge, and their angles in axes that it fixes."""
    start, end = mesh.nodes[np.sort(mesh.elements[:, EDGES], axis=-1)].transpose(2, 0, 1, 3)
    along = (end - start) / norm(end - start)[..., None]
    first = np.cross(along, np.eye(3)[np.abs(along).argmin(axis=-1)])
    # The edge that is opposite to each is the same number from the end of the list.
    others = EDGES[::-1].T
    arms = mesh.corners[:, others].swapaxes(0, 1) - start
    angles = np.arctan2((arms * np.cross(along, first)).sum(axis=-1), (arms * first).sum(axis=-1))
    sides = mesh.side(np.arange(len(mesh))[:, None], mesh.simplex.opposite[others[::-1, None]])
    forward = (angles[1] - angles[0]) % (2 * np.pi) < np.pi
    return np.where(forward, sides, sides[::-1]), np.where(forward, angles, angles[::-1])


def _chains(edges: Array, nodes: int) -> list[Array]:
    """[edge, end] of each set of edges that are joined."""
    labels = connected_components(coo_array((np.ones(len(edges)), tuple(edges.T)), (nodes, nodes)), False)[1]
    return [edges[labels[edges[:, 0]] == label] for label in np.unique(labels[edges[:, 0]])]


def _distances(points: Array, ends: Array) -> Array:
    step, offsets = ends[1] - ends[0], points - ends[0]
    return norm(offsets - np.outer((offsets @ step / (step @ step)).clip(0, 1), step))


def _room(mesh: Mesh, ends: Array, features: Array) -> float:
    """The room round an edge, among the `features` that cross the plane that is square to its middle."""
    offsets = features - ends.mean(axis=0)
    before, after = (offsets @ (ends[1] - ends[0])).T
    crosses = (before * after <= 0) & (before != after)
    (start, end), shares = offsets[crosses].swapaxes(0, 1), before[crosses] / (before - after)[crosses]
    apart = norm(start + shares[:, None] * (end - start))
    return _ROOM * float(apart[apart > 1e-9 * mesh.extent].min(initial=mesh.extent))
