"""The stresses that undrained ground has had, stage by stage.

In each stage, D is the vertical effective stress that the column above would give once drained. The excess
pore pressure is what is left of the last stage's, plus a share of the change in D.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from fela.base.arrays import Array
from fela.domain.enclosures.column import Column
from fela.domain.enclosures.consolidation import EffectiveStress
from fela.domain.enclosures.enclosure import Creased
from fela.domain.enclosures.piecewise import GivenInPieces
from fela.domain.geometry.layout import Layout, Phase, phases
from fela.domain.geometry.plane.areas import rings_of
from fela.domain.geometry.plane.piecewise import PiecewiseLinear
from fela.domain.geometry.plane.tolerances import RESOLUTION
from fela.domain.geometry.plane.vertical_strips import across, cells_between, halves
from fela.problem.model import Problem

# Stresses that cancel leave this share of the largest as rounding.
_ROUNDING = 1e-12

# It gives each used material's steady pore pressure, with no factor.
Steady = Callable[[Problem, Layout], Sequence[Creased | None]]


@dataclass(frozen=True, eq=False)
class History:
    """One material's stresses, at the corners of trapezia in which they are all linear.

    `effective` is σ′ in each stage, and the `total` stress and the `excess` are those of the last.
    """

    cells: Array
    effective: list[Array]
    total: Array
    excess: Array
    resolution: float

    @classmethod
    def of(cls, problem: Problem, layout: Layout, host: int, steady: Steady) -> "History":
        name, material = list(problem.used_materials.items())[host]
        every, (left, _, right, _) = phases(problem, layout), layout.whole.bounds
        cells = cells_between([line + each.shift for each in every for line in _lines(each)], left, right)
        region = layout.region_at(cells.mean(axis=(1, 2)))
        mine = (region >= 0) & (problem.region_materials[region] == host)
        cells, region = cells[mine], region[mine]
        totals, drained = np.zeros((2, len(every), *cells.shape[:-1]))
        for at, each in enumerate(every):
            if (there := each.kept[region]).any():
                own = cells[there] - each.shift
                pore = steady(each.problem, each.layout)[list(each.problem.used_materials).index(name)]
                totals[at, there] = total_stress(each.problem, each.layout, own)
                drained[at, there] = totals[at, there] - _at(pore, own)
        excess = [0 * drained[0]]
        for stage, change in zip(problem.history or (), np.diff(drained, axis=0), strict=True):
            left_over = 1 - stage.drained_share(name, list(problem.materials))
            excess.append(left_over * excess[-1] + material.undrained_share * change)
        effective = drained - excess
        effective[np.abs(effective) <= _ROUNDING * np.abs(totals).max(initial=0)] = 0
        return cls(cells, list(effective), totals[-1], excess[-1], RESOLUTION * layout.extent)

    def field(self, values: Array) -> Creased:
        """The positive part of what has these values at the corners."""
        return GivenInPieces(PiecewiseLinear.of(halves(self.cells), halves(values), self.resolution))

    @property
    def stresses(self) -> list[EffectiveStress]:
        return [EffectiveStress([self.field(each)], None) for each in self.effective]

    def pore(self, steady: Creased | None) -> Creased:
        return self.field(_at(steady, self.cells) + self.excess)


def total_stress(problem: Problem, layout: Layout, cells: Array) -> Array:
    """[cell, (top, bottom), (left, right)]: that of ground, free water and permanent loads, unfactored."""
    column = Column(problem, layout, factored=False)
    return _at(column.ground(), cells) + _at(column.water(), cells) + carried(layout, cells)[:, None]


def carried(layout: Layout, cells: Array) -> Array:
    """[cell, (left, right)]: the permanent loads on the top of each one's column."""
    found = np.zeros((len(cells), 2))
    if not layout.surcharges:
        return found
    tops = layout.columns.tops_over(cells)
    x, y = tops.mean(axis=1).T
    for segment in np.concatenate(list(layout.surcharges.values())):
        level = across(segment[None, :, :2], x[:, None])[:, 0]
        under = (segment[:, 0].min() < x) & (x < segment[:, 0].max())
        under &= np.abs(level - y) < 1e3 * layout.tolerance
        found[under] += across(segment[None, :, ::2], tops[under, :, 0])
    return found


def _at(function: Creased | None, cells: Array) -> Array:
    if function is None:
        return np.zeros(cells.shape[:-1])
    return function.at(cells.reshape(-1, 4, 2), cells.mean(axis=(1, 2))).reshape(cells.shape[:-1])


def _lines(phase: Phase) -> list[Array]:
    """A stage's stresses are linear but for these lines, and the verticals through their vertices."""
    layout = phase.layout
    areas = [*layout.regions, layout.holes, *filter(None, [layout.saturated_ground])]
    return [*rings_of(areas), *phase.water_lines]
