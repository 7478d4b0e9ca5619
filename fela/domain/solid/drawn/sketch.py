"""A problem's regions and digs become prisms here, and near misses between them are tidied."""

from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array
from fela.base.errors import InputError
from fela.domain.geometry.conventions import USUAL
from fela.domain.geometry.drafting import Draft, in_words
from fela.domain.geometry.outlines.coverage import ring_fault
from fela.domain.geometry.outlines.digs import Digs
from fela.domain.geometry.outlines.outline import tolerance_of
from fela.domain.geometry.plane.areas import area_of, polygons_of, sides_of
from fela.domain.geometry.plane.tolerances import LargestMove
from fela.domain.geometry.plane.vertical_strips import endless
from fela.domain.geometry.water.saturation import water_table
from fela.domain.solid.drawn.prisms import AIR, NEAR, PLAN, SECTION, THINNEST, Prism
from fela.problem.model import Problem
from fela.problem.tables.structures import Region

# An outline that tidying would change by over this share of its area is thin, and was drawn so on purpose.
_RESHAPED = 0.1


class Sketch:
    """A sketch has the `prisms` in the order that they are laid, about an `origin` at z = 0.

    `flat` is the area of the ground that is drawn out, `holes` are those that it lists, and `dug` its digs.
    """

    def __init__(self, problem: Problem) -> None:
        assert problem.solid
        self.problem, self.width = problem, problem.solid.width
        laid = {at: it for at, it in enumerate(problem.regions) if it.limited and it.material is not None}
        draft = _draft(problem)
        corners = [_corners(it) for at, it in laid.items() if at in problem.fills]
        points = np.vstack(corners + ([np.vstack(draft.drawn.rings) + draft.origin] if draft else []))
        self.origin = np.append(draft.origin if draft else (points.min(axis=0) + points.max(axis=0)) / 2, 0)
        self.extent = max(float(np.ptp(points, axis=0).max()), self.width)
        self.reach, self.near = THINNEST * self.extent, NEAR * self.extent
        if self.width <= self.reach:
            raise InputError("is too small beside the section to be meshed", key="solid.width")
        # What was typed to a few figures is fitted as it is in the plane.
        self.slack = max(tolerance_of(problem, float(np.ptp(points, axis=0).max())), self.reach)
        self.warnings = list(draft.joining.warnings) if draft else []
        self.moves: dict[str, LargestMove] = {}
        self.table = self._table(draft)
        self.flat = draft.ground if draft else shapely.Polygon()
        self.holes = draft.noded_areas()[1] if draft else []
        self.dug = {
            f"regions.{at}": area_of([np.array([*it.polygon, it.polygon[0]]) - self.origin[:2]])
            for at, it in problem.digs.items()
            if it.polygon and not it.limited
        }
        self._places = {key: at for at, key in enumerate(problem.parts)}
        self.prisms = [
            replace(self._drawn_out(key, self._places[key], area, (0, self.width)), laid_over=False)
            for key, area in (zip(draft.problem.parts, draft.regions, strict=True) if draft else ())
            if not area.is_empty
        ]
        known = np.vstack([shapely.get_coordinates([it.section for it in self.prisms]), self.table])
        self._marks = [*map(np.unique, known.T), np.array([0, self.width])]
        for at, region in laid.items():
            self._lay(f"regions.{at}", region)

    def where(self, point: Array) -> str:
        """Write a point of the section, or of the solid, in the user's coordinates."""
        return in_words(np.asarray(point), self.origin[: len(point)], self.extent)

    def snapped(self, key: str, points: Any, axes: list[int]) -> Array:
        """Move each coordinate onto an earlier one that it just misses, so that flush faces are flush."""
        found = np.array(points, dtype=float)
        for values, axis in zip(found.T, axes, strict=True):
            for at, value in enumerate(values):
                misses = np.abs((marks := self._marks[axis]) - value)
                if misses.min(initial=np.inf) <= self.reach:
                    values[at] = marks[misses.argmin()]
                else:
                    self._marks[axis] = np.append(marks, value)
        self.moves_of(key).record(found, np.abs(found - points).max(axis=1))
        return found

    def moves_of(self, key: str) -> LargestMove:
        return self.moves.setdefault(key, LargestMove())

    def fitted(self, key: str, line: Array, sides: Array, tolerance: float) -> Array:
        """Set a line on the sides and corners that it just misses."""
        if not len(sides):
            return line
        return Digs(tolerance, self.near / 1e4, self.moves_of(key)).fitted(line, sides)

    def stretch(self, key: str, across: tuple[float, float] | None) -> tuple[float, float]:
        start, end = self.snapped(key, np.array(across or (0, self.width))[:, None], [2])[:, 0]
        if start == end:
            raise InputError("is too short to be meshed", key=f"{key}.across")
        return start, end

    def plan(self, key: str, points: Any) -> Any:
        earlier = [each.plan for each in self.prisms if each.upright]
        return self._area(key, "plan", points, PLAN, earlier, self.reach)

    @property
    def joined(self) -> list[str]:
        """Warn of each entry that has been moved by more than the rounding of its coordinates."""
        return [
            f"{key} missed a face or an edge by up to {moves.furthest:.2g}, and was joined to it. "
            "The bounds are for the ground as joined."
            for key, moves in self.moves.items()
            if moves.furthest > max(self.near, 1e-14 * np.abs(self.origin).max())
        ]

    def _table(self, draft: Draft | None) -> Array:
        """A solid's water is where it was typed, so a step that the plane would move is refused."""
        table = water_table(self.problem, self.origin[:2], draft.extent if draft else self.extent)
        for point in table[np.abs(table - draft.table).max(axis=1) > self.near] if draft else ():
            cause = f"its step at {self.where(point)} leans, or just misses an upright face; give them one x"
            raise InputError(cause, key="water.table")
        return endless(table, np.zeros(2), 2 * self.extent) if len(table) else table

    def _lay(self, key: str, region: Region) -> None:
        place = self._places.get(key, AIR)
        if region.plan:
            plan = self.plan(key, region.plan)
            levels = np.array([[region.bottom], [region.top]]) - self.origin[1]
            bottom, top = self.snapped(key, levels, [1])[:, 0]
            if bottom == top:
                raise InputError("is too near 'bottom' to be meshed", key=f"{key}.top")
            section = shapely.box(plan.bounds[0], bottom, plan.bounds[2], top)
            prism = Prism(key, place, section, plan, upright=True)
        else:
            start, end = across = self.stretch(key, region.across)
            met = [
                it.section for it in self.prisms if it.plan.bounds[1] <= end and it.plan.bounds[3] >= start
            ]
            section = shell = self._area(key, "polygon", region.polygon, SECTION, met, self.slack)
            for at, hole in enumerate(region.holes):
                section -= self._area(key, f"holes.{at}", hole, SECTION, [*met, shell], self.slack)
            if section.is_empty or (region.holes and section.area == shell.area):
                raise InputError("a hole must take away part of its polygon", key=f"{key}.holes")
            if region.holes and place != AIR:
                self.prisms.append(self._drawn_out(f"{key}.holes", AIR, shell, across))
            prism = self._drawn_out(key, place, section, across)
        if place != AIR:
            self._keep_within(prism)
        # A dig may be drawn as far out as the user likes.
        frame = shapely.box(*1.5 * self.extent * np.array([-1, -1, 1, 1]))
        section, plan = (polygons_of(each & frame) for each in (prism.section, prism.plan))
        if section.is_empty or plan.is_empty:
            self.warnings.append(f"{key} digs no ground away.")
        else:
            self.prisms.append(Prism(key, place, section, plan, prism.upright))

    def _area(self, key: str, name: str, points: Any, axes: list[int], met: list[Any], slack: float) -> Any:
        def where(point: Array) -> str:
            return in_words(point, self.origin[axes], self.extent)

        ring = np.array([*points, points[0]]) - self.origin[axes]
        if fault := next(ring_fault(ring, f"{key}.{name}", where), None):
            raise InputError.of([fault])
        given, ring = area_of([ring]), self.snapped(key, ring, axes)
        sides, moved = sides_of(met) if met else np.empty((0, 2, 2)), self.moves_of(key).furthest
        for tolerance in (slack, self.reach):
            self.moves_of(key).furthest = moved
            area = polygons_of(area_of([self.fitted(key, ring, sides, tolerance)]))
            if abs(area.area - given.area) <= _RESHAPED * given.area:
                return area
        raise InputError("is too thin to be meshed", key=f"{key}.{name}")

    def _drawn_out(self, key: str, region: int, area: Any, across: tuple[float, float]) -> Prism:
        return Prism(key, region, area, shapely.box(area.bounds[0], across[0], area.bounds[2], across[1]))

    def _keep_within(self, prism: Prism) -> None:
        """The supports at the ends, sides and base would be left inside ground that went past them."""
        (left, bottom, right, _), (_, start, _, end) = prism.section.bounds, prism.plan.bounds
        beyond = {"solid's end": max(-start, end - self.width)}
        if section := self.problem.section:
            least, most = np.sort([section.surface[0][0], section.surface[-1][0]]) - self.origin[0]
            beyond["section's side"] = max(least - left, right - most)
            beyond["section's base"] = section.bottom - self.origin[1] - bottom
        for name, distance in beyond.items():
            if distance > self.reach:
                cause = (
                    f"reaches {distance:.6g} beyond the {name}, so end the region there or enlarge the model"
                )
                raise InputError(cause, key=prism.key)


def _draft(problem: Problem) -> Draft | None:
    """Tidy and check the ground that is drawn out, as a plane problem in which each region keeps its key."""
    idle = Region(polygon=((0, 0), (1, 0), (0, 1)))
    regions = tuple(idle if each.limited else each for each in problem.regions)
    plane = problem.model_copy(update={"regions": regions, "loads": (), "supports": ()})
    if plane.parts:
        return Draft(plane, None, USUAL)
    if plane.digs:
        cause = (
            "digs no ground away, since regions with 'across' or 'plan' are laid over it; give it 'across'"
        )
        raise InputError(cause, key=f"regions.{min(plane.digs)}")
    return None


def _corners(region: Region) -> Array:
    if region.plan:
        return np.array([(x, y) for x, _ in region.plan for y in (region.bottom, region.top)])
    return np.array(region.polygon)
