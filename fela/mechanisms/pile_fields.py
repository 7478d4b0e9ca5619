"""These are Wu, Sasaki and Kusakabe's velocity fields for a smooth sheet pushed towards a clay slope.

The sheet meets the ground at the origin, and moves in +x at unit speed down to the depth z = 1. The
ground falls away at the angle β. Angles are in radians, and points are complex numbers.

Each field gives Nc and Nγ in p = c Nc + ½ γz Nγ, where p is twice the mean pressure on the sheet.
"""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from fela.base.arrays import Array

# Enough points along an arc to draw it smoothly.
_ARC = np.linspace(0, 1, 33)


class VelocityField(Protocol):
    """A velocity field is a mechanism of one shape, or of an array of shapes."""

    @property
    def angle(self) -> Array:
        """The angle that the paper minimises over."""

    def factors(self) -> tuple[Array, Array]:
        """Return Nc and Nγ."""

    def lines(self) -> tuple[Array, Array]:
        """Return the slip line from the sheet to the slope, and the radii that enclose the fan."""


@dataclass(frozen=True)
class Wedge:
    """Mechanism C is a rigid wedge that slides on a plane at `angle` to the sheet."""

    slope: float
    angle: Array

    def factors(self) -> tuple[Array, Array]:
        return 2 * self._length() / np.sin(self.angle), 2 * self._length() * np.cos(self.angle)

    def lines(self) -> tuple[Array, Array]:
        return np.array([-1j, -1j + 1j * self._length() * np.exp(-1j * self.angle)]), np.empty(0, complex)

    def _length(self) -> Array:
        """Return the length of the plane, from the sheet to the slope."""
        return math.cos(self.slope) / np.cos(self.angle - self.slope)


@dataclass(frozen=True)
class FanAndTriangle:
    """Mechanism B is a fan about the origin that opens through `angle`, and then a rigid triangle."""

    slope: float
    angle: Array

    def factors(self) -> tuple[Array, Array]:
        base = 1 / np.tan(self.slope + self.angle)
        return 2 * (2 * self.angle + base), 2 * (1 - np.cos(self.angle) + base * np.sin(self.angle))

    def lines(self) -> tuple[Array, Array]:
        return ArcAndFan(self.slope, self.angle, 0.0, 0.0, strict=True).lines()


@dataclass(frozen=True)
class ArcAndFan:
    """The basic mechanism is an arc that curves down through `dip`, a fan through `angle`, and a triangle.

    Mechanism A has radius 1 and a dip of 30°, and D has radius 0. The paper counts the first zone's
    dissipation as though it were a fan; `strict` integrates it instead, which makes the result a bound.
    """

    slope: float
    angle: Array
    radius: Array | float
    dip: Array | float
    strict: bool

    def factors(self) -> tuple[Array, Array]:
        slope, radius, dip, fan = self.slope, self.radius, self.dip, self._fan_radius()
        rise, reach = self.angle - dip, (1 + radius) * math.cos(slope)
        base = 1 / np.tan(slope + rise)
        # ∫ sec(β − ψ) dψ over the first zone.
        secant = np.arcsinh(math.tan(slope)) - np.arcsinh(np.tan(slope - dip))
        first_zone = reach * secant if self.strict else 2 * radius * dip
        descent = (
            reach**2 * (math.cos(slope) / np.cos(slope - dip) + secant * math.sin(slope) - 1)
            + radius**2 * (np.cos(dip) - 1)
            + fan**2 * (np.cos(rise) - np.cos(dip) - base * np.sin(rise))
        )
        # No such field exists if the arc leaves the ground before the fan begins.
        return np.where(fan >= 0, 2 * (first_zone + fan * (2 * self.angle + base)), np.inf), -2 * descent

    def lines(self) -> tuple[Array, Array]:
        rise, radius = self.angle - self.dip, self._fan_radius()
        arc = -1j + 1j * self.radius * (np.exp(-1j * self.dip * _ARC) - 1)
        centre = arc[-1] + 1j * radius * np.exp(-1j * self.dip)
        fan = centre + (arc[-1] - centre) * np.exp(1j * self.angle * _ARC)
        outcrop = fan[-1] + radius / np.tan(self.slope + rise) * np.exp(1j * rise)
        return np.r_[arc, fan, outcrop], np.array([fan[0], centre, fan[-1]])

    def _fan_radius(self) -> Array:
        return (1 + self.radius) * math.cos(self.slope) / np.cos(self.slope - self.dip) - self.radius
