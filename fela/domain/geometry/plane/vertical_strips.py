"""The plane is cut into vertical strips, in which no line ends, turns or crosses another."""

from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array
from fela.domain.geometry.plane.segments import lines_of, segments_of
from fela.domain.geometry.plane.tolerances import RESOLUTION


def endless(points: Any, origin: Array, extent: float) -> Array:
    """Give a line from left to right, about the origin, carried on level past both sides of the model."""
    line = np.array(points) - origin
    line = line[np.append(True, np.diff(line, axis=0).any(axis=1))]
    line = line if line[0, 0] < line[-1, 0] else line[::-1]
    left, right = min(line[0, 0], 0) - 2 * extent, max(line[-1, 0], 0) + 2 * extent
    return np.vstack([[left, line[0, 1]], line, [right, line[-1, 1]]])


def below(line: Array, extent: float) -> Any:
    """Give the area under an endless line."""
    floor = min(line[:, 1].min(), 0) - extent
    return shapely.make_valid(shapely.Polygon([*line, (line[-1, 0], floor), (line[0, 0], floor)]))


def strips_of(lines: list[Array], left: float, right: float) -> Array:
    """[strip, (left, right)]: the x of the sides of the strips that these lines call for."""
    noded = shapely.union_all(lines_of(lines))
    return segments_of(
        np.unique(np.append(shapely.get_coordinates(noded)[:, 0], [left, right]).clip(left, right))
    )


def across(segments: Array, strips: Array) -> Array:
    """[strip, (left, right)]: the levels of each one's own segment."""
    (x0, y0), (x1, y1) = segments.transpose(1, 2, 0)[..., None]
    return y0 + (y1 - y0) * (strips - x0) / (x1 - x0)


def levels(line: Array, strips: Array) -> Array:
    """[strip, (left, right)]: the levels of a line that runs from left to right across them all."""
    place = np.searchsorted(line[:, 0], strips[:, 0], "right").clip(1, len(line) - 1)
    return across(segments_of(line)[place - 1], strips)


def spanned(segments: Array, strips: Array) -> tuple[Array, Array]:
    """Give the segment and the strip of each crossing of one by the other."""
    first = np.searchsorted(strips[:, 0], segments[..., 0].min(axis=1))
    last = np.maximum(np.searchsorted(strips[:, 1], segments[..., 0].max(axis=1), "right"), first)
    segment = np.repeat(np.arange(len(segments)), last - first)
    return segment, np.arange(len(segment)) + (last - np.cumsum(last - first))[segment]


def stacked(segments: Array, strips: Array) -> tuple[Array, Array]:
    """Give the strip and the levels of each crossing of a segment, from the top of each strip down."""
    segment, strip = spanned(segments, strips)
    found = across(segments[segment], strips[strip])
    order = np.lexsort((-found.sum(axis=1), strip))
    return strip[order], found[order]


def cells_between(lines: list[Array], left: float, right: float) -> Array:
    """[cell, (top, bottom), (left, right), coordinate]: between each line and the next one down."""
    strips = strips_of(lines, left, right)
    strip, found = stacked(np.concatenate(list(map(segments_of, lines))), strips)
    pairs = np.flatnonzero(np.diff(strip) == 0)
    y = np.stack([found[pairs], found[pairs + 1]], axis=1)
    return np.stack([np.broadcast_to(strips[strip[pairs], None], y.shape), y], axis=-1)


def halves(cells: Array, rising: bool = True) -> Array:
    """[triangle, corner, …] from [cell, (top, bottom), (left, right), …], cut along one diagonal."""
    corners = cells.reshape(len(cells), 4, *cells.shape[3:])
    return corners[:, [[0, 2, 1], [1, 2, 3]] if rising else [[0, 2, 3], [0, 3, 1]]].reshape(
        -1, 3, *cells.shape[3:]
    )


def steps_of(line: Array, extent: float) -> Array:
    """Give the x of each step in a line."""
    upright, level = (np.abs(np.diff(line, axis=0)) <= RESOLUTION * extent).T
    return line[1:, 0][upright & ~level]


def verticals(places: set[float], extent: float) -> list[Array]:
    """Make an upright line through the whole model at each x."""
    return [np.array([[x, -extent], [x, extent]]) for x in sorted(places)]
