"""Limit analysis: bounds on the multiplier at collapse."""

from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from fela.analysis.refinement.attempts import (
    NOTHING,
    Judgement,
    KinematicAttempt,
    StaticAttempt,
    try_kinematic,
    try_static,
)
from fela.analysis.refinement.indicator import blend, indicator
from fela.analysis.refinement.job import Job, Plan
from fela.analysis.refinement.loop import Search
from fela.analysis.searches.margin import falling, standing
from fela.base.arrays import Array
from fela.base.process.partner import both
from fela.conic.program import Solution
from fela.domain.body.bare import always_bare
from fela.domain.body.body import Body
from fela.domain.body.evidence import Evidence, Mechanism, Stresses
from fela.domain.meshing.sizing import Errors
from fela.proof.check import bounds
from fela.proof.quantities.numbers import relative_gap

# A load under this share of the fixed ones is lost in their rounding.
_LOST = 1e-14


def lower_bound(body: Body, plan: Plan) -> StaticAttempt:
    def judge(solution: Solution, stresses: Stresses) -> Judgement:
        if solution.status == "infeasible":
            return NOTHING
        if solution.status == "unbounded":
            direction = stresses * (1 / solution.multiplier)
            verdict = bounds.carries_without_limit(body, direction)
            return (
                (verdict, {"unlimited": Evidence(0.0, (direction,))})
                if verdict or plan.static.safe_for_stresses
                else NOTHING
            )
        lost = abs(solution.multiplier) * body.intensity(body.multiplied) <= _LOST * body.intensity(
            body.fixed
        )
        found = Evidence(0.0 if lost else solution.multiplier, (stresses,))
        strong = not plan.static.safe_for_stresses
        return bounds.carries(body, found.value, stresses, strong=strong), {
            "optimum" if strong else "lower": found
        }

    return try_static(body, plan, judge)[0]


def upper_bound(body: Body, plan: Plan) -> KinematicAttempt:
    def judge(solution: Solution, mechanism: Mechanism) -> Judgement:
        if solution.status == "unbounded" or not plan.kinematic.safe_for_mechanisms:
            return NOTHING
        if solution.status == "infeasible":
            return bounds.falls(body, mechanism), {"falls": Evidence(0.0, mechanism=mechanism)}
        if solution.multiplier < 0 and (verdict := bounds.falls(body, mechanism)):
            return verdict, {"falls": Evidence(0.0, mechanism=mechanism)}
        multiplier, verdict = bounds.collapse_multiplier(body, mechanism)
        name = "no_capacity" if bounds.negligible(body, multiplier) else "upper"
        return verdict, {name: Evidence(multiplier, mechanism=mechanism)}

    return try_kinematic(body, plan, judge)


def ask_if_it_stands(search: Search, body: Body, plan: Plan) -> Errors | None:
    """Where no multiplier comes out, the question is whether the body stands at all."""
    stands, falls = both(partial(standing, body, plan), partial(falling, body, plan), search.job.parallel)
    search.keep(stands.claims | falls.claims)
    return indicator(stands, falls)


class Limit(Search):
    """With `factors`, the multiplied load is that combination of the problem's loads."""

    def __init__(self, job: Job, factors: Array | None = None) -> None:
        super().__init__(job)
        self._factors = factors
        self._optima = np.nan, np.nan

    def _loaded(self, body: Body) -> Body:
        return body if self._factors is None else replace(body, multiplied=body.combined(self._factors))

    def advance(self, body: Body, plan: Plan) -> Errors | None:
        body = self._loaded(body)
        lower, upper = both(
            partial(lower_bound, body, plan), partial(upper_bound, body, plan), self.job.parallel
        )
        self.keep(lower.claims | upper.claims)
        # A capacity that is small beside the strength is still a capacity, if a stress field shows it.
        if (
            "no_capacity" in self.claims
            and (self.value("lower") or 0) > self.claims["no_capacity"].value / 2 > 0
        ):
            self.keep({"upper": self.claims.pop("no_capacity")})
        self.job.warn(*lower.notes, *upper.notes)
        self._optima = lower.estimate, upper.estimate
        if self.settled or lower.status not in ("infeasible", "unbounded"):
            return indicator(lower, upper)
        return blend(indicator(lower, upper), ask_if_it_stands(self, body, plan))

    @property
    def gap(self) -> float:
        return super().gap if self.job.problem.analysis.bounding else relative_gap(*self._optima)

    @cached_property
    def _hopeless(self) -> bool:
        return bool(len(always_bare(self._loaded(self.job.first_body))))

    @property
    def settled(self) -> bool:
        return (
            self._hopeless
            or bool({"falls", "no_capacity"} & set(self.claims))
            or {"stands", "unlimited"} <= set(self.claims)
        )

    def finish(self) -> None:
        """The carried multipliers form an interval, which needn't reach down to zero."""
        body, plan = self.job.first_body, self.job.plan(0.1, timed=True)
        if not self.settled and body.fixed and falling(body, plan).claims:
            self.job.warn(
                "It falls under its fixed loads alone, so it needs some of the multiplied load to stand. "
                "The bounds are on the largest multiplier; a much smaller one isn't safe."
            )
