"""These tests say whether a mesh really is a mesh of a layout."""

import numpy as np
import shapely

from fela.base.arrays import Array, cross, norm
from fela.domain.geometry.layout import Layout
from fela.domain.geometry.plane.segments import project
from fela.domain.mesh import Mesh


def fits(mesh: Mesh, layout: Layout) -> bool:
    return fills(mesh, layout) and follows(mesh, layout, layout.vertices[layout.edges])


def follows(mesh: Mesh, layout: Layout, segments: Array) -> bool:
    """Say whether each of these segments that is inside the regions runs along the mesh's edges."""
    missed = _missed(mesh, layout, _inner(layout, segments))
    return bool(missed.sum() <= 10 * len(missed) * layout.tolerance)


def worst_place(layout: Layout, mesh: Mesh | None) -> Array:
    """Find the middle of the line that a mesh misses most, or else the vertex that is nearest a line."""
    segments = layout.vertices[layout.edges]
    if mesh is not None and not follows(mesh, layout, segments):
        inner = _inner(layout, segments)
        return inner[_missed(mesh, layout, inner).argmax()].mean(axis=0)
    lines, points = shapely.linestrings(segments), shapely.points(layout.vertices)
    # No vertex is further from the next line than the shortest edge is long.
    edge, vertex = shapely.STRtree(points).query(lines, "dwithin", 2 * shapely.length(lines).min())
    apart = (layout.edges[edge] != vertex[:, None]).all(axis=1)
    return layout.vertices[
        vertex[np.where(apart, shapely.distance(lines[edge], points[vertex]), np.inf).argmin()]
    ]


def _inner(layout: Layout, segments: Array) -> Array:
    """Keep the segments that are inside a region, and not on its outline."""
    middles = shapely.points(segments.mean(axis=1))
    outlines = shapely.multilinestrings(shapely.get_parts(shapely.boundary(layout.regions)))
    inside = shapely.contains(layout.whole, middles)
    return segments[inside & ~shapely.dwithin(outlines, middles, 5 * layout.tolerance)]


def _missed(mesh: Mesh, layout: Layout, segments: Array) -> Array:
    """[segment]: the length of it that no edge runs along.

    Where two lines close in on each other, the edges of both lie on each, and must count only once.
    """
    if not len(segments):
        return np.empty(0)
    lengths, tolerance = norm(segments[:, 1] - segments[:, 0]), layout.tolerance
    ends = mesh.ends[mesh.sides_on(segments, tolerance)[0]]
    tree = shapely.STRtree(shapely.linestrings(segments))
    side, segment = tree.query(shapely.linestrings(ends), "dwithin", tolerance)
    # An edge runs along the segments at its middle, and any others that it passes in the same straight line.
    start, step = segments[segment, :1], np.diff(segments[segment], axis=1)
    in_line = np.abs(cross(step, ends[side] - start)).max(axis=1) <= tolerance * lengths[segment]
    middles = ends[side].mean(axis=1)
    runs = in_line | (norm(project(middles, segments[segment])[1] - middles) <= tolerance)
    side, segment = side[runs], segment[runs]
    # With the segments laid end to end, each edge adds what it reaches beyond all those that start before it.
    along = np.sort(project(ends[side], segments[segment, None])[0], axis=1)
    order = np.lexsort((along[:, 0], segment))
    starts, stops = (segment[:, None] + along)[order].T
    reached = np.maximum.accumulate(np.append(0, stops))[:-1]
    shares = np.bincount(segment[order], (stops - np.maximum(starts, reached)).clip(0), len(segments))
    return lengths * (1 - shares)


def fills(mesh: Mesh, layout: Layout) -> bool:
    """Say whether the triangles tile each region exactly, with no crack, fold or overlap.

    They do if all are anticlockwise and each region's unpaired sides run once round its boundary.
    """
    if not (mesh.areas > 0).all() or len(np.unique(mesh.side_nodes @ [len(mesh.nodes), 1])) < mesh.side_count:
        return False
    if mesh.region.min() < 0 or mesh.region.max() >= len(layout.regions):
        return False
    own = np.repeat(mesh.region, 3)
    border = (mesh.twins < 0) | (own != own[mesh.twins])
    slack = 5 * layout.tolerance
    for index, region in enumerate(layout.regions):
        if region.is_empty and index not in mesh.region:
            continue
        sides, boundary = np.flatnonzero(border & (own == index)), region.boundary
        shapely.prepare(boundary)
        points = np.vstack([mesh.ends[sides, 0], mesh.ends[sides].mean(axis=1)])
        if (
            abs(mesh.areas[mesh.region == index].sum() - region.area) > slack * region.length
            or abs(mesh.lengths[sides].sum() - region.length) > 100 * slack
            or not shapely.dwithin(boundary, shapely.points(points), slack).all()
        ):
            return False
    return bool(abs(mesh.lengths[mesh.twins < 0].sum() - layout.whole.length) <= 100 * slack)
