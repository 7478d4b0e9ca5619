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
from fela.problem.model import Problem


@dataclass(frozen=True, eq=False)
class WeakLine:
    """A weak line is a joint. `sides` has one side of each of its edges, from `first` on in a `Loading`.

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
    """The problem's joints. `taken` names whatever lies on each side already."""
    found, factors, taken, first = [], problem.partial_factors, taken.copy(), 0
    for index, joint in enumerate(problem.joints):
        key = f"joints.{index}"
        sides = _both_sides(layout, mesh, key, taken)
        taken[sides], sides = key, sides[sides < mesh.twins[sides]]
        if layout.focus:
            # Outside the focus a joint can't fail.
            beside = mesh.centres[np.array([mesh.owner(sides), mesh.neighbour(sides)])]
            sides = sides[shapely.contains_xy(layout.focus, beside[..., 0], beside[..., 1]).any(axis=0)]
        friction = math.tan(math.radians(joint.friction_angle)) / factors.friction
        cohesion = joint.cohesion / (
            factors.cohesion if friction else factors.undrained_strength or factors.cohesion
        )
        has_strength = bool(friction or cohesion)
        criterion = MohrCoulomb(friction) if has_strength else Rigid()
        found.append(WeakLine(key, sides, first, criterion.parting(), cohesion, float(has_strength)))
        first += len(sides)
    return tuple(found)


def _both_sides(layout: Layout, mesh: Mesh, key: str, taken: Array) -> Array:
    """The sides along a joint, which must have ground on both sides all the way."""
    path = layout.paths[key]
    sides = mesh.sides_on(path, layout.tolerance)[0]
    for wrong, what in ((mesh.twins[sides] < 0, "the boundary"), (taken[sides] != "", "")):
        for side in sides[wrong][:1]:
            where = layout.where(mesh.ends[side].mean(axis=0))
            cause = f"lies on {what or taken[side]} at {where}; it needs ground on both sides"
            raise InputError(cause, key=f"{key}.path")
    missing = abs(mesh.lengths[sides].sum() / 2 - norm(path[:, 1] - path[:, 0]).sum())
    if missing > 10 * len(path) * layout.tolerance:
        raise InputError("runs over itself, or out of the ground", key=f"{key}.path")
    return sides
