"""What the column above a point weighs: its ground, the free water on its top, and what a drawdown takes."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fela.base.arrays import Array, norm, turned
from fela.domain.enclosures.depths import Depth, overburden
from fela.domain.enclosures.enclosure import Creased
from fela.domain.enclosures.piecewise import GivenInPieces
from fela.domain.geometry.layout import Layout
from fela.domain.geometry.plane.areas import polygons_of, rings_of
from fela.domain.geometry.plane.piecewise import PiecewiseLinear
from fela.domain.geometry.plane.tolerances import RESOLUTION
from fela.domain.geometry.plane.vertical_strips import below, cells_between, endless, halves, levels
from fela.domain.geometry.water.pools import Pool
from fela.problem.model import Problem


def region_weights(problem: Problem, factored: bool) -> Array:
    """[(dry, wet), region]: the unit weights, with their partial factor if `factored`."""
    weights = np.array([(each.unit_weight, each.wet_weight) for each in problem.used_materials.values()])
    factor = problem.partial_factors.unit_weight if factored else 1
    return factor * weights[problem.region_materials].T


@dataclass(frozen=True, eq=False)
class Column:
    """The column above any point. If `factored`, its ground's weight has its partial factor."""

    problem: Problem
    layout: Layout
    factored: bool

    @property
    def unit_weights(self) -> Array:
        """[(dry, wet), region]: the unit weights."""
        return region_weights(self.problem, self.factored)

    def stress(self, points: Array, centres: Array) -> Array:
        """[owner, point]: the vertical total stress, as a pressure."""
        water = self.water()
        return self.ground().at(points, centres) + (water.at(points, centres) if water else 0)

    def ground(self, share: float = 1.0) -> Creased:
        """A share of the ground's weight."""
        layout, (dry, wet) = self.layout, share * self.unit_weights
        areas, weights = layout.regions, dry
        if (len(layout.table) or layout.saturated_ground) and (wet > dry).any():
            water = layout.saturated_ground or below(layout.table, layout.extent)
            areas = [*areas, *(polygons_of(region & water) for region in areas)]
            weights = np.append(dry, wet - dry)
        overhead = overburden(layout, areas, weights)
        if not layout.columns.covered.any():
            return overhead
        cells, tops = self._cells(areas)
        return self._faceted(cells, _up_to(tops, overhead, cells))

    def water(self) -> Creased | None:
        """The free water's pressure on its top."""
        if not (pools := self.layout.pools):
            return None
        columns = self.layout.columns.cut([each for pool in pools for each in (pool.surface, *pool.brinks)])
        depths = np.zeros(columns.strips.shape)
        for pool in pools:
            own = levels(pool.surface, columns.strips) - columns.tops[..., 1]
            wet = self._stands_on(pool, columns.tops) & (own.sum(axis=1) > depths.sum(axis=1))
            depths[wet] = own[wet]
        return self._faceted(columns.cells, self.problem.water_weight * np.stack([depths] * 2, axis=1))

    def drawn_down(self, share: float) -> Creased:
        """The pressure under the table before a drawdown, less a share of the fall in the column's weight.

        That is the weight of the free water that has gone, and of what has drained from its ground.
        """
        layout, water, (dry, wet) = self.layout, self.problem.water, self.unit_weights
        assert water
        before = endless(water.drawdown_from, layout.origin, layout.extent)
        cells, tops = self._cells(layout.regions, before, layout.table)
        old, new = (levels(each, tops[..., 0]) for each in (before, layout.table))
        gone = (old - tops[..., 1]).clip(0) - (new - tops[..., 1]).clip(0)
        gone *= self._stands_on(layout.pools[0], tops)[:, None]
        emptied = below(before, layout.extent) - layout.saturated_ground
        drained = overburden(layout, [polygons_of(region & emptied) for region in layout.regions], wet - dry)
        fall = water.unit_weight * gone[:, None] + _up_to(tops, drained, cells)
        return self._faceted(cells, water.unit_weight * (old[:, None] - cells[..., 1]) - share * fall)

    def _stands_on(self, pool: Pool, tops: Array) -> Array:
        steps = tops[:, 1] - tops[:, 0]
        return pool.faces(tops, turned(steps) / norm(steps)[:, None], self.layout.extent)

    def _cells(self, areas: list[Any], *lines: Array) -> tuple[Array, Array]:
        """The trapezia that no outline or line crosses, and the top of the column that each is in."""
        left, _, right, _ = self.layout.whole.bounds
        cells = cells_between([*lines, *rings_of([*areas, self.layout.holes])], left, right)
        return cells, self.layout.columns.tops_over(cells)

    def _faceted(self, cells: Array, values: Array) -> Creased:
        return GivenInPieces(
            PiecewiseLinear.of(halves(cells), halves(values), RESOLUTION * self.layout.extent)
        )


def _up_to(tops: Array, overhead: Depth, cells: Array) -> Array:
    """[cell, (top, bottom), (left, right)]: the part of a weight overhead that is in each one's column."""
    centres = cells.mean(axis=(1, 2))
    whole = overhead.at(cells.reshape(-1, 4, 2), centres).reshape(cells.shape[:-1])
    return (whole - overhead.at(tops, centres)[:, None]).clip(0)
