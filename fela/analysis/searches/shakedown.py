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
from fela.analysis.searches.elastic import Elastic, Elasticity, elastic_errors, respond, shear_reach
from fela.analysis.searches.limit import Limit, ask_if_it_stands
from fela.base.arrays import Array
from fela.base.process.partner import both
from fela.conic.program import Accuracy, Solution
from fela.conic.solvers import Solver
from fela.domain.body.body import Body
from fela.domain.body.elastic import cycled
from fela.domain.body.evidence import Evidence, Stresses
from fela.domain.body.singular import near_unbounded_points
from fela.domain.meshing.sizing import Errors
from fela.proof.check.bounds import MARGIN
from fela.proof.check.claims import distinct_vertices
from fela.proof.check.cycles import Domain
from fela.proof.check.koiter import koiter_multiplier
from fela.proof.quantities.numbers import relative_gap

# At the shakedown limit itself the residual stress has no room, and no interior point could find it.
JUST_UNDER = 0.99


def _judge(
    name: str,
    cycle: Cycle,
    vertices: Array,
    plan: Plan,
    multiplier: float,
    total: Stresses,
    steady: Array | None = None,
) -> Judgement:
    body, response = cycle.body, cycle.response(multiplier)
    evidence = Evidence(multiplier, (response.fixed, *response.loads, cycle.residual(total, multiplier)))
    verdict = Domain(body, vertices, body.exposed, plan.static.safe_for_stresses).prove(
        name, evidence, steady
    )
    return verdict, {name: evidence}


def melan(cycle: Cycle, vertices: Array, plan: Plan, steady: Array | None = None) -> StaticAttempt:
    """Claims "shakedown", or "ratcheting" if the `steady` triangles are let yield back and forth."""
    name, varying = "shakedown", cycle.varying
    if steady is not None:
        name = "ratcheting"
        varying = tuple(replace(each, stress=each.stress * ~steady[:, None, None]) for each in varying)

    def judge(solution: Solution, total: Stresses) -> Judgement:
        if solution.status != "optimal" or solution.multiplier < 0:
            return NOTHING
        return _judge(name, cycle, vertices, plan, solution.multiplier, total, steady)

    return try_static(cycle.body, plan.wanting(0.0, np.inf), judge, varying)[0]


def koiter(cycle: Cycle, vertices: Array, plan: Plan) -> KinematicAttempt:
    """Claims "koiter", or else "ratchet": a cycle that proves nothing is still worth a picture."""
    attempt = try_kinematic(cycle.body, plan.wanting(0.0, np.inf), lambda *_: NOTHING, cycle.varying)
    if attempt.solved and attempt.status == "optimal":
        mechanism = attempt.solved[0].cycle(*attempt.solved[1:])
        multiplier, verdict = koiter_multiplier(cycle.body, cycle.rounded, vertices, mechanism)
        proved = verdict and plan.kinematic.safe_for_mechanisms
        attempt.claims = (
            {"koiter": Evidence(multiplier, mechanism=mechanism)}
            if proved
            else {"ratchet": Evidence(0.0, mechanism=replace(mechanism, parts=()))}
        )
    return attempt


def alternating(cycle: Cycle, vertices: Array, plan: Plan) -> dict[str, Evidence]:
    equilibrium, program = static(cycle.body, plan.degree, cycle.varying, balanced=False)

    def judge(solution: Solution) -> Judgement:
        if solution.status != "optimal" or solution.multiplier < 0:
            return NOTHING
        return _judge(
            "alternating", cycle, vertices, plan, solution.multiplier, equilibrium.stresses(solution.values)
        )

    attempt = Attempt()
    solve_checked(plan.static, without_equilibrium(program), plan.accuracy, judge, attempt)
    return attempt.claims


