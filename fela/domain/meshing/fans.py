"""Singular points, and the fans of thin triangles that let stress and velocity turn about them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely
from scipy.spatial import KDTree

from fela.base.arrays import Array, norm
from fela.domain.geometry.layout import Layout
from fela.domain.geometry.noding import project
from fela.domain.mesh import Mesh

# A wider blade is no better than an ordinary triangle.
WIDEST_RAY = np.radians(30)
# The stress has little room to turn in a corner of less than about a right angle.
OPEN = np.radians(100)
# Between these angles of ground, a bend is served well enough by three ordinary triangles.
CREST, RE_ENTRANT = np.radians([172, 200])
# Each costs some twenty triangles on every mesh, so a rough outline gets them only at its sharpest corners.
MOST_FANS = 60
# An outline with more corners than this is a survey. It starts with fans only at the corners that stand out
# by the second, as a share of the model, and the others earn theirs.
_ROUGH, _DETAIL = 12, 2e-3
# A vertex earns a fan when the triangles round it have this share of all the error.
_EARNED = 0.12


@dataclass(frozen=True, eq=False)
class Corner:
    """A vertex of the layout that may be singular.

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
        return float(np.diff(self.sectors[self.solid]).sum())


@dataclass(frozen=True, eq=False)
class Fan:
    """`density` gives the rays per radian at each of the sorted `angles`, and is interpolated between."""

    corner: Corner
    radius: float
    angles: Array
    density: Array

    def directions(self) -> list[Array]:
        """Unit vectors along the rays of each sector, its first and last included."""
        found = []
        for first, last in self.corner.sectors:
            samples = np.linspace(first, last, 2001)
            density = np.interp(
                samples[:-1] + (last - first) / 4000, self.angles, self.density, period=2 * np.pi
            )
            passed = np.append(0, np.cumsum(np.maximum(density, 1 / WIDEST_RAY))) * (last - first) / 2000
            angles = np.interp(
                np.linspace(0, passed[-1], int(np.ceil(passed[-1] - 1e-6)) + 1), passed, samples
            )
            found.append(np.column_stack([np.cos(angles), np.sin(angles)]))
        return found


def singular_corners(layout: Layout, cohesionless: Sequence[int] = ()) -> list[Corner]:
    """Where a load, support, wall or joint ends or turns, and where the boundary turns inwards.

    In the `cohesionless` regions the stress turns about a crest too, however small it is there.
    """
    marked = _marked(layout)
    points, angles = _boundary_angles(layout)
    loose = shapely.dwithin(
        shapely.union_all([layout.regions[index] for index in cohesionless]),
        shapely.points(points),
        layout.tolerance,
    )
    crest = loose & (angles > OPEN) & (angles < CREST)
    sharpest = np.argsort(-np.abs(angles - np.pi))
    turning = points[sharpest[((angles > RE_ENTRANT) | crest)[sharpest]]]
    if len(turning) > _ROUGH:
        shape = shapely.simplify(layout.whole.boundary, _DETAIL * layout.extent)
        turning = turning[np.isin(turning @ [1, 1j], shapely.get_coordinates(shape) @ [1, 1j])]
    points = np.vstack([marked, turning])[:MOST_FANS]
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


def with_promoted(layout: Layout, corners: list[Corner], mesh: Mesh, error: Array) -> list[Corner]:
    """With a corner at each vertex of the surface where much of the error lies.

    Stress that turns about a point is no better for smaller triangles, only for more of them round it.
    """
    known = [corner.vertex for corner in corners]
    shares = np.bincount(mesh.triangles.ravel(), np.repeat(error / (error.sum() or 1), 3))
    earned = np.setdiff1d(
        np.flatnonzero(shares[KDTree(mesh.nodes).query(layout.vertices)[1]] > _EARNED), known
    )
    earned = earned[
        shapely.dwithin(layout.surface, shapely.points(layout.vertices[earned]), layout.tolerance)
    ]
    wide = [vertex for vertex in earned if corner_at(layout, vertex, earned).angle > OPEN]
    vertices = np.array([*known, *wide][:MOST_FANS], dtype=int)
    return [corner_at(layout, vertex, vertices) for vertex in vertices] if wide else corners


