"""Criteria on (σx, σy, τ, σz), where σz is the principal stress out of the plane.

A slip line strains only in the plane, so each has the slip surfaces of its plane-strain form.
"""

import math
from dataclasses import dataclass

import numpy as np

from fela.base.arrays import Array
from fela.problem.criteria.base import PlasticFlow, Surface
from fela.problem.criteria.mohr_coulomb import MohrCoulomb, mohr_circle
from fela.problem.criteria.solid import SolidMohrCoulomb, outer_circle


def widest_circle(stress: Array) -> tuple[Array, Array]:
    """The centre and radius of the Mohr circle through the greatest and least principal stresses."""
    if stress.shape[-1] == SolidMohrCoulomb.stress_components:
        return outer_circle(stress)
    centre, radius = mohr_circle(stress)
    if stress.shape[-1] == 3:
        return centre, radius
    major, minor = np.maximum(centre + radius, stress[..., 3]), np.minimum(centre - radius, stress[..., 3])
    return (major + minor) / 2, (major - minor) / 2


@dataclass(frozen=True)
class SpatialMohrCoulomb(MohrCoulomb):
    """Each pair of principal stresses is within Mohr–Coulomb, and each alone within the cut-off."""

    stress_components = 4
    circle = staticmethod(widest_circle)

    def surfaces(self) -> list[Surface]:
        def paired(radius: float, centre: float, third: float) -> Surface:
            rows = [[centre / 2, centre / 2, 0, third], [-radius / 2, radius / 2, 0, 0], [0, 0, -radius, 0]]
            return Surface(np.array(rows), weight=self.cosine, friction=self.friction)

        more, less = (1 + self.sine) / 2, (1 - self.sine) / 2
        capped = [] if self.cutoff is None else [Surface(np.array([[0, 0, 0, 1.0]]), constant=self.cutoff)]
        return [*super().surfaces(), paired(more, more, -less), paired(less, -less, more), *capped]

    def flow(self, strain: Array, cohesion: Array) -> PlasticFlow:
        x, y, shear, z = np.moveaxis(strain, -1, 0)
        magnitudes = np.maximum(np.hypot(x - y, shear), np.abs(x + y)) + np.abs(z)
        return self._flow(x + y + z, magnitudes, cohesion * self.cosine, self.sine, cap=1)


def coulomb_in(plane: str, spatial: bool) -> type[MohrCoulomb]:
    """The form of Mohr–Coulomb for a plane, or a "solid". A hoop stress counts, and σz does if `spatial`."""
    if plane == "solid":
        return SolidMohrCoulomb
    return SpatialMohrCoulomb if spatial or plane == "axisymmetric" else MohrCoulomb


def mises_circle(stress: Array) -> tuple[Array, Array]:
    """The mean stress, and √J₂."""
    centre, radius = mohr_circle(stress)
    third = stress[..., 3] if stress.shape[-1] > 3 else 0.0
    return (2 * centre + third) / 3, np.hypot(radius, (centre - third) / math.sqrt(3))


@dataclass(frozen=True)
class SpatialMises(MohrCoulomb):
    """√J₂ ≤ c, where c is the yield stress in shear. It has no friction, and only a contact has a cut-off."""

    stress_components = 4
    circle = staticmethod(mises_circle)

    def surfaces(self) -> list[Surface]:
        third = np.array([0.5, 0.5, 0, -1]) / math.sqrt(3)
        rows = [[0, 0, 0, 0], [-0.5, 0.5, 0, 0], [0, 0, -1, 0], third]
        return [Surface(np.array(rows), weight=1.0, friction=0.0)]

    def flow(self, strain: Array, cohesion: Array) -> PlasticFlow:
        x, y, shear, z = np.moveaxis(strain, -1, 0)
        rate = np.sqrt((x - y) ** 2 + shear**2 + (x + y - 2 * z) ** 2 / 3)
        return PlasticFlow(cohesion * rate, np.abs(x + y + z))
