"""What the problem says is at a point: the checker's own reading, which shares nothing with `body/`.

Each function looks its points up one by one in the problem's tables, and knows nothing of triangles.
"""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array, largest
from fela.domain.enclosures.materials import dissipation_in
from fela.domain.geometry.layout import Layout
from fela.domain.geometry.plane.areas import polygons_of
from fela.domain.geometry.plane.tolerances import RESOLUTION, ROUNDING
from fela.domain.geometry.random_cells import drawn_fields
from fela.domain.geometry.water.saturation import free_surface_tolerance
from fela.problem.criteria import Criterion
from fela.problem.history import earlier_problems
from fela.problem.materials import Material
from fela.problem.materials.shansep import ShansepMaterial
from fela.problem.model import Problem
from fela.problem.text.names import match
from fela.proof.check.audit.free_water import StatedWater
from fela.proof.check.audit.heads import level_of, total_head
from fela.proof.check.audit.history import excesses, places_since, share_taken, surcharge
from fela.proof.check.audit.rays import Rays, column_tops, sides_of
from fela.proof.check.audit.strengths import expected_strength

# Points are taken so many at a time against every side of a region, to bound the memory.
_PAIRS = 2_000_000
# A computed excess is steep at a drain, so within reach of a point it may differ by this share of its
# largest.
_LEFT = 1e-4


