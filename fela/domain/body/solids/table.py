"""The depth under a water table that is drawn out along z."""

from itertools import combinations

import numpy as np

from fela.base.arrays import Array
from fela.base.errors import InputError
from fela.domain.geometry.plane.vertical_strips import across, endless
from fela.domain.solid.solid import Solid
from fela.problem.model import Problem

# A depth under this share of the model's extent is what rounding left of none.
ROUNDING = 1e-12


class WaterTable:
    """A problem's water table, about its solid's origin. With none, all depths are zero."""

    def __init__(self, problem: Problem, solid: Solid) -> None:
        self.solid, given = solid, problem.water.table if problem.water else None
        self.line = endless(given, solid.origin[:2], solid.extent) if given else np.empty((0, 2))

    def __bool__(self) -> bool:
        return bool(len(self.line))

    def under(self, points: Array, beside: Array) -> Array:
        """[owner, point]: the depth, or minus the height. At a step it is that on each owner's side."""
        if not self:
            return np.zeros(points.shape[:-1])
        x, near = points[..., 0], self.solid.tolerance
        segments = np.stack([self.line[:-1], self.line[1:]], axis=1)
        segments = segments[segments[:, 1, 0] - segments[:, 0, 0] > near]
        probes = x + 2 * near * np.sign(beside[:, None, 0] - x)
        own = segments[np.searchsorted(segments[1:, 0, 0], probes.ravel())]
        depths = across(own, x.reshape(-1, 1)).reshape(x.shape) - points[..., 1]
        return np.where(np.abs(depths) > ROUNDING * self.solid.extent, depths, 0)

    def depths(self, corners: Array, beside: Array) -> Array:
        """[simplex, corner]: the depth of water, which must be linear in each simplex.

        It is linear between the table and the verticals at its kinks. So it is enough to look at the corners,
        and at where the edges cross those verticals.
        """
        signed, slack = self.under(corners, beside), 10 * self.solid.tolerance
        wet = signed.max(axis=1, keepdims=True) > slack
        depths, strays = signed.clip(0) * wet, (wet & (signed < -slack)).any(axis=1)
        first, second = np.array(list(combinations(range(corners.shape[1]), 2))).T
        start, end = corners[:, first], corners[:, second]
        least, most = np.sort([start[..., 0], end[..., 0]], axis=0)
        for x, level in self.line[1:-1]:
            owner, edge = np.nonzero((least < x - slack) & (most > x + slack))
            (x0, y0, _), (x1, y1, _) = start[owner, edge].T, end[owner, edge].T
            share, d0, d1 = (x - x0) / (x1 - x0), depths[owner, first[edge]], depths[owner, second[edge]]
            true = level - y0 - share * (y1 - y0)
            misses = np.where(wet[owner, 0], true, true.clip(0)) - d0 - share * (d1 - d0)
            strays[owner[np.abs(misses) > slack]] = True
        for each in corners[strays][:1]:
            raise InputError(
                f"the mesh doesn't follow it at {self.solid.where(each.mean(axis=0))}", key="water.table"
            )
        return depths
