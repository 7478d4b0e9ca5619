"""Shakedown analysis: Melan's multiplier, the limits that frame it, and the residual stress."""

from functools import partial

import numpy as np

from fela.analysis.formulations.melan import Cycle, cycle
from fela.analysis.refinement.attempts import (
    StaticAttempt,
)
from fela.analysis.refinement.indicator import blend, indicator
from fela.analysis.refinement.job import Job, Plan
from fela.analysis.refinement.remeshing import Guide
from fela.analysis.searches.cycles import JUST_UNDER, alternating, koiter, least_energy_residual, melan
from fela.analysis.searches.elastic import FirstYieldSearch
from fela.analysis.searches.elastic_stress import ElasticSolution
from fela.analysis.searches.limit import LimitSearch, ask_if_it_stands
from fela.analysis.warnings.elastic import HEAT_NEVER_GOVERNS, rough_ratcheting_limit
from fela.analysis.warnings.endless import NOT_SHOWN_TO_STAND
from fela.base import limits
from fela.base.arrays import Array
from fela.base.errors import InputError
from fela.base.process.deadline import heed_deadline
from fela.base.process.partner import both
from fela.domain.body.body import Body
from fela.domain.body.elastic import Response
from fela.domain.body.evidence import Evidence, Mechanism
from fela.domain.body.singular import near_unbounded_points
from fela.domain.mesh import Mesh
from fela.domain.meshing.mesher import ErrorEstimate
from fela.domain.solid.solid import Solid
from fela.proof.check.bounds import MARGIN
from fela.proof.check.cycles import Domain
from fela.proof.claims import (
    ALLOWANCE,
    ERROR,
    FALLS,
    KOITER,
    RATCHETING,
    SHAKEDOWN,
    STANDS,
    STEADIED,
    Claims,
)
from fela.proof.kinds.shakedown import allowance_of, distinct_vertices, may_fail_far_away
from fela.proof.numbers import relative_gap

# An element within about one part in so many of yield may be the one that governs on the next mesh.
_CONTENDS = 30
# The rivals' errors count this many times as much as those where the present mesh is decided.
_RIVALS = 3
# A limit is decided at a point, and not over a mechanism, if so many elements have half of the plastic flow.
_FEW = 3
# There it is low by all that the control values overshoot, which is kept under this share of the gap.
_BIAS = 0.15
# With under one part in so many of the distance to Koiter's bound, that isn't what keeps the two apart.
_EXPLAINS = 4
# The ratcheting limit is found to no finer a gap than the first, and on no mesh after one of the second size.
_CONVENTION, _ENOUGH = 0.05, 800


