"""A metal, or undrained ground, that yields at a value of √J₂."""

import math
from collections.abc import Mapping
from typing import Literal

from fela.problem.criteria import Criterion, MohrCoulomb, PlaneStressMises, SolidMises, SpatialMises
from fela.problem.materials.base import Material
from fela.problem.materials.strength import PartialFactors, Strength
from fela.problem.tables.table import Positive


class VonMisesMaterial(Material):
    """√(3 J₂) = `yield_stress`, in total stress. It is the only model that yields in plane stress."""

    label = "von Mises"
    planes = "strain", "axisymmetric", "stress", "solid"
    takes_cycles = flows_past_piles = True

    model: Literal["von-mises"] = "von-mises"
    yield_stress: Positive
    """The yield stress in simple tension."""

    def strength(self, plane: str, factors: PartialFactors, spatial: bool = False) -> Strength:
        # At collapse in plane strain σz is the mean of the others, which leaves Tresca's circle.
        criterion: Criterion = SpatialMises() if spatial or plane == "axisymmetric" else MohrCoulomb()
        criterion = {"stress": PlaneStressMises(), "solid": SolidMises()}.get(plane, criterion)
        return Strength(criterion, 1 / factors.on_undrained * (self.yield_stress / math.sqrt(3)))

    def strength_words(self) -> Mapping[str, object]:
        return {"yield stress {:g}": self.yield_stress}
