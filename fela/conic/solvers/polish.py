"""Taking what a solver leaves of the equations, about 1e-8, down to rounding.

The step is the one that removes the residual with the least change in the barrier's norm, so it moves
each point in proportion to the room that its cones leave, and stays inside them. Any solver's answer
will do. The program must be normalised.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fela.base.arrays import Array, largest
from fela.conic.cones.algebra import Algebra
from fela.conic.cones.blocks import ConeKind
from fela.conic.program import Program, Solution
from fela.conic.solvers.newton import NewtonStep, NewtonSystem

# Residuals are shares of the terms that they are sums of. The first is a few roundings, and the second is
# what passes at once. The third is let pass if a further step does no better, as in a sliver of a triangle.
ROUNDING, GOOD, PASSABLE = 2e-15, 1e-13, 3e-12
# An equation whose terms are under this share of the largest is measured against that share.
SMALL = 1e-4
# A step that would leave a cone stops this far along, and the next starts from there.
DAMPING = 0.9
# Either count is well past what any program needs that can be polished at all.
STEPS, ITERATIONS = 24, 40
# The barrier's own norm spans twenty decades, which no factorisation survives. The changes needed are tiny,
# so nothing is lost by counting room beyond these as no more: in stress, and in multiples of an idle flow.
ROOMY_STRESS, ROOMY_FLOW = 3e-3, 1e3
# How much a strain that no cone allows may give, beside an idle cone. With ROOMY_FLOW, that spans 1e16.
RIGID = 1e-10
# Slivers leave idle flows that are many times the usual one, and a tiny slip leaves residuals that are. These
# multiples of it are tried in turn.
IDLE = 1, 30, 1e3, 3e4, 1e6
# In so many first steps, a point's semidefinite cones are all lifted along their axes, and don't shorten the
# step. Without friction that costs a little dissipation and nothing else.
LIFTS = 2


@dataclass
class _Search:
    """A step, the multipliers that it comes from, and what it does to the residual."""

    step: NewtonStep
    direction: Array
    effect: Array


def _conjugate_gradients(
    left: Array, terms: Array, solve: Callable[[Array], _Search]
) -> tuple[NewtonStep | None, float]:
    """The step that best removes a residual, and the largest share of its terms that is left."""
    best = total = search = None
    least, since, energy = largest(left / terms), 0, 1.0
    for _ in range(ITERATIONS):
        # With dependent rows the last rounding can't be removed, and trying soon diverges.
        if least <= ROUNDING or since > (1 if least < GOOD else 8):
            break
        fresh = solve(left)
        energy, before = float(np.vdot(fresh.direction, left)), energy
        if search is not None:
            parts = zip(vars(fresh).values(), vars(search).values(), strict=True)
            fresh = _Search(*(new + old * (energy / before) for new, old in parts))
        search, length = fresh, -energy / (float(np.vdot(fresh.direction, fresh.effect)) or np.inf)
        if not 0 < length < np.inf:
            break
        total = search.step * length if total is None else total + search.step * length
        left = left + length * search.effect
        best, least, since = (
            (total, now, 0) if (now := largest(left / terms)) < least else (best, least, since + 1)
        )
    return best, least


def _inside(algebra: Algebra, vectors: Array, margin: Array | float) -> Array:
    """The vectors, raised along the axis where they are less than a margin inside their cones."""
    raised = vectors.copy()
    raised[0] = np.maximum(
        vectors[0], algebra.least_axis(vectors) + np.maximum(margin, 1e-14 * np.abs(vectors[0]))
    )
    return raised


def polished_values(
    newton: NewtonSystem, program: Program, solution: Solution, within: bool = True
) -> Solution | None:
    """Values and λ that satisfy the rows to rounding and are `within` the cones, if there are any near."""
    values, multiplier, algebra = solution.values.T.copy(), solution.multiplier, newton.algebra
    terms = abs(program.equilibrium) @ np.repeat(
        np.abs(solution.values).max(axis=1), program.stress_components
    )
    terms += np.abs(program.fixed) + np.abs(multiplier * program.load)
    terms += SMALL * min(largest(terms), 1) + 1e-300

    def residuals() -> tuple[Array, Array]:
        used = newton.apply(values) + multiplier * newton.cone_load
        return newton.forces(values) - multiplier * newton.load - newton.fixed, newton.strength - used

    def solve(left: Array, target: Array | None = None) -> _Search:
        step = newton.solve(0 * values, left, 0.0, 0 * slack if target is None else target)
        return _Search(step, -step.velocities, newton.forces(step.values) - step.multiplier * newton.load)

    force, room = residuals()
    slack = _inside(
        algebra, room, np.maximum(algebra.least_axis(room) - room[0], 0) + largest(force) / 10 + 1e-12
    )
    if not within:
        slack = room = np.outer(np.eye(len(room))[0], np.ones(room.shape[1]))
    whole = 0
    for count in range(STEPS):
        scaling = algebra.scaling(slack, algebra.inverse(slack))
        newton.factor(scaling, (ROOMY_STRESS * max(1, abs(multiplier))) ** -2, energy=False)
        first = solve(force, scaling.of_slack(slack - room))
        correction, error = _conjugate_gradients(force + first.effect, terms, solve)
        step = first.step + correction if correction else first.step
        length = min(1, DAMPING * scaling.reach(-step.scaled_flow)) if within else 1
        values += length * step.values
        multiplier += length * step.multiplier
        whole += length == 1
        if length == 1 and error <= (GOOD if whole == 1 else PASSABLE):
            return replace(solution, values=values.T.copy(), multiplier=float(multiplier))
        # Steps that stay short show a cone with no room at all.
        if whole > 2 or (count > 1 and length < DAMPING):
            break
        raised, (force, remaining) = (1 - length) * (slack - room), residuals()
        if within:
            slack, room = _inside(algebra, remaining + raised, 1e-15), remaining
    return None


def polished_velocities(newton: NewtonSystem, program: Program, solution: Solution) -> Solution:
    """Velocities whose strains are, to rounding if that can be had, those of flows inside the cones."""
    best, least = solution, np.inf
    for times in IDLE:
        polished, error = _polish_velocities(newton, program, solution, times)
        if error < least:
            best, least = polished, error
        if least <= GOOD:
            break
    return best


def _polish_velocities(
    newton: NewtonSystem, program: Program, solution: Solution, times: float
) -> tuple[Solution, float]:
    """One try, with the idle flow `times` the usual one, and the share of its terms that is left.

    Frictional ground in a corner of its supports may have no room to dilate. Its flow is next to nothing,
    and blocks the step, so it is made exactly nothing.
    """
    velocities, flow, algebra = solution.velocities.copy(), solution.flows.T.copy(), newton.algebra
    slack = np.abs(program.cones.slack(solution.values, solution.multiplier)[:, 0])
    # The flow where the ground isn't yielding, which is the solver's last complementarity.
    idle = float(np.quantile(np.abs(flow[0]) * np.clip(slack, 0.1, 1), 0.05)) + 1e-10 * flow[0].mean()
    idle *= times
    terms = (
        (abs(program.equilibrium).T @ np.abs(velocities)).reshape(-1, program.stress_components).max(axis=1)
    )
    # A semidefinite cone's flow balances others at its point, so it is stopped only as a last resort.
    cones = program.cones
    shared = np.isin(cones.point, cones.point[cones.kind == ConeKind.SEMIDEFINITE])
    may_stop = ~shared | (times > IDLE[1])
    # At the edge of a solid's slip zone there are points that no velocity strains.
    still = shared.any() & (terms[cones.point] == 0) & cones.matrix.any(axis=(1, 2))
    terms += SMALL * largest(terms) + 1e-300

    def residual() -> Array:
        return newton.adjoint(flow) - newton.strains(velocities)

    def solve(left: Array) -> _Search:
        step = newton.solve(left, 0 * velocities, 0.0, 0 * flow)
        effect = newton.adjoint(scaling.to_flow(step.scaled_flow))
        return _Search(step, left, effect - newton.strains(step.velocities))

    flow, axis = _inside(algebra, flow, idle / ROOMY_FLOW) * ~still, program.cones.axis[:, None]
    whole = 0
    for count in range(STEPS):
        clipped = algebra.mapped(flow / idle, lambda values: np.minimum(values, ROOMY_FLOW))
        metric = np.where(still, RIGID * axis, clipped)
        scaling = algebra.scaling(algebra.inverse(metric), metric)
        newton.factor(scaling, RIGID, energy=False)
        if (step := _conjugate_gradients(residual(), terms, solve)[0]) is None:
            break
        change = scaling.to_flow(step.scaled_flow) * ~still
        room = DAMPING * algebra.reach(np.where(still, axis, flow), change)
        lifted = shared & (times == IDLE[0]) & (count < LIFTS)
        length, margin = min(1, room[~lifted].min(initial=1)), flow[0] - algebra.least_axis(flow)
        velocities += length * step.velocities
        flow += length * change
        if (blocking := lifted & (room < length)).any():
            lacking, lift = margin + algebra.least_axis(flow) - flow[0], np.zeros(program.points)
            np.maximum.at(lift, cones.point[blocking], lacking[blocking])
            flow[0] += lift[cones.point]
        whole += length == 1 and not blocking.any()
        if whole > 2 or (length == 1 and largest(residual() / terms) <= GOOD):
            break
        # Those that nearly block this step would block the next.
        still |= may_stop & (length < 1) & (room < 1 / DAMPING) & (flow[0] < ROOMY_FLOW / 10 * idle)
        flow *= ~still
        # A large flow that blocks each step comes ten times nearer its surface, until rounding takes it out.
        if (algebra.least_axis(flow) > (1 - ROUNDING) * flow[0]).any():
            break
    return replace(solution, velocities=velocities, flows=flow.T.copy()), largest(residual() / terms)
