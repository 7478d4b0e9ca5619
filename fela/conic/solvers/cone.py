"""A primal–dual interior-point method for programs with small cones at many points.

It is Mehrotra's predictor–corrector with Nesterov–Todd scaling and Gondzio's centrality correction,
from an infeasible start. The program must be normalised.
"""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from fela.base.arrays import Array, largest
from fela.conic.cones.algebra import Scaling
from fela.conic.program import Accuracy, Program, Solution, Status
from fela.conic.solvers.newton import NewtonStep, NewtonSystem

# A program that can be solved takes 15 to 60.
ITERATIONS = 150
# Of the way to the nearest cone. Any further leaves the next step no room.
STEP = 0.98
# A step this long gains less from Gondzio's correction than its solve costs. A second one never gains that.
LONG = 0.8
# Unless the factorisation is heavy. Then there are up to so many, until a step is so long, and each
# is tried at half its size too. That saves a quarter of the steps.
CORRECTIONS, LONG_IF_HEAVY = 6, 0.9
# About the least residual that the normal equations reach. Polishing removes the rest.
FEASIBLE = 1e-8
# The compliance of a free direction is the reciprocal of this times the mean complementarity.
PROXIMAL = 1e-2
# A normalised λ is near 1, so one past this is running away.
DIVERGED = 1e9
# An iterate that stalls within this factor of the tolerances is returned, for the checker to judge.
NEARLY = 100
# Polishing removes this many times the tolerance as easily as the tolerance itself.
ROUNDED = 10
# Strength is steered once the gap is under the first, by what λ shows beyond the second times the gap. Each
# change is at most the third, and all of them the fourth, beyond which the program's scales are wrong.
STEERED, NOISE, STRIDE, FURTHEST = 0.3, 0.3, 0.3, 4.0
# Polishing away a residual of this share of λ leaves its sign as it is.
SURE = 1e-3
# The gap is closed to this share of its tolerance at most, which leaves the cones room for polishing.
ENOUGH = 0.1
# A step under the first has jammed. Every complementarity is then raised to the second times their mean.
JAMMED, FREED = 0.3, 3.0
# Steps that are still short after so many such raisings have another cause.
MOST_FREES = 6


def _tolerances(accuracy: Accuracy, multiplier: float) -> tuple[float, float]:
    """On the primal and the dual residual. Only the half to be checked must be tight.

    Chasing the last of a mechanism's primal residual, in its nearly dependent rows, spoils the steps. And
    where nothing can move, so that no mechanism is wanted, its dual residual falls only as 1 / iterations.
    """
    if accuracy.proof == "values":
        return FEASIBLE, max(accuracy.gap, 10 * FEASIBLE)
    return 200 * FEASIBLE, max(accuracy.gap * (multiplier > accuracy.wanted[1]), 20 * FEASIBLE)


@dataclass
class _Residuals:
    """What the iterate leaves of the equations, and the same as single relative figures.

    `hidden` is the part of the true gap that the rows' residual holds. It matters where small residuals have
    large multipliers, as on a stiff wall's short spans.
    """

    strain: Array
    force: Array
    power: float
    cone: Array
    primal: float
    dual: float
    gap: float
    hidden: float
    bound: float

    def distance(self, accuracy: Accuracy, multiplier: float) -> float:
        """How many times its tolerance the worst figure is."""
        primal, dual = _tolerances(accuracy, multiplier)
        # If rounding keeps it, the answer is still worth the checker's verdict.
        hidden = min(self.hidden / accuracy.gap, NEARLY / 2)
        return float(np.max([self.gap / accuracy.gap, hidden, self.primal / primal, self.dual / dual]))

    def show_sign(self, multiplier: float) -> bool:
        if multiplier > 0:
            return self.primal < SURE * multiplier
        return self.dual < -SURE * self.bound


