"""How far a body is from failing under its fixed loads, as the strength that it has to spare.

A multiplier on the loads is 0 or infinite in cohesionless ground, so λ here takes cohesion away
instead: at each point, in proportion to a guess at the shear strength there. The guess vanishes with
the strength at a cohesionless surface, so λ changes sign where the body starts to fail. It only steers
the search: a stress field with λ ≥ 0, or a mechanism with λ < 0, is checked on the body as it is.
"""

from dataclasses import dataclass, replace

import numpy as np
import shapely
from scipy.spatial import KDTree

from fela.analysis.refinement.attempts import (
    NOTHING,
    Judgement,
    KinematicAttempt,
    StaticAttempt,
    try_kinematic,
    try_static,
)
from fela.analysis.refinement.job import Plan
from fela.base.arrays import Array, largest
from fela.conic.program import Program, Solution
from fela.domain.body.bare import bare_edges
from fela.domain.body.body import Body
from fela.domain.body.evidence import Evidence, Mechanism, Stresses
from fela.domain.body.patch import Patch
from fela.domain.body.scales import typical_stress
from fela.domain.elements import bernstein
from fela.domain.simplex import TRIANGLE
from fela.proof.check.bounds import carries, falls
from fela.proof.check.mechanisms import Balance
from fela.proof.claims import FALLS, STANDS
from fela.proof.quantities.extent import moving

# A λ that is so many times the solver's gap under zero is surely negative, so its mechanism ought to run.
_SURELY = 10


@dataclass(frozen=True, eq=False)
class Deepening:
    """What drives a mechanism deeper: cohesion `added` to each element, and a loss that grows to a `depth`.

    Unless a proof is `wanted`, the mechanism is left rough, which is quicker.
    """

    added: Array
    depth: float
    wanted: bool


def node_depths(body: Body) -> Array:
    """[node]: the distance to the surface, or the size of the body if it has none."""
    mesh = body.mesh
    if mesh.simplex != TRIANGLE and body.surface.any():
        # It is only a guess at the strength, so the nearest of a few points on each side will do.
        samples = bernstein.lattice(4, TRIANGLE) @ mesh.side_corners[body.surface]
        return KDTree(samples.reshape(-1, 3)).query(mesh.nodes)[0]
    surface = shapely.linestrings(mesh.side_corners[body.surface])
    depth = np.full(len(mesh.nodes), mesh.extent)
    if len(surface):
        depth = shapely.STRtree(surface).query_nearest(
            shapely.points(mesh.nodes), return_distance=True, all_matches=False
        )[1]
    # A node on the surface is found a rounding away from it.
    depth[mesh.side_nodes[body.surface]] = 0
    return depth


def weakened(body: Body, deepest: float = np.inf) -> Body:
    """The body with loss of cohesion in place of its multiplied loads.

    Given a `deepest`, the loss grows down to there, and is the same in any ground. The mechanism is then the
    one with the least stress to spare, and not the least share of its strength, which favours the small.
    """
    mesh, stress, depth = body.mesh, typical_stress(body), node_depths(body)
    pressure = stress * (depth.clip(max=deepest) / (depth.max() or 1))[mesh.elements]
    friction = np.array([criterion.friction for criterion in body.criteria])[body.material, None]
    strength = body.cohesion - body.cohesion_margin + friction / np.hypot(1, friction) * pressure
    joint_cohesion_loss = mesh.at_side_corners(pressure)[body.weak_sides]
    for line in body.weak:
        joint_cohesion_loss[line.places] *= line.criterion.friction / np.hypot(1, line.criterion.friction)
        joint_cohesion_loss[line.places] += line.cohesion
    weakening = strength if strength.any() and deepest == np.inf else pressure
    return replace(
        body, multiplied=replace(body.fixed * 0, weakening=weakening, joint_cohesion_loss=joint_cohesion_loss)
    )


def further_factor(program: Program, solution: Solution | None, spent: float = 0.0) -> float:
    """The factor on strength that would bring λ to zero, by a Newton step in its reciprocal.

    What was `spent` on a cohesion that the body hasn't got is left out.
    """
    if solution is None:
        return np.nan
    if solution.status != "optimal":
        return 0.0 if solution.status == "infeasible" else np.inf
    axes = program.cones.slack(solution.values, solution.multiplier)[:, 0]
    slope = max(program.cones.loss(solution.flows[:, 0], axes) - spent, 1e-9)
    return float(1 / max(1 - (solution.multiplier - spent) / slope, 1e-9))


