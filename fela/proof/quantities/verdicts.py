"""Whether each situation is proved to reach its target, from the results at its corners alone."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import inf
from typing import Any, NamedTuple

from fela.base.version import __version__
from fela.problem.model import Problem
from fela.problem.situations import Situation
from fela.proof.check import bounds
from fela.proof.claims import CARRIED, FALLS, STANDS
from fela.proof.numbers import relative_gap
from fela.proof.quantities.findings import Findings
from fela.proof.quantities.overall import deep_findings, held_findings
from fela.proof.quantities.piezometers import PiezometerResult, piezometers_of
from fela.proof.quantities.shown import body_of

STANDING, FALLING, UNDECIDED = "stands", "falls", "undecided"
# A situation's place, and that of one of its corners.
Place = tuple[int, int]


class Reach(NamedTuple):
    """What is proved of a factor of safety or a multiplier. An end that isn't proved is infinite.

    Those of shakedown are Melan's and Koiter's, which are for the computed elastic stress.
    """

    low: float
    high: float

    @classmethod
    def of(cls, findings: Findings | None) -> "Reach":
        if findings is None:
            return cls(-inf, inf)
        low = inf if findings.status == "never_collapses" else -inf
        high = 0.0 if findings.status == "unstable" else inf
        found = findings.shakedown or findings
        ends = zip((found.lower, found.upper), (low, high), strict=True)
        return cls(*(otherwise if end is None else end for end, otherwise in ends))

    @classmethod
    def least(cls, reaches: Iterable["Reach"]) -> "Reach":
        return cls(*map(min, zip(*reaches, strict=True)))

    def over(self, resistance: float) -> "Reach":
        return Reach(self.low / resistance, self.high / resistance)

    @property
    def ends(self) -> dict[str, float | None]:
        """As a result gives them. Ground that can't stand at all has its status to say so."""
        lower, upper = (end if end and abs(end) < inf else None for end in self)
        return {"lower": lower, "upper": upper}


@dataclass(frozen=True, eq=False)
class CornerResult:
    """The result at one corner of a situation, and the folder that keeps it."""

    situation: Situation
    findings: Findings
    folder: str

    @cached_property
    def overall(self) -> Reach:
        """Its reach with any local slips held."""
        return Reach.of(held_findings(self.findings) or self.findings)

    @cached_property
    def deep(self) -> float:
        """The least upper bound on a deep slip of the ground as given, if it has local ones."""
        return Reach.of(deep_findings(self.findings)).high

    @cached_property
    def may_be_held_up(self) -> bool:
        """Whether it falls under its fixed loads, but by a mechanism that the needed multiplier stops."""
        findings, situation = self.findings, self.situation
        mechanism = findings.claims[FALLS].mechanism if FALLS in findings.claims else None
        if mechanism is None or situation.may_be_unloaded:
            return False
        body = body_of(findings, FALLS)
        return not bounds.falls(replace(body, fixed=body.at(situation.needed)), mechanism)

    @property
    def judged(self) -> Reach:
        """The reach that it is judged by. Holds may hide a deep slip, which then sets both ends."""
        if self.may_be_held_up:
            return Reach.of(None)
        if self.situation.design.local_slips == "count":
            return Reach.of(self.findings)
        return Reach(min(self.overall.low, self.deep), min(self.overall.high, self.deep))

    @property
    def stated(self) -> Reach:
        """The same, as it may be told. A deep slip's number is an upper bound, so it is no lower end."""
        hidden = self.situation.design.local_slips != "count" and self.deep < self.overall.low
        return Reach(-inf, self.judged.high) if hidden else self.judged

    @property
    def is_anchored(self) -> bool:
        """Whether it is proved to stand at or under its design loads and what is needed, and at its bound.

        The multipliers that stand form an interval, which needn't reach down to zero. It does if a
        cycle passes through no load.
        """
        claims, problem = self.findings.claims, self.findings.problem
        if problem.analysis.kind.cyclic and not problem.load_vertices().any(axis=1).all():
            return True
        carried = CARRIED in claims and claims[CARRIED].value <= min(self.situation.needed, 1.0)
        carried &= not self.situation.may_be_unloaded
        return self.findings.problem.analysis.kind.divides_strength or STANDS in claims or carried

    @property
    def verdict(self) -> str:
        if self.judged.high < self.situation.needed:
            return FALLING
        return STANDING if self.judged.low >= self.situation.needed and self.is_anchored else UNDECIDED


def together(verdicts: Iterable[str]) -> str:
    """The verdict on several things that must all stand."""
    found = set(verdicts)
    return next(each for each in (FALLING, UNDECIDED, STANDING) if each in found)


@dataclass(frozen=True)
class SituationResult:
    """One situation, over all its corners. Its numbers are divided by the `resistance`.

    The names are those of result.json. `factors` and `folder` are the worst corner's.
    """

    stage: str | None
    time: float | None
    combination: str | None
    factors: dict[str, float]
    resistance: float
    status: str
    lower: float | None
    upper: float | None
    value: float | None
    overall: dict[str, Any] | None
    verdict: str | None
    folder: str | None
    corners: list[dict[str, Any]] = field(repr=False)


