"""How much water ground holds under suction, and how well it then conducts."""

from typing import Annotated, Literal, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from fela.base.arrays import Array
from fela.problem.tables.table import Fraction, Keyword, Positive, Table

# With n under 2, Mualem's permeability has no finite slope at saturation, which stops Newton's method. So its
# logarithm runs straight up to a suction of this over `alpha`.
_BRIDGE = 0.02
# Ground that is drier still keeps this logarithm of its permeability, so that no equation underflows.
_TIGHTEST = -40.0


class Wetness(NamedTuple):
    """The effective saturation, the logarithm of the relative permeability, and their slopes in head."""

    saturation: Array
    capacity: Array
    logarithm: Array
    steepness: Array


class Retention(Table):
    """A [retention curve](time.md#unsaturated-ground) gives the water content at each suction head s."""

    model: Annotated[Literal["van-genuchten", "exponential"], Keyword] = "van-genuchten"
    """The effective saturation is (1 + (α s)ⁿ)^(1/n − 1), with Mualem's permeability; or both are
    exp(−α s).
    """
    alpha: Positive
    """α, per length of head. Multiply one that is per unit of pressure by the water's unit weight."""
    n: Annotated[Positive, Field(ge=1.01, le=20)] | None = None
    """Van Genuchten's exponent, which is over 1."""
    saturated: Fraction
    """The water content when saturated, as a share of the whole volume."""
    residual: Fraction = 0.0
    """The water content that no suction removes."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.n is None) == (self.model == "van-genuchten"):
            raise ValueError(f"model '{self.model}' {'would ignore' if self.n else 'needs'} 'n'")
        if self.residual >= self.saturated:
            raise ValueError("'residual' must be under 'saturated'")
        return self

    def saturation(self, suction: Array) -> Array:
        scaled = self.alpha * suction
        return (1 + scaled**self.n) ** (1 / self.n - 1) if self.n else np.exp(-scaled)

    def suction(self, saturation: Array) -> Array:
        """The inverse, for a saturation over 0 and up to 1."""
        if self.n is None:
            return -np.log(saturation) / self.alpha
        return np.expm1(np.log(saturation) * self.n / (1 - self.n)) ** (1 / self.n) / self.alpha

    def wetness(self, pressure: Array) -> Wetness:
        """At each pressure head. At zero, the slopes are those of saturated ground."""
        scaled, dry = np.maximum(-self.alpha * pressure, 1e-12), pressure < 0
        if self.n is None:
            saturation = capacity = np.exp(logarithm := np.maximum(-scaled, _TIGHTEST))
            steepness = np.ones_like(scaled)
        else:
            power, m = scaled**self.n, 1 - 1 / self.n
            saturation = (1 + power) ** -m
            capacity = (self.n - 1) * power / (scaled * (1 + power)) * saturation
            start = np.maximum(scaled, _BRIDGE * (self.n < 2))
            logarithm, steepness = _mualem(start, self.n)
            steepness = np.where(scaled < start, -logarithm / start, steepness)
            logarithm = logarithm * (scaled / start)
        return Wetness(
            np.where(dry, saturation, 1.0),
            self.alpha * capacity * dry,
            np.maximum(logarithm, _TIGHTEST) * dry,
            self.alpha * steepness * (dry & (logarithm > _TIGHTEST)),
        )


def _mualem(scaled: Array, n: float) -> tuple[Array, Array]:
    """The logarithm of the relative permeability at each α s, and how fast it falls."""
    power, m = scaled**n, 1 - 1 / n
    filled = -np.expm1(-m * np.log1p(1 / power))
    slope = (n - 1) / (scaled * (1 + power)) * (power / 2 + 2 * (1 - filled) / filled)
    return 2 * np.log(filled) - m / 2 * np.log1p(power), slope
