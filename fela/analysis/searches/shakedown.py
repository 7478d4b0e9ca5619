"""Shakedown analysis: Melan's multiplier, the limits that frame it, and the residual stress."""

from dataclasses import replace
from functools import partial

import numpy as np

from fela.analysis.formulations.melan import Cycle, cycle, least_energy, without_equilibrium
from fela.analysis.formulations.static import static
from fela.analysis.refinement.attempts import (
    NOTHING,
    Attempt,
    Judgement,
    KinematicAttempt,
    StaticAttempt,
    solve_checked,
    try_kinematic,
    try_static,
)
from fela.analysis.refinement.indicator import blend, indicator
from fela.analysis.refinement.job import Job, Plan
from fela.analysis.searches.elastic import FirstYieldSearch
from fela.analysis.searches.elastic_stress import ElasticSolution
from fela.analysis.searches.limit import LimitSearch, ask_if_it_stands
from fela.analysis.warnings.elastic import HEAT_NEVER_GOVERNS
from fela.base import limits
from fela.base.arrays import Array
from fela.base.errors import InputError
from fela.base.process.deadline import heed_deadline, seconds_left
from fela.base.process.partner import both
from fela.conic.program import Accuracy, Solution
from fela.conic.solvers import Solver
from fela.domain.body.body import Body
from fela.domain.body.evidence import Evidence, Stresses
from fela.domain.body.singular import near_unbounded_points
from fela.domain.meshing.mesher import ErrorEstimate
from fela.proof.check.bounds import MARGIN
from fela.proof.check.cycles import Domain
from fela.proof.check.koiter import koiter_multiplier
from fela.proof.claims import (
    ALTERNATING,
    ERROR,
    FALLS,
    KOITER,
    RATCHET,
    RATCHETING,
    RESIDUAL,
    SHAKEDOWN,
    STANDS,
    Claim,
    Claims,
)
from fela.proof.kinds.shakedown import distinct_vertices
from fela.proof.numbers import relative_gap

# At the shakedown limit itself the residual stress has no room, and no interior point could find it.
JUST_UNDER = 0.99
# The least energy is found to this share. The stress is then right to its root, which no picture shows.
_LEAST_ENERGY = 1e-5


def _judge(
    claim: Claim,
    cycle: Cycle,
    vertices: Array,
    plan: Plan,
    multiplier: float,
    total: Stresses,
    steady: Array | None = None,
) -> Judgement:
    """The verdict on a cyclic claim, whose residual stress is what `total` has beyond the elastic one."""
    body, response = cycle.body, cycle.response(multiplier)
    evidence = Evidence(multiplier, (response.fixed, *response.loads, cycle.residual(total, multiplier)))
    verdict = Domain(body, vertices, body.exposed, plan.static.safe_for_stresses).prove(
        claim, evidence, steady
    )
    return verdict, {claim: evidence}


def melan(cycle: Cycle, vertices: Array, plan: Plan, steady: Array | None = None) -> StaticAttempt:
    """Melan's multiplier. It is the ratcheting limit if the `steady` elements may yield back and forth."""
    claim, varying = SHAKEDOWN, cycle.varying
    if steady is not None:
        claim = RATCHETING
        varying = tuple(replace(each, stress=each.stress * ~steady[:, None, None]) for each in varying)

    def judge(solution: Solution, total: Stresses) -> Judgement:
        if solution.status != "optimal" or solution.multiplier < 0:
            return NOTHING
        return _judge(claim, cycle, vertices, plan, solution.multiplier, total, steady)

    return try_static(cycle.body, plan.wanting(0.0, np.inf), judge, varying)[0]


def koiter(cycle: Cycle, vertices: Array, plan: Plan) -> KinematicAttempt:
    """Koiter's multiplier. A cycle of flow that doesn't prove it is still worth a picture."""
    attempt = try_kinematic(cycle.body, plan.wanting(0.0, np.inf), lambda *_: NOTHING, cycle.varying)
    if attempt.solved and attempt.status == "optimal":
        mechanism = attempt.solved[0].cycle(*attempt.solved[1:])
        multiplier, verdict = koiter_multiplier(cycle.body, cycle.rounded, vertices, mechanism)
        proved = verdict and plan.kinematic.safe_for_mechanisms
        attempt.claims = (
            {KOITER: Evidence(multiplier, mechanism=mechanism)}
            if proved
            else {RATCHET: Evidence(0.0, mechanism=replace(mechanism, parts=()))}
        )
    return attempt


