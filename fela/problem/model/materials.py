"""Materials, and the partial factors that turn their strengths into design values."""

import math
from dataclasses import dataclass, replace
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import AfterValidator, Field, field_validator, model_validator

from fela.problem.criteria import (
    AnisotropicTresca,
    Criterion,
    Envelope,
    HoekBrown,
    MohrCoulomb,
    PlaneStressMises,
    Rigid,
    SpatialMises,
    SpatialMohrCoulomb,
)
from fela.problem.model.elasticity import Orthotropic, isotropic
from fela.problem.model.envelopes import hull_of, nearly_concave, sags
from fela.problem.model.table import Fraction, Keyword, NonNegative, Number, Pair, Positive, Table

_COHESIVE = {"cohesion", "cohesion_gradient", "tension_cutoff"}
_HISTORY = "ocr", "pop", "preconsolidation"
_STRENGTH_KEYS = {
    "mohr-coulomb": _COHESIVE | {"friction_angle", "dilation_angle", "ru"},
    "tresca": _COHESIVE,
    "von-mises": {"yield_stress"},
    "rigid": set(),
    "shansep": {"strength_ratio", "exponent", "minimum", "tension_cutoff", *_HISTORY},
    "hoek-brown": {"ucs", "gsi", "mi", "disturbance", "ru"},
    "envelope": {"points", "tension_cutoff", "ru"},
    "anisotropic-tresca": {"active", "passive", "shear"},
}
_REQUIRED = {
    "von-mises": ("yield_stress",),
    "shansep": ("strength_ratio",),
    "hoek-brown": ("ucs", "gsi", "mi"),
    "envelope": ("points",),
    "anisotropic-tresca": ("active", "passive", "shear"),
}
Model = Literal[
    "mohr-coulomb", "tresca", "von-mises", "rigid", "shansep", "hoek-brown", "envelope", "anisotropic-tresca"
]
# Each segment of an envelope is one more cone at every point.
_MOST_POINTS = 40


class PartialFactors(Table):
    """Strengths are divided by their factors, and loads multiplied.

    `undrained_strength` is for ground without friction, and is `cohesion` unless given.
    """

    cohesion: Positive = 1.0
    friction: Positive = 1.0
    undrained_strength: Positive | None = None
    unit_weight: Positive = 1.0
    fixed_loads: Positive = 1.0
    variable_loads: Positive = 1.0


@dataclass(frozen=True)
class Strength:
    """A material's strength as analysed: c(y) = cohesion + gradient × max(datum − y, 0)."""

    criterion: Criterion
    cohesion: float
    gradient: float
    datum: float


