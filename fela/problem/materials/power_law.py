"""Ground whose strength is a power of the normal effective pressure: τ = a (σ′ + d)ᵇ + c.

A stress is admissible if its Mohr circle is under the curve, and nowhere beyond its tip at σ′ = −d. With
x = σ′ + d, the curve's log is ln x. For b < 1 the tangent at the tip is upright.

The circle that touches the curve at x has its centre at x + τ τ′. If c > 0 or b < ½, that centre first comes
towards the tip as x grows, and only then moves away. Circles of the first kind cross the curve elsewhere, so
every search here is among the second. Small circles are limited by the tip instead, as by a tension cut-off.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np
from pydantic import field_validator

from fela.base.arrays import Array
from fela.problem.criteria import Criterion, CurvedCriterion, Envelope, MohrCoulomb, Surface
from fela.problem.criteria.mohr_coulomb import mohr_circle
from fela.problem.materials.shared_keys import WithCutoff, WithRu
from fela.problem.materials.strength import PartialFactors, Strength
from fela.problem.tables.table import NonNegative, Positive

# The checker searches between these logs, which hold any stress in any units, and halves that to rounding.
_LOGS, _HALVINGS = (-140.0, 180.0), 56
# As shares of a body's typical stress: the likely values of x, and the most that a flow may be normal to.
_LIKELY, _GREATEST = (3e-3, 1e2), 1e5
# Up to about this power, circles come so near the tip that a chord from there would cut them.
_BLUNT = 0.6
# Knots that would be nearer the tip than any circle can touch are spread out by this much in the log.
_APART = 0.02
# The first tangent is this much nearer the tip than the first knot: about as far as the widest chord spans.
_NEARER = 2.0


class PowerLawMaterial(WithRu, WithCutoff):
    """τ = `a` (σ′ + `d`)^`b` + `c`, a drained envelope of Mohr's circles. It carries no more tension than
    `d`, whatever `c` is. τ is divided by F, and by the greater of the partial factors on cohesion and
    friction. It is for `limit` and `safety`, in plane strain."""

    label = "power law"

    model: Literal["power-law"] = "power-law"
    a: Positive
    """The coefficient (stress^(1 − b)), whose value therefore depends on the units."""
    b: Positive
    """The power, which is at most 1."""
    c: NonNegative = 0.0
    """The strength that is added at every pressure (stress)."""
    d: NonNegative = 0.0
    """The tension at which the curve starts (stress)."""

    @field_validator("b")
    @classmethod
    def _concave(cls, power: float) -> float:
        if power > 1:
            raise ValueError("can't exceed 1: an envelope that steepens isn't convex, and gives no bounds")
        return power

    @property
    def drained(self) -> bool:
        return True

    def strength(self, plane: str, factors: PartialFactors, spatial: bool = False) -> Strength:
        cutoff = self.d if self.tension_cutoff is None else min(self.d, self.tension_cutoff)
        curve = PowerLaw(factors.on_curves, False, self.a, self.b, self.c, self.d, cutoff)
        if self.b < 1:
            return Strength(curve, curve.intercept)
        # A cut-off at the apex of a straight line would add nothing but cones.
        line = MohrCoulomb(self.a / curve.factor, cutoff if self.c or cutoff < self.d else None)
        return Strength(line, curve.intercept)

    def remarks(self) -> Iterator[str]:
        if (self.tension_cutoff or 0) > self.d:
            yield f"tension_cutoff has no effect, since a power law's tension stops at d = {self.d:g}."

    def strength_words(self) -> Mapping[str, object]:
        pressure = f"(σ′ + {self.d:g})" if self.d else "σ′"
        return {"τ = {}": f"{self.a:g} {pressure}^{self.b:g}" + f" + {self.c:g}" * bool(self.c)}


@dataclass(frozen=True)
class PowerLaw(CurvedCriterion):
    """|τ| ≤ (a xᵇ + c) / factor for b < 1, with no tension over `cutoff`, which is at most d.

    The law has no stress of its own to place its knots by, so it is told the `typical` one of its body.
    """

    a: float
    b: float
    c: float
    d: float
    cutoff: float
    typical: float = field(default=0.0, kw_only=True)

    def about(self, stress: float) -> Criterion:
        return replace(self, typical=stress)

    @property
    def tension(self) -> float:
        return self.cutoff

    @property
    def intercept(self) -> float:
        return float(self.a * self.d**self.b + self.c) / self.factor

    @property
    def friction(self) -> float:  # type: ignore[override]
        """The slope of the chord from no pressure to the typical one."""
        gain = self.a * ((self.typical + self.d) ** self.b - self.d**self.b) / self.factor
        return float(gain / self.typical) if self.typical else 0.0

    @property
    def crumbles(self) -> bool:
        """A circle from the tip rises as √x, so a small one fits under the curve if b ≤ ½."""
        return self.b > 0.5

    @property
    def narrows(self) -> bool:  # type: ignore[override]
        """Lines between circles, unlike chords of the curve, don't stay inside it as both are divided."""
        return self.b > _BLUNT

    def _curve(self, log: Array) -> tuple[Array, Array, Array]:
        x, rise = np.exp(log), self.a * np.exp(self.b * log) / self.factor
        return x - self.d, rise + self.c / self.factor, self.b * rise / x

    def _at_slope(self, slope: Array) -> Array:
        return np.log(slope / (self.a * self.b) + 1e-300) / (self.b - 1)

    def _circle(self, log: Array, cohesion: Array | float) -> tuple[Array, Array, Array]:
        """The x of both ends of the circle that touches at each log, and whether it moves on with that."""
        (_, rise, slope), x = replace(self, c=0.0)._curve(log), np.exp(log)
        added = np.maximum(self.c / self.factor + (cohesion - self.intercept), 0)
        onwards = 1 + slope**2 * (2 - 1 / self.b) > added * slope * (1 - self.b) / x
        lean = slope + np.hypot(1, slope)
        return x - (rise + added) / lean, x + (rise + added) * lean, onwards

    def _first(self, past: Callable[[Array, Array], Array], cohesion: Array | float) -> Array:
        """The least log whose circle moves on, and has ends that are `past` some mark."""
        low, high = map(np.array, _LOGS)
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            near, far, onwards = self._circle(middle, cohesion)
            found = onwards & past(near, far)
            low, high = np.where(found, low, middle), np.where(found, middle, high)
        return high

    def _nearest(self, stress: Array, cohesion: Array) -> Array:
        centre = self.d - mohr_circle(stress)[0]
        return self._first(lambda near, far: near + far > 2 * centre, cohesion)

    def _least(self, power: Callable[[Array], Array], tension: float, cohesion: Array, circle: bool) -> Array:
        cut = self.d - tension
        if circle:
            return power(self._first(lambda near, _: near > cut, cohesion))
        return power(np.array(math.log(cut) if cut else _LOGS[0]))

    @cached_property
    def _corner(self) -> Array:
        """The log at which the largest circle from the tip touches the curve."""
        return self._first(lambda near, _: near > 0, self.intercept)

    @property
    def _scale(self) -> float:
        """The typical value of x."""
        return max(self.typical + self.d, self.intercept) or 1.0

    @property
    def _range(self) -> tuple[float, float]:
        return _LOGS[0], math.log(_GREATEST * self._scale)

    @property
    def _likely(self) -> tuple[float, float]:
        low, high = (share * self._scale for share in _LIKELY)
        # A free surface is at x = d, so the knots reach past that unless it is negligible.
        return math.log(np.clip(self.d / 3 or low, 1e-3 * low, low)), math.log(high)

    def _outside(self, logs: Array) -> Criterion:
        """One more tangent, nearer the tip, answers the chord from there."""
        return super()._outside(np.concatenate([logs[..., :1] - _NEARER, logs], axis=-1))

    def _inside(self, logs: Array) -> Criterion:
        chords = self._chords((-self.d, self.c / self.factor), logs, self.cutoff)
        if self.b > _BLUNT:
            return chords
        # The far end of the largest circle is concave in its near end, so lines between circles are safe.
        logs = np.maximum(logs, self._corner + _APART * np.arange(1, 1 + logs.shape[-1]))
        logs = np.insert(logs, 0, self._corner, axis=-1)
        near, far, _ = self._circle(logs, self.intercept)
        if self.crumbles and not self.c:
            near[..., 0] = far[..., 0] = 0
        # Along each line, far = ratio × near + a constant. The last line is level.
        ratios = np.diff(far) / np.maximum(np.diff(near), 1e-16 * np.diff(far))
        ratios = np.insert(ratios, ratios.shape[-1], 1.0, axis=-1)
        slopes, roots = (ratios - 1) / (2 * np.sqrt(ratios)), 2 * np.sqrt(ratios)
        rises = (far - ratios * near) / roots + slopes * self.d - self.intercept
        return _BetweenCircles(slopes, rises, chords.cutoff, chords=chords)

    def excess(self, stress: Array, cohesion: Array) -> Array:
        centre, radius = mohr_circle(stress)
        over = self._overlap(stress, cohesion)(self._nearest(stress, cohesion))
        return np.max([over, centre + radius - self.cutoff, -centre - math.exp(_LOGS[1] - 1)], axis=0)

    def slip_excess(self, traction: Array, cohesion: Array) -> Array:
        """The lesser of the gaps across and along, since near the tip a rounding of x changes τ by much."""
        normal, added = traction[..., 0], self.c / self.factor + (cohesion - self.intercept)
        x, rise = (self.d - normal).clip(0), np.abs(traction[..., 1]) - added
        across = rise - self.a * x**self.b / self.factor
        needed = np.log(np.maximum(rise * self.factor / self.a, 1e-300)) / self.b
        along = np.exp(needed.clip(max=_LOGS[1])) - x
        over = np.where(across > 0, np.minimum(across, np.abs(along)), across)
        return np.maximum(over, normal - self.cutoff * (not self.parts))


@dataclass(frozen=True, eq=False, kw_only=True)
class _BetweenCircles(Envelope):
    """Lines that each touch two circles. They meet over the curve, so slip lines take its `chords`."""

    chords: Envelope

    def slip_surfaces(self) -> list[Surface]:
        return self.chords.slip_surfaces()
