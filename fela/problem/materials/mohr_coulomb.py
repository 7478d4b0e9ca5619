"""Ground with a cohesion and a friction angle."""

import math
from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fela.problem.criteria import coulomb_in
from fela.problem.materials.shared_keys import WithCohesion, WithCutoff, WithRu
from fela.problem.materials.strength import PartialFactors, Strength
from fela.problem.tables.table import Keyword, NonNegative, Positive


class MohrCoulombMaterial(WithRu, WithCutoff, WithCohesion):
    """τ = c + σ′ tan φ. With friction it is drained, and pore pressure weakens it. With none it is undrained,
    and is analysed in total stress."""

    label = "Mohr–Coulomb"
    planes = "strain", "axisymmetric", "solid"
    takes_cycles = flows_past_piles = True

    model: Literal["mohr-coulomb"] = "mohr-coulomb"
    friction_angle: Annotated[NonNegative, Field(lt=90)] = 0.0
    """The friction angle φ (degrees)."""
    dilation_angle: NonNegative | None = None
    """The dilation angle (degrees). Under φ, Davis's reduction is applied, and the result is an estimate with
    no bounds. Default: `friction_angle`."""
    suction: Annotated[Literal["none", "saturation"], Keyword] | NonNegative = "none"
    """What [suction](time.md#suction) adds to its strength: nothing; its product with the effective
    `saturation`, as effective stress; or itself times the tangent of this angle φb (degrees)."""
    suction_cap: Positive | None = None
    """The most suction that counts (stress). Default: unlimited."""

    @model_validator(mode="after")
    def _sucks_no_more(self) -> Self:
        if self.has_suction and not self.friction_angle:
            raise ValueError("'suction' needs a 'friction_angle', since without one it is in total stress")
        if isinstance(self.suction, float) and self.suction > self.friction_angle:
            raise ValueError("the angle in 'suction' can't exceed 'friction_angle'")
        if self.suction_cap and not self.has_suction:
            raise ValueError("'suction_cap' needs 'suction'")
        return self

    @model_validator(mode="after")
    def _dilates_no_more(self) -> Self:
        if (self.dilation_angle or 0) > self.friction_angle:
            raise ValueError("'dilation_angle' can't exceed 'friction_angle'")
        return self

    @property
    def drained(self) -> bool:
        return self.friction_angle > 0

    @property
    def associated(self) -> bool:
        return self.dilation_angle is None or self.dilation_angle == self.friction_angle

    @property
    def fluid(self) -> bool:
        return bool(self.unit_weight) and not (self.cohesion or self.friction_angle or self.cohesion_gradient)

    def strength(self, plane: str, factors: PartialFactors, spatial: bool = False) -> Strength:
        share = 1.0 if self.associated else self._davis_share
        friction = share * math.tan(math.radians(self.friction_angle)) / factors.friction
        angle = self.friction_angle if isinstance(self.suction, str) else self.suction
        suction = self.has_suction * share * math.tan(math.radians(angle)) / factors.friction
        share /= factors.cohesion if self.drained else factors.on_undrained
        return Strength(
            coulomb_in(plane, spatial)(friction, self.tension_cutoff),
            share * self.cohesion,
            share * self.cohesion_gradient,
            self.cohesion_datum or 0.0,
            suction=suction,
        )

    @property
    def _davis_share(self) -> float:
        """The share of c and tan φ that acts on a slip line of ground which dilates less (Davis, 1968)."""
        friction, dilation = math.radians(self.friction_angle), math.radians(self.dilation_angle or 0.0)
        return math.cos(dilation) * math.cos(friction) / (1 - math.sin(dilation) * math.sin(friction))

    def strength_words(self) -> Mapping[str, object]:
        angles = {"φ = {:g}°": self.friction_angle or None, "ψ = {:g}°": self.dilation_angle}
        return {**super().strength_words(), **angles}
