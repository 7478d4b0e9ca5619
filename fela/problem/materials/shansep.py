"""SHANSEP: an undrained strength that follows from the vertical effective stress σ′ and its history."""

from collections.abc import Mapping
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from fela.base.arrays import Array
from fela.problem.criteria import coulomb_in
from fela.problem.materials.shared_keys import WithCutoff
from fela.problem.materials.strength import Consolidation, PartialFactors, Strength
from fela.problem.tables.table import Fraction, NonNegative, Number, Positive


class ShansepMaterial(WithCutoff):
    """su = `strength_ratio` × σ′v × OCR^`exponent`, in total stress. σ′v is the effective weight of the
    [column above](water.md#the-column-above-a-point), with no partial factor, and with no surcharge
    unless there are [stages](stages.md#consolidation). It takes one of
    `ocr`, `pop` and `preconsolidation`, and is for `limit` and `safety`."""

    label = "SHANSEP"
    planes = "strain", "axisymmetric", "solid"
    follows_overburden = flows_past_piles = True

    model: Literal["shansep"] = "shansep"
    strength_ratio: Positive
    """S, which is su / σ′v when normally consolidated."""
    exponent: Fraction | None = None
    """m, the power of the overconsolidation ratio. Any stress history needs it."""
    minimum: NonNegative = 0.0
    """The least strength (stress), without which bare ground is slower to solve."""
    ocr: Annotated[Number, Field(ge=1)] = 1.0
    """The overconsolidation ratio."""
    pop: NonNegative | None = None
    """The pre-overburden pressure (stress), by which the preconsolidation pressure exceeds σ′v."""
    preconsolidation: Positive | None = None
    """The preconsolidation pressure (stress)."""

    @model_validator(mode="after")
    def _one_history(self) -> Self:
        given = {"ocr": self.ocr > 1, "pop": self.pop is not None, "preconsolidation": self.preconsolidation}
        history = [key for key in given if given[key]]
        if len(history) > 1:
            raise ValueError(f"give either '{history[0]}' or '{history[1]}'")
        if history and self.exponent is None:
            raise ValueError(f"'{history[0]}' needs an 'exponent'")
        return self

    @property
    def idle_keys(self) -> list[str]:
        return ["ocr"] if self.pop or self.preconsolidation else []

    def strength(self, plane: str, factors: PartialFactors, spatial: bool = False) -> Strength:
        consolidation = Consolidation(
            self._branches,
            self.minimum,
            factors.on_undrained,
            self.strength_ratio,
            self.exponent or 0.0,
            self._peak,
        )
        return Strength(coulomb_in(plane, spatial)(0.0, self.tension_cutoff), consolidation=consolidation)

    def _peak(self, stress: Array) -> Array:
        """The preconsolidation pressure that is stated for ground at this stress."""
        growth = 0.0 if self.preconsolidation else self.ocr
        return growth * stress + (self.preconsolidation or self.pop or 0.0)

    def _branches(self, stress: Array) -> tuple[Array, Array]:
        """The minimum, S σ′ and S σ′^(1 − m) σp^m, and their slopes where σ′ isn't zero.

        Each is concave, since the preconsolidation pressure σp is linear in σ′.
        """
        ratio, power = self.strength_ratio, self.exponent or 0.0
        growth = 0.0 if self.preconsolidation else self.ocr
        past = self._peak(stress)
        over = ratio * stress ** (1 - power) * past**power
        steepness = (1 - power) / (stress + 1e-300) + power * growth / (past + 1e-300)
        values = np.array([np.full_like(stress, self.minimum), ratio * stress, over])
        return values, np.array([0 * stress, ratio * (stress > 0), over * steepness * (stress > 0)])

    def strength_words(self) -> Mapping[str, object]:
        return {
            "S = {:g}": self.strength_ratio,
            "m = {:g}": self.exponent,
            "OCR = {:g}": self.ocr if self.ocr > 1 else None,
            "POP = {:g}": self.pop,
            "σp = {:g}": self.preconsolidation,
            "at least {:g}": self.minimum or None,
        }
