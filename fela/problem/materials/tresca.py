"""Undrained ground with a cohesion alone."""

from typing import Literal

from fela.problem.criteria import coulomb_in
from fela.problem.materials.shared_keys import WithCohesion, WithCutoff
from fela.problem.materials.strength import PartialFactors, Strength


class TrescaMaterial(WithCutoff, WithCohesion):
    """τ = c, in total stress."""

    label = "Tresca"
    planes = "strain", "axisymmetric", "solid"
    takes_cycles = flows_past_piles = True

    model: Literal["tresca"] = "tresca"

    def strength(self, plane: str, factors: PartialFactors, spatial: bool = False) -> Strength:
        share = 1 / factors.on_undrained
        return Strength(
            coulomb_in(plane, spatial)(0.0, self.tension_cutoff),
            share * self.cohesion,
            share * self.cohesion_gradient,
            self.cohesion_datum or 0.0,
        )
