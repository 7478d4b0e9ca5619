"""What the criteria with a smooth, concave envelope of Mohr's circles have in common.

The programs take chords of the curve for a lower bound, and tangents for an upper one. The checker tests the
curve itself. A point on it is named by a `log`, which runs from the tip, in tension, towards compression.
"""

import math
from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fela.base.arrays import Array
from fela.problem.criteria.base import Criterion, PlasticFlow, Surface
from fela.problem.criteria.envelope import Envelope, share_in_use
from fela.problem.criteria.mohr_coulomb import MohrCoulomb, mohr_circle

# A chord that spans d in the log is within about this times d² of the curve.
_SAG = 0.03
# With no stress to go by, each point has up to so many knots.
_KNOTS = 32
# With one, it has four each way: at these multiples of the step that its loss allows, plus these distances.
# The outer ones leave room for the stress to be far from what was expected.
_STEPS, _DISTANCES = np.array([0.5, 1.7, 3, 3]), np.array([0, 0.05, 0.5, 2.2])
_LONGEST_STEP = 0.5
# Knots are centred no further than this under the likely logs, where they would all crowd at the tip.
_UNLIKELY = math.log(20 / 3)


@dataclass(frozen=True)
class CurvedCriterion(Criterion):
    """A curve whose shear strength is divided by `factor`. If it `parts`, its slip lines carry no tension.

    The cohesion that it is given stands for its own `intercept`, and any more is added to the envelope.
    """

    factor: float
    parts: bool
    curved = True

    @property
    @abstractmethod
    def tension(self) -> float:
        """The largest tensile stress."""

    @property
    @abstractmethod
    def intercept(self) -> float:
        """The shear strength at no normal stress."""

    @property
    @abstractmethod
    def _range(self) -> tuple[float, float]:
        """The logs that a flow may be normal to. The last is far above any stress, but keeps power finite."""

    @property
    @abstractmethod
    def _likely(self) -> tuple[float, float]:
        """The logs between which a body's stresses are likely to touch the curve."""

    @abstractmethod
    def _curve(self, log: Array) -> tuple[Array, Array, Array]:
        """The normal pressure, the shear strength and the slope, at each log."""

    @abstractmethod
    def _at_slope(self, slope: Array) -> Array:
        """The log at which the curve has each slope, before it is divided by the factor."""

    @abstractmethod
    def _nearest(self, stress: Array, cohesion: Array) -> Array:
        """The log at which each stress's circle is nearest to the curve, or furthest over it."""

    @abstractmethod
    def _least(self, power: Callable[[Array], Array], tension: float, cohesion: Array, circle: bool) -> Array:
        """The least `power` of any log. It is where a cut-off at this tension takes over from the curve."""

    @abstractmethod
    def _inside(self, logs: Array) -> Criterion:
        """Cones that are inside the curve, and touch it at these logs."""

    def _tangent(self, log: Array, cohesion: Array) -> tuple[Array, Array]:
        """The slope and the intercept of the tangent at each log."""
        pressure, shear, slope = self._curve(log)
        return slope, shear - pressure * slope + (cohesion - self.intercept)

    def _overlap(self, stress: Array, cohesion: Array) -> Callable[[Array], Array]:
        """How far each stress's circle reaches over the tangent at a log."""
        centre, radius = mohr_circle(stress)

        def beyond(log: Array) -> Array:
            slope, intercept = self._tangent(log, cohesion)
            return radius + (centre * slope - intercept) / np.hypot(1, slope)

        return beyond

    def near(self, stress: Array | None, side: int, loss: float) -> Criterion:
        logs = self._knots(stress, loss)
        return self._inside(logs) if side < 0 else self._outside(logs)

    def _outside(self, logs: Array) -> Criterion:
        """The tangents at these logs, and a cut-off."""
        pressures, shears, slopes = self._curve(logs)
        cutoff = 0.0 if self.parts else self.tension
        return Envelope(slopes, shears - pressures * slopes - self.intercept, cutoff)

    def _knots(self, stress: Array | None, loss: float) -> Array:
        """[point, knot], or [knot] with no stress: the logs at which the cones touch the curve."""
        low, high = self._likely
        if stress is None:
            count = 2 + int((high - low) * math.sqrt(_SAG / (loss + 1e-9)))
            return np.linspace(low, high, min(count, _KNOTS))
        spans = _STEPS * min(math.sqrt(loss / _SAG), _LONGEST_STEP) + _DISTANCES
        centres = self._nearest(stress, np.array(self.intercept))
        centres = centres.clip(low - _UNLIKELY, self._range[1] - spans[-1])
        return centres[:, None] + np.append(-spans[::-1], spans)

    def _chords(self, tip: tuple[float, float], logs: Array, cutoff: float | None) -> Envelope:
        """The chords from the `tip`'s pressure and shear through each log, and a level line past the last."""
        first = [(0, 0)] * (logs.ndim - 1) + [(1, 0)]
        pressures, shears = (
            np.pad(each, first, constant_values=start)
            for each, start in zip(self._curve(logs)[:2], tip, strict=True)
        )
        slopes = np.diff(shears, append=shears[..., -1:]) / np.diff(pressures, append=np.inf)
        return Envelope(slopes, shears - pressures * slopes - self.intercept, 0.0 if self.parts else cutoff)

    def surfaces(self) -> list[Surface]:
        return self.near(None, -1, 0.0).surfaces()

    def slip_surfaces(self) -> list[Surface]:
        return self.near(None, 1, 0.0).slip_surfaces()

    def flow(self, strain: Array, cohesion: Array) -> PlasticFlow:
        x, y, shear = np.moveaxis(strain, -1, 0)
        return self._flow(x + y, np.hypot(x - y, shear), cohesion, circle=True)

    def slip_flow(self, jump: Array, cohesion: Array) -> PlasticFlow:
        return self._flow(jump[..., 0], np.abs(jump[..., 1]), cohesion, circle=False)

    def _flow(self, dilation: Array, shear: Array, cohesion: Array, circle: bool) -> PlasticFlow:
        """Any tangent that dilates no more than the rate, with the cut-off for the rest, bounds the power.

        So the power is never too low, however well `_least` finds the best.
        """
        tension = 0.0 if self.parts and not circle else self.tension

        def limit(log: Array) -> tuple[Array, Array]:
            """A tangent's dilation and dissipation, for a unit of shear."""
            slope, intercept = self._tangent(log, cohesion)
            scale = np.hypot(1, slope) if circle else 1
            return slope / scale, intercept / scale

        lacking = np.maximum(limit(np.array(self._range[1]))[0] * shear - dilation, 0)
        dilation = dilation + lacking
        across = np.sqrt((shear**2 - dilation**2).clip(0)) if circle else shear
        slope = self.factor * dilation / np.maximum(across, 1e-12 * dilation + 1e-300)
        normal = self._at_slope(slope).clip(*self._range)

        def power(log: Array) -> Array:
            rate, strength = limit(np.maximum(log, normal))
            share = np.minimum((shear - dilation).clip(0) / (1 - rate + 1e-300), shear) if circle else shear
            return share * strength + tension * (dilation - share * rate)

        return PlasticFlow(self._least(power, tension, cohesion, circle), lacking)

    def parting(self) -> Criterion:
        return replace(self, parts=True)

    def utilisation(self, stress: Array, cohesion: Array) -> Array:
        return share_in_use(stress, self.excess(stress, cohesion))

    def reduced(self, factor: float) -> Criterion:
        return replace(self, factor=self.factor * factor)

    def recession(self) -> Criterion:
        # The slope falls to nothing, so only an even pressure can grow without limit.
        return MohrCoulomb(0.0, 0.0)
