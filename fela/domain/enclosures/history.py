"""The stresses that undrained ground has had, stage by stage.

In each stage, D is the vertical effective stress that the column above would give once drained. The excess
pore pressure is what is left of the last stage's, plus a share of the change in D. What is left is a given
share, or else follows from the time between them.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from fela.base.arrays import Array
from fela.domain.enclosures.column import Column
from fela.domain.enclosures.consolidation import EffectiveStress
from fela.domain.enclosures.diffusion import Strips, diffused
from fela.domain.enclosures.enclosure import Creased
from fela.domain.enclosures.piecewise import GivenInPieces
from fela.domain.geometry.carried import kinds_of, remembering
from fela.domain.geometry.layout import Layout, Phase, phases
from fela.domain.geometry.plane.areas import rings_of
from fela.domain.geometry.plane.piecewise import PiecewiseLinear
from fela.domain.geometry.plane.tolerances import RESOLUTION
from fela.domain.geometry.plane.vertical_strips import across, cells_between, halves
from fela.problem.model import Problem

# Stresses that cancel leave this share of the largest as rounding.
_ROUNDING = 1e-12
# The rows of triangles through the ground that consolidates. Terzaghi's layer is then within 0.3 %.
_ROWS = 32
_KNOWN: dict[str, "Dissipation"] = {}
_MOST_KNOWN = 8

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
        timed = dissipation(problem, layout, steady)
        cells = timed.strips.cells if timed else cells_between(_all_lines(every), left, right)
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
        for at, (stage, change) in enumerate(
            zip(problem.history or (), np.diff(drained, axis=0), strict=True)
        ):
            if timed:
                left_over = (
                    timed.strips.as_cells(timed.left[at + 1])[mine] * every[at].kept[region, None, None]
                )
            else:
                left_over = (1 - stage.drained_share(name, list(problem.materials))) * excess[-1]
            excess.append(left_over + material.undrained_share * change)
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


@dataclass(frozen=True, eq=False)
class Dissipation:
    """`left` [stage, element, corner] is the excess that reaches each stage, and `error` that in the last."""

    strips: Strips
    left: Array
    error: float


def dissipation(problem: Problem, layout: Layout, steady: Steady) -> Dissipation | None:
    """It is found once for a problem, since every mesh and every layout of that asks."""
    if not problem.consolidates_in_time:
        return None
    if (key := problem.model_dump_json()) not in _KNOWN:
        every = phases(problem, layout)
        ends = np.array([np.array(each.layout.whole.bounds[::2]) + each.shift[0] for each in every])
        cells = cells_between(_all_lines(every) + _drain_lines(every), ends.min(), ends.max())
        cells = cells[np.any([_slow(each, cells.mean(axis=(1, 2)))[1] for each in every], axis=0)]
        if not len(cells):
            return None
        coarse, fine = (Strips.of(cells, count, RESOLUTION * layout.extent) for count in (_ROWS // 2, _ROWS))
        rough, left = (_left_over(each, every, steady) for each in (coarse, fine))
        misses = left[-1].mean(axis=1) - coarse.at(rough[-1], fine.mesh.centres)
        if len(_KNOWN) >= _MOST_KNOWN:
            _KNOWN.clear()
        _KNOWN[key] = Dissipation(fine, left, float(np.sqrt(np.average(misses**2, weights=fine.mesh.areas))))
    return _KNOWN[key]


def _slow(phase: Phase, points: Array) -> tuple[Array, Array]:
    """The region of a phase at each point, and whether that consolidates."""
    regions = phase.layout.region_at(points - phase.shift)
    return regions, (regions >= 0) & remembering(phase.problem)[regions]


def _left_over(strips: Strips, every: list[Phase], steady: Steady) -> Array:
    """Follow all the ground that ever consolidates, since water passes between its materials."""
    waits, count = [each.duration or 0.0 for each in every[-1].problem.history or ()], len(strips.mesh)
    left, before, was = (
        np.zeros((len(every), count, 3)),
        np.zeros((count, 3)),
        np.full(count, "", dtype=object),
    )
    for at, phase in enumerate(every):
        problem, (regions, slow) = phase.problem, _slow(phase, strips.mesh.centres)
        kinds = np.where(slow, np.array(list(map(str, kinds_of(problem))), dtype=object)[regions], "")
        same, hosts = (slow & (kinds == was))[:, None], problem.region_materials[regions]
        drained = np.zeros((count, 2, 2))
        for host, pore in enumerate(steady(problem, phase.layout)):
            if (mine := slow & (hosts == host)).any():
                cells = strips.cells[mine] - phase.shift
                drained[mine] = total_stress(problem, phase.layout, cells) - _at(pore, cells)
        shares = np.array([each.undrained_share for each in problem.used_materials.values()])[hosts, None]
        left[at] *= same
        # The first stage is consolidated.
        excess = left[at] + shares * ((now := strips.at_corners(drained)) - before * same) * bool(at)
        if at < len(waits):
            left[at + 1] = diffused(strips, phase, slow, excess, waits[at])
        before, was = now, kinds
    return left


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


def _all_lines(every: list[Phase]) -> list[Array]:
    return [line + each.shift for each in every for line in _lines(each)]


def _drain_lines(every: list[Phase]) -> list[Array]:
    found = [
        it + each.shift for each in every for key in each.problem.line_drains for it in each.layout.paths[key]
    ]
    zones = {drain.polygon for each in every for drain in each.problem.drains if drain.polygon}
    return found + [np.array([*zone, zone[0]]) - every[-1].layout.origin for zone in sorted(zones)]


def _lines(phase: Phase) -> list[Array]:
    """A stage's stresses are linear but for these lines, and the verticals through their vertices."""
    layout = phase.layout
    areas = [*layout.regions, layout.holes, *filter(None, [layout.saturated_ground])]
    return [*rings_of(areas), *phase.water_lines]