@dataclass
class _Direction:
    """A Newton step towards a scaled target for slack plus flow, and how far each of those can go."""

    step: NewtonStep
    target: Array
    primal: float
    dual: float

    @classmethod
    def of(cls, step: NewtonStep, target: Array, scaling: Scaling) -> "_Direction":
        return cls(step, target, scaling.reach(target - step.scaled_flow), scaling.reach(step.scaled_flow))

    @property
    def reach(self) -> float:
        return min(self.primal, self.dual)


class _Iterate:
    """The unknowns and their multipliers, on the way to the optimum."""

    def __init__(
        self, newton: NewtonSystem, program: Program, accuracy: Accuracy, maximise: bool = True
    ) -> None:
        self.newton, self.accuracy, self.maximise = newton, accuracy, maximise
        self.energy = program.energy if maximise else None
        strength, self.applied = self.newton.strength, program.applied
        self.count, self.last_step, self.frees = strength.shape[1], 1.0, MOST_FREES
        self.values, self.multiplier = np.zeros((program.stress_components, program.points)), 0.0
        self.velocities, self.reduction = np.zeros(len(program.load)), 1.0
        self.slack, self.flow = np.zeros_like(strength), np.zeros_like(strength)
        self.slack[0] = np.maximum(strength[0], 0.5)
        # Flow concentrates in few cones, and is quicker to fall from too much than to rise from too little.
        self.flow[0] = 15 / (self.count * self.slack[0])

    def residuals(self) -> _Residuals:
        newton = self.newton
        plastic = newton.adjoint(self.flow)
        strain, objective = plastic - newton.strains(self.velocities), self.multiplier
        if self.energy:
            offset = self.values - self.energy[1].T
            elastic = np.einsum("pij,jp->ip", self.energy[0], offset)
            strain, objective = strain + elastic, float(np.vdot(elastic, offset)) / 2
        force = newton.forces(self.values) - self.multiplier * newton.load - newton.fixed
        power = float(newton.load @ self.velocities + np.vdot(newton.cone_load, self.flow)) - self.maximise
        cone = self._used(self.values, self.multiplier) + self.slack - newton.strength
        scale = max(abs(objective), self.accuracy.floor)
        return _Residuals(
            strain,
            force,
            power,
            cone,
            primal=max(largest(force), largest(cone)) / self._loads(),
            dual=max(np.abs(strain).sum() / max(np.abs(plastic).sum(), 1e-3), abs(power)),
            gap=float(np.vdot(self.slack, self.flow)) / scale,
            hidden=abs(float(self.velocities @ force)) / scale,
            bound=float(np.vdot(newton.strength, self.flow) - newton.fixed @ self.velocities),
        )

    def _loads(self) -> float:
        """The size of the loads now, against which the checker will measure what is left unbalanced."""
        return max(abs(self.multiplier), self.applied, 1e-2)

    def _used(self, values: Array, multiplier: float) -> Array:
        return self.newton.apply(values) + multiplier * self.newton.cone_load

    def divergence(self, residuals: _Residuals) -> Status | None:
        """Iterates that run away approach a proof that there is no solution."""
        if self.multiplier > DIVERGED and residuals.primal < FEASIBLE:
            return "unbounded"
        left = np.abs(residuals.strain).sum() + abs(residuals.power + 1)
        pure = left < 10 * FEASIBLE * self.flow[0].sum()
        return "infeasible" if pure and -residuals.bound > 1e4 * left and not self.energy else None

    def steer(self, gap: float) -> bool:
        """Take a Newton step in the factor on strength, if λ is far enough from its aim to tell.

        The iterate is left slightly outside the new cones, which an infeasible method takes in its stride.
        """
        if not (reserve := self.accuracy.reserve) or gap > STEERED:
            return False
        loss = self.newton.cones.loss(self.flow[0], self.slack[0], self.reduction) + 1e-9
        excess = self.multiplier - reserve * loss
        change = float(np.clip(excess / loss, -STRIDE, STRIDE))
        factor = self.reduction * np.exp(change)
        if abs(excess) < max(NOISE * gap, abs(reserve) * loss / 2) or not 1 / FURTHEST < factor < FURTHEST:
            return False
        self.reduction, self.multiplier = factor, self.multiplier - change * loss
        self.newton.reduce(factor)
        return True

    def freed(self, gap: float) -> bool:
        """Back away from the cones' surfaces, if steering has left a residual that short steps can't remove.

        A small slip shows only once the gap is small, and by then the factor may have been steered past it.
        """
        if self.last_step >= JAMMED or self.reduction == 1 or gap < 10 * self.accuracy.gap or not self.frees:
            return False
        algebra, self.frees = self.newton.algebra, self.frees - 1
        scaling = algebra.scaling(self.slack, self.flow)
        least = np.sqrt(FREED * float(np.vdot(scaling.point, scaling.point)) / self.count)
        point = algebra.mapped(scaling.point, lambda values: np.maximum(values, least))
        # The scaling keeps inverses, which gives its transpose from its inverse.
        self.flow, self.slack = (
            scaling.to_flow(point),
            algebra.inverse(scaling.to_flow(algebra.inverse(point))),
        )
        return True

    def advance(self, residuals: _Residuals) -> None:
        """Take one step, as far as the cones allow."""
        newton, scaling = self.newton, self.newton.algebra.scaling(self.slack, self.flow)
        mean = float(np.vdot(scaling.point, scaling.point)) / self.count
        newton.factor(scaling, PROXIMAL * mean / max(1, abs(self.multiplier)) ** 2, self.maximise)
        best = self._direction(residuals, scaling, mean)
        unbalanced = _tolerances(self.accuracy, self.multiplier)[0] * self._loads() / 2
        if self.maximise and 2 * residuals.hidden > max(residuals.gap, self.accuracy.gap):
            unbalanced = min(unbalanced, largest(residuals.force) / NEARLY)
        if refined := newton.refined(best.step, residuals.force, unbalanced):
            best = _Direction.of(refined, best.target, scaling)

        step, primal, dual = best.step, min(1, STEP * best.primal), min(1, STEP * best.dual)
        self.last_step = min(primal, dual)
        if self.energy:
            primal = dual = min(primal, dual)
        self.values += primal * step.values
        self.multiplier += primal * step.multiplier
        self.slack -= primal * (residuals.cone + self._used(step.values, step.multiplier))
        self.velocities += dual * step.velocities
        self.flow += dual * scaling.to_flow(step.scaled_flow)

    def _direction(self, residuals: _Residuals, scaling: Scaling, mean: float) -> _Direction:
        """The predictor and its correctors, from a mean complementarity."""
        newton, algebra, point = self.newton, self.newton.algebra, scaling.point
        scaled_residual = scaling.of_slack(residuals.cone)

        def towards(target: Array) -> _Direction:
            step = newton.solve(residuals.strain, residuals.force, residuals.power, target + scaled_residual)
            return _Direction.of(step, target, scaling)

        def reached(direction: _Direction, stretch: float = 1.0, extra: float = 0.0) -> tuple[Array, Array]:
            """The scaled slack and flow at the end of a step."""
            primal, dual = (min(1, stretch * reach + extra) for reach in (direction.primal, direction.dual))
            flow = direction.step.scaled_flow
            return point + primal * (direction.target - flow), point + dual * flow

        def into_band(values: Array) -> Array:
            """The change that brings eigenvalues within ten times of the goal, lowering none by much."""
            return np.maximum(np.clip(values, goal / 10, 10 * goal) - values, -10 * goal)

        affine = towards(-point)
        goal = mean * min(np.vdot(*reached(affine)) / self.count / mean, 1) ** 3
        if self.maximise:
            goal = max(goal, mean * min(ENOUGH * self.accuracy.gap / residuals.gap, 1))
        # After a short affine step, its second-order term overshoots.
        correction = algebra.product(point + affine.step.scaled_flow, affine.step.scaled_flow)
        correction *= min(1, affine.primal, affine.dual) ** 0.25
        correction[0] += goal
        best = towards(scaling.divide(correction) - point)
        heavy = newton.normal.heavy
        for _ in range(CORRECTIONS if heavy else 1):
            if best.reach > (LONG_IF_HEAVY if heavy else LONG):
                break
            # Gondzio's corrector aims a little beyond the step that can be taken now.
            outliers = algebra.mapped(algebra.product(*reached(best, 1.3, 0.2)), into_band)
            other = towards(best.target + scaling.divide(outliers))
            if heavy:
                half = _Direction.of(
                    (best.step + other.step) * 0.5, (best.target + other.target) / 2, scaling
                )
                other = half if half.reach > other.reach else other
            if not other.reach > best.reach:
                break
            best = other
        return best

    def solution(self, status: Status, iterations: int, message: str = "") -> Solution:
        arrays = self.values.T.copy(), self.velocities.copy(), self.flow.T.copy()
        return Solution(status, float(self.multiplier), *arrays, iterations, message, self.reduction)


