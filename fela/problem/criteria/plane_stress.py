"""Von Mises in plane stress."""

import math
from dataclasses import dataclass

import numpy as np

from fela.base.arrays import Array
from fela.problem.criteria.base import NO_TENSION, Criterion, PlasticFlow, Surface


def _equivalent_shear(stress: Array) -> Array:
    x, y, shear = np.moveaxis(stress, -1, 0)
    return np.sqrt((x * x - x * y + y * y) / 3 + shear * shear)


@dataclass(frozen=True)
class PlaneStressMises(Criterion):
    """σx² − σx σy + σy² + 3τ² ≤ 3c², where c is the yield stress in shear."""

    parts: bool = False

    def surfaces(self) -> list[Surface]:
        mean = 0.5 / math.sqrt(3)
        return [
            Surface(
                np.array([[0, 0, 0], [-0.5, 0.5, 0], [0, 0, -1], [mean, mean, 0]]), weight=1.0, friction=0.0
            )
        ]

    def slip_surfaces(self) -> list[Surface]:
        ellipse = Surface(np.array([[0, 0], [0, -1], [0.5, 0]]), weight=1.0, friction=0.0)
        return [ellipse, NO_TENSION] if self.parts else [ellipse]

    def excess(self, stress: Array, cohesion: Array) -> Array:
        return _equivalent_shear(stress) - cohesion

    def slip_excess(self, traction: Array, cohesion: Array) -> Array:
        excess = np.hypot(traction[..., 0] / 2, traction[..., 1]) - cohesion
        return np.maximum(excess, traction[..., 0]) if self.parts else excess

    def flow(self, strain: Array, cohesion: Array) -> PlasticFlow:
        x, y, shear = np.moveaxis(strain, -1, 0)
        return PlasticFlow(cohesion * np.sqrt(4 * (x * x + x * y + y * y) + shear * shear), np.zeros_like(x))

    def slip_flow(self, jump: Array, cohesion: Array) -> PlasticFlow:
        necking = np.minimum(jump[..., 0], 0) if self.parts else jump[..., 0]
        return PlasticFlow(cohesion * np.hypot(2 * necking, jump[..., 1]), np.zeros_like(necking))

    def parting(self) -> Criterion:
        return PlaneStressMises(parts=True)

    def utilisation(self, stress: Array, cohesion: Array) -> Array:
        return _equivalent_shear(stress) / cohesion
