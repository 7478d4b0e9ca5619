"""From any solver's optimum to one that the checker can accept. Programs here are normalised."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fela.base.process.deadline import seconds_left
from fela.conic.faces import on_faces
from fela.conic.program import Accuracy, Program, Solution
from fela.conic.solvers.interior import strictly_inside
from fela.conic.solvers.newton import NewtonSystem
from fela.conic.solvers.polish import polished_values, polished_velocities

Optimiser = Callable[[Program, Accuracy, NewtonSystem], Solution]

# The shares of a safe point that are mixed in turn into an optimum that can't be polished as it is.
BLENDS = 0.0, 1e-5, 1e-3, 1e-1


def _wanted(solution: Solution, accuracy: Accuracy) -> bool:
    return solution.status == "optimal" and accuracy.wanted[0] <= solution.multiplier <= accuracy.wanted[1]


def velocities(optimise: Optimiser, program: Program, accuracy: Accuracy, safe: bool) -> Solution:
    """The optimum, with velocities that obey the flow rule, if the solver's cones are `safe` for that."""
    # A load in a row with no unknown drives a motion that nothing resists.
    if (free := program.fixed * (np.diff(program.equilibrium.indptr) == 0) * (program.load == 0)).any():
        return replace(program.nothing("infeasible"), velocities=free)
    newton = NewtonSystem(program)
    found = optimise(program, accuracy, newton)
    program, accuracy = program.reduced(found.reduction), replace(accuracy, reserve=0.0)
    if not safe or found.status != "infeasible" or accuracy.wanted[0] > -np.inf:
        return polished_velocities(newton, program, found) if safe and _wanted(found, accuracy) else found
    # An iterate that has run away shows the fall only roughly, and an optimum shows it cleanly.
    newton.normal.forget()
    phase_one = program.phase_one().capped(1.0)
    fall = optimise(phase_one, replace(accuracy, floor=1.0), other := NewtonSystem(phase_one))
    if fall.status != "optimal" or fall.multiplier >= 0:
        other.normal.forget()
        return polished_velocities(newton, program, found)
    fall = polished_velocities(other, phase_one, fall)
    return replace(found, velocities=fall.velocities, flows=fall.flows[:-1])


def values(optimise: Optimiser, program: Program, accuracy: Accuracy, safe: bool) -> Solution:
    """The optimum, with values in equilibrium, and inside the cones if the solver's are `safe` for that."""
    if (reduction := on_faces(program)) is None:
        return program.nothing("infeasible")
    newton = NewtonSystem(reduction.program)
    found = optimise(reduction.program, accuracy, newton)
    if found.status == "unbounded":
        newton.normal.forget()
        return _direction(program) or reduction.expanded(found)
    if found.status != "failed" and not _wanted(reduction.expanded(found), accuracy):
        return reduction.expanded(found)
    if found.status == "optimal" and (polished := polished_values(newton, reduction.program, found, safe)):
        return reduction.expanded(polished)
    newton.normal.forget()
    if not safe or (inner := strictly_inside(program := program.reduced(found.reduction))) is None:
        return reduction.expanded(found)

    known, (reduction, newton, safest) = reduction.pinned.sum(), inner
    if reduction.pinned.sum() > known or len(found.values) != reduction.program.points:
        accuracy = replace(accuracy, seconds=seconds_left(), reserve=0.0)
        found = replace(optimise(reduction.program, accuracy, newton), reduction=found.reduction)
    if found.status == "unbounded":
        newton.normal.forget()
        return _direction(program) or reduction.expanded(found)
    for share in BLENDS if found.status == "optimal" else ():
        blend = replace(
            found,
            values=found.values + share * (safest.values - found.values),
            multiplier=found.multiplier + share * (safest.multiplier - found.multiplier),
        )
        if polished := polished_values(newton, reduction.program, blend):
            return reduction.expanded(polished)
    return reduction.expanded(found)


def _direction(program: Program) -> Solution | None:
    """Values that can be added without limit, for a λ of 1."""
    recession = program.recession()
    # A strong cone was scaled down, and has no strength left to be scaled by.
    sizes = np.abs(recession.cones.matrix).max(axis=(1, 2))
    sizes = np.where(sizes > 0, sizes, 1)[:, None]
    cones = replace(
        recession.cones, matrix=recession.cones.matrix / sizes[..., None], load=recession.cones.load / sizes
    )
    if (inner := strictly_inside(replace(recession, cones=cones).frozen(1.0))) is None:
        return None
    found = inner[0].expanded(inner[2])
    return replace(
        found, status="unbounded", multiplier=1.0, values=found.values[:-1], flows=found.flows[:-1]
    )