class Material(Table):
    """The strength, weight and elasticity of one kind of ground."""

    model: Annotated[Model, Keyword] = "mohr-coulomb"
    cohesion: NonNegative = 0.0
    friction_angle: Annotated[NonNegative, Field(lt=90)] = 0.0
    dilation_angle: NonNegative | None = None
    yield_stress: Positive | None = None
    unit_weight: NonNegative = 0.0
    saturated_weight: NonNegative | None = None
    cohesion_gradient: NonNegative = 0.0
    cohesion_datum: Number | None = None
    tension_cutoff: NonNegative | None = None
    ru: Fraction | None = None
    young: Positive | None = None
    poisson: Number | None = None
    orthotropic: Orthotropic | None = None
    expansion: Number | None = None
    permeability: NonNegative | tuple[Positive, Positive] | None = None
    b_bar: Fraction | None = None
    dry: str | None = None
    strength_ratio: Positive | None = None
    exponent: Fraction | None = None
    minimum: NonNegative = 0.0
    ocr: Annotated[Number, Field(ge=1)] = 1.0
    pop: NonNegative | None = None
    preconsolidation: Positive | None = None
    ucs: Positive | None = None
    gsi: Annotated[NonNegative, Field(le=100)] | None = None
    mi: Positive | None = None
    disturbance: Fraction = 0.0
    points: (
        Annotated[
            tuple[Pair, ...], Field(min_length=2, max_length=_MOST_POINTS), AfterValidator(nearly_concave)
        ]
        | None
    ) = None
    active: Positive | None = None
    passive: Positive | None = None
    shear: Positive | None = None

    @field_validator("poisson")
    @classmethod
    def _definite(cls, poisson: float | None) -> float | None:
        if poisson is not None and not -1 < poisson < 0.5:
            raise ValueError(
                "must lie strictly between -1 and 0.5, or the elastic energy isn't positive definite; "
                "0.49999 serves for incompressible ground"
            )
        return poisson

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for key in self.foreign_keys:
            if getattr(self, key) != type(self).model_fields[key].default:
                raise ValueError(f"model '{self.model}' would ignore '{key}'")
        for key in (key for key in _REQUIRED.get(self.model, ()) if getattr(self, key) is None):
            raise ValueError(f"model '{self.model}' needs '{key}'")
        history = [key for key in _HISTORY if getattr(self, key) != type(self).model_fields[key].default]
        if len(history) > 1:
            raise ValueError(f"give either '{history[0]}' or '{history[1]}'")
        if history and self.exponent is None:
            raise ValueError(f"'{history[0]}' needs an 'exponent'")
        if self.cohesion_gradient and self.cohesion_datum is None:
            raise ValueError("'cohesion_gradient' needs 'cohesion_datum', the level where it starts")
        if self.wet_weight < self.unit_weight:
            raise ValueError("'saturated_weight' is a total weight, so it can't be under 'unit_weight'")
        if (self.dilation_angle or 0) > self.friction_angle:
            raise ValueError("'dilation_angle' can't exceed 'friction_angle'")
        if self.orthotropic and (self.young is not None or self.poisson is not None):
            raise ValueError("give either 'orthotropic', or 'young' and 'poisson'")
        return self

    @property
    def foreign_keys(self) -> list[str]:
        """The keys of the other models."""
        return sorted(set().union(*_STRENGTH_KEYS.values()) - _STRENGTH_KEYS[self.model])

    @property
    def yields(self) -> bool:
        return self.model != "rigid"

    @property
    def follows_overburden(self) -> bool:
        return self.model == "shansep"

    @property
    def fluid(self) -> bool:
        strong = self.cohesion or self.friction_angle or self.cohesion_gradient
        return bool(self.unit_weight and self.model == "mohr-coulomb" and not strong)

    @property
    def flows_past_piles(self) -> bool:
        return self.model not in ("hoek-brown", "envelope", "anisotropic-tresca")

    @property
    def takes_cycles(self) -> bool:
        return self.flows_past_piles and not self.follows_overburden

    @property
    def planes(self) -> tuple[str, ...]:
        stress = ("stress",) * (self.model in ("von-mises", "rigid"))
        return ("strain", *("axisymmetric",) * self.flows_past_piles, *stress)

    @property
    def label(self) -> str:
        return "SHANSEP" if self.follows_overburden else self.model

    @property
    def idle_keys(self) -> list[str]:
        idle = ["cohesion_gradient"] * (not self.cohesion_gradient)
        return idle + ["ocr"] * bool(self.pop or self.preconsolidation) + self.foreign_keys

    def description(self) -> str:
        return self.label

    def remarks(self) -> list[str]:
        if self.points and (sag := sags(self.points).max()) > 1e-9:
            return [
                "points aren't quite concave, so the bounds are for a concave line that is "
                f"nowhere above them, and at most {100 * sag:.2g} % under them."
            ]
        return []

    @property
    def drained(self) -> bool:
        """Whether pore pressure acts. Ground without friction is analysed in total stress."""
        return self.friction_angle > 0 or self.model in ("hoek-brown", "envelope")

    def loose(self, cohesion: float = 0.0) -> bool:
        """Whether it has friction, and at most this strength without pressure."""
        return self.drained and self.strength("strain", PartialFactors()).cohesion <= cohesion

    @property
    def wet_weight(self) -> float:
        """The unit weight below the water table."""
        return self.unit_weight if self.saturated_weight is None else self.saturated_weight

    @property
    def associated(self) -> bool:
        return self.dilation_angle is None or self.dilation_angle == self.friction_angle

    @property
    def elasticity(self) -> Orthotropic | None:
        if self.young is None or self.poisson is None:
            return self.orthotropic
        return isotropic(self.young, self.poisson)

    def strength(self, plane: str, factors: PartialFactors, spatial: bool = False) -> Strength:
        """The strength after partial factors and, for a stated dilation angle, Davis's reduction.

        A `spatial` one depends on the stress out of the plane too.
        """
        if special := self._special(factors):
            return Strength(*special, 0.0, 0.0)
        friction = math.radians(self.friction_angle)
        dilation = friction if self.dilation_angle is None else math.radians(self.dilation_angle)
        davis = math.cos(dilation) * math.cos(friction) / (1 - math.sin(dilation) * math.sin(friction))
        share = 1.0 if self.associated else davis
        spatial |= plane == "axisymmetric"
        kind = (SpatialMises if self.yield_stress else SpatialMohrCoulomb) if spatial else MohrCoulomb
        criterion: Criterion = kind(share * math.tan(friction) / factors.friction, self.tension_cutoff)
        if self.model == "rigid":
            criterion = Rigid()
        elif plane == "stress":
            criterion = PlaneStressMises()
        share /= factors.cohesion if self.drained else factors.undrained_strength or factors.cohesion
        cohesion = self.yield_stress / math.sqrt(3) if self.yield_stress else self.cohesion
        return Strength(criterion, share * cohesion, share * self.cohesion_gradient, self.cohesion_datum or 0)

    def _special(self, factors: PartialFactors) -> tuple[Criterion, float] | None:
        """The criterion and the cohesion of a model that isn't a single circular cone."""
        # A curve has no cohesion and friction to tell apart, so the greater factor divides all of it.
        factor = max(factors.cohesion, factors.friction)
        if self.ucs and self.mi and self.gsi is not None:
            rock = HoekBrown.of(self.ucs, self.gsi, self.mi, self.disturbance)
            rock = replace(rock, factor=factor)
            return rock, rock.intercept
        if self.active and self.passive and self.shear:
            ellipse = (
                (self.active - self.passive) / 2 / self.shear,
                (self.active + self.passive) / 2 / self.shear,
            )
            return AnisotropicTresca(*ellipse), self.shear / (factors.undrained_strength or factors.cohesion)
        if not self.points:
            return None
        x, y = (hull_of(self.points) * [1, (1 - sags(self.points).max()) / factor]).T
        slopes = np.append(np.diff(y) / np.diff(x), 0)
        distinct = np.diff(slopes, prepend=np.inf) < -1e-9 * slopes[0]
        slopes, intercepts = (
            slopes[distinct],
            np.where(y - slopes * x > 1e-9 * y, y - slopes * x, 0)[distinct],
        )
        cohesion, friction = float(intercepts.min()), float(slopes[intercepts.argmin()])
        if not slopes[0]:
            return MohrCoulomb(0.0, self.tension_cutoff), cohesion
        return Envelope(slopes, intercepts - cohesion, self.tension_cutoff, friction), cohesion


AnyMaterial = Material
DEFAULTS = {key: field.default for key, field in Material.model_fields.items()}


def models_for(plane: str) -> str:
    return "'von-mises'"
