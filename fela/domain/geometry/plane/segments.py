"""Straight segments are held as arrays of [segment, end, coordinate]."""

from collections.abc import Callable
from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array

# This puts a point of the layout into words for a message, in the user's own coordinates.
Where = Callable[[Any], str]


def no_segments() -> Array:
    return np.empty((0, 2, 2))


def segments_of(points: Array) -> Array:
    """Pair each entry along the first axis with the next."""
    return np.stack([points[:-1], points[1:]], axis=1)


def project(points: Array, segments: Array) -> tuple[Array, Array]:
    """Give how far along its segment each point's nearest point lies, as a fraction, and that point."""
    start, step = segments[..., 0, :], segments[..., 1, :] - segments[..., 0, :]
    along = np.clip(((points - start) * step).sum(axis=-1) / (step * step).sum(axis=-1), 0, 1)
    return along, start + along[..., None] * step


def lie_on(lines: Array, segments: Array, tolerance: float) -> Array:
    """[segment]: whether its middle is on one of the lines."""
    tree, found = shapely.STRtree(shapely.linestrings(lines)), np.zeros(len(segments), dtype=bool)
    found[tree.query(shapely.points(segments.mean(axis=1)), "dwithin", tolerance)[0]] = True
    return found


def lines_of(polylines: list[Array] | Array) -> Array:
    """Make Shapely's line of each, all in one call."""
    owners = np.repeat(np.arange(len(polylines)), list(map(len, polylines)))
    return shapely.linestrings(np.concatenate([np.empty((0, 2)), *polylines]), indices=owners)


def distances_to(line: Array, points: Array) -> Array:
    """[point]: its distance from a polyline. Shapely's own would try every segment for each."""
    tree = shapely.STRtree(shapely.linestrings(segments_of(line)))
    return tree.query_nearest(shapely.points(points), return_distance=True, all_matches=False)[1]


def from_left(segments: Array) -> Array:
    """Turn each to run from its left end, or if it is upright from its lower."""
    (x0, y0), (x1, y1) = segments.transpose(1, 2, 0)
    return np.where(((x0 > x1) | ((x0 == x1) & (y0 > y1)))[:, None, None], segments[:, ::-1], segments)
