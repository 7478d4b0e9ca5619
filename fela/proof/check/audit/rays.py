"""What an upright ray meets: the top of a column of ground, and the water that a head reaches.

The model cuts the plane into polygons to find its pools. This casts rays, and joins the gaps along them.
"""

from typing import Any

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from fela.base.arrays import Array, norm, turned


def sides_of(area: Any) -> Array:
    """[side, end, coordinate]: the segments of an area's outline, and of its holes."""
    rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(area))]
    return np.concatenate([np.empty((0, 2, 2)), *(np.stack([it[:-1], it[1:]], axis=1) for it in rings)])


class Rays:
    """These are the upright rays through segments that don't cross one another.

    In a strip between one of the `x` and the next, every ray meets the same segments in the same order.
    """

    def __init__(self, segments: Array, more: Array | None = None) -> None:
        x = np.unique(np.append(segments[..., 0], [] if more is None else more))
        self.x = np.concatenate([x[:1] - 1 - np.ptp(x), x, x[-1:] + 1 + np.ptp(x)])
        first, last = np.searchsorted(self.x, np.sort(segments[..., 0], axis=1)).T
        segment = np.repeat(np.arange(len(segments)), last - first)
        strip = np.concatenate([np.empty(0, int), *map(np.arange, first, last)])
        (x0, y0), (x1, y1) = segments[segment].transpose(1, 2, 0)[..., None]
        shares = (self.x[strip[:, None] + [0, 1]] - x0) / (x1 - x0)
        levels = np.where(shares == 1, y1, y0 + shares * (y1 - y0))
        order = np.lexsort((-levels.sum(axis=1), strip))
        place = np.arange(len(order)) - np.searchsorted(strip[order], strip[order])
        # [strip, crossing, (left, right)], from the top down.
        self.levels = np.full((len(self.x) - 1, place.max(initial=0) + 2, 2), -np.inf)
        self.levels[strip[order], place] = levels[order]

    def cast(self, x: Array) -> tuple[Array, Array]:
        """The strip of each ray, and [ray, crossing] the levels along it, which end in minus infinity."""
        strip = (np.searchsorted(self.x, x, "right") - 1).clip(0, len(self.levels) - 1)
        share = ((x - self.x[strip]) / np.diff(self.x)[strip])[:, None]
        left, right = np.moveaxis(self.levels[strip], -1, 0)
        with np.errstate(invalid="ignore"):
            return strip, np.where(np.isinf(left), left, left + share * (right - left))


def column_tops(ground: Rays, holes: Any, x: Array, y: Array, give: float) -> Array:
    """The level at which a ray up from each point first leaves the ground, other than into a hole."""
    at = x.ravel().clip(ground.x[1], np.nextafter(ground.x[-2], -np.inf))
    levels = ground.cast(at)[1]
    tops = levels[:, 0].copy()
    for roof, floor in zip(levels.T[1:-1:2], levels.T[2::2], strict=True):
        under = np.flatnonzero((y.ravel() <= floor + give) & (roof > floor + give))
        under = under[~shapely.intersects_xy(holes, at[under], (roof + floor)[under] / 2)]
        tops[under] = floor[under]
    return tops.reshape(x.shape)


class Flood:
    """The space under a level that can be reached from a `bed` without passing any of the `barriers`.

    Space that also reaches one of the `drains` holds no water.
    """

    def __init__(self, barriers: Array, level: float, bed: Array, drains: Array, give: float) -> None:
        self.level, self.give = level, give
        (x0, y0), (x1, y1) = barriers.transpose(1, 2, 0)
        cut = (y0 - level) * (y1 - level) < 0
        self.rays = Rays(barriers, x0[cut] + (x1 - x0)[cut] * (level - y0[cut]) / (y1 - y0)[cut])
        self._labels = self._spaces(barriers)
        self._wet = np.setdiff1d(self._beside(bed), self._beside(drains))

    def _spaces(self, barriers: Array) -> Array:
        """[strip, gap]: a label, shared by the gaps that open into one another under the level."""
        rays, level, give, (x0, x1) = self.rays, self.level, self.give, barriers[..., 0].T
        # Gap k of a strip is over its crossing k.
        lows = rays.levels
        highs = np.minimum(np.pad(lows[:, :-1], ((0, 0), (1, 0), (0, 0)), constant_values=np.inf), level)
        low = np.maximum(lows[:-1, :, None, 1], lows[1:, None, :, 0])
        high = np.minimum(highs[:-1, :, None, 1], highs[1:, None, :, 0])
        strip, left, right = np.nonzero(high > low + give)
        # What is upright may go down without end, so nothing passes far under the rest.
        x, floor = rays.x[strip + 1], barriers[x0 != x1, :, 1].min() - 10 * give
        ends = np.maximum(low[strip, left, right], floor), high[strip, left, right]
        windows = shapely.linestrings(np.stack([np.column_stack([x, y]) for y in ends], axis=1))
        blocked, upright = np.isin(x, x0[x0 == x1]), shapely.multilinestrings(barriers[x0 == x1])
        if blocked.any():
            blocked[blocked] = shapely.length(shapely.difference(windows[blocked], upright)) <= give
        count, width = lows[..., 0].size, lows.shape[1]
        links = (strip * width + left)[~blocked], ((strip + 1) * width + right)[~blocked]
        graph = coo_array((np.ones(len(links[0])), links), (count, count))
        return connected_components(graph, directed=False)[1].reshape(-1, width)

    def _space(self, points: Array) -> Array:
        """The label of the space that each point is in."""
        strip, levels = self.rays.cast(points[:, 0])
        return self._labels[strip, (levels > points[:, 1:]).sum(axis=1)]

    def _beside(self, segments: Array) -> Array:
        """The spaces on both sides of the part of each segment that is under the level."""
        segments = np.take_along_axis(segments, segments[..., 1:].argsort(axis=1), axis=1)
        low, high = segments[segments[:, 0, 1] < self.level - 2 * self.give].swapaxes(0, 1)
        share = (self.level - low[:, 1:]) / np.maximum(high - low, self.level - low)[:, 1:]
        middles, aside = low + share * (high - low) / 2, turned(high - low) / norm(high - low)[:, None]
        return self._space(np.vstack([middles + self.give * aside, middles - self.give * aside]))

    def reaches(self, points: Array) -> Array:
        """[point]: whether it is in this water."""
        return np.isin(self._space(points), self._wet) & (points[:, 1] < self.level)
