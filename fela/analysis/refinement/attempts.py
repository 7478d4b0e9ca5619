"""Solving one program until the checker accepts the answer."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fela.analysis.formulations.kinematic import VirtualPower, kinematic
from fela.analysis.formulations.static import static
from fela.analysis.refinement.job import Plan
from fela.base.arrays import Array
from fela.conic.program import Accuracy, Program, Solution
from fela.conic.solvers import Solver
from fela.domain.body.body import Body
from fela.domain.body.evidence import Evidence, Mechanism, Stresses
from fela.proof.check.bounds import Verdict


@dataclass
class Attempt:
    """What one side of a round came to. `claims` holds only what the checker accepted.

    `factor` is what the strength was divided by when it was solved.
    """

    status: str = "failed"
    estimate: float = np.nan
    factor: float = 1.0
    claims: dict[str, Evidence] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


@dataclass
class StaticAttempt(Attempt):
    stresses: Stresses | None = None
    multiplier: float = 0.0
    flows: Array | None = None
    # On rings the two programs have different points, so the static one says itself where it loses work.
    unused: Array | None = None
    rates: Array | None = None


@dataclass
class KinematicAttempt(Attempt):
    solved: tuple[VirtualPower, Program, Solution] | None = None

    def mechanism(self) -> Mechanism | None:
        return self.solved and self.solved[0].mechanism(self.solved[2].velocities)


Judgement = tuple[Verdict, dict[str, Evidence]]
NOTHING: Judgement = Verdict(), {}


def solve_checked(
    solver: Solver,
    program: Program,
    accuracy: Accuracy,
    judge: Callable[[Solution], Judgement],
    attempt: Attempt,
) -> Solution | None:
    """Solve, and use the solver's fallback if it fails or the checker rejects its answer."""
    deadline = time.monotonic() + accuracy.seconds
    solution = solver.solve(program, accuracy)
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
    other = solver.fallback
    after = f"{other.title} was used instead" if other else "that answer was left out"
    attempt.notes.append(f"The {solver.title} solver failed on one program ({cause}), so {after}.")
    return solve_checked(other, program, replace(accuracy, seconds=left), judge, attempt) if other else None


def try_static(
    body: Body, plan: Plan, judge: Callable[[Solution, Stresses], Judgement], varying: Sequence[Stresses] = ()
) -> tuple[StaticAttempt, Program, Solution | None]:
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
    if solution and solution.status == "optimal":
        if body.axis is None:
            attempt.flows = equilibrium.plastic_flows(program, solution)
        else:
            attempt.unused = equilibrium.unused(program, solution)
        attempt.stresses, attempt.multiplier = equilibrium.stresses(solution.values), solution.multiplier
    return attempt, program, solution


def try_kinematic(
    body: Body,
    plan: Plan,
    judge: Callable[[Solution, Mechanism], Judgement],
    varying: Sequence[Stresses] = (),
) -> KinematicAttempt:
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
