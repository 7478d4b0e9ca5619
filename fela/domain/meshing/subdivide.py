"""These change a mesh only by splitting its triangles, which needs no Gmsh and keeps every region."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from fela.base.arrays import Array, cross, norm
from fela.domain.geometry.layout import Layout
from fela.domain.geometry.plane.segments import project
from fela.domain.mesh import Mesh

# A line that turns by less than this is straight as far as equilibrium to rounding can tell.
_STRAIGHT = 1e-12
# An angle that Gmsh's usual triangles stay under.
_WIDE = np.radians(80)
# The sides at a wider angle than this are too nearly in line to pass a load across.
_BLUNT = np.radians(150)
# A triangle whose height is under this share of its length costs the solvers the digits that a proof needs.
_THINNEST = 0.003


def split_sides(mesh: Mesh, sides: Array, points: Array) -> Mesh:
    """Put a node on each of these sides, one to an edge, and join it to the opposite corners."""
    new: Array = np.full(mesh.side_count, -1)
    new[sides] = len(mesh.nodes) + np.arange(len(sides))
    inner = sides[mesh.twins[sides] >= 0]
    new[mesh.twins[inner]] = new[inner]
    nodes, new = np.vstack([mesh.nodes, points]), new.reshape(-1, 3)
    triangles, region = mesh.triangles, mesh.region
    while (cut := (new >= 0).any(axis=1)).any():
        lengths = Mesh(nodes, triangles[cut], region[cut]).lengths.reshape(-1, 3)
        order = ((lengths * (new[cut] >= 0)).argmax(axis=1)[:, None] + np.arange(3)) % 3
        a, b, c = np.take_along_axis(triangles[cut], order, axis=1).T
        ab, bc, ca = np.take_along_axis(new[cut], order, axis=1).T
        none = np.full_like(ab, -1)
        triangles = np.vstack([triangles[~cut], np.column_stack([a, ab, c]), np.column_stack([ab, b, c])])
        new = np.vstack([new[~cut], np.column_stack([none, none, ca]), np.column_stack([none, bc, none])])
        region = np.concatenate([region[~cut], region[cut], region[cut]])
    return Mesh(nodes, triangles, region)


def halved(mesh: Mesh, sides: Array) -> Mesh:
    """Split these sides at their middles. An edge may be listed by both of its sides."""
    sides = np.unique(np.maximum(sides, mesh.twins[sides]))
    return split_sides(mesh, sides, mesh.ends[sides].mean(axis=1))


def bisect(mesh: Mesh, chosen: Array, centres: Array) -> Mesh:
    """Halve the chosen triangles: through a singular corner, adding a ray, or else on the longest side."""
    singular = np.isin(mesh.triangles, KDTree(mesh.nodes).query(centres)[1])
    lengths = mesh.lengths.reshape(-1, 3) + mesh.extent * 10 * np.roll(singular, 1, axis=1)
    sides = mesh.side(np.arange(len(mesh)), lengths.argmax(axis=1))[chosen]
    # Every other blade is shortened instead, since part of its error may be radial.
    bladed = singular.any(axis=1) & chosen & (np.arange(len(mesh)) % 2 == 0)
    sides = np.append(sides, mesh.side(np.flatnonzero(bladed), singular[bladed].argmax(axis=1)))
    return loosened(halved(mesh, sides), centres)


def starred(mesh: Mesh, chosen: Array) -> Mesh:
    """Cut each chosen triangle in six along its medians, unless that leaves slivers.

    A blunt one would only get blunter, so it is cut in two along its shortest altitude.
    """
    lengths = mesh.lengths.reshape(-1, 3)
    longest = mesh.side(np.arange(len(mesh)), lengths.argmax(axis=1))
    apex = mesh.nodes[np.roll(mesh.triangles, 1, axis=1).ravel()[longest]]
    first, second = (mesh.ends[longest] - apex[:, None]).swapaxes(0, 1)
    blunt = chosen & ((first * second).sum(axis=1) < np.cos(_BLUNT) * norm(first) * norm(second))
    whole = chosen & ~blunt & (2 * mesh.areas > 3 * _THINNEST * lengths.max(axis=1) ** 2)
    # Each triangle keeps its number, as the third that has its first side.
    middles = len(mesh.nodes) + np.arange(whole.sum())
    triangles, (a, b, c) = mesh.triangles.copy(), mesh.triangles[whole].T
    triangles[whole, 2] = middles
    thirds = Mesh(
        np.vstack([mesh.nodes, mesh.centres[whole]]),
        np.vstack([triangles, np.column_stack([b, c, middles]), np.column_stack([c, a, middles])]),
        np.append(mesh.region, np.tile(mesh.region[whole], 2)),
    )
    outer = thirds.side(np.append(np.flatnonzero(whole), np.arange(len(mesh), len(thirds))), 0)
    sides = np.append(longest[blunt], outer)
    points = np.vstack([project(apex[blunt], mesh.ends[longest[blunt]])[1], thirds.ends[outer].mean(axis=1)])
    sides, once = np.unique(np.maximum(sides, thirds.twins[sides]), return_index=True)
    return split_sides(thirds, sides, points[once])


def loosened(mesh: Mesh, vertices: Array, chosen: Array | None = None) -> Mesh:
    """Give one more triangle to nodes where equilibrium would leave the stress no freedom.

    Those are gentle bends with two triangles, and either corners with one or `chosen` nodes with two.
    A load may kink at any of the `vertices`, which bends the stress as much.
    Inside, they are nodes where four triangles meet in a cross that isn't quite straight.
    """
    for _ in range(2):
        outer, facing = np.flatnonzero(mesh.twins < 0), np.roll(mesh.triangles, 1, axis=1).ravel()
        arriving, leaving = np.zeros((2, len(mesh.nodes), 2))
        leaving[mesh.side_nodes[outer, 0]] = arriving[mesh.side_nodes[outer, 1]] = mesh.frames[outer, 1]
        bent = np.abs(cross(arriving, leaving)) > _STRAIGHT
        bent[KDTree(mesh.nodes).query(vertices)[1]] = True
        gentle = bent & ((arriving * leaving).sum(axis=1) > 0.5)
        count = np.bincount(facing)
        tight = (
            count <= 1 + gentle
            if chosen is None
            else (count == 2) & (gentle | np.isin(np.arange(len(count)), chosen))
        )
        sides = np.flatnonzero((tight | _nearly_crossed(mesh, count))[facing])
        sides = sides[np.argsort(-mesh.lengths[sides])]
        sides = sides[np.unique(facing[sides], return_index=True)[1]]
        if not len(sides):
            break
        mesh = halved(mesh, sides)
    return mesh


def opened(mesh: Mesh, points: Array) -> Mesh:
    """Halve each wide angle at these nodes, unless that leaves a sliver.

    In bare cohesionless ground the stress about a bend in the surface is the same at every scale, so it is
    the directions of the edges there that decide whether any is admissible.
    """
    chosen = KDTree(mesh.nodes).query(points)[1]
    for _ in range(3):
        # Each side, and the two that meet at the corner which faces it.
        arriving, leaving = (
            np.roll(np.arange(mesh.side_count).reshape(-1, 3), -by, axis=1).ravel() for by in (1, 2)
        )
        cosines = -(mesh.frames[arriving, 1] * mesh.frames[leaving, 1]).sum(axis=1)
        sides = np.flatnonzero(np.isin(mesh.side_nodes[leaving, 0], chosen) & (cosines < np.cos(_WIDE)))
        sides = sides[np.unique(np.maximum(sides, mesh.twins[sides]), return_index=True)[1]]
        if not len(sides):
            break
        share = mesh.lengths[leaving[sides]] / (mesh.lengths[leaving[sides]] + mesh.lengths[arriving[sides]])
        start, end = mesh.ends[sides].swapaxes(0, 1)
        places = start + share[:, None] * (end - start)
        split = split_sides(mesh, sides, places)
        thin = 2 * split.areas < _THINNEST * split.lengths.reshape(-1, 3).max(axis=1) ** 2
        kept = ~np.isin(len(mesh.nodes) + np.arange(len(sides)), split.triangles[thin])
        mesh = split_sides(mesh, sides[kept], places[kept])
    return mesh


def _nearly_crossed(mesh: Mesh, count: Array) -> Array:
    """[node]: whether four edges meet there in a cross that is only just bent.

    A straight cross makes one equation repeat the others, and a bent one makes it just miss them.
    """
    leaving = mesh.side_nodes[:, 0]
    fours = np.setdiff1d(np.flatnonzero(count == 4), leaving[mesh.twins < 0])
    sides = np.flatnonzero(np.isin(leaving, fours))
    rays = mesh.frames[sides[np.argsort(leaving[sides], kind="stable")], 1].reshape(-1, 4, 2)
    bends = norm(rays[:, None] + rays[:, :, None]).min(axis=2).max(axis=1)
    return np.isin(np.arange(len(count)), fours[(bends > _STRAIGHT) & (bends < 1e-6)])


def conform(mesh: Mesh, layout: Layout) -> Mesh:
    """Split the mesh where it must be split to hold every vertex and edge of the layout."""
    mesh = _straightened(mesh, layout)
    missing = KDTree(mesh.nodes).query(layout.vertices)[0] > layout.tolerance
    given = len(mesh.nodes)
    for point in layout.vertices[missing]:
        mesh = _insert(mesh, point, layout.tolerance)
    mesh = loosened(mesh, layout.vertices[missing], np.arange(given, len(mesh.nodes)))
    segments = layout.vertices[layout.edges]
    inner = ~shapely.dwithin(layout.whole.boundary, shapely.points(segments.mean(axis=1)), layout.tolerance)
    sides, held = mesh.sides_on(segments, layout.tolerance)
    lengths = np.hypot(*np.diff(segments, axis=1)[:, 0].T)
    # An inner segment that the mesh follows has sides all along both its banks.
    followed = np.bincount(held, mesh.lengths[sides], len(segments)) > 1.999999 * lengths
    for segment in segments[inner & ~followed]:
        mesh = _cut(mesh, segment, layout.tolerance)
    return Mesh(mesh.nodes, mesh.triangles, layout.region_at(mesh.centres))


def _straightened(mesh: Mesh, layout: Layout) -> Mesh:
    """Nodes that rounding has moved off a straight line would bend it, and a bend pins the stress."""
    segments, nodes = layout.vertices[layout.edges], mesh.nodes.copy()
    sides, held = mesh.sides_on(segments, layout.tolerance)
    on_line = project(mesh.ends[sides], segments[held, None])[1]
    near = norm(on_line - mesh.ends[sides]) <= layout.tolerance
    nodes[mesh.side_nodes[sides][near]] = on_line[near]
    distance, node = KDTree(nodes).query(layout.vertices)
    nodes[node[distance <= layout.tolerance]] = layout.vertices[distance <= layout.tolerance]
    return Mesh(nodes, mesh.triangles, mesh.region)


def _insert(mesh: Mesh, point: Array, tolerance: float) -> Mesh:
    """Put a node at a point, unless that is outside the mesh."""
    depths = np.einsum("sd,sd->s", mesh.ends[:, 0] - point, mesh.normals).reshape(-1, 3)
    element = depths.min(axis=1).argmax()
    depth = depths[element].min()
    if depth < -tolerance:
        return mesh
    if depth <= tolerance:
        return split_sides(mesh, mesh.side(np.array([element]), depths[element].argmin()), point[None])
    thirds = np.column_stack([mesh.side_nodes[mesh.side(element, np.arange(3))], np.full(3, len(mesh.nodes))])
    return Mesh(
        np.vstack([mesh.nodes, point]),
        np.vstack([np.delete(mesh.triangles, element, axis=0), thirds]),
        np.append(np.delete(mesh.region, element), np.full(3, mesh.region[element])),
    )


def _cut(mesh: Mesh, segment: Array, tolerance: float) -> Mesh:
    """Split every edge that the segment crosses."""
    step = segment[1] - segment[0]
    length = np.hypot(*step)
    start, end = (cross(step, mesh.nodes - segment[0]) / length)[mesh.side_nodes].T
    sides = np.flatnonzero((start > tolerance) & (end < -tolerance) & (mesh.twins >= 0))
    share = (start[sides] / (start[sides] - end[sides]))[:, None]
    points = (1 - share) * mesh.ends[sides, 0] + share * mesh.ends[sides, 1]
    along = (points - segment[0]) @ step / length
    within = (along > 0) & (along < length)
    return split_sides(mesh, sides[within], points[within]) if within.any() else mesh
