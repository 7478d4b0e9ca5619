"""Keys that several models take. A model inherits those that it needs."""

from collections.abc import Mapping
from typing import Self

from pydantic import model_validator

from fela.problem.materials.base import Material
from fela.problem.tables.table import Fraction, NonNegative


class WithCutoff(Material):
    """A material whose tension may be limited apart from its shear."""

    tension_cutoff: NonNegative | None = None
    """The largest tensile stress. Default: no limit but the model's own."""


class WithRu(Material):
    """A material whose pore pressure may be given as a ratio."""

    ru: Fraction | None = None
    """The pore pressure, as a share of the weight of ground in the
    [column above](water.md#the-column-above-a-point). It replaces the water table's in this material."""


class WithCohesion(Material):
    """A material with a cohesion, which may grow with depth."""

    cohesion: NonNegative = 0.0
    """The cohesion (stress)."""
    cohesion_gradient: NonNegative = 0.0
    """The cohesion gained with depth: c(y) = `cohesion` + gradient × (`cohesion_datum` − y) below that."""

    @model_validator(mode="after")
    def _has_datum(self) -> Self:
        if self.cohesion_gradient and self.cohesion_datum is None:
            raise ValueError("'cohesion_gradient' needs 'cohesion_datum', the level where it starts")
        return self

    @property
    def idle_keys(self) -> list[str]:
        return [] if self.cohesion_gradient else ["cohesion_gradient"]

    def strength_words(self) -> Mapping[str, object]:
        words = f"{self.cohesion:g}"
        if self.cohesion_gradient:
            words += f" + {self.cohesion_gradient:g} × depth below y = {self.cohesion_datum:g}"
        return {"c = {}": words}
