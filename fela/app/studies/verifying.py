"""Proving every corner of every situation, with the effort spent on those that govern."""

import time
from collections.abc import Iterable
from math import inf
from pathlib import Path

from fela.analysis.refinement.goal import Goal
from fela.analysis.searches.worst_time import first_times, worse_times
from fela.app.studies import cases
from fela.app.studies.corners import CaseSolver, Request
from fela.app.studies.options import RunOptions
from fela.problem.model import Problem
from fela.problem.situations import Situation, situations_of
from fela.problem.tables.settings import TimeSpan
from fela.proof.check.mechanisms import Balance
from fela.proof.quantities.shown import shown_mechanism
from fela.proof.quantities.verdicts import FALLING, Assessment, CornerResult, Place, Reach

# An action that does under this share of the others' power isn't worth a guess at its sign.
_SLIGHT = 0.02
# The mechanisms of so many of the worst times are tried on all the others, up to so many times over.
_SUSPECTS, _MOST_LOOKS = 3, 5


class Verification:
    """The cases of one problem so far. With a `gap`, each is solved only until its verdict is known."""

    def __init__(self, problem: Problem, solver: CaseSolver, gap: float | None = None) -> None:
        self.problem, self.situations, self.gap = problem, situations_of(problem), gap
        self.cases: dict[Place, CornerResult] = {}
        self._solver, self._started = solver, time.monotonic()
        # Too many corners are refused before any is solved.
        self.places = self._places()

    def _places(self) -> list[Place]:
        return [(at, it) for at, each in enumerate(self.situations) for it in range(len(each.corners))]

    def find_times(self) -> None:
        """In a span of time, add situations until no mechanism points to a worse one."""
        if not (
            isinstance(self.problem.analysis.times, TimeSpan)
            and (course := self._solver.course(self.problem))
        ):
            return
        new = first_times(course)
        for _ in range(_MOST_LOOKS):
            self._add_times(new)
            self.solve((index, 0) for index in range(len(self.situations)))
            times = [each.time or 0.0 for each in self.situations]
            worst = sorted(self.cases.values(), key=lambda case: case.judged.high / case.situation.needed)
            new = [it for case in worst[:_SUSPECTS] for it in worse_times(course, case.findings, times)]
            if not new or (self.gap and worst[0].verdict == FALLING):
                return

    def _add_times(self, times: list[float]) -> None:
        known = {(each.time, each.title): each for each in self.situations}
        listed = situations_of(self.problem, [*times, *(each.time or 0.0 for each in self.situations)])
        self.situations = tuple(known.get((each.time, each.title), each) for each in listed)
        self.cases = {(self.situations.index(it.situation), at[1]): it for at, it in self.cases.items()}
        self.places = self._places()

    def place_for(self, suspect: Place) -> Place:
        """The place here of a suspect from another value of a key. In a span, that is the worst so far."""
        if isinstance(self.problem.analysis.times, TimeSpan) and (worst := self.assessment().worst()):
            suspect = worst[0], suspect[1]
        # A weight or a stage's load may vanish with the key, and its corners with it.
        return suspect if suspect in self.places else (0, 0)

    def assessment(self, interrupted: bool = False) -> Assessment:
        seconds = time.monotonic() - self._started
        return Assessment(self.problem, self.situations, dict(self.cases), seconds, interrupted)

    def run(self) -> Assessment:
        """Solve each situation's likeliest corner, then the one that its mechanism points to, then all."""
        self.find_times()
        firsts = [(index, 0) for index in range(len(self.situations))]
        self.solve(firsts)
        if self.gap is None:
            self.solve((index, _pointed_to(self.cases[index, 0])) for index, _ in firsts)
        # A search needs only one case that falls.
        if self.gap is None or all(case.verdict != FALLING for case in self.cases.values()):
            self.solve(self.places)
        return self.assessment()

    def solve(self, places: Iterable[Place]) -> None:
        new = [place for place in places if place not in self.cases]
        for index, case in self._solver.solve([self.request(place) for place in new]):
            self.cases[new[index]] = case

    def request(self, place: Place) -> Request:
        situation = self.situations[place[0]]
        enough = situation.needed if self.gap else self._enough(situation)
        as_given = situation.design.local_slips == "count"
        goal = Goal(situation.needed, enough, bool(self.gap), as_given, situation.may_be_unloaded)
        return Request(situation, place[1], goal, self.gap)

    def _enough(self, situation: Situation) -> float:
        """The lower bound with which another corner leaves its situation's gap and verdict as they are."""
        if not (known := [case.judged for case in self.cases.values() if case.situation is situation]):
            return inf
        (low, high), gap = Reach.least(known), self.problem.analysis.gap
        closing = min(low, high * (2 - gap) / (2 + gap)) if low > -inf else high
        return max(closing, situation.needed) if low >= situation.needed else closing


def assessed(problem: Problem, solver: CaseSolver) -> Assessment:
    """Solve all of a problem's situations. After Ctrl-C it gives the cases that had ended, if any had."""
    verification = Verification(problem, solver)
    try:
        with solver:
            return verification.run()
    except KeyboardInterrupt:
        if not verification.cases:
            raise
        return verification.assessment(interrupted=True)


def assessed_alone(case: cases.Case) -> Assessment:
    """The same on one core, and with no file read, as a study's worker does it."""
    return assessed(case.problem, CaseSolver(RunOptions(Path()), parallel=False, meshed_as=case))


def _pointed_to(case: CornerResult) -> int:
    """The corner that does the most work on a case's mechanism."""
    situation = case.situation
    if len(situation.corners) == 1 or (shown := shown_mechanism(case.findings)) is None:
        return 0
    body, balance = shown.body, Balance(shown.body, shown.mechanism)
    loads = [balance.power(load) for load in body.loads]
    weight = balance.power(body.fixed) + balance.power(body.multiplied) - sum(loads)
    powers = [weight if action.load is None else loads[action.load] for action in situation.actions]
    slight = _SLIGHT * sum(map(abs, powers))
    factors = {
        action.name: action.factors[0]
        if abs(power) <= slight
        else (max if power > 0 else min)(action.factors)
        for action, power in zip(situation.actions, powers, strict=True)
    }
    return situation.corners.index(factors)
