"""A material that never yields."""

from dataclasses import dataclass

import numpy as np

from fela.base.arrays import Array, norm
from fela.problem.criteria.base import NO_TENSION, Criterion, PlasticFlow, Surface
from fela.problem.criteria.mohr_coulomb import sliding


@dataclass(frozen=True)
class Rigid(Criterion):
    """Every stress is admissible, so no strain is."""

    parts: bool = False

    def surfaces(self) -> list[Surface]:
        return []

    def slip_surfaces(self) -> list[Surface]:
        return [NO_TENSION] if self.parts else []

    def excess(self, stress: Array, cohesion: Array) -> Array:
        return np.full(stress.shape[:-1], -np.inf)

    def slip_excess(self, traction: Array, cohesion: Array) -> Array:
        return traction[..., 0] if self.parts else self.excess(traction, cohesion)

    def flow(self, strain: Array, cohesion: Array) -> PlasticFlow:
        return PlasticFlow(np.zeros(strain.shape[:-1]), norm(strain))

    def slip_flow(self, jump: Array, cohesion: Array) -> PlasticFlow:
        closing = np.minimum(jump[..., 0], 0) if self.parts else jump[..., 0]
        return PlasticFlow(np.zeros_like(closing), np.hypot(closing, sliding(jump)))

    def parting(self) -> Criterion:
        return Rigid(parts=True)

    def utilisation(self, stress: Array, cohesion: Array) -> Array:
        return np.zeros(stress.shape[:-1])