class Survey:
    """A problem's strength, weight and water at any points, which are given about the layout's origin.

    A depth is known to within `give`, and a place to within `reach`.
    """

    def __init__(self, problem: Problem, layout: Layout) -> None:
        self.problem, self.layout = problem, layout
        named = list(problem.used_materials.values())
        self.materials = [named[index] for index in problem.region_materials]
        self.give = self.reach = 3 * RESOLUTION * layout.extent
        if not layout.conventions.keeps_water_and_loads:
            # A water level may have been joined too. That passes while it is slight beside the height.
            height = layout.whole.bounds[3] - layout.whole.bounds[1]
            self.give += min(ROUNDING * layout.extent, 1e-4 * height)
        self._table, self._drawn = np.empty((0, 2)), drawn_fields(problem, layout.cells)
        if problem.water and problem.water.table:
            table = np.array(problem.water.table) - layout.origin
            self._table = table if table[0, 0] < table[-1, 0] else table[::-1]
            # A step may have been joined to the face that it just missed.
            shift = np.abs(self._table[:, :1] - layout.table[:, 0]).min(axis=1).max()
            self.reach += min(shift, ROUNDING * layout.extent)

    def strength(
        self, region: int, material: Material, points: Array
    ) -> tuple[Criterion | None, Array, Array]:
        """The criterion of a material in a region, and the least and most that the cohesion may be.

        If no audit vouches for the material, it has no criterion, and no cohesion is right.
        """
        levels = points[..., 1] + self.layout.origin[1]
        expected = expected_strength(material, self.problem.analysis.plane, self.problem.partial_factors)
        if expected is None:
            return None, np.full_like(levels, np.nan), np.full_like(levels, np.nan)
        if expected.of_stresses and self._remembers(region):
            drained, excess, slack = self._past(region, points)
            least, most = (expected.of_stresses(drained - excess + way * slack) for way in (-1, 1))
            return expected.criterion, least, most
        if expected.of_stress:
            least, most = map(expected.of_stress, self.effective_stress(region, points))
            return expected.criterion, least, most
        cohesion = np.full_like(levels, expected.cohesion)
        if expected.datum is not None:
            cohesion += expected.gain * (expected.datum - levels).clip(0)
        play: Array | float = self.give * material.cohesion_gradient
        if expected.suction:
            added, slack = self._suction(region, material, points)
            cohesion, play = cohesion + expected.suction * added, play + expected.suction * slack
        return expected.criterion, cohesion - play, cohesion + play

    def _suction(self, region: int, material: Material, points: Array) -> tuple[Array, Array]:
        """The suction that counts as strength, and how far from that a point within reach may be."""
        problem, layout, weight = self.problem, self.layout, self.problem.water_weight
        if pores := layout.pores[problem.region_materials[region]]:
            head = total_head(problem, layout, region, points, self._tops(points[..., 0], points[..., 1]))
            height, slack = (
                points[..., 1] - head,
                np.full(head.shape, 5 * self.give * (pores[0].steepest / weight + 1)),
            )
        elif len(self._table):
            height, slack = self._nearby(lambda x, y: y - self._level(x), points, 1)
        else:
            return 0 * points[..., 0], 0 * points[..., 0]
        height, curve, share = height.clip(0), material.retention, 1.0
        if material.suction == "saturation" and curve and not problem.confined:
            scaled = curve.alpha * height
            share = np.exp(-scaled) if curve.n is None else 1 / (1 + scaled**curve.n) ** (1 - 1 / curve.n)
        # No curve is steeper than this.
        steepest = weight * ((curve and curve.n) or 1)
        return share * (weight * height).clip(max=material.suction_cap), steepest * slack

    @cached_property
    def reservoirs(self) -> StatedWater:
        return StatedWater(self.problem, self.layout)

    @cached_property
    def _rays(self) -> Rays:
        return Rays(sides_of(self.layout.whole))

    @cached_property
    def _unfactored(self) -> "Survey":
        factors = self.problem.partial_factors.model_copy(update={"unit_weight": 1.0})
        return Survey(self.problem.model_copy(update={"partial_factors": factors}), self.layout)

    @cached_property
    def _heaviest(self) -> float:
        """The greatest unit weight, which bounds how fast any weight above can grow with depth."""
        return float(max(np.max(list(map(self._weights, self.materials))), self.problem.water_weight))

    def effective_stress(self, region: int, points: Array) -> tuple[Array, Array]:
        """The least and the most that the vertical one may be, with no factor on the weight."""
        if self.problem.partial_factors.unit_weight != 1:
            return self._unfactored.effective_stress(region, points)
        if not self._remembers(region):
            stress, slack = self._drained(region, points)
            return stress - slack, stress + slack
        drained, excess, slack = (each[-1] for each in self._past(region, points))
        if not isinstance(self.materials[region], ShansepMaterial):
            excess = np.maximum(excess, -self._steady(region, points)[0])
        return drained - excess - 2 * slack, drained - excess + 2 * slack

    def _drained(self, region: int, points: Array) -> tuple[Array, Array]:
        """The effective weight of the column with no excess pore pressure, and the slack in that."""
        total, slack = self._nearby(self._column, points, 3 * self._heaviest)
        pore, more = self._steady(region, points)
        return total - pore, slack + more

    def _remembers(self, region: int) -> bool:
        return self.problem.history is not None and share_taken(self.materials[region]) > 0

    @cached_property
    def _stages(self) -> list["Survey"]:
        """A survey of each stage up to this one, with no factor on the weight."""
        pairs = zip(earlier_problems(self.problem), self.layout.earlier, strict=True)
        return [*(Survey(problem, each.layout)._unfactored for problem, each in pairs), self._unfactored]

    def _past(self, region: int, points: Array) -> tuple[Array, Array, Array]:
        """[stage, …]: the drained stress with the permanent loads, the excess, and the slack in either."""
        found = np.zeros((2, len(self._stages), *points.shape[:-1]))
        stages = [(each.problem, each.layout) for each in self._stages]
        for at, place in places_since(stages, region):
            then = self._stages[at]
            there = points + self.layout.origin - then.layout.origin
            load = partial(surcharge, then.problem, then.layout, then._tops)
            found[:, at] = np.add(then._drained(place, there), then._nearby(load, there, 0))
        if (timed := dissipation_in(self.problem, self.layout)) is None:
            return found[0], *excesses(self.problem, region, *found)
        # What time leaves is computed, as a seepage's heads are. Each stage's own change is read here.
        excess = share_taken(self.materials[region]) * np.diff(found[0], axis=0, prepend=found[0, :1])
        slack = np.cumsum(found[1], axis=0)
        for at, _ in list(places_since(stages, region))[:-1]:
            left = timed.left[at]
            value, play = self._nearby(
                lambda *xy, left=left: timed.strips.at(left, np.stack(xy, axis=-1)), points, 0
            )
            excess[at], slack[at] = excess[at] + value, slack[at] + play + _LEFT * largest(left)
        return found[0], excess, slack

    def _tops(self, x: Array, y: Array) -> Array:
        """The level of the top of the column that each point is in."""
        return column_tops(self._rays, self.layout.holes, x, y, self.give)

    def _pond(self, x: Array, tops: Array, table: Array) -> Array:
        """The depth of the free water on the tops of some columns."""
        points, up = np.column_stack([x.ravel(), tops.ravel()]), np.array([0.0, 1.0])
        if self.problem.seepage:
            return (self.reservoirs.levels(points, up).reshape(x.shape) - tops).clip(0)
        dry = shapely.contains_xy(self.layout.holes, points + self.give * up).reshape(x.shape)
        return np.where(dry, 0, table - tops).clip(0)

    def _column(self, x: Array, y: Array) -> Array:
        """The weight of the ground and the free water above."""
        pond = self._pond(x, self._tops(x, y), self._level(x))
        return self._overburden(x, y, self._saturated) + self.problem.water_weight * pond

    def wet(self, region: int, points: Array) -> Array:
        """Whether each point is in saturated ground."""
        if self.problem.confined:
            return np.ones(len(points), dtype=bool)
        if len(self._table) or self.layout.saturated_ground is None:
            return points[:, 1] < self._saturated(self.materials[region], points[:, 0])
        if not (pores := self.layout.pores[self.problem.region_materials[region]]):
            return np.zeros(len(points), dtype=bool)
        # Where the pressure is next to none, or beside the free surface, the line that meshes follow decides.
        pressure, slack = self._steady(region, points)
        followed = shapely.contains_xy(self.layout.saturated_ground, points)
        wet = pressure > np.where(followed, 0, slack)
        differs, surface = wet != followed, shapely.multilinestrings(pores[0].contour)
        shapely.prepare(surface)
        wet[differs] ^= shapely.dwithin(
            surface, shapely.points(points[differs]), 4 * free_surface_tolerance(self.layout.whole)
        )
        return wet

    def unit_weight(self, region: int, points: Array) -> Array:
        """The factored unit weight at each point, dry or saturated."""
        dry, wet = self._weights(self.materials[region])
        return np.full(len(points), dry) if dry == wet else np.where(self.wet(region, points), wet, dry)

    def strengths(self, region: int, centres: Array) -> list[tuple[Material, Array]]:
        """Each material whose strength a region has, and the places of its points among these."""
        own, names = self.materials[region], list(self.problem.materials)
        wet = np.ones(len(centres), dtype=bool) if own.dry is None else self.wet(region, centres)
        found: list[tuple[Material, Array]] = []
        if own.dry is not None:
            found.append((self.problem.materials[names[match(own.dry, names) or 0]], np.flatnonzero(~wet)))
        drawn = {
            cells.key: values[*(np.digitize(centres[:, axis], cells.sides[axis]) - 1 for axis in (0, 1))]
            for cells, (values, _) in zip(self.layout.cells, self._drawn, strict=True)
            if cells.material == self.problem.region_materials[region]
        }
        rows = np.column_stack([np.zeros(len(centres)), *drawn.values()])
        order = np.lexsort(rows.T)
        for alike in np.split(order, 1 + np.flatnonzero(np.diff(rows[order], axis=0).any(axis=1))):
            in_cell = own.model_copy(update=dict(zip(drawn, rows[alike[0], 1:], strict=True)))
            found.append((in_cell, alike[wet[alike]]))
        return found

    def _saturated(self, material: Material, x: Array) -> Array:
        """The level up to which a material is saturated, if there is a table."""
        before = self.problem.water and self.problem.water.drawdown_from
        if before and material.b_bar is not None:
            return np.maximum(level_of(before, self.layout.origin, x), self._level(x))
        return self._level(x)

    def _weights(self, material: Material) -> Array:
        """A material's dry and saturated unit weights, as factored."""
        saturated = material.unit_weight if material.saturated_weight is None else material.saturated_weight
        return np.array([material.unit_weight, saturated]) * self.problem.partial_factors.unit_weight

    def _level(self, x: Array) -> Array:
        """The level of the water table, which is under everything if there is none."""
        return np.interp(x, *self._table.T) if len(self._table) else np.full_like(x, -np.inf)

    def water(self, points: Array) -> tuple[Array, Array]:
        """The water's pressure, and how far from that a point within reach may be."""
        if not len(self._table):
            return 0 * points[..., 0], 0 * points[..., 0]
        weight = self.problem.water_weight
        pressure, slack = self._nearby(
            lambda x, y: weight * (np.interp(x, *self._table.T) - y), points, weight
        )
        # Where a side ends on the table, a rounding of depth there is spread all along it.
        return pressure.clip(0), np.where(pressure > -slack, slack, 1e-6 * weight * self.give)

    def pore(self, region: int, points: Array) -> tuple[Array, Array]:
        """The water's pressure in a region, and how far from that a point within reach may be."""
        pressure, slack = self._steady(region, points)
        if not self._remembers(region):
            return pressure, slack
        _, excess, more = self._past(region, points)
        return (pressure + excess[-1]).clip(0), slack + more[-1]

    def _steady(self, region: int, points: Array) -> tuple[Array, Array]:
        """The same, with no excess from any stage."""
        problem, layout, heaviest = self.problem, self.layout, self._heaviest
        material = self.materials[region]
        if (ru := material.ru) is not None:
            return self._nearby(lambda x, y: ru * self._overburden(x, y, self._saturated), points, heaviest)
        if (water := problem.water) and water.drawdown_from and material.b_bar is not None:
            return self._nearby(
                partial(self._after_drawdown, water.drawdown_from, material.b_bar), points, 3 * heaviest
            )
        if pores := layout.pores[problem.region_materials[region]]:
            head = total_head(problem, layout, region, points, self._tops(points[..., 0], points[..., 1]))
            slack = 5 * self.give * (pores[0].steepest + heaviest)
            return problem.water_weight * (head - points[..., 1]).clip(0), np.full(head.shape, slack)
        return self.water(points)

    def _after_drawdown(self, before: Any, share: float, x: Array, y: Array) -> Array:
        """The pressure under the table `before`, less a share of the weight that the column has lost."""

        def old(_: Any, at: Array) -> Array:
            return np.maximum(level_of(before, self.layout.origin, at), self._level(at))

        weight, top = self.problem.water_weight, self._tops(x, y)
        level = level_of(before, self.layout.origin, x)
        fall = weight * (self._pond(x, top, level) - self._pond(x, top, self._level(x)))
        fall += self._overburden(x, y, old) - self._overburden(x, y, self._saturated)
        return (weight * (level - y) - share * fall).clip(0)

    def _nearby(
        self, value_at: Callable[[Array, Array], Array], points: Array, gradient: float
    ) -> tuple[Array, Array]:
        """A value at each point, and how much it may differ within reach, given its greatest `gradient`."""
        x, y = np.moveaxis(points, -1, 0)
        left, here, right = (value_at(x + step, y) for step in (-self.reach, 0, self.reach))
        return here, 3 * np.maximum(np.abs(left - here), np.abs(right - here)) + gradient * self.give

    def _overburden(self, x: Array, y: Array, saturated: Callable[[Material, Array], Array]) -> Array:
        """The weight of the ground in the column above: all that is overhead, less what is over its top."""
        total, tops = self._overhead(x, y, saturated), self._tops(x, y)
        if (covered := tops < self._tops(x, np.full_like(y, np.inf))).any():
            total[covered] -= self._overhead(x[covered], tops[covered], saturated)
        return total

    def _overhead(self, x: Array, y: Array, saturated: Callable[[Material, Array], Array]) -> Array:
        """Each region is saturated up to a level or, with no table, wherever the layout has it so."""
        total, flat, saturated_ground = (
            np.zeros(x.size),
            np.column_stack([x.ravel(), y.ravel()]),
            self.layout.saturated_ground,
        )
        for region, material in zip(self.layout.regions, self.materials, strict=True):
            dry, wet = self._weights(material)
            level = saturated(material, flat[:, 0])
            total += np.array([dry, wet - dry]) @ _thicknesses(region, flat, level)
            if saturated_ground is not None and not len(self._table) and wet > dry:
                total += (wet - dry) * _thicknesses(polygons_of(region & saturated_ground), flat, level)[0]
        return total.reshape(x.shape)

    def push(self, points: Array, normals: Array) -> tuple[Array, Array]:
        """[line, point, direction]: the free water's force per length, on the side that a normal faces."""
        if self.problem.seepage:
            depths = (self.reservoirs.levels(points.mean(axis=1), normals)[:, None] - points[..., 1]).clip(0)
            weight = self.problem.water_weight
            return -weight * depths[..., None] * normals[:, None], np.full(points.shape, weight * self.give)
        upright = np.ptp(points[..., 0], axis=1) <= self.reach
        pressure, slack = self.water(
            points + (2 * self.reach * upright * np.sign(normals[:, 0]))[:, None, None] * [1, 0]
        )
        wet = ~shapely.intersects_xy(self.layout.holes, points.mean(axis=1) + self.layout.tolerance * normals)
        return -pressure[..., None] * (normals * wet[:, None])[:, None], slack[..., None] * np.ones(2)


