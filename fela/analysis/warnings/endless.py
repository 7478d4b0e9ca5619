"""Warnings about endless ground: what goes on with it, and why no box may be large enough."""

from collections.abc import Iterator

import numpy as np

from fela.domain.body.body import Body
from fela.domain.geometry import endless
from fela.problem.model import Problem

NOT_SHOWN_TO_STAND = (
    "The endless ground isn't proved to stand under its fixed loads, so the shakedown limit is only that of "
    "its box. A 'limit' analysis says whether it fails at depth."
)
_NO_BOX = (
    "The endless ground still holds the lower bound back in the largest box that could be modelled, so the "
    "gap stays open. "
)


def going_on(problem: Problem) -> Iterator[str]:
    """A warning for each region and load that is carried on without end."""
    for key, side in endless.going_on(problem) if problem.endless else ():
        yield (
            f"{key} reaches the endless {side} side, so it goes on without end. If it stops there, draw the "
            "section wider."
        )


def held_back_by_the_box(problem: Problem, body: Body, upper: float | None) -> str:
    """Why the gap stays open in the largest box. `upper` is the upper bound, if there is one."""
    assert body.beyond and problem.section
    flanks, base, mesh = body.beyond.flanks, body.beyond.base, body.mesh
    if len(flanks) == 2 and len(base) and not body.friction[mesh.owner(base)].any():
        loading = body.at(1.0 if problem.analysis.kind.divides_strength else upper or 0.0)
        step = abs(np.diff([flank.overburden(mesh, loading)[..., 1].min() for flank in flanks])[0])
        name, strength = problem.section.layers[-1].material, body.cohesion[mesh.owner(base)].min()
        if step > 0:
            return (
                f"'{name}' may fail at any depth: the weight on it is {step:.4g} more on one side than on "
                f"the other, and its strength is only {strength:.4g} however deep it goes. An ever larger "
                "slip runs when that ratio is 2 + π, and no lower bound is proved past 4. Give it a "
                "cohesion_gradient, or give the base as 'fixed'."
            )
    if problem.seismic:
        return _NO_BOX + "The seismic force may slide a layer along its whole length."
    return _NO_BOX + "It may fail at any depth or length."
