"""Rounded coordinates leave thin gaps and overlaps between regions, which are closed here.

Only the points round such a sliver move, so a thin seam that is drawn properly is never closed.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array, norm
from fela.domain.geometry.plane.areas import Piece, area_of
from fela.domain.geometry.plane.segments import project, segments_of
from fela.domain.geometry.plane.tolerances import LargestMove


def _slivers(areas: list[Any], tolerance: float, least: float) -> Iterator[Any]:
    """Find the overlaps and the gaps between two areas that are nowhere as wide as the tolerance."""
    first, second = shapely.STRtree(areas).query(areas, "intersects")
    pairs = [areas[one] & areas[other] for one, other in zip(first, second, strict=True) if one < other]
    whole = shapely.union_all(areas)
    closed = whole.buffer(tolerance / 2, join_style="mitre").buffer(-tolerance / 2, join_style="mitre")
    for piece in shapely.get_parts(shapely.get_parts([*pairs, closed - whole])):
        # A notch's tip is closed too, but only for a short way.
        if piece.area > least * piece.length and piece.length > 4 * tolerance:
            banks = shapely.length(shapely.intersection(shapely.boundary(areas), piece.buffer(least)))
            if (banks > piece.length / 4).sum() > 1 and piece.buffer(-0.51 * tolerance).is_empty:
                yield piece


def closed(
    regions: list[list[Piece]], tolerance: float, least: float, moves: LargestMove
) -> list[list[Piece]]:
    """Move each vertex that is on a sliver across it. Slivers thinner than `least` are left.

    A later region's vertices move first, and every region that shares a vertex goes with it.
    """
    areas = [shapely.union_all(list(map(area_of, pieces))) for pieces in regions]
    slivers = list(_slivers(areas, tolerance, least)) if len(areas) > 1 and tolerance else []
    regions = [[[ring.copy() for ring in piece] for piece in pieces] for pieces in regions]
    rings = [ring for pieces in regions for piece in pieces for ring in piece]

    def noded(sliver: Any) -> list[Array]:
        vertices = np.vstack(rings)
        for piece in (piece for pieces in regions for piece in pieces):
            piece[:] = (_through(ring, vertices, sliver, tolerance, least) for ring in piece)
        return [ring for pieces in regions for piece in pieces for ring in piece]

    for sliver in slivers:
        rings = noded(sliver)
        for ring in rings[::-1]:
            for at in np.flatnonzero(shapely.dwithin(sliver, shapely.points(ring), least)):
                point = ring[at].copy()
                if (target := _across(point, rings, sliver, tolerance, least)) is not None:
                    moves.record(point[None], norm(target - point)[None])
                    for each in rings:
                        each[norm(each - point) <= least] = target
        rings = noded(sliver)
    return regions


def _across(point: Array, rings: list[Array], sliver: Any, tolerance: float, least: float) -> Array | None:
    """Find the nearest vertex, or else point of a side, on the sliver's other bank."""
    sides = np.concatenate(list(map(segments_of, rings)))
    sides = sides[norm(sides[:, 1] - sides[:, 0]) > least]
    nearest = project(point, sides)[1]
    misses = norm(nearest - point)
    near = np.flatnonzero((least < misses) & (misses <= tolerance))
    near = near[shapely.dwithin(sliver, shapely.points((nearest[near] + point) / 2), least)]
    # Sliding along a line that it is on already would only shorten a side.
    on_own = [
        any(norm(project(nearest[at], sides[misses <= least])[1] - nearest[at]) <= least) for at in near
    ]
    corner = [norm(sides[at] - nearest[at]).min() <= least for at in near]
    # But at the square end of an overlap, that is how it closes.
    sliding = np.array(on_own, dtype=bool) & np.array(corner, dtype=bool)
    near = near if sliding.all() else near[~sliding]
    if not len(near):
        return None
    best = near[misses[near].argmin()]
    ends = norm(sides[best] - point)
    return sides[best, ends.argmin()] if ends.min() <= tolerance else nearest[best]


def _through(ring: Array, vertices: Array, sliver: Any, tolerance: float, least: float) -> Array:
    """Give the ring a vertex wherever another ring's lies on it, so that later moves keep them together."""
    near = vertices[shapely.dwithin(sliver, shapely.points(vertices), tolerance)]
    return shapely.get_coordinates(shapely.snap(shapely.LineString(ring), shapely.multipoints(near), least))


def onto(line: Array, boundary: Any, tolerance: float, least: float, moves: LargestMove) -> Array:
    """Move each point of a path that just misses the boundary square onto it."""
    nearest = shapely.get_coordinates(shapely.shortest_line(boundary, shapely.points(line)))[::2]
    misses = norm(nearest - line)
    missed = (least < misses) & (misses <= tolerance)
    moves.record(line, misses * missed)
    return np.where(missed[:, None], nearest, line)
