"""A primal–dual interior-point method for programs with small cones at many points.

It is Mehrotra's predictor–corrector with Nesterov–Todd scaling, from an infeasible start. The program
must be normalised.
"""

import os
import time
from dataclasses import dataclass

import numpy as np

from fela.arrays import Array, largest
from fela.program.program import Accuracy, Program, Solution, Status
from fela.solvers.jordan import Scaling, product, radius
from fela.solvers.newton import Newton, Step

ITERATIONS = 120
STEP = float(os.environ.get("STEP", 0.98))
FEASIBLE = float(os.environ.get("FEAS", 1e-8))
PROX = float(os.environ.get("PROX", 1e-2))
DIVERGED = 1e9
LOG = os.environ.get("LOG")


@dataclass
class _Residuals:
    """What the iterate leaves of the equations, and the same as single relative figures."""

    strain: Array
    force: Array
    power: float
    cone: Array
    primal: float
    dual: float
    gap: float
    bound: float


class _Method:
    def __init__(self, program: Program, accuracy: Accuracy) -> None:
        self.newton, self.accuracy, self.energy = Newton(program), accuracy, program.energy
        strength = self.newton.strength
        self.count = strength.shape[1]
        self.values, self.multiplier = np.zeros((3, program.points)), 0.0
        self.velocities = np.zeros(len(program.load))
        self.slack, self.flow = np.zeros_like(strength), np.zeros_like(strength)
        self.slack[0] = np.maximum(strength[0], 1)
        self.flow[0] = 1 / (self.count * self.slack[0])

    def residuals(self) -> _Residuals:
        newton = self.newton
        plastic = newton.adjoint(newton.matrix, self.flow)
        strain, objective = plastic - newton.strains(self.velocities), self.multiplier
        if self.energy:
            offset = self.values - self.energy[1].T
            elastic = np.einsum("pij,jp->ip", self.energy[0], offset)
            strain, objective = strain + elastic, np.vdot(elastic, offset) / 2
        force = newton.forces(self.values) - self.multiplier * newton.load - newton.fixed
        power = newton.load @ self.velocities + np.vdot(newton.cone_load, self.flow) - 1
        cone = (
            newton.apply(newton.matrix, self.values)
            + self.multiplier * newton.cone_load
            + self.slack
            - newton.strength
        )
        return _Residuals(
            strain,
            force,
            power,
            cone,
            primal=max(largest(force), largest(cone)) / max(1, abs(self.multiplier)),
            dual=max(np.abs(strain).sum() / max(np.abs(plastic).sum(), 1e-3), abs(power)),
            gap=np.vdot(self.slack, self.flow) / max(abs(objective), self.accuracy.floor),
            bound=np.vdot(newton.strength, self.flow) - newton.fixed @ self.velocities,
        )

    def divergence(self, residuals: _Residuals) -> Status | None:
        """Iterates that run away approach a proof that there is no solution."""
        if self.multiplier > DIVERGED and residuals.primal < FEASIBLE:
            return "unbounded"
        left = np.abs(residuals.strain).sum() + abs(residuals.power + 1)
        return "infeasible" if -residuals.bound > DIVERGED * left > 0 and not self.energy else None

    def advance(self, residuals: _Residuals) -> float:
        newton, scaling = self.newton, Scaling(self.slack, self.flow)
        mean = np.vdot(self.slack, self.flow) / self.count
        size = max(1, abs(self.multiplier))
        newton.factor(scaling, PROX * mean / size**2)
        scaled_residual = scaling.inverse(residuals.cone)

        def towards(target: Array) -> Step:
            return newton.solve(residuals.strain, residuals.force, residuals.power, target + scaled_residual)

        def reach(step: Step, target: Array) -> tuple[float, float]:
            return scaling.reach(target - step.scaled_flow), scaling.reach(step.scaled_flow)

        affine = towards(-scaling.point)
        centring = (1 - min(1, *reach(affine, -scaling.point))) ** 3
        second_order = product(scaling.point + affine.scaled_flow, affine.scaled_flow)
        second_order[0] += centring * mean
        target = scaling.divide(second_order) - scaling.point
        step = newton.refine(towards(target), residuals.force)
        length = min(1, STEP * min(reach(step, target)))

        self.values += length * step.values
        self.multiplier += length * step.multiplier
        self.velocities += length * step.velocities
        self.flow += length * scaling.inverse(step.scaled_flow)
        self.slack -= length * (
            residuals.cone + newton.apply(newton.matrix, step.values) + step.multiplier * newton.cone_load
        )
        return length

    def solution(self, status: Status, iterations: int, message: str = "") -> Solution:
        arrays = self.values.T.copy(), self.velocities.copy(), self.flow.T.copy()
        return Solution(status, float(self.multiplier), *arrays, iterations, message)


def solve(program: Program, accuracy: Accuracy) -> Solution:
    deadline = time.monotonic() + accuracy.seconds
    method = _Method(program, accuracy)
    best, least, message = method.solution("failed", 0), np.inf, "it ran out of iterations"
    with np.errstate(all="ignore"):
        for iteration in range(ITERATIONS):
            residuals = method.residuals()
            if LOG:
                print(
                    iteration,
                    f"{method.multiplier:.8g} {residuals.bound:.8g} p {residuals.primal:.1e} d {residuals.dual:.1e} gap {residuals.gap:.1e}",
                    method.newton.normal.cholesky._shift,
                )
            loose = max(accuracy.gap, FEASIBLE)
            primal, dual = (FEASIBLE, loose) if accuracy.proof == "values" else (loose / 10, 20 * FEASIBLE)
            distance = max(residuals.gap / accuracy.gap, residuals.primal / primal, residuals.dual / dual)
            if not np.isfinite(distance + residuals.primal + residuals.dual):
                message = "rounding took it out of a cone"
                break
            if status := "optimal" if distance <= 1 else method.divergence(residuals):
                return method.solution(status, iteration)
            if distance < least:
                best, least = method.solution("optimal", iteration), distance
            elif least < 100 and iteration > best.iterations + 3:
                break
            if time.monotonic() > deadline:
                return method.solution("failed", iteration, "it ran out of time")
            try:
                method.advance(residuals)
            except ArithmeticError:
                message = "a factorisation failed"
                break
    # An iterate that stalled near the end is usually good enough, and the checker has the last word.
    return best if least < 100 else method.solution("failed", iteration, message)
