"""A surveyed line's map coordinates become distances along it, and its raster steps are evened out."""

import numpy as np
import shapely

from fela.base.arrays import Array, norm
from fela.base.errors import InputError

# A point within this share of the line's length from it has strayed. Further off, the line bends.
_STRAYED = 0.03
# The cosine of a bend of 120°, which is sharper than any section's.
_TURNED_BACK = -0.5
# An evened line keeps only the points that stand out by this share of the length evened over.
_RIPPLE = 0.01
# Fewer treads than this are more likely benches.
_TREADS = 6


def plan_line(places: Array, ordered: bool) -> Array:
    """Find the corners, on the map, of the line that some places follow. It starts at the first.

    Adding up the steps between places that stray either side would lengthen each slope, and so flatten it.
    """
    reach = norm(places - places[0])
    if not reach.any():
        raise InputError("has all its points at one place on the map")
    if not ordered:
        return places[[0, int(reach.argmax())]]
    line = shapely.simplify(shapely.LineString(places), _STRAYED * reach.max(), preserve_topology=False)
    corners = shapely.get_coordinates(line)
    legs = np.diff(corners, axis=0)
    back = np.flatnonzero(
        (legs[1:] * legs[:-1]).sum(axis=1) < _TURNED_BACK * norm(legs[1:]) * norm(legs[:-1])
    )
    if len(back):
        east, north = corners[back[0] + 1]
        raise InputError(
            f"turns back on the map at ({east:.12g}, {north:.12g}); list one line's points in order"
        )
    return corners


def distances(places: Array, corners: Array) -> tuple[Array, float]:
    """Give each place's distance along the line, which goes on past its ends, and the greatest offset."""
    points, corners = places - corners[0], corners - corners[0]
    beyond, ends = norm(points).max() + norm(corners).max(), corners.copy()
    for end, inner in ((0, 1), (-1, -2)):
        ends[end] += beyond * (corners[end] - corners[inner]) / norm(corners[end] - corners[inner])
    line, spots = shapely.LineString(ends), shapely.points(points)
    # Map coordinates have seven figures before the point, so rounding leaves noise in the ninth after it.
    along = (shapely.line_locate_point(line, spots) - beyond).round(7) + 0.0
    return along, shapely.distance(line, spots).max()


def evened(points: Array, length: float) -> tuple[Array, float]:
    """Give the mean level over a `length` about each x, and the most that any point is off the new line."""
    if points[0, 0] > points[-1, 0]:
        line, moved = evened(points[::-1], length)
        return line[::-1], moved
    if (np.diff(points[:, 0]) < 0).any():
        raise InputError(
            "needs a line that runs from one side to the other without turning back", key="smooth"
        )
    if length > np.ptp(points[:, 0]) / 2:
        raise InputError(
            f"{length:g} is over half of the line's width; give a raster cell or two", key="smooth"
        )
    # Turned about each end, the line keeps that end and its slope there.
    x, y = (np.vstack([2 * points[0] - points[:0:-1], points, 2 * points[-1] - points[-2::-1]]) - points[0]).T
    areas = np.append(0, np.cumsum(np.diff(x) * (y[1:] + y[:-1]) / 2))

    def area_to(ends: Array) -> Array:
        at = np.searchsorted(x, ends, side="right") - 1
        return np.asarray(areas[at] + (ends - x[at]) * (y[at] + np.interp(ends, x, y)) / 2)

    knots = np.unique(np.add.outer(x, [-length / 2, 0, length / 2]).clip(0, np.ptp(points[:, 0])))
    means = (area_to(knots + length / 2) - area_to(knots - length / 2)) / length
    whole = shapely.LineString(np.column_stack([knots, means]) + points[0])
    thinned = shapely.simplify(whole, _RIPPLE * length, preserve_topology=False)
    line = shapely.get_coordinates(thinned).round(9)
    line[[0, -1]] = points[[0, -1]]
    return line, shapely.distance(thinned, shapely.points(points)).max()


def raster_cell(points: Array) -> float:
    """Give the usual length of its steps, if the line climbs by many short level treads, and otherwise 0."""
    run, rise = np.diff(points, axis=0).T
    risers = np.flatnonzero(rise)
    middles = points[risers, 0] + run[risers] / 2
    # A tread lies between two lone risers that go the same way, and is at least as long as they are.
    treads = np.abs(points[risers[1:], 0] - points[risers[:-1] + 1, 0])
    stepped = (rise[risers[1:]] * rise[risers[:-1]] > 0) & (treads > 0.99 * np.abs(run[risers[1:]]))
    if stepped.sum() < max(_TREADS, len(risers) / 2):
        return 0.0
    return float(np.median(np.abs(np.diff(middles))[stepped]))