def _supports(layout: Layout) -> list[Array]:
    return [segments for key, segments in layout.paths.items() if key.startswith("supports")]


def _path_ends(segments: Array) -> Array:
    points, uses = np.unique(segments.reshape(-1, 2), axis=0, return_counts=True)
    return points[uses == 1]


def _marked(layout: Layout) -> Array:
    supports = _supports(layout)
    found = [_path_ends(np.concatenate(supports))] if supports else []
    for key, segments in layout.paths.items():
        if key.startswith("reinforcements"):
            found.append(segments[:1, 0])
        elif not key.startswith(("supports", "seepage")):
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
    """The boundary's vertices, and the angle of ground at each."""
    points, angles = [], []
    for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(layout.whole))):
        ring = shapely.get_coordinates(ring)
        heading = np.arctan2(*np.diff(ring, axis=0).T[::-1])
        points.append(ring[:-1])
        angles.append((np.pi - heading + np.roll(heading, 1)) % (2 * np.pi))
    return np.vstack(points), np.concatenate(angles)


def corner_at(layout: Layout, vertex: int, others: Array) -> Corner:
    point = layout.vertices[vertex]
    incident = (layout.edges == vertex).any(axis=1)
    spokes = layout.edges[incident].sum(axis=1) - vertex
    offsets = layout.vertices[spokes] - point
    angles = np.arctan2(offsets[:, 1], offsets[:, 0])
    order = np.argsort(angles)
    sectors = np.column_stack([angles[order], np.append(angles[order][1:], angles.min() + 2 * np.pi)])
    clear = norm(project(point, layout.vertices[layout.edges[~incident]])[1] - point).min()
    neighbour = norm(layout.vertices[others[others != vertex]] - point).min(initial=np.inf)
    room = float(min(0.9 * clear, 0.9 * norm(offsets).min(), 0.47 * neighbour))
    middle = sectors.mean(axis=1)
    solid = layout.region_at(point + room / 2 * np.column_stack([np.cos(middle), np.sin(middle)])) >= 0
    return Corner(vertex, point, spokes[order], sectors, solid, room)


def with_fans(layout: Layout, fans: list[Fan]) -> tuple[Array, Array, Array]:
    """The layout's vertices and edges with a rim round each fan, and each edge's fan, or -1.

    The edges inside a rim stay, so that the faces there are closed and touch the fan's centre.
    """
    vertices, count = [layout.vertices], len(layout.vertices)
    edges = layout.edges.copy()
    added, owner = [], [np.full(len(edges), -1)]
    for index, fan in enumerate(fans):
        corner = fan.corner
        starts = count + np.arange(len(corner.spokes))
        sectors = fan.directions()
        vertices.append(corner.point + fan.radius * np.array([sector[0] for sector in sectors]))
        count += len(starts)
        for place, spoke in enumerate(corner.spokes):
            edge = (layout.edges == sorted((corner.vertex, spoke))).all(axis=1)
            edges[edge[:, None] & (edges == corner.vertex)] = starts[place]
            added.append([[corner.vertex, starts[place]]])
            owner.append(np.array([-1]))
            if corner.solid[place]:
                inner = sectors[place][1:-1]
                rim = [starts[place], *range(count, count + len(inner)), starts[(place + 1) % len(starts)]]
                vertices.append(corner.point + fan.radius * inner)
                count += len(inner)
                added.append([list(pair) for pair in pairwise(rim)])
                owner.append(np.full(len(rim) - 1, index))
    return np.vstack(vertices), np.vstack([edges, *added]), np.concatenate(owner)
