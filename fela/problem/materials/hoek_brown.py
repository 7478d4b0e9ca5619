"""A rock mass with the generalised Hoek–Brown strength.

In compression σ₁ − σ₃ = ucs × uᵃ, with u = mb σ₃ / ucs + s. Balmer's formulas give the Mohr envelope's point
and tangent at each u, and the curve's log is ln u.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from fela.base.arrays import Array
from fela.problem.criteria import Criterion, CurvedCriterion
from fela.problem.criteria.mohr_coulomb import mohr_circle
from fela.problem.materials.shared_keys import WithRu
from fela.problem.materials.strength import PartialFactors, Strength
from fela.problem.tables.table import Fraction, NonNegative, Positive

# A confining pressure is likely to be under this times the intact strength.
_LIKELY = 10
# The curve is searched up to this times the intact strength, and no greater pressure is admitted.
_GREATEST = 1e4
# It is searched on a grid, whose step is then halved until a smooth peak is known to rounding.
_GRID, _HALVINGS = 40, 22


class HoekBrownMaterial(WithRu):
    """A drained rock mass with the generalised Hoek–Brown strength. Its shear strength is divided by F, and
    by the greater of the partial factors on cohesion and friction. It is for `limit` and `safety`, in plane
    strain."""

    label = "Hoek–Brown"

    model: Literal["hoek-brown"] = "hoek-brown"
    ucs: Positive
    """The uniaxial compressive strength of the intact rock (stress)."""
    gsi: Annotated[NonNegative, Field(le=100)]
    """The geological strength index."""
    mi: Positive
    """The constant of the intact rock."""
    disturbance: Fraction = 0.0
    """The disturbance factor D."""

    @property
    def drained(self) -> bool:
        return True

    def strength(self, plane: str, factors: PartialFactors, spatial: bool = False) -> Strength:
        rock = HoekBrown(
            ucs=self.ucs,
            mb=self.mi * math.exp((self.gsi - 100) / (28 - 14 * self.disturbance)),
            s=math.exp((self.gsi - 100) / (9 - 3 * self.disturbance)),
            a=0.5 + (math.exp(-self.gsi / 15) - math.exp(-20 / 3)) / 6,
            factor=factors.on_curves,
            parts=False,
        )
        return Strength(rock, rock.intercept)

    def strength_words(self) -> Mapping[str, object]:
        return {
            "UCS = {:g}": self.ucs,
            "GSI = {:g}": self.gsi,
            "mi = {:g}": self.mi,
            "D = {:g}": self.disturbance or None,
        }


@dataclass(frozen=True)
class HoekBrown(CurvedCriterion):
    """The Mohr envelope of σ₁ − σ₃ = ucs × (mb σ₃ / ucs + s)ᵃ."""

    ucs: float
    mb: float
    s: float
    a: float

    @property
    def tension(self) -> float:
        return self.s * self.ucs / self.mb

    @cached_property
    def intercept(self) -> float:
        # It is slow to load, and every run would pay for that.
        from scipy.optimize import brentq

        unloaded = brentq(lambda log: self._curve(log)[0], *self._range, xtol=1e-14)
        return float(self._curve(np.array(unloaded))[1])

    @property
    def friction(self) -> float:  # type: ignore[override]
        """The slope at a confining pressure of the rock mass's own uniaxial strength."""
        return float(self._curve(np.log(self.s + self.mb * self.s**self.a))[2])

    @cached_property
    def _range(self) -> tuple[float, float]:
        return math.log(1e-9 * self.s), math.log(self.s + _GREATEST * self.mb)

    @property
    def _likely(self) -> tuple[float, float]:
        return math.log(self.s / 3), math.log(self.s + _LIKELY * self.mb)

    def _curve(self, log: Array) -> tuple[Array, Array, Array]:
        u, span = np.exp(log), self.ucs * np.exp(self.a * log)
        # This is dσ₁ / dσ₃ − 1.
        more = self.a * self.mb * span / (self.ucs * u)
        root = np.sqrt(1 + more)
        pressure = (u - self.s) * self.ucs / self.mb + span / (2 + more)
        return pressure, span * root / (2 + more) / self.factor, more / (2 * root) / self.factor

    def _at_slope(self, slope: Array) -> Array:
        more = 2 * slope * (slope + np.hypot(1, slope))
        return np.log(more / (self.a * self.mb) + 1e-300) / (self.a - 1)

    def _greatest(self, measure: Callable[[Array], Array]) -> tuple[Array, Array]:
        """Each point's greatest measure along the curve, and the log where it is."""
        grid, step = np.linspace(*self._range, _GRID, retstep=True)
        values = np.array([measure(each) for each in grid])
        best, at = values.max(axis=0), grid[values.argmax(axis=0)]
        for _ in range(_HALVINGS):
            step /= 2
            for trial in ((at - step).clip(*self._range), (at + step).clip(*self._range)):
                better = (found := measure(trial)) > best
                best, at = np.where(better, found, best), np.where(better, trial, at)
        return best, at

    def _nearest(self, stress: Array, cohesion: Array) -> Array:
        return self._greatest(self._overlap(stress, cohesion))[1]

    def _least(self, power: Callable[[Array], Array], tension: float, cohesion: Array, circle: bool) -> Array:
        return -self._greatest(lambda log: -power(log))[0]

    def _inside(self, logs: Array) -> Criterion:
        return self._chords((-self.tension, 0.0), logs, None)

    def excess(self, stress: Array, cohesion: Array) -> Array:
        centre, radius = mohr_circle(stress)
        ends = centre + radius - self.tension, -centre - _GREATEST * self.ucs
        return np.max([self._greatest(self._overlap(stress, cohesion))[0], *ends], axis=0)

    def slip_excess(self, traction: Array, cohesion: Array) -> Array:
        normal, shear = traction[..., 0], np.abs(traction[..., 1])

        def beyond(log: Array) -> Array:
            slope, intercept = self._tangent(log, cohesion)
            return (shear + normal * slope - intercept) / np.hypot(1, slope)

        ends = normal - self.tension * (not self.parts), -normal - _GREATEST * self.ucs
        return np.max([self._greatest(beyond)[0], *ends], axis=0)
