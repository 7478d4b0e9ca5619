"""The places at which yield is tested as a rolling load passes."""

from dataclasses import dataclass

import numpy as np

from fela.base.arrays import Array
from fela.problem.criteria import Criterion, PlasticFlow


@dataclass(frozen=True, eq=False)
class Sites:
    """Each site has a strength, a `steady` effective stress [site, stress], and the elastic stress of a unit
    multiplier at each position of the load: `passing` [site, position, stress]. The last is far away.
    """

    criteria: tuple[Criterion, ...]
    material: Array
    cohesion: Array
    steady: Array
    passing: Array

    def __len__(self) -> int:
        return len(self.material)

    def __getitem__(self, chosen: Array) -> "Sites":
        arrays = self.material, self.cohesion, self.steady, self.passing
        return Sites(self.criteria, *(each[chosen] for each in arrays))

    def stress(self, multiplier: float, residual: Array) -> Array:
        """[site, position, stress]: the effective stress."""
        return (self.steady + residual)[:, None] + multiplier * self.passing

    def excess(self, stress: Array) -> Array:
        """[site, position]: how far each stress lies outside yield."""
        found = np.empty(stress.shape[:2])
        for index, criterion in enumerate(self.criteria):
            mine = self.material == index
            found[mine] = criterion.excess(stress[mine], self.cohesion[mine, None])
        return found

    def flow(self, places: Array, strains: Array) -> PlasticFlow:
        """What each of some strains dissipates, at the site in `places`."""
        dissipation, violation = np.zeros((2, len(places)))
        for index, criterion in enumerate(self.criteria):
            mine = self.material[places] == index
            flow = criterion.flow(strains[mine], self.cohesion[places[mine]])
            dissipation[mine], violation[mine] = flow.dissipation, flow.violation
        return PlasticFlow(dissipation, violation)
