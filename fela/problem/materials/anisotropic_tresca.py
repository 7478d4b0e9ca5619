"""Undrained clay whose strength depends on the direction of the major stress (Davis and Christian)."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from fela.base.arrays import Array
from fela.problem.criteria.base import NO_TENSION, Criterion, PlasticFlow, Surface
from fela.problem.materials.base import Material
from fela.problem.materials.strength import PartialFactors, Strength
from fela.problem.tables.table import Positive


class AnisotropicTrescaMaterial(Material):
    """An elliptical yield surface in total stress, for clay whose strength depends on the direction of the
    major stress. It is for `limit` and `safety`, in plane strain."""

    label = "anisotropic Tresca"

    model: Literal["anisotropic-tresca"] = "anisotropic-tresca"
    active: Positive
    """The strength with the major compression vertical (stress)."""
    passive: Positive
    """The strength with the major compression horizontal (stress)."""
    shear: Positive
    """The half-height of the ellipse (stress), which is the most shear on a horizontal plane."""

    def strength(self, plane: str, factors: PartialFactors, spatial: bool = False) -> Strength:
        shift = (self.active - self.passive) / 2 / self.shear
        breadth = (self.active + self.passive) / 2 / self.shear
        return Strength(AnisotropicTresca(shift, breadth), self.shear / factors.on_undrained)

    def strength_words(self) -> Mapping[str, object]:
        return {"active {:g}": self.active, "passive {:g}": self.passive, "shear {:g}": self.shear}


@dataclass(frozen=True, eq=False)
class AnisotropicTresca(Criterion):
    """(((σx − σy) / 2 − shift × c) / breadth)² + τ² ≤ c², so that c is the ellipse's half-height.

    A slip line's shear is within `reach` × c of `offset` × c. Until it is `facing` some way, that covers all.
    """

    shift: float
    breadth: float
    parts: bool = False
    offset: Array | float = 0.0
    reach: Array | None = None
    narrows = False

    @property
    def _reach(self) -> Array | float:
        return abs(self.shift) + max(self.breadth, 1.0) if self.reach is None else self.reach

    def facing(self, normals: Array) -> Criterion:
        x, y = np.moveaxis(normals, -1, 0)
        return replace(
            self, offset=-2 * x * y * self.shift, reach=np.hypot(2 * x * y * self.breadth, x * x - y * y)
        )

    def surfaces(self) -> list[Surface]:
        rows = [[0, 0, 0], [-0.5 / self.breadth, 0.5 / self.breadth, 0], [0, 0, -1]]
        return [Surface(np.array(rows), weight=1.0, friction=0.0, lean=-self.shift / self.breadth)]

    def slip_surfaces(self) -> list[Surface]:
        shear = Surface(np.diag([0.0, -1.0]), weight=self._reach, friction=0.0, lean=-self.offset)
        return [shear, NO_TENSION] if self.parts else [shear]

    def excess(self, stress: Array, cohesion: Array) -> Array:
        x, y, shear = np.moveaxis(stress, -1, 0)
        return np.hypot(((x - y) / 2 - self.shift * cohesion) / self.breadth, shear) - cohesion

    def slip_excess(self, traction: Array, cohesion: Array) -> Array:
        shear = np.abs(traction[..., 1] - self.offset * cohesion) - self._reach * cohesion
        return np.maximum(shear, traction[..., 0]) if self.parts else shear

    def flow(self, strain: Array, cohesion: Array) -> PlasticFlow:
        x, y, shear = np.moveaxis(strain, -1, 0)
        return PlasticFlow(
            cohesion * (self.shift * (x - y) + np.hypot(self.breadth * (x - y), shear)), np.abs(x + y)
        )

    def slip_flow(self, jump: Array, cohesion: Array) -> PlasticFlow:
        opening, sliding = np.moveaxis(jump, -1, 0)
        power = cohesion * (self.offset * sliding + self._reach * np.abs(sliding))
        return PlasticFlow(power, np.abs(np.minimum(opening, 0) if self.parts else opening))

    def parting(self) -> Criterion:
        return replace(self, parts=True)

    def utilisation(self, stress: Array, cohesion: Array) -> Array:
        """The shear stress over the strength in its own direction."""
        x, y, shear = np.moveaxis(stress, -1, 0)
        across, lean = (x - y) / 2 / self.breadth, self.shift / self.breadth
        room = 1 - lean**2
        return (np.sqrt(across**2 + room * shear**2) - across * lean) / (room * cohesion)
