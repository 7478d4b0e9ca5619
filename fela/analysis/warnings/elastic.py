"""Warnings about the elastic stress on which first yield and shakedown rest."""

from collections.abc import Iterator

from fela.base.arrays import Array
from fela.domain.body.body import Body
from fela.domain.body.evidence import Stresses
from fela.problem.model import Problem
from fela.proof.check.elasticity import energies
from fela.proof.claims import SHAKEDOWN, Claim

# A change of under this share of the energy, a thousandth of the stress, is the mesh's and not the ground's.
_UNCHANGED = 1e-6
_ALREADY_YIELDING = (
    "The elastic stress under the fixed loads alone is already at or past yield. Ground that "
    "hangs on a fixed side does that under its own weight; initial_stress.k0 starts it at rest."
)
HEAT_NEVER_GOVERNS = "The solver found no multiplier at which these temperatures stop it shaking down."
TRACK_TOO_SHALLOW = (
    "Yield is tested only down to the bottom as drawn, and the ground below it may govern. "
    "Draw the lowest layer deeper."
)


def no_elastic_range(problem: Problem) -> str:
    """Say why the elastic limit is zero. A contact that parts counts as yield, under any load that pulls."""
    if any(each.separation for each in problem.footings.values()):
        return (
            "The elastic limit is zero. Either the elastic stress pulls on a footing's contact, which "
            "separation = false would allow, or the fixed loads alone take the ground to yield, which "
            "initial_stress.k0 may cure by starting it at rest."
        )
    if problem.walls or problem.reinforcements or problem.joints:
        return (
            "The elastic limit is zero. The elastic stress has every contact bonded, and a member's pull "
            "on the ground or push on a tie counts as yield, as does any that the fixed loads alone cause."
        )
    return _ALREADY_YIELDING


def unbounded_stress(where: str, limit: Claim) -> str:
    counted = ", unless the ground there may yield back and forth" * (limit == SHAKEDOWN)
    return (
        f"The elastic stress is unbounded at {where}, so the {limit} limit depends on the mesh, and tends to "
        f"zero as the mesh is refined{counted}."
    )


def rough_ratcheting_limit(uncertainty: float) -> str:
    doubt = f", and may be out by {uncertainty:.0%}" if uncertainty < 1 else ""
    return f"The ratcheting limit hadn't settled when refinement stopped{doubt}."


def relaxed(
    problem: Problem, body: Body, fixed: Stresses, start: Stresses, compliance: Array
) -> Iterator[str]:
    """A warning if the stress under the `fixed` loads isn't the K0 stress from which it was to `start`."""
    initial = problem.initial_stress
    if initial and initial.k0 is not None and not any(load.fixed for load in problem.loads):
        change, whole = (
            energies(body, it, compliance).sum() for it in (fixed.stress - start.stress, start.stress)
        )
        if change > _UNCHANGED * whole:
            yield "The K0 stress isn't in equilibrium in this ground, so it was let relax elastically."
