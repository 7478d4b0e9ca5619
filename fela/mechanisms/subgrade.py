"""The composite subgrade-reaction method of Wu, Sasaki and Kusakabe.

With x the depth and y the deflection, an elastic sheet obeys EI y⁗ = −p. The pressure p is zero above
the ground, grows linearly through a plastic zone 0 < x < z, and is k y below that. The plastic depth z
is the least at which the two pressures agree. Statics gives the moment and shear at z, so each trial z
needs only the solution of a finite beam on springs.
"""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.polynomial import Polynomial
from scipy.optimize import brentq

from fela.base.arrays import Array
from fela.base.errors import InputError
from fela.mechanisms.inputs import require_below, require_choice, require_non_negative, require_positive
from fela.mechanisms.piles import best_velocity_field, require_mechanism, slope_pile

# The paper's springs soften linearly with the slope, and vanish at this angle.
_SPRINGLESS_SLOPE = 70.0
# The orders of the derivatives of y that vanish at the toe.
_TOES = {"hinged": (0, 2), "free": (2, 3)}
# In a beam of fewer decay lengths than this, the four waves can't be told apart.
_SHORTEST = 1e-3
# Depths tried for the first root, so that none is stepped over; and points that draw a smooth curve.
_TRIALS, _SAMPLES = 400, 100


@dataclass(frozen=True, kw_only=True)
class SubgradePile:
    """This sheet pile stands in a clay slope, and is pushed downhill. Everything is per unit of its length.

    The paper leaves three inputs open. `subgrade_modulus` is the pressure per unit deflection on level
    ground. `load_height` is measured up from the ground. `reference_depth` is where the `mechanism` is
    evaluated to fix the gradient of the plastic pressure; None takes the current plastic depth.
    """

    slope: float
    cohesion: float
    unit_weight: float
    bending_stiffness: float
    embedment: float
    subgrade_modulus: float
    load_height: float
    reference_depth: float | None = None
    toe: str = "hinged"
    mechanism: str = "B"

    def __post_init__(self) -> None:
        require_below("the slope", self.slope, _SPRINGLESS_SLOPE)
        for name in ("cohesion", "bending_stiffness", "embedment", "subgrade_modulus"):
            require_positive("the " + name.replace("_", " "), getattr(self, name))
        require_non_negative("the unit weight", self.unit_weight)
        require_non_negative("the load height", self.load_height)
        if self.reference_depth is not None:
            require_positive("the reference depth", self.reference_depth)
        require_choice("toe", self.toe, _TOES)
        require_mechanism(self.mechanism, self.slope)
        if _decay(self) * self.embedment < 10 * _SHORTEST:
            raise InputError("the sheet is too stiff for its springs to bend it: check the units")


@dataclass(frozen=True)
class SubgradeResponse:
    """A response is the pile's state under one load. `displacement` is at ground level.

    The profiles are sampled at `depth`, which runs from the load, above ground and negative, to the toe.
    Deflection is positive along the load, and pressure is positive where it resists the load.
    """

    load: float
    displacement: float
    plastic_depth: float
    depth: Array = field(repr=False, compare=False)
    deflection: Array = field(repr=False, compare=False)
    moment: Array = field(repr=False, compare=False)
    shear: Array = field(repr=False, compare=False)
    pressure: Array = field(repr=False, compare=False)


def subgrade_response(pile: SubgradePile, load: float) -> SubgradeResponse:
    """Return the displacement, plastic depth and profiles under a `load` per unit length of the sheet."""
    require_non_negative("the load", load)
    depth = _plastic_depth(pile, load)
    peak = _resistance(pile, depth) if depth else 0.0
    gradient = peak / depth if depth else 0.0
    stiffness = pile.bending_stiffness

    lower = np.linspace(depth, pile.embedment, 2 * _SAMPLES + 1)
    amplitudes = _amplitudes(pile, load, np.asarray(depth), np.asarray(peak))
    elastic = [_waves(pile, np.asarray(depth), lower, order) @ amplitudes for order in range(4)]

    # Integrate the moment twice, up from the deflection and rotation at the plastic depth.
    applied = load * Polynomial([pile.load_height, 1])
    curvature = (applied - gradient * Polynomial.basis(3) / 6) / stiffness
    plastic = curvature.integ(2, k=[elastic[1][0], elastic[0][0]], lbnd=depth)
    exposed = plastic.cutdeg(3)

    above = np.linspace(-pile.load_height, 0, _SAMPLES if pile.load_height else 0, endpoint=False)
    upper = np.linspace(0, depth, _SAMPLES if depth else 0, endpoint=False)
    deflection, second, third = (
        np.r_[exposed.deriv(order)(above), plastic.deriv(order)(upper), elastic[order]] for order in (0, 2, 3)
    )
    return SubgradeResponse(
        load=load,
        displacement=float(plastic(0)),
        plastic_depth=depth,
        depth=np.r_[above, upper, lower],
        deflection=deflection,
        moment=stiffness * second,
        shear=stiffness * third,
        pressure=np.r_[np.zeros_like(above), gradient * upper, _spring(pile) * elastic[0]],
    )


