"""Ground that never yields."""

from collections.abc import Mapping
from typing import Literal

from fela.problem.criteria import Rigid
from fela.problem.materials.base import Material
from fela.problem.materials.strength import PartialFactors, Strength


class RigidMaterial(Material):
    """It never yields, and has no keys of its own."""

    label = "rigid"
    planes = "strain", "axisymmetric", "stress", "solid"
    takes_cycles = flows_past_piles = True
    yields = False

    model: Literal["rigid"] = "rigid"

    def strength(self, plane: str, factors: PartialFactors, spatial: bool = False) -> Strength:
        return Strength(Rigid())

    def strength_words(self) -> Mapping[str, object]:
        return {}
