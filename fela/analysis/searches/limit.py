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
from fela.analysis.refinement.job import ROUGH_GAP, Job, Plan
from fela.analysis.refinement.loop import Search
from fela.analysis.refinement.remeshing import Guide, worst_divided
from fela.analysis.searches.spare_strength import falling, standing
from fela.analysis.warnings.searching import NEEDS_SOME_LOAD
from fela.base.arrays import Array
from fela.base.process.partner import both
from fela.conic.program import Solution
from fela.domain.body.bare import always_bare
from fela.domain.body.body import Body
from fela.domain.body.evidence import Evidence, Mechanism, Stresses
from fela.domain.body.scales import intensity
from fela.domain.mesh import Mesh
from fela.domain.meshing.mesher import ErrorEstimate
from fela.proof.check import bounds
from fela.proof.claims import CARRIED, FALLS, LOWER, NO_CAPACITY, OPTIMUM, STANDS, UNLIMITED, UPPER
from fela.proof.numbers import relative_gap

# A load under this share of the fixed ones is lost in their rounding.
_LOST = 1e-14
# After so many idle rounds, the best mesh is divided where it has this share of its error, to halve that.
_ASTRAY, _DIVIDED = 2, 0.85


def lower_bound(body: Body, plan: Plan) -> StaticAttempt:
    """The largest multiplier that a stress field on this mesh carries, or that there is no largest."""

    def judge(solution: Solution, stresses: Stresses) -> Judgement:
        if solution.status == "infeasible":
            return NOTHING
        if solution.status == "unbounded":
            direction = stresses * (1 / solution.multiplier)
            verdict = bounds.carries_without_limit(body, direction)
            return (
                (verdict, {UNLIMITED: Evidence(0.0, (direction,))})
                if verdict or plan.static.safe_for_stresses
                else NOTHING
            )
        added = abs(solution.multiplier) * intensity(body, body.multiplied)
        found = Evidence(
            0.0 if added <= _LOST * intensity(body, body.fixed) else solution.multiplier, (stresses,)
        )
        # Polygons outside the yield surface admit stresses that the ground doesn't, and give no bound.
        strong = not plan.static.safe_for_stresses
        verdict = bounds.carries(body, found.value, stresses, strong=strong)
        return verdict, {OPTIMUM if strong else LOWER: found}

    return try_static(body, plan, judge)[0]


def upper_bound(body: Body, plan: Plan) -> KinematicAttempt:
    """The least multiplier under which a mechanism on this mesh runs, or that one runs under none."""

    def judge(solution: Solution, mechanism: Mechanism) -> Judgement:
        if solution.status == "unbounded" or not plan.kinematic.safe_for_mechanisms:
            return NOTHING
        if solution.status == "infeasible":
            return bounds.falls(body, mechanism), {FALLS: Evidence(0.0, mechanism=mechanism)}
        if solution.multiplier < 0 and (verdict := bounds.falls(body, mechanism)):
            return verdict, {FALLS: Evidence(0.0, mechanism=mechanism)}
        multiplier, verdict = bounds.collapse_multiplier(body, mechanism)
        claim = NO_CAPACITY if bounds.negligible(body, multiplier) else UPPER
        return verdict, {claim: Evidence(multiplier, mechanism=mechanism)}

    return try_kinematic(body, plan, judge)


def ask_if_it_stands(search: Search, body: Body, plan: Plan) -> ErrorEstimate | None:
    """Where no multiplier comes out, the question is whether the body stands at all."""
    stands, falls = both(partial(standing, body, plan), partial(falling, body, plan), search.job.parallel)
    search.keep(stands.claims | falls.claims)
    return indicator(stands, falls)