def _thicknesses(area: Any, points: Array, levels: Array) -> Array:
    """[(in all, under its level), point]: how much of an area is straight above.

    Going up, every second crossing of the area's boundary closes a stretch of it.
    """
    found = np.zeros((2, len(points)))
    if area.is_empty:
        return found
    rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(area))]
    (x0, y0), (x1, y1) = (np.vstack([ring[part] for ring in rings]).T for part in (np.s_[:-1], np.s_[1:]))
    left, _, right, top = area.bounds
    under = np.flatnonzero((points[:, 0] >= left) & (points[:, 0] <= right) & (points[:, 1] < top))
    marks = np.unique(x0)
    for chosen in np.array_split(under, 1 + len(under) * len(x0) // _PAIRS):
        at, level = points.T.take(chosen, axis=1)
        # Between one vertex's x and the next, every upright meets the same few sides.
        lefts, strip = np.unique(np.searchsorted(marks, at, "right") - 1, return_inverse=True)
        crosses = (x0[:, None] <= marks[lefts]) != (x1[:, None] <= marks[lefts])
        counts = crosses.sum(axis=0)
        met = np.argsort(~crosses, axis=0, kind="stable")[: counts.max(initial=0)].take(strip, axis=1)
        real = np.arange(len(met))[:, None] < counts[strip]
        above = y0[met] + (y1 - y0)[met] * (at - x0[met]) / np.where(real, (x1 - x0)[met], 1) - level
        downwards = -np.sort(-above.clip(0) * real, axis=0)
        both = np.array([downwards, np.minimum(downwards, (levels[chosen] - level).clip(0))])
        found[:, chosen] = both[:, ::2].sum(axis=1) - both[:, 1::2].sum(axis=1)
    return found
