"""The column above a point is the ground over it, up to where that meets open air or free water.

It passes through a hole, since the ground closes round that and bears on what is beneath. It ends under an
overhang or a deck, which bear on something else.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array
from fela.domain.geometry.plane.areas import sides_of
from fela.domain.geometry.plane.segments import segments_of
from fela.domain.geometry.plane.tolerances import RESOLUTION
from fela.domain.geometry.plane.vertical_strips import across, spanned, stacked, strips_of


@dataclass(frozen=True, eq=False)
class Columns:
    """These columns together hold all the ground. Each array is [column, (left, right), coordinate].

    A column's ground ends at its top. Its `ceiling` and `floor` are out in the open, above and below it.
    """

    tops: Array
    ceilings: Array
    floors: Array

    @classmethod
    def of(cls, ground: Any, holes: Any) -> "Columns":
        segments = sides_of(ground)
        left, bottom, right, top = ground.bounds
        edges = np.append(segments[..., 0], shapely.get_coordinates(holes)[:, 0].clip(left, right))
        strips = segments_of(np.unique(edges))
        strip, levels = stacked(segments, strips)
        # Going down a strip, every second side is the top of some ground.
        x, strip, upper, lower = strips[strip[::2]], strip[::2], levels[::2], levels[1::2]
        first, gaps = np.diff(strip, prepend=-1) > 0, (np.roll(lower, 1, axis=0) + upper) / 2
        # Sides that rounding has parted are no gap.
        apart = (gaps - upper).max(axis=1) > RESOLUTION * (top - bottom)
        kept = first | (apart & ~shapely.intersects_xy(holes, x.mean(axis=1), gaps.mean(axis=1)))
        first, ceilings = first[kept, None], np.where(first[:, None], 2 * top - bottom, gaps)[kept]
        floors = np.where(np.roll(first, -1), 2 * bottom - top, np.roll(ceilings, -1, axis=0))
        return cls(*(np.stack([x[kept], y], axis=-1) for y in (upper[kept], ceilings, floors)))

    @property
    def strips(self) -> Array:
        return self.tops[..., 0]

    @cached_property
    def covered(self) -> Array:
        """[column]: whether there is another over it."""
        return np.diff(self.strips[:, 0], prepend=-np.inf) == 0

    @property
    def cells(self) -> Array:
        """[column, (ceiling, floor), (left, right), coordinate]"""
        return np.stack([self.ceilings, self.floors], axis=1)

    @cached_property
    def outlines(self) -> Array:
        return shapely.polygons(np.concatenate([self.floors, self.ceilings[:, ::-1]], axis=1))

    def cut(self, lines: list[Array]) -> "Columns":
        """Make narrower ones, in which none of these lines ends, turns, or crosses another or a top."""
        strips = strips_of([*self.tops, *lines], self.strips.min(), self.strips.max())
        column, strip = spanned(self.tops, strips)
        order = np.argsort(strip, kind="stable")
        column, x = column[order], strips[strip[order]]
        lines = [self.tops, self.ceilings, self.floors]
        return Columns(*(np.stack([x, across(each[column], x)], axis=-1) for each in lines))

    def tops_over(self, cells: Array) -> Array:
        """[cell, (left, right), coordinate]: the top of the column that each of some narrow cells is in."""
        centres, x = shapely.points(cells.mean(axis=(1, 2))), cells[:, 0, :, 0]
        tree = shapely.STRtree(self.outlines)
        column = tree.query_nearest(centres, all_matches=False)[1]
        return np.stack([x, across(self.tops[column], x)], axis=-1)

    def steps(self, resolution: float) -> list[Array]:
        """Give the upright lines along which a column under an overhang is beside one with another top."""
        found = []
        for end in (0, 1):
            others, alone = shapely.multipoints(self.tops[:, 1 - end]), self.covered.copy()
            alone[alone] = ~shapely.dwithin(others, shapely.points(self.tops[alone, end]), resolution)
            found += list(self.cells[alone, :, end])
        return found


def skyline(ground: Any) -> Array:
    """Give the top of the ground, from left to right."""
    columns = Columns.of(ground, shapely.Polygon())
    return columns.tops[~columns.covered].reshape(-1, 2)
