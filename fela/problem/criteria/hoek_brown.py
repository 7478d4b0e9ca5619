"""The generalised Hoek–Brown criterion, whose shear strength is divided by a factor.

In compression σ₁ − σ₃ = ucs × uᵃ, with u = mb σ₃ / ucs + s. Balmer's formulas give the Mohr envelope's point
and tangent at each u. The programs take chords or tangents of it. The checker searches the curve itself.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.optimize import brentq

from fela.base.arrays import Array
from fela.problem.criteria.base import Criterion, Flow, Surface
from fela.problem.criteria.envelope import Envelope, share_in_use
from fela.problem.criteria.mohr_coulomb import MohrCoulomb, mohr_circle

# A chord that spans d in ln u is within about this times d² of the curve.
_SAG = 0.03
# With no stress to go by, up to so many knots run from tension up to the second times the intact strength.
_KNOTS, _LIKELY = 32, 10
# The curve is searched up to this times the intact strength, and no greater pressure is admitted.
_GREATEST = 1e4


@dataclass(frozen=True)
class HoekBrown(Criterion):
    """The cohesion that it is given stands for its own `intercept`, and any more is added to the envelope."""

    ucs: float
    mb: float
    s: float
    a: float
    factor: float = 1.0
    parts: bool = False
    curved = True

    @classmethod
    def of(cls, ucs: float, gsi: float, mi: float, disturbance: float) -> "HoekBrown":
        mb, s = (
            mi * math.exp((gsi - 100) / (28 - 14 * disturbance)),
            math.exp((gsi - 100) / (9 - 3 * disturbance)),
        )
        return cls(ucs, mb, s, 0.5 + (math.exp(-gsi / 15) - math.exp(-20 / 3)) / 6)

    @property
    def tension(self) -> float:
        return self.s * self.ucs / self.mb

    def _curve(self, log: Array) -> tuple[Array, Array, Array]:
        """The normal pressure, the shear strength and the slope, at each ln u."""
        u, span = np.exp(log), self.ucs * np.exp(self.a * log)
        more = self.a * self.mb * span / (self.ucs * u)
        root = np.sqrt(1 + more)
        pressure = (u - self.s) * self.ucs / self.mb + span / (2 + more)
        return pressure, span * root / (2 + more) / self.factor, more / (2 * root) / self.factor

    @cached_property
    def _range(self) -> tuple[float, float]:
        return math.log(1e-9 * self.s), math.log(self.s + _GREATEST * self.mb)

    @cached_property
    def _unloaded(self) -> Array:
        """The ln u at which the normal stress is zero."""
        return np.array(brentq(lambda log: self._curve(log)[0], *self._range, xtol=1e-14))

    @property
    def intercept(self) -> float:
        return float(self._curve(self._unloaded)[1])

    @property
    def friction(self) -> float:  # type: ignore[override]
        return float(self._curve(np.log(self.s + self.mb * self.s**self.a))[2])

    def _tangent(self, log: Array, cohesion: Array) -> tuple[Array, Array]:
        """Its slope and its intercept."""
        pressure, shear, slope = self._curve(log)
        return slope, shear - pressure * slope + (cohesion - self.intercept)

    def _greatest(self, measure: Callable[[Array], Array]) -> tuple[Array, Array]:
        """Each point's greatest measure along the curve, and the ln u where it is."""
        grid, step = np.linspace(*self._range, 40, retstep=True)
        values = np.array([measure(each) for each in grid])
        best, at = values.max(axis=0), grid[values.argmax(axis=0)]
        for _ in range(22):
            step /= 2
            for trial in ((at - step).clip(*self._range), (at + step).clip(*self._range)):
                better = (found := measure(trial)) > best
                best, at = np.where(better, found, best), np.where(better, trial, at)
        return best, at

    def _circle_excess(self, stress: Array, cohesion: Array) -> tuple[Array, Array]:
        centre, radius = mohr_circle(stress)

        def beyond(log: Array) -> Array:
            slope, intercept = self._tangent(log, cohesion)
            return radius + (centre * slope - intercept) / np.hypot(1, slope)

        return self._greatest(beyond)

    def near(self, stress: Array | None, side: int, loss: float) -> Criterion:
        if stress is None:
            low, high = math.log(self.s / 3), math.log(self.s + _LIKELY * self.mb)
            logs = np.linspace(
                low, high, min(2 + int((high - low) * math.sqrt(_SAG / (loss + 1e-9))), _KNOTS)
            )
        else:
            step = min(math.sqrt(loss / _SAG), 0.5)
            spans = np.array([0.5, 1.7, 3, 3]) * step + [0, 0.05, 0.5, 2.2]
            centres = self._circle_excess(stress, np.array(self.intercept))[1]
            low, high = math.log(self.s / 20), self._range[1] - spans[-1]
            logs = centres.clip(low, high)[:, None] + np.append(-spans[::-1], spans)
        pressures, shears, slopes = self._curve(logs)
        if side < 0:
            pad = [(0, 0)] * (logs.ndim - 1) + [(1, 0)]
            pressures, shears = np.pad(pressures, pad, constant_values=-self.tension), np.pad(shears, pad)
            slopes = np.diff(shears, append=shears[..., -1:]) / np.diff(pressures, append=np.inf)
        cutoff = 0.0 if self.parts else None if side < 0 else self.tension
        return Envelope(slopes, shears - pressures * slopes - self.intercept, cutoff)

    def surfaces(self) -> list[Surface]:
        return self.near(None, -1, 0.0).surfaces()

    def slip_surfaces(self) -> list[Surface]:
        return self.near(None, 1, 0.0).slip_surfaces()

    def excess(self, stress: Array, cohesion: Array) -> Array:
        centre, radius = mohr_circle(stress)
        ends = centre + radius - self.tension, -centre - _GREATEST * self.ucs
        return np.max([self._circle_excess(stress, cohesion)[0], *ends], axis=0)

    def slip_excess(self, traction: Array, cohesion: Array) -> Array:
        normal, shear = traction[..., 0], np.abs(traction[..., 1])

        def beyond(log: Array) -> Array:
            slope, intercept = self._tangent(log, cohesion)
            return (shear + normal * slope - intercept) / np.hypot(1, slope)

        ends = normal - self.tension * (not self.parts), -normal - _GREATEST * self.ucs
        return np.max([self._greatest(beyond)[0], *ends], axis=0)

    def flow(self, strain: Array, cohesion: Array) -> Flow:
        x, y, shear = np.moveaxis(strain, -1, 0)
        return self._flow(x + y, np.hypot(x - y, shear), cohesion, circle=True)

    def slip_flow(self, jump: Array, cohesion: Array) -> Flow:
        return self._flow(jump[..., 0], np.abs(jump[..., 1]), cohesion, circle=False)

    def _flow(self, dilation: Array, shear: Array, cohesion: Array, circle: bool) -> Flow:
        """Any tangent that dilates no more than the rate, with the cut-off for the rest, bounds the power."""
        tip = 0.0 if self.parts and not circle else self.tension

        def limit(log: Array) -> tuple[Array, Array]:
            slope, intercept = self._tangent(log, cohesion)
            scale = np.hypot(1, slope) if circle else 1
            return slope / scale, intercept / scale

        lacking = np.maximum(limit(np.array(self._range[1]))[0] * shear - dilation, 0)
        dilation = dilation + lacking
        across = np.sqrt((shear**2 - dilation**2).clip(0)) if circle else shear
        slope = self.factor * dilation / np.maximum(across, 1e-12 * dilation + 1e-300)
        more = 2 * slope * (slope + np.hypot(1, slope))
        normal = (np.log(more / (self.a * self.mb) + 1e-300) / (self.a - 1)).clip(*self._range)

        def saving(log: Array) -> Array:
            rate, strength = limit(np.maximum(log, normal))
            share = np.minimum((shear - dilation).clip(0) / (1 - rate + 1e-300), shear) if circle else shear
            return -share * strength - tip * (dilation - share * rate)

        return Flow(-self._greatest(saving)[0], lacking)

    def parting(self) -> Criterion:
        return replace(self, parts=True)

    def utilisation(self, stress: Array, cohesion: Array) -> Array:
        return share_in_use(stress, self.excess(stress, cohesion))

    def reduced(self, factor: float) -> Criterion:
        return replace(self, factor=self.factor * factor)

    def recession(self) -> Criterion:
        return MohrCoulomb(0.0, 0.0)