class LimitSearch(Search):
    """The search for the multiplier at collapse. With `factors`, it multiplies that combination of loads."""

    def __init__(self, job: Job, factors: Array | None = None) -> None:
        super().__init__(job)
        self._factors = factors
        # The two programs' optima, which give the gap where one of them is no bound.
        self._optima = np.nan, np.nan
        # The mesh whose own optima were closest, and their gap.
        self._best: tuple[Guide | None, float] = None, np.inf

    def _loaded(self, body: Body) -> Body:
        return body if self._factors is None else replace(body, multiplied=body.combined(self._factors))

    def advance(self, body: Body, plan: Plan) -> ErrorEstimate | None:
        body = self._loaded(body)
        lower, upper = both(
            partial(lower_bound, body, plan), partial(upper_bound, body, plan), self.job.parallel
        )
        self.keep(lower.claims | upper.claims)
        # A capacity that is small beside the strength is still a capacity, if a stress field shows it.
        if NO_CAPACITY in self.claims and (self.value(LOWER) or 0) > self.claims[NO_CAPACITY].value / 2 > 0:
            self.keep({UPPER: self.claims.pop(NO_CAPACITY)})
        self.job.warn(*lower.notes, *upper.notes)
        self._optima, self.cramped = (lower.estimate, upper.estimate), lower.cramped
        if self.conclusive or lower.status not in ("infeasible", "unbounded"):
            errors, own = indicator(lower, upper), relative_gap(*self._optima)
            if errors and own < self._best[1]:
                self._best = Guide(body.mesh, errors), own
            return errors
        return blend(indicator(lower, upper), ask_if_it_stands(self, body, plan))

    def nested_mesh(self, guide: Guide) -> Mesh | None:
        """Go back to the best mesh and divide it, if the new ones since have all done worse.

        Each may coarsen ground that the stress needs just outside the mechanism, and so mislead the next.
        """
        best = self._best[0]
        if self.idle < _ASTRAY or best is None or best.is_solid or best.mesh is self.guide.mesh:
            return super().nested_mesh(guide)
        self._best, finer = (None, np.inf), worst_divided(self.mesher, best, _DIVIDED)
        return finer if len(finer) <= self.job.most_elements else None

    @property
    def gap(self) -> float:
        return super().gap if self.job.problem.analysis.bounding else relative_gap(*self._optima)

    @cached_property
    def _hopeless(self) -> bool:
        """Whether a load ends on bare ground, where no mesh has a stress field."""
        return bool(len(always_bare(self._loaded(self.job.first_body))))

    @property
    def conclusive(self) -> bool:
        return (
            self._hopeless
            or bool({FALLS, NO_CAPACITY} & self.claims.keys())
            or {STANDS, UNLIMITED} <= self.claims.keys()
        )

    def finish(self) -> None:
        """Warn if it falls with no multiplied load, since the multipliers carried needn't reach down to 0.

        For the same reason, a goal needs a stress field at or under 1 and the multiplier that it asks for.
        """
        body, plan = self.job.first_body, self.job.plan(ROUGH_GAP, timed=True, mesher=self.mesher)
        if self.conclusive:
            return
        if goal := self.job.goal:
            self.keep(standing(body, plan).claims)
        if STANDS not in self.claims and body.fixed and (falls := falling(body, plan).claims):
            self.job.warn(NEEDS_SOME_LOAD)
            if goal and goal.unloaded:
                self.retract(falls)
        if goal and not {STANDS, FALLS} & self.claims.keys() and (self.value(LOWER) or 0) >= goal.needed:
            self._carry(0.0 if goal.unloaded else min(goal.needed, 1.0))

    def _carry(self, multiplier: float) -> None:
        """Claim a multiplier under the lower bound, on that bound's mesh, if it is carried too."""
        body = self._body_on(self.claims[LOWER].mesh)
        loaded = replace(body, fixed=body.at(multiplier), multiplied=body.fixed * 0)
        if stands := standing(loaded, self.job.plan(self.gap, timed=True)).claims:
            self.keep({CARRIED if multiplier else STANDS: replace(stands[STANDS], value=multiplier)})
