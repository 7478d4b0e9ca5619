"""This module finds the lateral resistance of a sheet pile in a clay slope, after Wu, Sasaki and Kusakabe."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from fela.base.arrays import Array
from fela.base.errors import InputError
from fela.mechanisms.inputs import require_below, require_choice, require_non_negative, require_positive
from fela.mechanisms.pile_fields import ArcAndFan, FanAndTriangle, VelocityField, Wedge
from fela.mechanisms.search import END_MARGIN, minimise

MECHANISMS = ("A", "B", "C", "D", "basic")
# In a steeper slope, mechanism A's first arc leaves the ground.
STEEPEST_FOR_A = math.degrees(math.atan(4 - math.sqrt(3)))

_DIP_OF_A = math.pi / 6
# The ranges in which D and the basic mechanism seek their first arc. A radius is in units of the depth.
_DIPS, _RADII = (0.0, math.pi / 3), (0.0, 20.0)
_FALLS = "the slope fails under its own weight above this depth: reduce the depth, the slope or γ/c"


@dataclass(frozen=True)
class PileResistance:
    """What the clay resists down to a depth z, per unit length of the sheet.

    The pressure is taken to grow linearly from the surface to `pressure` = c `nc` + ½ γz `ngamma` at z;
    only its `resultant` follows from the work equation. `angle` is the fan's opening, or in mechanism C
    the angle between the plane and the sheet. The lines are (x, y) rows, with the origin where the sheet
    meets the ground and x downhill: the slip line, and the two radii that enclose the fan.
    """

    mechanism: str
    pressure: float
    resultant: float
    nc: float
    ngamma: float
    angle: float
    slip_line: Array = field(repr=False, compare=False)
    fan: Array = field(repr=False, compare=False)


def slope_pile(
    slope: float,
    cohesion: float,
    unit_weight: float,
    depth: float,
    mechanism: str = "C",
    *,
    strict: bool = False,
    variable_velocity: bool = False,
) -> PileResistance:
    """Return the least resistance that a mechanism offers to a smooth sheet pushed towards the downhill side.

    B and C are upper bounds, and C is the lowest. A, D and "basic" are bounds only if `strict`, which
    replaces the paper's approximate dissipation. With `variable_velocity`, defined for B and C, the
    sheet turns about the point at `depth` instead of translating.
    """
    _require_standing(slope, cohesion, unit_weight, depth)
    require_mechanism(mechanism, slope)
    if variable_velocity and mechanism not in ("B", "C"):
        raise InputError(f"mechanism {mechanism} has no variable-velocity form; B and C have")
    # Turning leaves the dissipation unchanged, and takes a third off both the load's and gravity's power.
    gain = 1.5 if variable_velocity else 1.0
    weight = np.asarray(unit_weight * depth / (gain * cohesion))
    best = best_velocity_field(mechanism, math.radians(slope), weight, strict=strict)
    return _resistance(mechanism, best, cohesion, unit_weight, depth, gain)


def slope_pile_rule(slope: float, cohesion: float, unit_weight: float, depth: float) -> PileResistance:
    """Apply the paper's design rule.

    It takes B with a fan of 45° − β below 45°, and then C with a plane at 45° + 0.53β.
    """
    _require_standing(slope, cohesion, unit_weight, depth)
    face = math.radians(slope)
    if slope < 45:
        return _resistance("B", FanAndTriangle(face, np.radians(45 - slope)), cohesion, unit_weight, depth)
    return _resistance("C", Wedge(face, np.radians(45 + 0.53 * slope)), cohesion, unit_weight, depth)


def require_mechanism(mechanism: str, slope: float) -> None:
    """Refuse a mechanism that is unknown, or that can't form in this slope."""
    require_choice("mechanism", mechanism, MECHANISMS)
    if mechanism == "A" and slope > STEEPEST_FOR_A:
        raise InputError(f"mechanism A exists only in slopes of up to {STEEPEST_FOR_A:.1f}°, not {slope:g}°")


def best_velocity_field(
    mechanism: str, slope: float, weight: Array, *, strict: bool = False
) -> VelocityField:
    """Return the velocity field of least pressure for each `weight` = γz/c, in a `slope` in radians."""

    def opening(share: Array, dip: Array | float = 0.0) -> Array:
        """Return a fan's angle, from the least that reaches the slope to the one that leaves no triangle."""
        least = np.maximum(dip - slope + END_MARGIN, 0)
        return least + share * (math.pi / 2 + dip - slope - least)

    def basic(share: Array, dip: Array | float, radius: Array | float) -> VelocityField:
        return ArcAndFan(slope, opening(share, dip), radius, dip, strict)

    # Each family of shapes, and the ranges of its arguments after the first, which runs from 0 to 1.
    families: dict[str, tuple[Callable[..., VelocityField], list[tuple[float, float]]]] = {
        "A": (lambda share: basic(share, _DIP_OF_A, 1.0), []),
        "B": (lambda share: FanAndTriangle(slope, opening(share)), []),
        "C": (lambda share: Wedge(slope, END_MARGIN + share * (math.pi / 2 + slope - 2 * END_MARGIN)), []),
        "D": (lambda share, dip: basic(share, dip, 0.0), [_DIPS]),
        "basic": (basic, [_DIPS, _RADII]),
    }
    family, ranges = families[mechanism]

    def pressure(*shape: Array) -> Array:
        nc, ngamma = family(*shape).factors()
        return nc + weight * ngamma / 2

    _, *shape = minimise(pressure, (np.zeros_like(weight), 1), *ranges)
    return family(*shape)


def _require_standing(slope: float, cohesion: float, unit_weight: float, depth: float) -> None:
    """Refuse arguments that are out of range, and a slope that fails under its own weight."""
    require_below("the slope", slope, 90)
    require_positive("the cohesion", cohesion)
    require_non_negative("the unit weight", unit_weight)
    require_positive("the depth", depth)
    # Mechanism C has the least pressure, 4c (√s − tan β) + γz, so it speaks for all of them.
    tangent, weight = math.tan(math.radians(slope)), unit_weight * depth / cohesion
    square = 1 + tangent**2 - tangent * weight / 2
    if square <= 0 or 4 * (math.sqrt(square) - tangent) + weight <= 0:
        raise InputError(_FALLS)


def _resistance(
    mechanism: str, best: VelocityField, cohesion: float, unit_weight: float, depth: float, gain: float = 1.0
) -> PileResistance:
    nc, ngamma = map(float, best.factors())
    pressure = gain * cohesion * nc + unit_weight * depth * ngamma / 2
    if pressure <= 0:
        raise InputError(_FALLS)
    slip_line, fan = (depth * np.column_stack([line.real, line.imag]) for line in best.lines())
    angle = math.degrees(best.angle)
    return PileResistance(mechanism, pressure, pressure * depth / 2, gain * nc, ngamma, angle, slip_line, fan)
