"""These collapse loads of weightless ground are exact, and have closed forms."""

import math
from dataclasses import dataclass

from fela.mechanisms.inputs import require_between

# The factors grow like exp(π tan φ), which overflows short of 90°.
STEEPEST_FRICTION = 89.0


@dataclass(frozen=True)
class BearingFactors:
    """The collapse pressure of a strip is cohesion × `nc` + surcharge × `nq`."""

    nc: float
    nq: float


@dataclass(frozen=True)
class EarthPressure:
    """Each coefficient is the normal pressure on a vertical wall, over the surcharge on the ground behind."""

    active: float
    passive: float


def prandtl(friction_angle: float, slope: float = 0.0) -> BearingFactors:
    """Return Prandtl's bearing factors for a strip on level ground, or at the crest of a slope.

    The slope β closes the fan by the same angle, and the surcharge acts normal to its face:
    Nq = tan²(45° + φ/2) exp((π − 2β) tan φ) and Nc = (Nq − 1) cot φ, which is 2 + π − 2β at φ = 0.
    """
    friction = _friction(friction_angle)
    require_between("the slope", slope, 0, 90)
    fans = math.pi - 2 * math.radians(slope)
    exponent = 2 * math.atanh(math.sin(friction)) + fans * math.tan(friction)
    nc = math.expm1(exponent) / math.tan(friction) if friction else 2 + fans
    return BearingFactors(nc, math.exp(exponent))


def inclined_load(shear: float) -> float:
    """Return V/(Bc) for a strip on Tresca ground that also carries `shear` = H/(Bc), without separating."""
    require_between("the shear H/(Bc)", shear, -1, 1)
    return 1 + math.pi / 2 + math.acos(abs(shear)) + math.sqrt(1 - shear**2)


def rankine(friction_angle: float) -> EarthPressure:
    """Return Rankine's coefficients for a smooth wall, tan²(45° ∓ φ/2). They hold for heavy ground too."""
    passive = math.tan(math.pi / 4 + _friction(friction_angle) / 2) ** 2
    return EarthPressure(1 / passive, passive)


def rough_wall(friction_angle: float, wall_friction_angle: float) -> EarthPressure:
    """Return the coefficients for weightless, cohesionless ground against a wall with friction angle δ.

    With sin Δ = sin δ / sin φ, a fan turns the principal stresses through (Δ ∓ δ)/2.
    """
    friction = _friction(friction_angle)
    require_between("the wall's friction angle", wall_friction_angle, 0, friction_angle)
    wall, sine = math.radians(wall_friction_angle), math.sin(friction)
    offset = math.asin(math.sin(wall) / sine) if wall else 0.0

    def coefficient(sign: int) -> float:
        turn = offset + sign * wall
        fan = math.exp(sign * turn * math.tan(friction))
        return fan * (1 + sign * sine * math.cos(turn)) / (1 - sign * sine)

    return EarthPressure(coefficient(-1), coefficient(+1))


def _friction(degrees: float) -> float:
    require_between("the friction angle", degrees, 0, STEEPEST_FRICTION)
    return math.radians(degrees)