def alternating(cycle: Cycle, vertices: Array, plan: Plan) -> Claims:
    """The multiplier beyond which some point yields back and forth, whatever its residual stress."""
    equilibrium, program = static(cycle.body, plan.degree, cycle.varying, balanced=False)

    def judge(solution: Solution) -> Judgement:
        if solution.status != "optimal" or solution.multiplier < 0:
            return NOTHING
        return _judge(
            ALTERNATING, cycle, vertices, plan, solution.multiplier, equilibrium.stresses(solution.values)
        )

    attempt = Attempt()
    solve_checked(plan.static, without_equilibrium(program), plan.accuracy, judge, attempt)
    return attempt.claims


def least_energy_residual(
    cycle: Cycle, vertices: Array, plan: Plan, compliance: Array, multiplier: float
) -> Claims:
    """The residual stress of least energy. It is unique, so its picture shows physics and not the solver."""
    equilibrium, program = static(cycle.body, plan.degree, cycle.varying)
    controls = equilibrium.columns.shape[1]
    sizes = cycle.body.mesh.volumes * cycle.body.measure.weight(cycle.body.mesh.centres)
    weights = np.repeat(sizes[:, None, None] * compliance, controls, axis=0)
    program = least_energy(
        program, multiplier, weights, cycle.elastic(multiplier).stress.reshape(len(weights), -1)
    )
    solution = Solver().solve(program, Accuracy(_LEAST_ENERGY, floor=_LEAST_ENERGY, seconds=seconds_left()))
    exact = replace(plan, static=Solver())
    verdict, claims = _judge(
        RESIDUAL, cycle, vertices, exact, multiplier, equilibrium.stresses(solution.values)
    )
    return claims if verdict and solution.status == "optimal" else {}


class ShakedownSearch(FirstYieldSearch):
    """It refines until Melan and Koiter agree, and the elastic stress is accurate where they are decided."""

    headline = SHAKEDOWN

    def __init__(self, job: Job) -> None:
        super().__init__(job)
        # The last mesh on which it shook down.
        self._last: tuple[Cycle, ElasticSolution] | None = None
        self._unbounded = False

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

    def advance(self, body: Body, plan: Plan) -> ErrorEstimate | None:
        self._refuse_too_many_vertices(body)
        plain, (body, solution) = body, self.solved(body)
        loop = cycle(body, solution.exact, solution.response, self.vertices)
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
        return blend(plastic, self._elastic_errors(body, solution, lower.rates, lower.estimate, apart))

    def _elastic_errors(
        self, body: Body, solution: ElasticSolution, rates: Array, value: float, apart: float
    ) -> ErrorEstimate:
        """Where the elastic error matters. With how far `apart` the limits are, it sets the uncertainty."""
        # The cyclic elastic stress counts where Melan's multipliers are, so its error there is the answer's.
        weights, swing = rates / rates.sum(), self.vertices - self.vertices.mean(axis=0)
        shear = solution.greatest_shear(2 * swing)
        local = weights * solution.scatter / (weights @ shear)
        self.uncertainty = self.error_left(value, apart + local.sum())
        if self.job.problem.analysis.bounding:
            # The bracket that is reported has a margin at each end, and must be within the gap too.
            self.uncertainty = max(self.uncertainty, apart + 3 * MARGIN)
        if self.is_decided_at_a_singularity(body, weights, shear):
            self.uncertainty = np.inf
        return solution.errors(local)

    def finish(self) -> None:
        try:
            if self._last:
                self._claim_other_limits(*self._last)
        finally:
            super().finish()
        if FALLS not in self.claims:
            self._claim_collapse_bounds()

    def _claim_other_limits(self, loop: Cycle, solution: ElasticSolution) -> None:
        """Claim first yield, the residual stress, and the alternating and ratcheting limits, on one mesh."""
        job, plan = self.job, self.job.plan(0.0, timed=False)
        self.claim_first_yield(loop.body, solution)
        heed_deadline()
        under = JUST_UNDER * self.claims[SHAKEDOWN].value
        residual = partial(least_energy_residual, loop, self.vertices, plan, solution.compliance, under)
        cyclic = partial(alternating, loop, self.vertices, plan)
        for claims in both(residual, cyclic, job.parallel) if len(self.vertices) > 1 else [residual()]:
            self.claims |= claims
        heed_deadline()
        if self.singular_at is not None:
            steady = near_unbounded_points(job.problem, job.ground, loop.body)
            self.claims |= melan(loop, self.vertices, plan, steady).claims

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
