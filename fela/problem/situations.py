"""A problem's situations are its stages or its times, under each of its combinations.

For given strengths, the loads that stand form a convex set. So if each corner of the box of factors stands,
every choice of them does, and no action has to be labelled favourable. Each corner is an ordinary problem.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import NamedTuple

from fela.base import limits
from fela.base.errors import InputError
from fela.problem.codes import combinations, load_factors
from fela.problem.csv.sources import collecting
from fela.problem.model import Problem
from fela.problem.rules.stages import stage_names
from fela.problem.staging import staged
from fela.problem.tables.design import Combination, DesignSettings
from fela.problem.tables.loads import Temperature
from fela.problem.tables.settings import TimeSpan

# The action that is the weight of ground and water. They share a factor, which keeps effective stress real.
GRAVITY = "gravity"


class Action(NamedTuple):
    """An action takes one of its `factors`. It is the `load` at that place, or else gravity."""

    name: str
    load: int | None
    factors: tuple[float, ...]


@dataclass(frozen=True, eq=False)
class Situation:
    """One stage's problem under one combination, or else with the factors that it has itself.

    Its `time` is one of the seepage's, or else the stage's own.
    """

    stage: str | None
    combination: Combination | None
    problem: Problem
    time: float | None = None

    @property
    def design(self) -> DesignSettings:
        return self.problem.design or DesignSettings()

    @property
    def resistance(self) -> float:
        return self.combination.resistance if self.combination else 1.0

    @property
    def needed(self) -> float:
        """What each corner's own factor of safety or multiplier must reach."""
        return self.design.target * self.resistance

    @property
    def is_named(self) -> bool:
        return bool(self.stage or self.combination) or self.time is not None

    @property
    def title(self) -> str:
        when = (
            f"stage '{self.stage}'"
            if self.stage
            else f"time {self.time:.12g}"
            if self.time is not None
            else ""
        )
        names = when, self.combination.name if self.combination else None
        return " under ".join(filter(None, names)) or "the problem as given"

    @cached_property
    def actions(self) -> tuple[Action, ...]:
        """Each has its unfavourable factor first, but for the weight under a load, which mostly helps."""
        problem, combination = self.problem, self.combination
        if combination is None:
            return ()
        weights = [each.wet_weight for each in problem.used_materials.values()]
        heavy = problem.water or any(weights) or any(wall.weight for wall in problem.walls)
        order = 1 if problem.analysis.multiplied == "loads" else -1
        found = [Action(GRAVITY, None, _distinct(combination.permanent)[::order])] if heavy else []
        for at, load in enumerate(problem.loads):
            if not isinstance(load, Temperature):
                # Two actions with one name would share a factor.
                taken = load.name == GRAVITY or (load.name or "").startswith("loads.")
                name = load.name if load.name and not taken else f"loads.{at}"
                found.append(Action(name, at, _distinct(load_factors(problem, combination, at))[::-1]))
        return tuple(found)

    @cached_property
    def corners(self) -> tuple[dict[str, float], ...]:
        """The factor on each action at each corner, with the likeliest to govern first."""
        if 2 ** (count := sum(len(each.factors) > 1 for each in self.actions)) > limits.LOAD_VERTICES:
            raise InputError(
                f"{self.title} has {count} actions that each take two factors, and so over the limit of "
                f"{limits.LOAD_VERTICES} corners; join the loads that have one source",
                key="design",
            )
        names = [each.name for each in self.actions]
        listed = product(*(each.factors for each in self.actions))
        corners = [dict(zip(names, factors, strict=True)) for factors in listed]
        loaded = [it for it in corners if any(it[action.name] for action in self._multiplied)]
        return tuple(loaded or corners)

    @property
    def _multiplied(self) -> list[Action]:
        multiplies = self.problem.analysis.multiplied == "loads"
        return [
            it
            for it in self.actions
            if multiplies and it.load is not None and not self.problem.loads[it.load].fixed
        ]

    @property
    def may_be_unloaded(self) -> bool:
        """Whether every multiplied load may be absent. That is no corner, but the others' multiplier of 0."""
        return bool(self._multiplied) and all(0 in action.factors for action in self._multiplied)

    def case(self, corner: int) -> Problem:
        """The ordinary problem at one corner."""
        changes: dict[str, object] = {"design": None}
        if self.problem.analysis.times is not None:
            changes |= {"analysis.times": None, "analysis.time": self.time}
        if self.combination:
            strengths = self.combination.model_dump(include={"cohesion", "friction", "undrained_strength"})
            changes["partial_factors"] = strengths
        for action in self.actions:
            key = "partial_factors.gravity" if action.load is None else f"loads.{action.load}.factor"
            changes[key] = self.corners[corner][action.name]
        return self._plain.changed(changes)

    @cached_property
    def _plain(self) -> Problem:
        """With no formulas, a stage is solved once for all values of a parameter that only later ones use."""
        problem = self.problem
        if not problem.parameters or problem.random:
            return problem
        with collecting(problem._csv_sources):
            return Problem(**problem._numbers() | {"parameters": {}})


def situations_of(problem: Problem, found: Sequence[float] = ()) -> tuple[Situation, ...]:
    """Stage by stage or time by time, each combination in turn. A span has its ends, and those `found`."""
    given, built = problem.analysis.times, dict(zip(stage_names(problem), problem.stage_times, strict=False))
    if isinstance(given, TimeSpan):
        given = tuple(sorted({0.0, given.end, *(time for time in found if 0 < time < given.end)}))
    return tuple(
        Situation(name, combination, stage, time)
        for name, stage in staged(problem).items()
        for time in given or [built.get(name or "")]
        for combination in combinations(stage) or (None,)
    )


def _distinct(factors: tuple[float, float]) -> tuple[float, ...]:
    return tuple(sorted(set(map(float, factors))))
