"""These mechanisms are rigid blocks that slide out through the toe of a uniform slope with a level top.

Points are complex numbers. The toe is at 0, the height is 1, and the ground rises to the right. Each
search maximises gravity's power per unit dissipation, which stays smooth where γH/c is infinite.
"""

import math
from dataclasses import dataclass, field

import numpy as np
from scipy.special import exprel

from fela.base.arrays import Array
from fela.mechanisms.classical import STEEPEST_FRICTION
from fela.mechanisms.inputs import require_between, require_positive
from fela.mechanisms.search import END_MARGIN, minimise

# A flatter spiral is a plane for every purpose, and its distant pole costs digits.
_LEAST_SWEEP = 1e-3


@dataclass(frozen=True)
class SlopeMechanism:
    """An upper bound on γH/c, with its slip line from the top to the toe at (0, 0), in units of H.

    A slope no steeper than its friction angle stands at any height: the bound is infinite and the line empty.
    """

    stability_number: float
    slip_line: Array = field(repr=False, compare=False)


_STABLE = SlopeMechanism(math.inf, np.empty((0, 2)))


def plane_wedge(slope: float, friction_angle: float) -> SlopeMechanism:
    """Return the upper bound from the worst plane through the toe."""
    face, friction = _angles(slope, friction_angle)
    if face <= friction:
        return _STABLE

    def objective(dip: Array) -> Array:
        """Return −c/(γH) for a plane of this dip, so that the least is the worst."""
        return -np.sin(face - dip) * np.sin(dip - friction) / (2 * math.sin(face) * math.cos(friction))

    least, dip = minimise(objective, (friction, face))
    return _mechanism(least, np.array([1 / np.tan(dip) + 1j, 0]))


def log_spiral(slope: float, friction_angle: float) -> SlopeMechanism:
    """Return the upper bound from the worst logarithmic spiral through the toe: a circle, if φ = 0.

    In a gentle slope with little friction, a spiral that passes below the toe is lower still.
    """
    face, friction = _angles(slope, friction_angle)
    if face <= friction:
        return _STABLE
    growth, crest = math.tan(friction), 1 / math.tan(face) + 1j

    def ends(dip: Array, sweep: Array) -> tuple[Array, Array]:
        """Return the spiral's ends seen from its pole, given the dip of its chord and the angle it sweeps."""
        ratio = np.exp(sweep * (growth - 1j))
        top = (1 / np.tan(dip) + 1j) / (1 - ratio)
        return top, top * ratio

    def objective(dip: Array, sweep: Array) -> Array:
        """Return −c/(γH) for this spiral, from the moments of weight and cohesion about its pole."""
        top, toe = ends(dip, sweep)
        rate = 3 * growth - 1j
        sector = abs(top) ** 2 * (top * np.expm1(sweep * rate) / rate).real / 3
        moment = sector - _triangle_moment(top, toe + crest) - _triangle_moment(toe + crest, toe)
        return -moment / (abs(top) ** 2 * sweep * exprel(2 * growth * sweep))

    def best_sweep(dip: Array) -> list[Array]:
        widest = np.full_like(dip, math.pi - 2 * friction)
        return minimise(lambda sweep: objective(dip, sweep), (_LEAST_SWEEP, widest))

    # Nested, because the least value lies in a narrow, curved valley.
    least, dip = minimise(lambda dip: best_sweep(dip)[0], (max(friction, END_MARGIN * face), face))
    sweep = best_sweep(dip)[1]
    top, toe = ends(dip, sweep)
    return _mechanism(least, top * np.exp(np.linspace(0, sweep, 65) * (growth - 1j)) - toe)


def _triangle_moment(first: Array, second: Array) -> Array:
    """Return ∫ x dA over the triangle of two points and the origin, positive if they run clockwise."""
    return (first * second.conjugate()).imag * (first + second).real / 6


def _mechanism(least: Array, line: Array) -> SlopeMechanism:
    if least >= 0:
        return _STABLE
    return SlopeMechanism(-1 / float(least), np.column_stack([line.real, line.imag]))


def _angles(slope: float, friction_angle: float) -> tuple[float, float]:
    require_positive("the slope", slope)
    require_between("the slope", slope, 0, 90)
    require_between("the friction angle", friction_angle, 0, STEEPEST_FRICTION)
    return math.radians(slope), math.radians(friction_angle)
