"""The work equations of a smooth tied wall that retains undrained clay.

Levels η are fractions of the wall's height, and w(η) is its outward velocity. The clay shears along lines
that rise from the wall at 45°, so balancing gravity's power against dissipation gives

    A h³ = B h² + C h + D,    A = ∫ w (1 − η) dη,    B = 2 ∫ |w′| (1 − η) dη,
                              C = n w(r),            D = m Σ |jumps of w′|,

where h = γH/c, m = Mγ²/c³, n = Tγ/c², and the tie is at level r. Free hinges are at levels t and s.
Every argument is an array of one shape, so that a design chart is one call.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fela.base.arrays import Array
from fela.mechanisms.search import END_MARGIN, minimise


class WallStrengths(NamedTuple):
    """The strengths m and n, and the moment that the toe resists: m if clamped, 0 if pinned."""

    moment: Array
    tie: Array
    toe_moment: Array


class Collapse(NamedTuple):
    """A mode's least h, infinite if it can't form, and the corners of w(η) from toe to head."""

    height: Array
    levels: tuple[Array | float, ...]
    velocities: tuple[Array | float, ...]


def _height(gravity: Array | float, soil: Array | float, tie: Array | float, hinges: Array) -> Array:
    """Return the cubic's one positive root, given its A, B, C and D, or infinity if gravity does no work."""
    b, c, d = (np.divide(term, gravity) for term in (soil, tie, hinges))
    scale = np.sqrt(c / 3 + b * b / 9)
    shape = (b * b * b / 27 + b * c / 6 + d / 2) / (scale * scale * scale)
    # Viète's solution. One of the two factors is always 1.
    root = np.cos(np.arccos(np.minimum(shape, 1)) / 3) * np.cosh(np.arccosh(np.maximum(shape, 1)) / 3)
    height = b / 3 + 2 * scale * root
    return np.where(height > 0, np.where(np.greater(gravity, 0), height, np.inf), np.inf)


def _toppling(wall: WallStrengths, r: Array) -> Collapse:
    """Mode 1: the part above the tie turns about it."""
    return Collapse(_height((1 - r) ** 3 / 6, (1 - r) ** 2, 0, wall.moment), (0, r, 1), (0, 0, 1 - r))


def _pivoting(wall: WallStrengths, r: Array) -> Collapse:
    """Mode 2: the wall kinks below the tie and pivots about it, so that its head moves into the clay."""

    def height(t: Array) -> Array:
        turn = t / (r - t)
        gravity = turn * (r * t * (t - 3) + 3 * r - 1) / 6
        soil = t * (2 - t) + turn * (1 - t) ** 2
        return _height(gravity, soil, 0, wall.toe_moment + wall.moment * (1 + turn))

    # With the kink any higher, gravity does no work.
    highest = np.maximum(3 - np.sqrt(4 / r - 3), 0) / 2
    least, t = minimise(height, (END_MARGIN * highest, (1 - END_MARGIN) * highest))
    return Collapse(least, (0, t, 1), (0, t, t * (r - 1) / (r - t)))


def _overturning(wall: WallStrengths, r: Array) -> Collapse:
    """Mode 3: the whole wall turns about its toe and stretches the tie."""
    return Collapse(_height(1 / 6, 1, wall.tie * r, wall.toe_moment), (0, 1), (0, 1))


def _sliding(wall: WallStrengths, r: Array, lowest: Array, highest: Array | float) -> Collapse:
    """Modes 4a and 4b: the part above a kink moves out without turning, and stretches the tie."""

    def height(t: Array) -> Array:
        gravity = t * (t * (t - 3) + 3) / 6
        return _height(gravity, t * (2 - t), wall.tie * np.minimum(t, r), wall.toe_moment + wall.moment)

    least, t = minimise(height, (lowest, highest))
    return Collapse(least, (0, t, 1), (0, t, t))


def _bulging(wall: WallStrengths, r: Array) -> Collapse:
    """Mode 5: the wall bulges between the toe and the tie, and everything above the tie stays at rest."""

    def height(s: Array, share: Array) -> Array:
        t = share * s
        gravity = t * (t * (3 - 2 * t) + 3 * (s - t) * (2 - s - t) + (r - s) * (3 - r - 2 * s)) / 6
        hinges = wall.toe_moment + wall.moment * (1 + 2 * t / (r - s))
        return _height(gravity, t * (4 - t - r - s), 0, hinges)

    least, s, share = minimise(height, (END_MARGIN * r, (1 - END_MARGIN) * r), (END_MARGIN, 1))
    t = share * s
    return Collapse(least, (0, t, s, r, 1), (0, t, t, 0, 0))


_MODES: dict[str, Callable[[WallStrengths, Array], Collapse]] = {
    "1": _toppling,
    "2": _pivoting,
    "3": _overturning,
    "4a": lambda wall, r: _sliding(wall, r, END_MARGIN * r, r),
    "4b": lambda wall, r: _sliding(wall, r, np.maximum(r, END_MARGIN), 1),
    "5": _bulging,
}


def collapse(mode: str, wall: WallStrengths, position: Array) -> Collapse:
    """Return the least height at which a mode forms, with the tie at `position`, and the mode's shape."""
    # A mode that can't form, or that stretches an unyielding tie, reaches `_height` as 0/0 or ∞/∞.
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return _MODES[mode](wall, position)
