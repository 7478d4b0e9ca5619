"""The programs of a shakedown analysis on one mesh, each solved until the checker accepts it."""

from dataclasses import replace

import numpy as np

from fela.analysis.formulations.elastic import member_energies
from fela.analysis.formulations.melan import Cycle, least_energy, without_equilibrium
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
from fela.analysis.refinement.job import Plan
from fela.analysis.searches.elastic_stress import ElasticSolution
from fela.base.arrays import Array
from fela.base.process.deadline import seconds_left
from fela.conic.program import Accuracy, Solution
from fela.conic.solvers import Solver
from fela.domain.body.evidence import Evidence, Stresses
from fela.proof.check.cycles import Domain
from fela.proof.check.koiter import koiter_multiplier
from fela.proof.check.swings import member_forces
from fela.proof.claims import (
    ALTERNATING,
    KOITER,
    RATCHET,
    RATCHETING,
    RATCHETING_RESIDUAL,
    RESIDUAL,
    SHAKEDOWN,
    Claim,
    Claims,
)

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
) -> Judgement:
    """The verdict on a cyclic claim, whose residual stress is what `total` has beyond the elastic one."""
    body, response = cycle.body, cycle.response(multiplier)
    evidence = Evidence(multiplier, (response.fixed, *response.loads, cycle.residual(total, multiplier)))
    verdict = Domain(body, vertices, body.exposed, plan.static.safe_for_stresses).prove(
        claim, evidence, cycle.steady
    )
    return verdict, {claim: evidence}


def melan(cycle: Cycle, vertices: Array, plan: Plan) -> StaticAttempt:
    """Melan's multiplier. It is the ratcheting limit if some elements may yield back and forth."""
    claim = SHAKEDOWN if cycle.steady is None else RATCHETING

    def judge(solution: Solution, total: Stresses) -> Judgement:
        if solution.status != "optimal" or solution.multiplier < 0:
            return NOTHING
        return _judge(claim, cycle, vertices, plan, solution.multiplier, total)

    return try_static(cycle.body, plan.wanting(0.0, np.inf), judge, cycle.varying)[0]


def koiter(cycle: Cycle, vertices: Array, plan: Plan) -> KinematicAttempt:
    """Koiter's multiplier. A cycle of flow that doesn't prove it is still worth a picture."""
    attempt = try_kinematic(cycle.body, plan.wanting(0.0, np.inf), lambda *_: NOTHING, cycle.varying)
    if attempt.solved and attempt.status == "optimal" and cycle.steady is None:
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
    cycle: Cycle, vertices: Array, plan: Plan, solution: ElasticSolution, multiplier: float
) -> Claims:
    """The residual stress of least energy. It is unique, so its picture shows physics and not the solver."""
    body, elastic = cycle.body, cycle.elastic(multiplier)
    field, program = static(body, plan.degree, cycle.varying)
    sizes = body.mesh.volumes * body.measure.weight(body.mesh.centres) / field.per_element
    count, stresses = field.columns[..., 0].size, slice(elastic.stress.shape[-1])
    weights = np.zeros((program.points, *[program.stress_components] * 2))
    weights[:count, stresses, stresses] = np.repeat(
        sizes[:, None, None] * solution.compliance, field.per_element, axis=0
    )
    centre = np.zeros(weights.shape[:2])
    centre[:count, stresses] = elastic.stress.reshape(count, -1)
    for key, forces in member_forces(body, body.at(multiplier), elastic).items():
        member = next(each for each in body.members if each.key == key)
        energies, (axial, _, moment, links) = (
            member_energies(field, member, solution.members[key]),
            field.sections[key],
        )
        for blocks, columns in energies:
            weights[columns // program.stress_components, 0, 0] = blocks.sum(axis=-1)
        for (columns, scale), values in (
            (axial, forces.axial),
            (moment, forces.moment),
            (links, forces.links),
        ):
            centre.ravel()[columns] = values / np.where(scale, scale, np.inf)
    accuracy = Accuracy(_LEAST_ENERGY, floor=_LEAST_ENERGY, seconds=seconds_left())
    found = Solver().solve(least_energy(program, multiplier, weights, centre), accuracy)
    claim, exact = RESIDUAL if cycle.steady is None else RATCHETING_RESIDUAL, replace(plan, static=Solver())
    verdict, claims = _judge(claim, cycle, vertices, exact, multiplier, field.stresses(found.values))
    return claims if verdict and found.status == "optimal" else {}