def subgrade_curve(pile: SubgradePile, load: float, steps: int = 20) -> tuple[SubgradeResponse, ...]:
    """Return the responses to equal steps of load, from zero up to `load`."""
    require_positive("the number of steps", steps)
    last = subgrade_response(pile, load)
    return (*(subgrade_response(pile, load * step / steps) for step in range(steps)), last)


def _spring(pile: SubgradePile) -> float:
    """Return k, the springs' pressure per unit deflection in this slope."""
    return pile.subgrade_modulus * (1 - pile.slope / _SPRINGLESS_SLOPE)


def _decay(pile: SubgradePile) -> float:
    """Return (k / 4EI)^¼, the rate at which a deflection dies away along a beam on springs."""
    return float((_spring(pile) / (4 * pile.bending_stiffness)) ** 0.25)


def _resistance(pile: SubgradePile, depth: float) -> float:
    """Return the pressure at the foot of a plastic zone. Refuse a slope that can't stand to that depth."""
    reference = pile.reference_depth or depth
    found = slope_pile(pile.slope, pile.cohesion, pile.unit_weight, reference, pile.mechanism)
    return found.pressure * depth / reference


def _plastic_depth(pile: SubgradePile, load: float) -> float:
    """Return the least depth at which the springs' pressure is no more than the plastic one."""
    gradient = _resistance(pile, 1.0) if pile.reference_depth else None

    def peak(depth: Array) -> Array:
        if gradient is not None:
            return gradient * depth
        weight = pile.unit_weight * depth / pile.cohesion
        nc, ngamma = best_velocity_field(pile.mechanism, math.radians(pile.slope), weight).factors()
        return pile.cohesion * np.maximum(nc + weight * ngamma / 2, 0)

    def excess(depth: Array) -> Array:
        """Return the springs' pressure less the plastic one, at each trial plastic depth."""
        pressure = peak(depth)
        deflection = np.vecdot(_waves(pile, depth, depth, 0), _amplitudes(pile, load, depth, pressure))
        return _spring(pile) * deflection - pressure

    trials = np.linspace(0, pile.embedment - _SHORTEST / _decay(pile), _TRIALS)
    held = excess(trials) <= 0
    if not held.any():
        raise InputError(f"the ground can't carry a load of {load:g}: the plastic zone reaches the toe")
    if held[0]:
        return 0.0
    first = held.argmax()
    tolerance = 1e-12 * trials[first]
    return float(
        brentq(lambda depth: excess(np.asarray(depth)), trials[first - 1], trials[first], xtol=tolerance)
    )


def _waves(pile: SubgradePile, top: Array, depth: Array, order: int) -> Array:
    """Return a derivative of the elastic zone's four solutions.

    They decay from its ends, so can't overflow.
    """
    root = _decay(pile) * (-1 + 1j)
    down = root**order * np.exp(root * (depth - top))
    up = (-root) ** order * np.exp(root * (pile.embedment - depth))
    return np.stack([down.real, down.imag, up.real, up.imag], axis=-1)


def _amplitudes(pile: SubgradePile, load: float, top: Array, peak: Array) -> Array:
    """Return the mix of waves that carries the moment and shear at `top`, and meets the toe's conditions."""
    moment = load * (pile.load_height + top) - peak * top**2 / 6
    shear = load - peak * top / 2
    toe = np.full_like(top, pile.embedment)
    rows = [_waves(pile, top, top, order) for order in (2, 3)]
    rows += [_waves(pile, top, toe, order) for order in _TOES[pile.toe]]
    given = np.stack([moment, shear, 0 * top, 0 * top], axis=-1) / pile.bending_stiffness
    return np.linalg.solve(np.stack(rows, axis=-2), given[..., None])[..., 0]
