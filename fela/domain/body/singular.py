"""The corners, and in a solid the edges, at which elastic stress grows without limit."""

import numpy as np
from scipy.spatial import KDTree

from fela.base.arrays import Array, largest, norm
from fela.domain.body.body import FREE, Body
from fela.domain.body.elastic import compliances
from fela.domain.body.solids.singular import unbounded_edges
from fela.domain.body.wedges import GENTLE, Wedges
from fela.domain.geometry.layout import Layout
from fela.domain.ground import Ground
from fela.domain.meshing.corners import RE_ENTRANT, Corner, corner_at, corners_of
from fela.domain.solid.solid import Solid
from fela.problem.model import Problem


def near_unbounded_points(problem: Problem, ground: Ground, body: Body) -> Array:
    """[element]: whether it is in the zone round such a place that may yield back and forth."""
    near = np.zeros(len(body.mesh), dtype=bool)
    for _, shares in unbounded_places(problem, ground, body):
        near |= shares <= 1 / 4
    return near


def unbounded_places(problem: Problem, ground: Ground, body: Body) -> list[tuple[Array, Array]]:
    """A point of each such place, and [element] its distance from there, as a share of the room around it."""
    if isinstance(ground, Solid):
        return list(unbounded_edges(body, np.linalg.inv(compliances(problem))))
    points = _unbounded_points(problem, ground, body)
    return [(point, norm(body.mesh.corners - point).min(axis=1) / room) for point, room in points]


def _unbounded_points(problem: Problem, layout: Layout, body: Body) -> list[tuple[Array, float]]:
    """Each such point, and the room around it.

    They are re-entrant corners, the ends of shear tractions, and whichever junctions of materials, supports
    or footings have a singular wedge; and wherever a member ends, bends, or crosses an edge or a layer.
    The end of a pressure is not one: its stress turns there, but stays finite.
    """
    mesh, corners = body.mesh, corners_of(problem, layout)
    nodes, moduli = KDTree(mesh.nodes).query(layout.vertices)[1], np.linalg.inv(compliances(problem))
    # On the axis the radial and hoop stresses are one, which ground that treats them differently can't have.
    full = compliances(problem, 4)
    uneven = ~np.isclose(full[:, 0, :2], full[:, 3, [3, 1]], atol=0)[body.material].all(axis=1, keepdims=True)
    on_axis = mesh.triangles[uneven & (body.measure.weight(mesh.corners) == 0)]
    wedges = layout.conventions.solves_wedges
    found = [corner for corner in corners if _is_an_edge(body, corner, nodes[corner.vertex], not wedges)]
    fans, known = np.array([each.vertex for each in corners], dtype=int), [each.vertex for each in found]
    for vertex in np.setdiff1d(np.arange(len(nodes)), known) if wedges else ():
        if (
            nodes[vertex] in on_axis
            or _breaks_a_line(body, nodes[vertex])
            or _has_a_singular_wedge(body, nodes[vertex], moduli)
        ):
            found.append(corner_at(layout, int(vertex), fans))
    # A wall may have vertices that are clear of the ground.
    in_ground = norm(mesh.nodes[nodes] - layout.vertices) <= layout.tolerance
    return [(corner.point, corner.room) for corner in found if in_ground[corner.vertex]]


def _is_an_edge(body: Body, corner: Corner, node: int, held_ends: bool) -> bool:
    """Whether a corner is re-entrant or ends a shear. With `held_ends`, a support's end counts too."""
    mesh = body.mesh
    sides = np.flatnonzero((mesh.side_nodes == node).any(axis=1) & (mesh.twins < 0))
    held = (body.support[sides] != FREE) | body.covered[sides]
    shears = [(load.traction[sides] @ mesh.frames[sides, 1, :, None]).mean(axis=1) for load in body.loads]
    dragged = any(
        np.ptp(shear) > 1e-9 * largest(load.traction)
        for shear, load in zip(shears, body.loads, strict=True)
        if len(shear)
    )
    return bool(corner.angle > RE_ENTRANT or dragged or (held_ends and held.any() != held.all()))


def _breaks_a_line(body: Body, node: int) -> bool:
    """Whether a member's contact with the ground, or a crack, does anything at a node but go straight on."""
    mesh = body.mesh
    here = (mesh.side_nodes == node).any(axis=1)
    cracks = [np.append(it.sides, mesh.twins[it.sides]) for it in body.weak if not it.roughness]
    for sides in (*(each.sides for each in body.members), *cracks):
        if len(mine := sides[here[sides]]):
            tangents = mesh.frames[mine, 1]
            onwards = np.where(mesh.side_nodes[mine, :1] == node, tangents, -tangents)
            bare = (here & (mesh.twins < 0)).sum() > (mesh.twins[mine] < 0).sum()
            if bare or norm(onwards.mean(axis=0)) > GENTLE / 2:
                return True
    return False


def _has_a_singular_wedge(body: Body, node: int, moduli: Array) -> bool:
    mesh = body.mesh
    leaving = np.flatnonzero(mesh.side_nodes[:, 0] == node)
    # In each triangle, the side before the one that leaves the node arrives at it.
    arriving = mesh.side(mesh.owner(leaving), np.array([2, 0, 1])[mesh.place(leaving)])
    starts, ends = (np.arctan2(y, x) for x, y in (mesh.frames[leaving, 1].T, -mesh.frames[arriving, 1].T))
    wedges = Wedges.between(body, np.array([leaving, arriving]), np.array([starts, ends]))
    return not wedges or wedges.are_singular(moduli)
