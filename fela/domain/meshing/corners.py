"""Stress and velocity turn about some corners of a layout, and those are found here."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import KDTree

from fela.base.arrays import Array, norm
from fela.domain.geometry.layout import Layout
from fela.domain.geometry.plane.segments import project
from fela.domain.mesh import Mesh
from fela.problem.model import Problem

# The stress has little room to turn in a corner of less than about a right angle.
OPEN = np.radians(100)
# Between these angles of ground, a bend is served well enough by three ordinary triangles.
CREST, RE_ENTRANT = np.radians([172, 200])
# A fan costs some twenty triangles on every mesh, so a rough outline gets them only at its sharpest corners.
_MOST_FANS = 60
# An outline with more corners than this is a survey. It starts with fans only at the corners that stand out
# by the second, as a share of the model, and the others earn theirs.
_ROUGH, _DETAIL = 12, 2e-3
# A vertex earns a fan when the triangles round it have this share of all the error.
_EARNED = 0.08


@dataclass(frozen=True, eq=False)
class Corner:
    """A corner is a vertex of the layout that may be singular.

    `spokes` are the vertices joined to it, in anticlockwise order. `sectors` holds the first and last
    angle from each spoke to the next, and `solid` says which of those have ground in them. No other
    feature comes within `room` of it.
    """

    vertex: int
    point: Array
    spokes: Array
    sectors: Array
    solid: Array
    room: float

    @cached_property
    def angle(self) -> float:
        """The angle of ground at it."""
        return float(np.diff(self.sectors[self.solid]).sum())


def corners_of(problem: Problem, layout: Layout) -> list[Corner]:
    """Find where a load, support, wall or joint ends or turns, and where the boundary turns inwards.

    In cohesionless ground the stress turns about a crest too, however small it is there.
    """
    marked = _marked(layout)
    points, angles = _boundary_angles(layout)
    loose = shapely.dwithin(
        shapely.union_all([layout.regions[index] for index in problem.cohesionless(layout.whole)]),
        shapely.points(points),
        layout.tolerance,
    )
    crest = loose & (angles > OPEN) & (angles < CREST)
    sharpest = np.argsort(-np.abs(angles - np.pi))
    turning = points[sharpest[((angles > RE_ENTRANT) | crest)[sharpest]]]
    if len(turning) > _ROUGH:
        shape = shapely.simplify(layout.whole.boundary, _DETAIL * layout.extent)
        turning = turning[np.isin(turning @ [1, 1j], shapely.get_coordinates(shape) @ [1, 1j])]
    points = np.vstack([marked, turning])[:_MOST_FANS]
    vertices = np.unique([norm(layout.vertices - point).argmin() for point in points]).astype(int)
    corners = [corner_at(layout, vertex, vertices) for vertex in vertices]
    supported = np.vstack([np.empty((0, 2)), *(segments.reshape(-1, 2) for segments in _supports(layout))])
    # A support takes any traction, so a sharp corner on one needs nothing.
    kept = [
        c.vertex
        for c in corners
        if c.angle > OPEN or (c.angle and not (supported == c.point).all(axis=1).any())
    ]
    return [corner_at(layout, vertex, np.array(kept)) for vertex in kept]


def with_promoted(
    problem: Problem, layout: Layout, corners: list[Corner], mesh: Mesh, error: Array
) -> list[Corner]:
    """Add a corner at each vertex of the surface, or of a rigid region, where much of the error lies.

    Stress that turns about a point is no better for smaller triangles, only for more of them round it.
    """
    known = [corner.vertex for corner in corners]
    shares = np.bincount(mesh.triangles.ravel(), np.repeat(error / (error.sum() or 1), 3))
    earned = np.setdiff1d(
        np.flatnonzero(shares[KDTree(mesh.nodes).query(layout.vertices)[1]] > _EARNED), known
    )
    yields = np.array([each.yields for each in problem.used_materials.values()])[problem.region_materials]
    edges = shapely.union_all([layout.surface, *(layout.regions[at] for at in np.flatnonzero(~yields))])
    earned = earned[shapely.dwithin(edges, shapely.points(layout.vertices[earned]), layout.tolerance)]
    wide = [vertex for vertex in earned if corner_at(layout, vertex, earned).angle > OPEN]
    vertices = np.array([*known, *wide][:_MOST_FANS], dtype=int)
    return [corner_at(layout, vertex, vertices) for vertex in vertices] if wide else corners


def _supports(layout: Layout) -> list[Array]:
    return [segments for key, segments in layout.paths.items() if key.startswith("supports")]


def _path_ends(segments: Array) -> Array:
    points, uses = np.unique(segments.reshape(-1, 2), axis=0, return_counts=True)
    return points[uses == 1]


def _marked(layout: Layout) -> Array:
    """Find the points at which what acts on the ground's boundary changes."""
    supports = _supports(layout)
    found = [_path_ends(np.concatenate(supports))] if supports else []
    for key, segments in layout.paths.items():
        if key.startswith("reinforcements"):
            found.append(segments[:1, 0])
        elif not key.startswith(("supports", "seepage", "drains")):
            found.append(_path_ends(segments))
        if key.startswith("walls"):
            # Where a wall leaves the boundary, the ground meets it at a corner.
            touching = shapely.dwithin(
                layout.whole.boundary, shapely.points(segments.mean(axis=1)), layout.tolerance
            )
            ends = np.vstack([_path_ends(segments[touching]), segments[~touching].reshape(-1, 2)])
            found.append(ends[shapely.dwithin(layout.whole.boundary, shapely.points(ends), layout.tolerance)])
    return np.unique(np.vstack([np.empty((0, 2)), *found]), axis=0)