def most_feasible(newton: NewtonSystem, program: Program) -> tuple[Solution, Array, Array]:
    """The most nearly feasible point with nothing to maximise, and its slack [cone, component] twice.

    The first is from when the residual was a thousand times larger, and the second is its own.
    """
    iterate, slacks = _Iterate(newton, program, Accuracy(), maximise=False), []
    residuals: list[float] = []
    point = iterate.solution("optimal", 0)
    with np.errstate(all="ignore"), suppress(ArithmeticError):
        for iteration in range(ITERATIONS):
            left = iterate.residuals()
            if left.primal < min(residuals, default=np.inf):
                point = iterate.solution("optimal", iteration)
            residuals.append(left.primal)
            slacks.append(iterate.slack.T.copy())
            # Pinned cones are then a hundred times nearer their faces than a solve would leave them.
            if not left.primal > FEASIBLE / 100 or iteration > point.iterations + 3:
                break
            iterate.advance(left)
    last = point.iterations
    earlier = [place for place in range(last) if residuals[place] > 1e3 * residuals[last]]
    return point, slacks[max(earlier, default=last)], slacks[last]


def solve(program: Program, accuracy: Accuracy, newton: NewtonSystem) -> Solution:
    """The optimum. If steering jams the iterate, it starts afresh at the strength that it reached."""
    found = _converge(_Iterate(newton, program, accuracy))
    if found.status != "failed" or found.reduction == 1:
        return found
    again = _converge(_Iterate(newton, program, replace(accuracy, reserve=0.0)))
    return replace(again, reduction=found.reduction)


