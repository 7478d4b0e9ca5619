"""Solving one program until the checker accepts the answer."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fela.analysis.formulations.kinematic import VirtualPower, kinematic
from fela.analysis.formulations.static import static
from fela.analysis.refinement.job import Plan
from fela.analysis.warnings.searching import solver_failed
from fela.base.arrays import Array
from fela.base.errors import OutOfTime
from fela.base.process.deadline import seconds_left
from fela.conic.program import Accuracy, Program, Solution
from fela.conic.solvers import Solver
from fela.domain.body.body import Body
from fela.domain.body.evidence import Mechanism, Stresses
from fela.domain.elements.tensors import SOLID
from fela.proof.check.bounds import Verdict
from fela.proof.check.swings import Swing
from fela.proof.claims import Claims

# A solid's program with more points would keep Clarabel for minutes, while the next mesh takes seconds.
_MOST_FOR_FALLBACK = 5_000


@dataclass
class Attempt:
    """What one side of a round came to. `claims` holds only what the checker accepted.

    `status` is the solver's, and `estimate` is the program's optimum, whether or not that was proved.
    `factor` is what the strength was divided by when it was solved, and `notes` warn about the solver.
    """

    status: str = "failed"
    estimate: float = np.nan
    factor: float = 1.0
    claims: Claims = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


@dataclass
class StaticAttempt(Attempt):
    """An attempt at a stress field. Its program's dual is a plastic flow, which shows where the error lies.

    `flows` are that flow at each cone, and `rates` its size in each triangle. `cramped` has the share of
    its work that is done at each edge of the box, in endless ground, and `in_ground` the share that isn't
    done in members.
    """

    stresses: Stresses | None = None
    multiplier: float = 0.0
    flows: Array | None = None
    # On rings and in solids the programs' cones don't pair off, so the static one says where it loses work.
    unused: Array | None = None
    rates: Array | None = None
    in_ground: float = 1.0
    cramped: dict[str, float] = field(default_factory=dict)


@dataclass
class KinematicAttempt(Attempt):
    """An attempt at a mechanism. It keeps the formulation, the program and the solution, if there is one."""

    solved: tuple[VirtualPower, Program, Solution] | None = None

    def mechanism(self) -> Mechanism | None:
        """The solver's mechanism, which may prove nothing."""
        return self.solved and self.solved[0].mechanism(self.solved[2].velocities)


# The checker's verdict on a solution, and the claims that follow if it passes.
Judgement = tuple[Verdict, Claims]
# The solution is accepted, but claims nothing.
NOTHING: Judgement = Verdict(), {}


def solve_checked(
    solver: Solver,
    program: Program,
    accuracy: Accuracy,
    judge: Callable[[Solution], Judgement],
    attempt: Attempt,
) -> Solution | None:
    """Solve, and fill in the attempt. The solver's fallback is used if it fails or its answer is rejected."""
    if (seconds := min(accuracy.seconds, seconds_left())) <= 0:
        return None
    deadline = time.monotonic() + seconds
    try:
        solution = solver.solve(program, replace(accuracy, seconds=seconds))
    except OutOfTime:
        # The other side of the round may have proved its bound, which mustn't be lost.
        return None
    cause = solution.message
    if solution.status != "failed":
        verdict, claims = judge(solution)
        if verdict:
            infinite = {"infeasible": -np.inf, "unbounded": np.inf}
            attempt.status, attempt.claims, attempt.factor = solution.status, claims, solution.reduction
            attempt.estimate = infinite.get(solution.status, solution.multiplier)
            return solution
        cause = f"the checker found that {verdict}"
    if (left := deadline - time.monotonic()) <= 0:
        return None
    hopeless = program.stress_components >= SOLID.components and program.points > _MOST_FOR_FALLBACK
    other = None if hopeless else solver.fallback
    attempt.notes.append(solver_failed(solver.title, cause, other.title if other else None))
    return solve_checked(other, program, replace(accuracy, seconds=left), judge, attempt) if other else None


def try_static(
    body: Body, plan: Plan, judge: Callable[[Solution, Stresses], Judgement], varying: Sequence[Swing] = ()
) -> tuple[StaticAttempt, Program, Solution | None]:
    """Solve the static program. With the `varying` elastic stress at each load vertex, it is Melan's."""
    equilibrium, program = static(body, plan.degree, varying)
    attempt = StaticAttempt()
    accuracy = replace(plan.accuracy, proof="values")
    solution = solve_checked(
        plan.static,
        program,
        accuracy,
        lambda found: judge(found, equilibrium.stresses(found.values)),
        attempt,
    )
    program = program.reduced(attempt.factor)
    if solution and solution.status != "unbounded" and solution.flows.any():
        attempt.rates = equilibrium.plastic_rates(program, solution)
        attempt.in_ground = (
            equilibrium.share_in_ground(program, solution) if varying and body.members else 1.0
        )
        attempt.cramped = equilibrium.extension.shares(program, solution) if equilibrium.extension else {}
    if solution and solution.status == "optimal":
        if body.axis is None and body.mesh.simplex.dimension == 2:
            attempt.flows = equilibrium.plastic_flows(program, solution)
        else:
            attempt.unused = equilibrium.unused(program, solution)
        attempt.stresses, attempt.multiplier = equilibrium.stresses(solution.values), solution.multiplier
    return attempt, program, solution


def try_kinematic(
    body: Body,
    plan: Plan,
    judge: Callable[[Solution, Mechanism], Judgement],
    varying: Sequence[Swing] = (),
) -> KinematicAttempt:
    """Solve the kinematic program. With the `varying` elastic stress at each load vertex, it is Koiter's."""
    power, program = kinematic(body, plan.degree, varying, plan.slips(body.mesh))
    attempt = KinematicAttempt()
    accuracy = replace(plan.accuracy, proof="velocities")
    solution = solve_checked(
        plan.kinematic,
        program,
        accuracy,
        lambda found: judge(found, power.mechanism(found.velocities)),
        attempt,
    )
    if solution and solution.status != "unbounded":
        attempt.solved = power, program.reduced(attempt.factor), solution
    return attempt