def _absolute(plan: Plan) -> Plan:
    """The plan with an absolute accuracy, since λ is near zero, and 1 takes all the strength away."""
    return replace(plan, accuracy=replace(plan.accuracy, floor=1.0))


def standing(body: Body, plan: Plan) -> StaticAttempt:
    """Try to prove that a body stands. The estimate is the mesh's factor of safety, beyond the attempt's."""
    if not body.fixed:
        ties = tuple(np.zeros(len(structure.links)) for structure in body.structures)
        nothing = Stresses(
            body.mesh,
            np.zeros((len(body.mesh), body.mesh.simplex.count(plan.degree), body.stress_components)),
            ties,
        )
        return StaticAttempt("unbounded", np.inf, claims={STANDS: Evidence(0.0, (nothing,))})
    if len(bare_edges(body, body.fixed)):
        return StaticAttempt("infeasible", 0.0)
    weak = weakened(body)
    plan = _absolute(plan).wanting(0.0, np.inf)

    def judge(solution: Solution, stresses: Stresses) -> Judgement:
        # With λ < 0 the field needs strength that isn't there, however little.
        if solution.status != "optimal" or solution.multiplier < 0:
            return NOTHING
        verdict = carries(body.reduced(solution.reduction), 0.0, stresses)
        if verdict or plan.static.safe_for_stresses:
            return verdict, {STANDS: Evidence(0.0, (stresses,))}
        return NOTHING

    attempt, program, solution = try_static(weak, plan, judge)
    attempt.estimate = further_factor(program, solution)
    return attempt


def falling(body: Body, plan: Plan, deepening: Deepening | None = None) -> KinematicAttempt:
    """Try to prove that a body falls. The estimate is the mesh's factor of safety, beyond the attempt's.

    With a `deepening`, the mechanism is that of ground with more cohesion. It obeys the body's
    flow rule all the same, so the claim and the estimate are for the body as it is.

    Slivers in ground that stands still can keep a mechanism from being made exact. Then it is sought again
    in the ground that moved, with the rest held.
    """
    attempt = _falling(body, plan, deepening)
    final = not deepening.wanted if deepening else body.structures or body.weak
    if attempt.claims or final or attempt.estimate >= 1 or not (rough := attempt.mechanism()):
        return attempt
    patch = Patch.of(body.reduced(attempt.factor), body.mesh.most_nearby(moving(rough)[1].sum(axis=1)) > 0)
    again = _falling(patch.body, plan, deepening and replace(deepening, added=deepening.added[patch.chosen]))
    if attempt.solved and (mechanism := again.claims and again.claims[FALLS].mechanism):
        power, program, solution = attempt.solved
        attempt.solved = power, program.reduced(again.factor), solution
        attempt.factor, attempt.estimate = attempt.factor * again.factor, again.estimate
        attempt.claims = {FALLS: Evidence(0.0, mechanism=patch.in_whole(mechanism))}
    return attempt


def _falling(body: Body, plan: Plan, deepening: Deepening | None) -> KinematicAttempt:
    """One solve of `falling`."""
    weak = weakened(body, deepening.depth if deepening else np.inf)
    if deepening:
        weak = replace(weak, cohesion=weak.cohesion + deepening.added[:, None])

    def judge(solution: Solution, mechanism: Mechanism) -> Judgement:
        if solution.status == "unbounded" or (deepening and not deepening.wanted):
            return NOTHING
        verdict = falls(body.reduced(solution.reduction), mechanism)
        sure = solution.status == "infeasible" or solution.multiplier < -_SURELY * plan.accuracy.gap
        if verdict or (sure and plan.kinematic.safe_for_mechanisms):
            return verdict, {FALLS: Evidence(0.0, mechanism=mechanism)}
        return NOTHING

    # The mechanism is made exact only if λ is under this.
    most = 0.0 if deepening is None else np.inf if deepening.wanted else -np.inf
    attempt = try_kinematic(weak, _absolute(plan).wanting(-np.inf, most), judge)
    if attempt.solved and (mechanism := attempt.mechanism()):
        _, program, solution = attempt.solved
        spent = (
            Balance(weak, mechanism).dissipation - Balance(body, mechanism).dissipation if deepening else 0.0
        )
        attempt.estimate = further_factor(program, solution, spent * largest(solution.velocities))
    return attempt
