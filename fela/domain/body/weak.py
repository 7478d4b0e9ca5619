"""Joints and cracks: lines in the ground that are weaker than it."""

import math
from dataclasses import dataclass, replace

import numpy as np
import shapely

from fela.base.arrays import Array, norm
from fela.base.errors import InputError
from fela.domain.geometry.layout import Layout
from fela.domain.mesh import Mesh
from fela.problem.criteria import Criterion, MohrCoulomb, Rigid
from fela.problem.model.problem import Problem


@dataclass(frozen=True, eq=False)
class WeakLine:
    """`sides` has one side of each of its edges, and `first` is their place in a `Loading`.

    A crack has no strength, which would leave a cone no interior. So it is a contact of no `roughness`.
    """

    key: str
    sides: Array
    first: int
    criterion: Criterion
    cohesion: float
    roughness: float

    @property
    def places(self) -> slice:
        return slice(self.first, self.first + len(self.sides))

    def reduced(self, factor: float) -> "WeakLine":
        return replace(self, criterion=self.criterion.reduced(factor), cohesion=self.cohesion / factor)


def weak_lines(problem: Problem, layout: Layout, mesh: Mesh, taken: Array) -> tuple[WeakLine, ...]:
    """`taken` names whatever lies on each side already. Outside the focus a joint can't fail."""
    found, factors, taken, first = [], problem.partial_factors, taken.copy(), 0
    for index, joint in enumerate(problem.joints):
        key, path = f"joints.{index}", layout.paths[f"joints.{index}"]
        sides = mesh.sides_on(path, layout.tolerance)[0]
        for wrong, what in ((mesh.twins[sides] < 0, "the boundary"), (taken[sides] != "", "")):
            for side in sides[wrong][:1]:
                where = layout.where(mesh.ends[side].mean(axis=0))
                raise InputError(
                    f"{key}.path: lies on {what or taken[side]} at {where}; it needs ground on both sides"
                )
        if (
            abs(mesh.lengths[sides].sum() / 2 - norm(path[:, 1] - path[:, 0]).sum())
            > 10 * len(path) * layout.tolerance
        ):
            raise InputError(f"{key}.path: runs over itself, or out of the ground")
        taken[sides], sides = key, sides[sides < mesh.twins[sides]]
        if layout.focus:
            beside = mesh.centres[np.array([sides, mesh.twins[sides]]) // 3]
            sides = sides[shapely.contains_xy(layout.focus, beside[..., 0], beside[..., 1]).any(axis=0)]
        friction = math.tan(math.radians(joint.friction_angle)) / factors.friction
        cohesion = joint.cohesion / (
            factors.cohesion if friction else factors.undrained_strength or factors.cohesion
        )
        criterion = MohrCoulomb(friction) if friction or cohesion else Rigid()
        found.append(
            WeakLine(key, sides, first, criterion.parting(), cohesion, float(bool(friction or cohesion)))
        )
        first += len(sides)
    return tuple(found)