def _boundary_angles(layout: Layout) -> tuple[Array, Array]:
    """Give the boundary's vertices, and the angle of ground at each."""
    points, angles = [], []
    for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(layout.whole))):
        ring = shapely.get_coordinates(ring)
        heading = np.arctan2(*np.diff(ring, axis=0).T[::-1])
        points.append(ring[:-1])
        angles.append((np.pi - heading + np.roll(heading, 1)) % (2 * np.pi))
    return np.vstack(points), np.concatenate(angles)


def corner_at(layout: Layout, vertex: int, others: Array) -> Corner:
    """Make the corner at a vertex, leaving room for fans at the `others`."""
    point = layout.vertices[vertex]
    incident = (layout.edges == vertex).any(axis=1)
    spokes = layout.edges[incident].sum(axis=1) - vertex
    offsets = layout.vertices[spokes] - point
    angles = np.arctan2(offsets[:, 1], offsets[:, 0])
    order = np.argsort(angles)
    sectors = np.column_stack([angles[order], np.append(angles[order][1:], angles.min() + 2 * np.pi)])
    clear = norm(project(point, layout.vertices[layout.edges[~incident]])[1] - point).min()
    neighbour = norm(layout.vertices[others[others != vertex]] - point).min(initial=np.inf)
    # A rim stops short of any other line, and of half way to the next fan.
    room = float(min(0.9 * clear, 0.9 * norm(offsets).min(), 0.47 * neighbour))
    middle = sectors.mean(axis=1)
    solid = layout.region_at(point + room / 2 * np.column_stack([np.cos(middle), np.sin(middle)])) >= 0
    return Corner(vertex, point, spokes[order], sectors, solid, room)


def bare_vertices(problem: Problem, layout: Layout) -> Array:
    """Find the layout's vertices on the surface of ground that has no cohesion, and isn't held."""
    loose = shapely.union_all([layout.regions[index] for index in problem.cohesionless(layout.whole)])
    held = shapely.union_all([hold.area for hold in layout.holds]).buffer(-10 * layout.tolerance)
    points = shapely.points(layout.vertices)
    on_loose, on_surface = (shapely.dwithin(it, points, layout.tolerance) for it in (loose, layout.surface))
    return layout.vertices[on_loose & on_surface & ~shapely.intersects(held, points)]
