"""A plane cut through a solid: the one that a user names, or those through the middle of its mechanism."""

import math
import re
from dataclasses import dataclass

import numpy as np

from fela.base.arrays import Array
from fela.base.errors import InputError
from fela.domain.mesh import Mesh
from fela.domain.solid.solid import Solid
from fela.proof.quantities.solid_extent import supported
from fela.results.views.field_view import FieldView
from fela.results.views.sheets import SurfaceSheet

# The coordinates that run across and up the picture of a cut, for each that it may be square to.
_SEEN = (2, 1), (0, 2), (0, 1)
# A cut is moved by this share of the solid towards its middle, so that one along faces has ground on it.
_NUDGE = 3e-6


@dataclass(frozen=True)
class Cut:
    """The plane on which one coordinate, 0 for x to 2 for z, has a `level`, from the solid's origin."""

    axis: int
    level: float

    @property
    def shown(self) -> list[int]:
        """The coordinates that run across and up its picture."""
        return list(_SEEN[self.axis])

    @property
    def axes(self) -> Array:
        """Their directions."""
        return np.eye(3)[self.shown]

    def plane(self, mesh: Mesh) -> tuple[Array, Array]:
        """Its normal, and a point of it."""
        normal, along = np.eye(3)[self.axis], mesh.nodes[:, self.axis]
        inwards = 1 if 2 * self.level < along.min() + along.max() else -1
        return normal, normal * (self.level + inwards * _NUDGE * float(np.ptp(along)))

    def through(self, mesh: Mesh) -> SurfaceSheet:
        return SurfaceSheet.across(mesh, *self.plane(mesh))

    def text(self, solid: Solid) -> str:
        """Such as "z = 1.5", in the user's coordinates."""
        return f"{'xyz'[self.axis]} = {solid.where(np.full(3, self.level))[1:-1].split(', ')[self.axis]}"


def cut_named(text: object, solid: Solid, mesh: Mesh) -> Cut:
    """The cut that a user asks for, with words such as "z=1.5". It must meet the ground."""
    try:
        name, number = re.split(r"\s*=\s*", str(text).strip().lower())
        axis, level = ["x", "y", "z"].index(name), float(number)
    except ValueError:
        raise InputError(f"expected a plane such as 'z=1.5' or 'x=0', not {text!r}", key="cut") from None
    low, high = (end(mesh.nodes[:, axis]) for end in (np.min, np.max))
    cut, start = Cut(axis, level - solid.origin[axis]), solid.origin[axis]
    if not (low - solid.tolerance <= cut.level <= high + solid.tolerance and len(cut.through(mesh).corners)):
        span = f"{name} = {low + start:.10g} to {high + start:.10g}"
        raise InputError(f"{name} = {level:.10g} meets no ground; the solid lies within {span}", key="cut")
    return cut


def middle_cuts(solid: Solid, field: FieldView, active: Array) -> list[Cut]:
    """The cuts square to x, y and z through the middle of a field's `active` points.

    If those reach one plane of rollers, they are half of something whose middle is that plane.
    """
    mesh, points = field.mesh, field.points[active]
    middle = np.average(points, axis=0, weights=(field.areas * field.values.get("speed", 1) + 1e-300)[active])
    rollers = supported(solid, mesh, ("roller",))
    cuts = []
    for axis, along in enumerate(points.T):
        planes = mesh.side_corners[rollers & (np.abs(mesh.normals[:, axis]) > 0.999), 0, axis]
        mirrors = [
            end for end in (along.min(), along.max()) if (np.abs(planes - end) < solid.tolerance).any()
        ]
        # A round level is easier to read, and to ask for again.
        digits = 1 - math.floor(math.log10(np.ptp(along) / 2 or solid.extent))
        level = round(middle[axis] + solid.origin[axis], digits) - solid.origin[axis]
        cut = Cut(axis, float(mirrors[0] if len(mirrors) == 1 else np.clip(level, along.min(), along.max())))
        # The middle of two separate bodies may be in the air.
        cuts.append(cut if len(cut.through(mesh).corners) else Cut(axis, float(along[0])))
    return cuts
