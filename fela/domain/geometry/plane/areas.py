"""Areas are held as Shapely shapes. These take them apart, and guard against rounding in them."""

from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array
from fela.domain.geometry.plane.segments import segments_of

# A piece of an area is a closed ring, and then those of its holes.
Piece = list[Array]


def area_of(piece: Piece) -> Any:
    shell, *holes = shapely.make_valid(
        [shapely.Polygon(ring) if len(ring) > 3 else shapely.Polygon() for ring in piece]
    )
    return shell - shapely.union_all(holes) if holes else shell


def rings_of(areas: Any) -> list[Array]:
    return [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(areas))]


def sides_of(areas: Any) -> Array:
    """[side, end, coordinate]: those of the areas' outlines and holes."""
    return np.concatenate(list(map(segments_of, rings_of(areas))))


def polygons_of(shape: Any) -> Any:
    """Drop a shape's stray lines and points, and what rounding left between two lines that are one."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    rounding = 1e-13 * np.abs(shapely.get_coordinates(shape)).max(initial=0)
    return shapely.MultiPolygon(list(parts[shapely.area(parts) > rounding * shapely.length(parts)]))


def points_in(polygons: Array) -> Array:
    """Find a point well inside each.

    Shapely's is halfway between two vertices' levels, and so on the outline if those differ by rounding.
    """
    points, near = shapely.point_on_surface(polygons), 1e-9 * shapely.length(polygons)
    roomy = shapely.area(polygons) > near * shapely.length(polygons)
    close = roomy & shapely.dwithin(shapely.boundary(polygons), points, near)
    points[close] = shapely.get_point(shapely.maximum_inscribed_circle(polygons[close]), 0)
    return points


def clipped(lines: list[Array], area: Any) -> list[Array]:
    """Give the parts of the lines that are in the area."""
    pieces = shapely.get_parts(
        [shapely.intersection(shapely.LineString(line), area) for line in lines] or None
    )
    return [shapely.get_coordinates(piece) for piece in pieces if piece.length > 0]