def least_energy_residual(
    cycle: Cycle, vertices: Array, plan: Plan, compliance: Array, multiplier: float
) -> dict[str, Evidence]:
    """The residual stress of least energy. It is unique, so its picture shows physics and not the solver."""
    equilibrium, program = static(cycle.body, plan.degree, cycle.varying)
    controls = equilibrium.columns.shape[1]
    sizes = cycle.body.mesh.areas * cycle.body.measure.weight(cycle.body.mesh.centres)
    weights = np.repeat(sizes[:, None, None] * compliance, controls, axis=0)
    program = least_energy(
        program, multiplier, weights, cycle.elastic(multiplier).stress.reshape(-1, program.stress_components)
    )
    solution = Solver().solve(program, Accuracy(1e-5, floor=1e-5))
    exact = replace(plan, static=Solver())
    verdict, claims = _judge(
        "residual", cycle, vertices, exact, multiplier, equilibrium.stresses(solution.values)
    )
    return claims if verdict and solution.status == "optimal" else {}


class Shakedown(Elastic):
    headline = "shakedown"

    def __init__(self, job: Job) -> None:
        super().__init__(job)
        self._last: tuple[Cycle, Elasticity] | None = None
        self._unbounded = False

    @property
    def settled(self) -> bool:
        return super().settled or "falls" in self.claims or self._unbounded

    def advance(self, body: Body, plan: Plan) -> Errors | None:
        plain, body = body, cycled(self.job.problem, self.job.layout, body)
        elasticity = respond(self.job, body)
        loop = cycle(body, elasticity.exact, elasticity.response, self.vertices)
        lower, upper = both(
            partial(melan, loop, self.vertices, plan),
            partial(koiter, loop, self.vertices, plan),
            self.job.parallel,
        )
        self.job.warn(*lower.notes)
        self._unbounded = lower.status == "unbounded"
        if self._unbounded and self.job.problem.heated.any():
            self.job.warn("The solver found no multiplier at which these temperatures stop it shaking down.")
        if not lower.claims or lower.rates is None:
            return blend(
                indicator(lower, upper), None if self.claims else ask_if_it_stands(self, plain, plan)
            )
        self.claims, self._last = (
            lower.claims | upper.claims | {"error": elasticity.error},
            (loop, elasticity),
        )
        self.uncertainty = apart = abs(relative_gap(lower.estimate, upper.estimate))
        if len(self.vertices) == 1:
            return indicator(lower, upper)
        # The cyclic elastic stress counts where Melan's multipliers are, so its error there is the answer's.
        weights, swing = lower.rates / lower.rates.sum(), self.vertices - self.vertices.mean(axis=0)
        shear = shear_reach(elasticity.response, 2 * swing)
        local = weights * elasticity.scatter / (weights @ shear)
        self.uncertainty = self.confirmed(lower.estimate, apart + local.sum())
        if self.job.problem.analysis.bounding:
            self.uncertainty = max(self.uncertainty, apart + 3 * MARGIN)
        if self.watch_singularity(body, weights, shear):
            self.uncertainty = np.inf
        return blend(indicator(lower, upper), elastic_errors(elasticity, local))

    def finish(self) -> None:
        """The other limits on the last mesh, and then the collapse bounds at each vertex."""
        job, plan = self.job, self.job.plan(0.0, timed=False)
        if self._last:
            loop, elasticity = self._last
            self.first_yield(loop.body, elasticity)
            under = JUST_UNDER * self.claims["shakedown"].value
            residual = partial(least_energy_residual, loop, self.vertices, plan, elasticity.compliance, under)
            cyclic = partial(alternating, loop, self.vertices, plan)
            for claims in both(residual, cyclic, job.parallel) if len(self.vertices) > 1 else [residual()]:
                self.claims |= claims
            if self.singular_at is not None:
                steady = near_unbounded_points(job.problem, job.layout, loop.body)
                self.claims |= melan(loop, self.vertices, plan, steady).claims
        super().finish()
        for index in distinct_vertices(job.problem) if "falls" not in self.claims else ():
            limit = Limit(job, self.vertices[index])
            limit.run(quietly=True)
            self.claims |= {
                name if name in ("falls", "stands") else f"{name} {index}": each
                for name, each in limit.claims.items()
            }
