"""A reinforcement that ends on a line of symmetry goes on beyond it."""

from collections.abc import Mapping

import numpy as np

from fela.base.arrays import Array, norm
from fela.domain.geometry.plane.segments import project
from fela.problem.model import Problem
from fela.problem.tables.reinforcements import Reinforcing

# The cosine of an angle that counts as a right angle.
SQUARE = 1e-3


def mirrored_ends(
    problem: Problem, member: Reinforcing, ends: Array, paths: Mapping[str, Array], reach: float
) -> Array:
    """[(head, tail)]: whether that end is within `reach` of a roller that the member is square to.

    `paths` has the supports' segments. At any other angle the member would kink at its mirror image, with a
    force on a point of the ground. Ground that has weight can only be mirrored in an upright line.
    """
    along = (ends[1] - ends[0]) / norm(ends[1] - ends[0])
    mirrored, fixed = np.zeros((2, 2), dtype=bool)
    for key, kind in problem.support_types(paths).items():
        steps = paths[key][:, 1] - paths[key][:, 0]
        on = np.array([norm(project(end, paths[key])[1] - end) <= reach for end in ends])
        if kind == "fixed":
            fixed |= on.any(axis=1)
        else:
            mirrored |= (on & (np.abs(steps @ along) < SQUARE * norm(steps))).any(axis=1)
    heavy = any(each.wet_weight for each in problem.used_materials.values())
    return mirrored & ~fixed & np.array(member.may_go_on) & (abs(along[1]) < SQUARE or not heavy)
