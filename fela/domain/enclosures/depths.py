"""What follows from a point's depth: hydrostatic pressure, overburden, and the cohesion gained."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array
from fela.domain.enclosures.enclosure import Creased
from fela.domain.geometry.layout import Layout
from fela.domain.geometry.plane.segments import segments_of
from fela.domain.geometry.plane.tolerances import RESOLUTION


@dataclass(frozen=True, eq=False)
class _OfLayout(Creased):
    """A function whose creases are lines of a layout."""

    layout: Layout

    @property
    def resolution(self) -> float:
        return RESOLUTION * self.layout.extent


@dataclass(frozen=True, eq=False)
class Depth(_OfLayout):
    """The sum of the depths under the segments that pass overhead, each times its weight.

    It jumps only under an upright segment.
    """

    segments: Array
    weights: Array

    @cached_property
    def crease_tree(self) -> Any:
        return super().crease_tree

    @cached_property
    def creases(self) -> Array:
        if not self.layout.conventions.allows_for_kinks:
            return np.empty((0, 2, 2))
        tops = np.unique(self.segments.reshape(-1, 2), axis=0)
        feet = np.column_stack([tops[:, 0], np.minimum(tops[:, 1], 0) - self.layout.extent])
        return np.concatenate([self.segments, np.stack([tops, feet], axis=1)])

    def at(self, points: Array, centres: Array) -> Array:
        segments, linear = self.segments, not self.layout.conventions.allows_for_kinks
        x, y, sides = np.broadcast_arrays(points[..., 0], points[..., 1], centres[:, :1])
        # To be linear in a triangle, it carries the segment over the centre on to the corners.
        probes = sides if linear else self._off_steps(x, sides)
        # Each segment is paired with the run of sorted probes that lies under it.
        order = np.argsort(probes, axis=None)
        first, last = np.searchsorted(probes.ravel()[order], np.sort(segments[..., 0], axis=1)).T
        counts = (last - first) * (self.weights != 0)
        above = np.repeat(np.arange(len(segments)), counts)
        under = order[np.arange(len(above)) + (first + counts - np.cumsum(counts))[above]]
        (x0, x1), (y0, y1) = segments.T.take(above, axis=-1)
        slope = (y1 - y0) / (x1 - x0)
        depth = y0 + slope * (x.ravel()[under] - x0) - y.ravel()[under]
        wet = depth > 0
        if linear:
            middle = points.mean(axis=1)[under // x.shape[1]]
            wet = y0 + slope * (middle[:, 0] - x0) > middle[:, 1]
        sums = np.bincount(under, self.weights[above] * depth * wet, x.size)
        return sums.reshape(x.shape).clip(0).astype(float)

    @cached_property
    def _steps(self) -> Array:
        """[step, (left, right)]: the x of the ends of the upright segments."""
        upright = np.ptp(self.segments[..., 0], axis=1) <= self.resolution
        return np.unique(np.sort(self.segments[upright, :, 0]), axis=0)

    def _off_steps(self, x: Array, sides: Array) -> Array:
        """Each x, but moved from under an upright segment to the side of that on which its `sides` is."""
        steps, reach = self._steps, 3 * self.resolution
        near = (steps[:, 1] > x.min(initial=np.inf) - reach) & (steps[:, 0] < x.max(initial=-np.inf) + reach)
        probes = x
        for left, right in steps[near]:
            at_step = np.abs(x - (left + right) / 2) <= 2 * self.resolution
            probes = np.where(at_step, np.where(sides < right, np.nextafter(left, -np.inf), right), probes)
        return probes


@dataclass(frozen=True, eq=False)
class Gradient(_OfLayout):
    """A value that grows at a rate with depth below a level."""

    value: float
    rate: float
    level: float

    @property
    def creases(self) -> Array:
        line = np.array([[[-self.layout.extent, self.level], [self.layout.extent, self.level]]])
        return line[: bool(self.rate) and self.layout.conventions.allows_for_kinks]

    def at(self, points: Array, centres: Array) -> Array:
        depth = self.level - points[..., 1]
        # Ground that starts with no cohesion has exactly none there, whatever rounding did to its level.
        return self.value + self.rate * np.where(depth > 1e-13 * self.layout.extent, depth, 0)


def hydrostatic(layout: Layout, unit_weight: float = 1.0) -> Depth:
    """The pressure under the water table."""
    return _under(layout, layout.table, unit_weight)


def _under(layout: Layout, line: Array, unit_weight: float) -> Depth:
    return Depth(layout, segments_of(line), np.full(len(segments_of(line)), unit_weight))


def free_depths(layout: Layout, ends: Array, normals: Array) -> Array:
    """[line, end]: the depth of the free water on the side that each normal points to."""
    depths = np.zeros(ends.shape[:-1])
    for pool in layout.pools:
        water, wet = _under(layout, pool.surface, 1.0), pool.faces(ends, normals, layout.extent)
        beside = ends[wet].mean(axis=1) + 3 * water.resolution * normals[wet]
        depths[wet] = np.maximum(depths[wet], water.at(ends[wet], beside))
    return depths


def overburden(layout: Layout, areas: list[Any], unit_weights: Array) -> Depth:
    """The weight of whatever part of these areas is straight above."""
    segments, weights = [np.empty((0, 2, 2))], [np.empty(0)]
    for region, weight in zip(areas, unit_weights, strict=True):
        for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(region))):
            segments.append(segments_of(shapely.get_coordinates(ring)))
            # Going anticlockwise, a region's top runs to the left and its bottom to the right.
            weights.append(weight * np.sign(segments[-1][:, 0, 0] - segments[-1][:, 1, 0]))
    sides = np.concatenate(segments)
    backwards = (sides[:, 0, 0] > sides[:, 1, 0])[:, None, None]
    # The side between two regions of one weight counts for nothing.
    sides, same = np.unique(np.where(backwards, sides[:, ::-1], sides), axis=0, return_inverse=True)
    sums = np.bincount(same.ravel(), np.concatenate(weights), len(sides))
    kept = (sums != 0) | (sides[:, 0, 0] == sides[:, 1, 0])
    return Depth(layout, sides[kept], sums[kept])
