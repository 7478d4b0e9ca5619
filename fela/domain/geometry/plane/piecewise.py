"""A piecewise linear function is given on triangles of its own, which needn't meet corner to corner."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array, cross, largest, norm, turned

# A value under this share of the largest is what rounding left of zero.
_ROUNDING = 1e-13
# A point at a jump is moved so many times the resolution, to be clearly on one side.
_NUDGE = 4


@dataclass(frozen=True, eq=False)
class PiecewiseLinear:
    """It has `values` [piece, corner] at `corners`. Lines that are within the `resolution` are one line."""

    corners: Array
    values: Array
    resolution: float

    @classmethod
    def of(cls, corners: Array, values: Array, resolution: float) -> "PiecewiseLinear":
        """Make one, leaving out the pieces that have no area."""
        sides = np.roll(corners, -1, axis=1) - corners
        kept = np.abs(cross(sides[:, 0], sides[:, 1])) > 1e-4 * resolution * norm(sides).max(axis=1)
        values = np.where(np.abs(values) > _ROUNDING * largest(values), values, 0.0)
        return cls(corners[kept], values[kept], resolution)

    def __reduce__(self) -> tuple[Any, ...]:
        return PiecewiseLinear, (self.corners, self.values, self.resolution)

    @cached_property
    def negated(self) -> "PiecewiseLinear":
        return PiecewiseLinear(self.corners, -self.values, self.resolution)

    @cached_property
    def _gradients(self) -> Array:
        """[piece, corner, direction]: those of the barycentric coordinates."""
        opposite = np.roll(self.corners, -2, axis=1) - np.roll(self.corners, -1, axis=1)
        return turned(opposite) / cross(opposite[:, :1], opposite[:, 1:2])[..., None]

    @cached_property
    def slopes(self) -> Array:
        return np.einsum("fc,fcd->fd", self.values - self.values[:, :1], self._gradients)

    @cached_property
    def steepest(self) -> float:
        """The greatest slope, leaving out pieces that are too thin to tell from a jump."""
        return largest(norm(self.slopes)[norm(self._gradients).max(axis=1) * self.resolution < 1e-2])

    @cached_property
    def _tree(self) -> Any:
        room = 5 * self.resolution
        return shapely.STRtree(
            shapely.box(*(self.corners.min(axis=1) - room).T, *(self.corners.max(axis=1) + room).T)
        )

    @cached_property
    def _lines(self) -> Array:
        """[(a point, the inward normal), coordinate, side, piece]: the line of each side."""
        inward = self._gradients / norm(self._gradients)[..., None]
        return np.array([np.roll(self.corners, -1, axis=1).T, inward.T], order="C")

    def _near(self, points: Array) -> tuple[Array, Array, Array]:
        """Each point with the pieces that a nudge could put it deepest in, and its depths [side, pair]."""
        # A node of a mesh is a corner of about six triangles, and is looked up once.
        distinct, same = np.unique(points[:, 0] + 1j * points[:, 1], return_inverse=True)
        x, y = distinct.real, distinct.imag
        place, piece = self._tree.query(shapely.points(x, y))
        (x0, y0), (by_x, by_y) = self._lines.take(piece, axis=-1)
        depths = by_x * (x[place] - x0) + by_y * (y[place] - y0)
        least, deepest = depths.min(axis=0), np.full(len(x), -np.inf)
        np.maximum.at(deepest, place, least)
        kept = np.flatnonzero(least >= deepest[place] - 3 * _NUDGE * self.resolution)
        starts = np.searchsorted(place[kept], np.arange(len(x) + 1))
        counts = np.diff(starts)[same]
        point = np.repeat(np.arange(len(points)), counts)
        pairs = kept[np.arange(len(point)) + (starts[same] + counts - np.cumsum(counts))[point]]
        return point, piece[pairs], depths.take(pairs, axis=1)

    def _on_pieces(self, pieces: Array, points: Array) -> Array:
        """Each piece's value at its point, worked out from the nearest corner, where it is exact."""
        offsets = points[:, None] - self.corners.take(pieces, axis=0)
        nearest = norm(offsets).argmin(axis=1)
        x, y = (self.slopes.take(pieces, axis=0) * offsets[np.arange(len(pieces)), nearest]).T
        return self.values[pieces, nearest] + (x + y)

    def at(self, points: Array, centres: Array) -> Array:
        """[owner, point]: the values. At a jump, each owner's are those on the side of its centre."""
        flat, inwards = points.reshape(-1, 2), (centres[:, None] - points).reshape(-1, 2)
        point, piece, depths = self._near(flat)
        nudges = inwards.T * np.minimum(_NUDGE * self.resolution / (norm(inwards) + 1e-300), 1)
        deeper = (self._lines[1].take(piece, axis=-1) * nudges.take(point, axis=1)[:, None]).sum(axis=0)
        # The piece that a point is deepest in is found twice: where it is, and nudged towards its centre.
        here, beside = (_first_greatest(each.min(axis=0), point) for each in (depths, depths + deeper))
        held, here, beside = point[here], piece[here], piece[beside]
        found = np.zeros(len(flat))
        found[held] = self._on_pieces(here, flat.take(held, axis=0))
        held, here, beside = (each[here != beside] for each in (held, here, beside))
        values = self._on_pieces(beside, flat[held])
        kink = 10 * self.resolution * (norm(self.slopes[here]) + norm(self.slopes[beside]))
        found[held] = np.where(np.abs(found[held] - values) > kink, values, found[held])
        found[np.abs(found) <= _ROUNDING * largest(self.values)] = 0
        return found.reshape(points.shape[:-1])

    @cached_property
    def _sides(self) -> Array:
        """[piece, side, end, (x, y, value)]: each from its higher end."""
        starts = np.concatenate([self.corners, self.values[..., None]], axis=-1)
        ends = np.roll(starts, -1, axis=1)
        falls = (starts[..., 2] >= ends[..., 2])[..., None]
        return np.stack([np.where(falls, starts, ends), np.where(falls, ends, starts)], axis=2)

    @cached_property
    def _wet_sides(self) -> tuple[Array, Array]:
        """The sides, cut where the value is zero, and whether each has a positive part."""
        high, low = np.moveaxis(self._sides, 2, 0).copy()
        cut = (high[..., 2] > 0) & (low[..., 2] < 0)
        low[cut] = high[cut] + (low - high)[cut] * (high[cut, 2] / (high - low)[cut, 2])[:, None]
        low[cut, 2] = 0
        return np.stack([high, low], axis=2), high[..., 2] > 0

    @cached_property
    def contour(self) -> Array:
        """[segment, end, coordinate]: where the positive values end."""
        sides, wet = self._wet_sides
        segments = sides[wet & (sides[:, :, 1, 2] == 0), 1, :2].reshape(-1, 2, 2)
        return segments[(segments[:, 0] != segments[:, 1]).any(axis=1)]

    @cached_property
    def creases(self) -> Array:
        """[segment, end, (x, y, value)]: the sides of the pieces on which its positive part is linear."""
        # What is dry of a side counts too, since beside a jump it alone has the values on its side of that.
        wet, whole = self._wet_sides[0], self._sides
        cut = (wet != whole).any(axis=(2, 3))
        rest = np.stack([wet[cut, 1], whole[cut, 1]], axis=1)
        sides = np.maximum(np.concatenate([wet.reshape(-1, 2, 3), rest]), [-np.inf, -np.inf, 0])
        rows = np.concatenate([sides, np.pad(self.contour, ((0, 0), (0, 0), (0, 1)))]).reshape(-1, 6)
        # Sorting by one mix of the columns is far quicker than by each, and a missed repeat is harmless.
        rows = rows.take(np.argsort(np.einsum("rc,c->r", rows, np.exp(np.arange(6) / 7))), axis=0)
        rows = np.vstack([rows[:1], rows[1:][(rows[1:] != rows[:-1]).any(axis=1)]])
        # They are looked up by the thousand, which is quickest with each coordinate in one run.
        return np.asfortranarray(rows.reshape(-1, 2, 3))

    @cached_property
    def crease_tree(self) -> Any:
        return shapely.STRtree(shapely.linestrings(self.creases[..., :2]))


def _first_greatest(values: Array, groups: Array) -> Array:
    """The place of the first of the greatest values in each group. The `groups` are in order."""
    greatest = np.full(groups.max(initial=0) + 1, -np.inf)
    np.maximum.at(greatest, groups, values)
    places = np.flatnonzero(values == greatest[groups])
    return places[np.diff(groups[places], prepend=-1) > 0]