class ShakedownSearch(FirstYieldSearch):
    """It refines until Melan and Koiter agree, and the elastic stress is accurate where they are decided."""

    headline = SHAKEDOWN

    def __init__(self, job: Job) -> None:
        super().__init__(job)
        # The last mesh on which it shook down.
        self._last: tuple[Cycle, ElasticSolution] | None = None
        self._unbounded = False
        # The elements to divide, if their control values are all that keeps the limit low.
        self._overshooting: Array | None = None

    def _refuse_too_many_vertices(self, body: Body) -> None:
        """Mohr–Coulomb in a solid has unknowns of its own at each vertex, and a point holds only so many."""
        spare = limits.POINT_VALUES - body.stress_components
        if body.extra_unknowns and len(self.vertices) > (most := spare // body.extra_unknowns):
            raise InputError(
                f"{len(self.vertices)} load vertices are more than the {most} that a solid of Mohr-Coulomb "
                "or Tresca ground can take; list the ones that matter in load_domain.vertices",
                key="load_domain.vertices" if self.job.problem.load_domain else "loads",
            )

    @property
    def conclusive(self) -> bool:
        return super().conclusive or FALLS in self.claims or self._unbounded

    def cycle_on(self, body: Body, solution: ElasticSolution) -> Cycle:
        return cycle(body, solution.exact, solution.response, self.vertices)

    def advance(self, body: Body, plan: Plan) -> ErrorEstimate | None:
        self._refuse_too_many_vertices(body)
        plain, (body, solution) = body, self.solved(body)
        loop, self._overshooting = self.cycle_on(body, solution), None
        lower, upper = both(
            partial(melan, loop, self.vertices, plan),
            partial(koiter, loop, self.vertices, plan),
            self.job.parallel,
        )
        self.job.warn(*lower.notes)
        self._unbounded = lower.status == "unbounded"
        if self._unbounded and self.job.problem.heated.any():
            self.job.warn(HEAT_NEVER_GOVERNS)
        plastic = indicator(lower, upper)
        if not lower.claims or lower.rates is None:
            return blend(plastic, None if self.claims else ask_if_it_stands(self, plain, plan))
        if KOITER in self.claims and not upper.claims and self.job.remaining <= 0:
            # The last mesh's whole bracket says more than half of this one's.
            return plastic
        # Each mesh has its own elastic stress, so its claims replace those of the last.
        self.claims, self._last = lower.claims | upper.claims | {ERROR: solution.error}, (loop, solution)
        self.uncertainty = apart = abs(relative_gap(lower.estimate, upper.estimate))
        if len(self.vertices) == 1:
            return plastic
        if KOITER in self.claims:
            share = allowance_of(self.job.problem, self.job.ground, body, self.claims)
            self.claims[ALLOWANCE] = Evidence(share, mechanism=Mechanism.still(body.mesh))
        return blend(plastic, self._elastic_errors(loop, solution, lower, apart))

    def _elastic_errors(
        self, loop: Cycle, solution: ElasticSolution, lower: StaticAttempt, apart: float
    ) -> ErrorEstimate:
        """Where the elastic error matters. With how far `apart` the limits are, it sets the uncertainty."""
        assert lower.rates is not None
        analysis, swing = self.job.problem.analysis, 2 * (self.vertices - self.vertices.mean(axis=0))
        # The cyclic elastic stress counts where Melan's multipliers are, so its error there is the answer's.
        weights, shear = lower.rates / (lower.rates.sum() or 1), solution.greatest_shear(swing)
        counts = 1 if loop.steady is None else ~loop.steady
        doubt = counts * lower.in_ground / (weights @ shear or 1)
        local = weights * solution.scatter * doubt
        self.uncertainty = self.error_left(lower.estimate, apart + local.sum())
        if analysis.bounding:
            # The bracket that is reported has a margin at each end, and must be within the gap too.
            allowed = 2 * (self.value(ALLOWANCE) or 0) + 3 * MARGIN
            self.uncertainty = max(self.uncertainty, apart + allowed)
        if loop.steady is None and self.is_decided_at_a_singularity(
            loop.body, weights * lower.in_ground, shear
        ):
            self.uncertainty = np.inf
        bias, at_a_point = (
            solution.overshoot(swing) * doubt,
            np.sort(weights)[-_FEW:].sum() * lower.in_ground > 0.5,
        )
        if isinstance(self.job.ground, Solid) or not at_a_point or weights @ bias < apart / _EXPLAINS:
            return solution.errors(local)
        fixed, *loads, residual = self.claims[self.headline].stresses
        domain = Domain(loop.body, self.vertices, loop.body.exposed)
        excess = domain.excess(Response(fixed + residual, tuple(loads)), lower.estimate).clip(max=0)
        if (low := min(float(weights @ bias), apart) / _BIAS) > analysis.gap:
            self.uncertainty = max(self.uncertainty, low)
            if apart < 2 * analysis.gap:
                self._overshooting = (bias > _BIAS * analysis.gap / 2) & (excess > -2 * (weights @ bias))
        rivals = np.exp(_CONTENDS * excess) * solution.scatter * doubt
        return solution.errors(local / (local.sum() or 1) + _RIVALS * rivals / (rivals.sum() or 1))

    def nested_mesh(self, guide: Guide) -> Mesh | None:
        """Dividing an element leaves a quarter of its overshoot, and a new mesh would only move the worst."""
        if self._overshooting is None or guide is not self.guide or not self._overshooting.any():
            return super().nested_mesh(guide)
        finer = self.mesher.divided(guide.mesh, self._overshooting)
        return finer if len(finer) <= self.job.most_elements else None

    def finish(self) -> None:
        try:
            if self._last:
                self._claim_other_limits(*self._last)
        finally:
            super().finish()
        if self._last and self.singular_at is not None:
            self._claim_ratcheting_limit()
        if FALLS not in self.claims:
            self._claim_collapse_bounds()
        if SHAKEDOWN in self.claims and may_fail_far_away(self.job.problem, self.claims):
            self.job.warn(NOT_SHOWN_TO_STAND)

    def _least_residual(self, loop: Cycle, solution: ElasticSolution) -> "partial[Claims]":
        under, plan = JUST_UNDER * self.claims[self.headline].value, self.job.plan(0.0, timed=False)
        return partial(least_energy_residual, loop, self.vertices, plan, solution, under)

    def _claim_other_limits(self, loop: Cycle, solution: ElasticSolution) -> None:
        """Claim first yield, the residual stress and the alternating limit, on one mesh."""
        self.claim_first_yield(loop.body, solution)
        heed_deadline()
        residual = self._least_residual(loop, solution)
        cyclic = partial(alternating, loop, self.vertices, self.job.plan(0.0, timed=False))
        for claims in both(residual, cyclic, self.job.parallel) if len(self.vertices) > 1 else [residual()]:
            self.claims |= claims

    def _claim_ratcheting_limit(self) -> None:
        """The meshes so far have gone to the corners, so that limit has a search of its own."""
        search = RatchetingSearch(self.job.quietly())
        try:
            heed_deadline()
            search.run()
            search.finish()
        finally:
            self.claims |= {claim: each for claim, each in search.claims.items() if claim in STEADIED}
            if RATCHETING in self.claims and search.stopped != "gap":
                self.job.warn(rough_ratcheting_limit(search.uncertainty))

    def _claim_collapse_bounds(self) -> None:
        """Make a limit analysis at each load vertex. What it shows of the fixed loads holds at all."""
        job = self.job.quietly()
        for vertex in distinct_vertices(job.problem):
            search = LimitSearch(job, self.vertices[vertex])
            try:
                heed_deadline()
                search.run()
            finally:
                for claim, evidence in search.claims.items():
                    self.claims[claim if claim in (FALLS, STANDS) else claim.at(vertex)] = evidence


class RatchetingSearch(ShakedownSearch):
    """The same search, with the ground near each singular corner left to yield back and forth."""

    headline = RATCHETING

    def cycle_on(self, body: Body, solution: ElasticSolution) -> Cycle:
        near = near_unbounded_points(self.job.problem, self.job.ground, body)
        return super().cycle_on(body, solution).steadied(near)

    @property
    def conclusive(self) -> bool:
        return super().conclusive or self.history[-1].elements > _ENOUGH

    @property
    def gap(self) -> float:
        """The zones' size is a convention, which moves this limit by more than a finer gap would."""
        wanted = self.job.problem.analysis.gap
        return self.uncertainty * wanted / max(wanted, _CONVENTION)

    def finish(self) -> None:
        if self._last:
            heed_deadline()
            self.claims |= self._least_residual(*self._last)()
