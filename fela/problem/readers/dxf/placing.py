"""A block reference crops, moves and repeats its block's curves."""

from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array
from fela.problem.readers.dxf.curves import Curve


def clipped(curves: list[Curve], insert: Any, name: str, warnings: list[str]) -> list[Curve]:
    """Return what an XCLIP boundary leaves in sight, in the block's coordinates. A cut loop stays closed."""
    from ezdxf.xclip import XClip

    clip = XClip(insert)
    if not (clip.has_clipping_path and clip.is_clipping_enabled):
        return curves
    if clip.is_inverted_clip:
        warnings.append(f"The inverted clip (XCLIP) of block '{name}' is ignored, so all of it is read.")
        return curves
    # A rectangle is given by two corners, and is upright before it is turned into the block's coordinates.
    boundary = clip.get_spatial_filter()
    corners = [corner.vec3.xyz for corner in boundary.boundary_vertices]
    window = shapely.envelope(shapely.LineString(corners)) if len(corners) == 2 else shapely.Polygon(corners)
    outline = Curve("", shapely.get_coordinates(shapely.force_3d(window), include_z=True))
    window = shapely.make_valid(shapely.Polygon(placed(outline, boundary.inverse_insert_matrix).points))
    warnings.append(f"The block '{name}' is read only inside its clip (XCLIP).")
    return [part for curve in curves for part in _inside(curve, window)]


def _inside(curve: Curve, window: Any) -> list[Curve]:
    if window.covers(line := shapely.LineString(curve.points)):
        return [curve]
    if curve.closed:
        area = shapely.make_valid(shapely.Polygon(curve.points)) & window
        parts = shapely.get_rings(shapely.get_parts(area))
    else:
        parts = shapely.get_parts(shapely.line_merge(line & window))
    level = curve.points[0, 2]
    return [Curve(curve.layer, np.insert(shapely.get_coordinates(part), 2, level, axis=1)) for part in parts]


def placed(curve: Curve, matrix: Any, shift: Array | float = 0.0) -> Curve:
    points = np.array([point.xyz for point in matrix.transform_vertices(curve.points)])
    return Curve(curve.layer, points + shift)


def shifts(insert: Any) -> list[Array]:
    """Return where each copy in an array stands. The grid turns with the block, but isn't scaled with it."""
    from ezdxf.math import Vec3

    given = insert.dxf
    return [
        np.array(insert.ocs().to_wcs(Vec3(x, y).rotate_deg(given.rotation)).xyz)
        for y in given.row_spacing * np.arange(max(1, given.row_count) if given.row_spacing else 1)
        for x in given.column_spacing * np.arange(max(1, given.column_count) if given.column_spacing else 1)
    ]