def _converge(iterate: _Iterate) -> Solution:
    accuracy = iterate.accuracy
    best, least, message = None, float(NEARLY), "it ran out of iterations"
    feasible = False
    with np.errstate(all="ignore"):
        for iteration in range(ITERATIONS):
            residuals = iterate.residuals()
            if iterate.steer(residuals.gap) | iterate.freed(residuals.gap):
                residuals, best, least = iterate.residuals(), None, float(NEARLY)
            distance = residuals.distance(accuracy, iterate.multiplier)
            if not np.isfinite(distance):
                message = "rounding took it out of a cone"
                break
            # A residual that has been within its tolerance and left it is rounding, which no step mends.
            feasible |= residuals.primal <= _tolerances(accuracy, iterate.multiplier)[0]
            done = distance <= (
                ROUNDED if feasible and max(residuals.gap, residuals.hidden) <= accuracy.gap else 1
            )
            done |= accuracy.sign and residuals.show_sign(iterate.multiplier)
            if status := "optimal" if done else iterate.divergence(residuals):
                return iterate.solution(status, iteration)
            if distance < least:
                best, least = iterate.solution("optimal", iteration), distance
            elif best and iteration > best.iterations + 3:
                break
            try:
                iterate.advance(residuals)
            except ArithmeticError:
                message = "a factorisation failed"
                break
    return best or iterate.solution("failed", iteration, message)