@dataclass(frozen=True, eq=False)
class Assessment:
    """A problem's situations, and the `cases` that have been solved. Any other corner is undecided."""

    problem: Problem
    situations: tuple[Situation, ...]
    cases: Mapping[Place, CornerResult]
    seconds: float
    interrupted: bool = False
    version: str = __version__

    def corners(self, index: int) -> list[CornerResult | None]:
        return [self.cases.get((index, corner)) for corner in range(len(self.situations[index].corners))]

    def worst(self, index: int | None = None) -> Place | None:
        """The corner that governs one situation, or all of them."""

        def margin(place: Place) -> tuple[object, ...]:
            case = self.cases[place]
            low, high = case.judged.over(case.situation.resistance)
            if not self.problem.analysis.kind.mechanical:
                # Seepage alone is shown at its last time, or at the first that has no result.
                return (False, place[0]) if case.findings.heads is None else (True, -place[0])
            estimate = (case.findings.value or inf) / case.situation.resistance
            return [FALLING, UNDECIDED, STANDING].index(case.verdict), high, estimate, low, place

        return min((place for place in self.cases if index in (None, place[0])), key=margin, default=None)

    def reach(self, index: int) -> Reach:
        """What is proved of a situation's ground as given, at every corner."""
        reaches = (Reach.of(case.findings if case else None) for case in self.corners(index))
        return Reach.least(reaches).over(self.situations[index].resistance)

    def sets_slips_aside(self, index: int) -> bool:
        return bool(self.rows[index].overall) and self.situations[index].design.local_slips != "count"

    def stated(self, index: int) -> Reach:
        """What can be told of the number that a situation is judged by."""
        reaches = (case.stated if case else Reach.of(None) for case in self.corners(index))
        return Reach.least(reaches).over(self.situations[index].resistance)

    @cached_property
    def rows(self) -> tuple[SituationResult, ...]:
        return tuple(map(self._row, range(len(self.situations))))

    @property
    def verdict(self) -> str | None:
        """Seepage alone has none."""
        return self._verdict(case for index in range(len(self.situations)) for case in self.corners(index))

    def _verdict(self, cases: Iterable[CornerResult | None]) -> str | None:
        judged = self.problem.analysis.kind.mechanical
        return together(case.verdict if case else UNDECIDED for case in cases) if judged else None

    @property
    def has_times(self) -> bool:
        return self.situations[0].time is not None

    @cached_property
    def piezometers(self) -> tuple[PiezometerResult, ...]:
        """Their readings in each situation."""
        cases = [next(filter(None, self.corners(index)), None) for index in range(len(self.situations))]
        pairs = zip(self.situations, cases, strict=True)
        return piezometers_of(
            self.problem, [(each.time, case.findings if case else None) for each, case in pairs]
        )

    @property
    def numbers(self) -> dict[str, Any]:
        """The least bounds of any situation, and the status of the one that governs."""
        reach, worst = Reach.least(map(self.reach, range(len(self.situations)))), self.worst()
        row, gap = self.rows[worst[0] if worst else 0], relative_gap(*reach.ends.values())
        value = sum(reach) / 2 if gap < inf else row.value
        numbers = {"status": self._status(row.status, reach), "gap": gap if gap < inf else None}
        return reach.ends | numbers | {"value": value}

    def _status(self, worst: str, reach: Reach) -> str:
        if worst not in ("converged", "gap_not_reached") or not (self.problem.associated and self.verdict):
            return worst
        closed = relative_gap(*reach.ends.values()) <= self.problem.analysis.gap
        return "converged" if closed else "gap_not_reached"

    def _row(self, index: int) -> SituationResult:
        situation, corners, reach = self.situations[index], self.corners(index), self.reach(index)
        worst = (place := self.worst(index)) and self.cases[place]
        value = worst.findings.value if worst else None
        return SituationResult(
            stage=situation.stage,
            time=situation.time,
            combination=situation.combination.name if situation.combination else None,
            factors=situation.corners[place[1]] if place else {},
            resistance=situation.resistance,
            status=self._status(worst.findings.status, reach) if worst else "not_proved",
            lower=reach.ends["lower"],
            upper=reach.ends["upper"],
            value=value and value / situation.resistance,
            overall=_overall(corners, situation.resistance),
            verdict=self._verdict(corners),
            folder=worst.folder if worst else None,
            corners=[
                {
                    "factors": factors,
                    "folder": case and case.folder,
                    "verdict": case and self._verdict([case]),
                }
                for factors, case in zip(situation.corners, corners, strict=True)
            ],
        )


def _overall(corners: list[CornerResult | None], resistance: float) -> dict[str, Any] | None:
    if not any(case.findings.has_local_slips for case in corners if case):
        return None
    reach = Reach.least(case.overall if case else Reach.of(None) for case in corners).over(resistance)
    deep = min(case.deep for case in corners if case) / resistance
    return reach.ends | {"deep": {"upper": deep} if deep < inf else None}
