"""This module finds the critical height of a tied wall, and the best position for its tie."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fela.base.arrays import Array
from fela.mechanisms.inputs import require_between, require_choice, require_non_negative
from fela.mechanisms.search import furthest_holding
from fela.mechanisms.wall_modes import WallStrengths, collapse

# As the tie is raised, the least of the first group never falls and the least of the second never rises.
_RISING, _FALLING = ("1", "3", "4a", "4b"), ("2", "5")
_UNPUBLISHED = "5"
# Heights that differ by less than this share are equal, and a narrower interval is a point.
_EQUAL, _POINT = 1e-6, 1e-3


@dataclass(frozen=True)
class WallMode:
    """One mode's upper bound on γH/c. It is infinite, with no shape, if the mode can't form.

    The wall's outward velocity is linear between the `levels`, which are fractions of its height.
    """

    height: float
    levels: tuple[float, ...]
    velocities: tuple[float, ...]


@dataclass(frozen=True)
class TiedWall:
    """The `height` is the least γH/c of all `modes`, with the tie at `position` × H above the toe.

    `governing` names every mode that reaches this height. If the position was sought, `interval` holds
    the lowest and highest of the equally good ones, and `position` is their middle.
    """

    height: float
    position: float
    interval: tuple[float, float] | None
    governing: tuple[str, ...]
    modes: dict[str, WallMode]

    @property
    def mode(self) -> str:
        """The first of the governing modes."""
        return self.governing[0]


class Design(NamedTuple):
    """A design holds each wall's greatest height, the positions that reach it, and its modes, as "1+5"."""

    height: Array
    lowest: Array
    highest: Array
    modes: Array


def tied_wall(
    moment: float,
    tie_strength: float = math.inf,
    position: float | None = None,
    *,
    toe: str = "clamped",
    published: bool = False,
) -> TiedWall:
    """Return an upper bound on the height of a smooth wall on a rigid base, tied back into undrained clay.

    `moment` is m = Mγ²/c³ for a plastic moment M, and `tie_strength` is n = Tγ/c² for a tie capacity T.
    Without a `position`, the tie goes where the wall can be highest. The toe is "clamped" or "pinned".
    `published` leaves out the bulging mode 5, as the paper on this wall does; that is unsafe for design.
    """
    require_non_negative("the wall strength m", moment)
    if tie_strength != math.inf:
        require_non_negative("the tie strength n", tie_strength)
    wall, interval = _wall(moment, tie_strength, toe), None
    if position is None:
        design = best_design(moment, tie_strength, toe=toe, published=published)
        interval = float(design.lowest), float(design.highest)
        position = sum(interval) / 2
    require_between("the tie position r", position, 0, 1)
    modes = {name: _mode(name, wall, position) for name in sorted(_RISING + _falling(published))}
    height = min(mode.height for mode in modes.values())
    governing = tuple(name for name, mode in modes.items() if mode.height <= height * (1 + _EQUAL))
    return TiedWall(height, position, interval, governing, modes)


def best_design(
    moment: Array | float,
    tie_strength: Array | float,
    *,
    toe: str = "clamped",
    published: bool = False,
    tolerance: float = 1e-8,
) -> Design:
    """Raise the tie until a falling mode takes over, then lower it for as long as that costs no height."""
    wall, falling = _wall(moment, tie_strength, toe), _falling(published)
    base, head = np.zeros_like(wall.moment), np.ones_like(wall.moment)

    def heights(modes: tuple[str, ...], position: Array) -> Array:
        return np.array([collapse(mode, wall, position).height for mode in modes])

    def least(modes: tuple[str, ...], position: Array) -> Array:
        return heights(modes, position).min(axis=0)

    highest = furthest_holding(lambda r: least(_RISING, r) <= least(falling, r), base, head, tolerance)
    height = least(_RISING, highest)
    lowest = furthest_holding(lambda r: least(_RISING, r) >= height * (1 - _EQUAL), highest, base, tolerance)
    point = highest - lowest < _POINT
    first = np.array(_RISING)[heights(_RISING, highest).argmin(axis=0)]
    second = np.array(["+" + name for name in falling])[heights(falling, highest).argmin(axis=0)]
    modes = np.strings.add(first, np.where(point & (highest < 1), second, ""))
    return Design(height, np.where(point, highest, lowest), highest, modes)


def _falling(published: bool) -> tuple[str, ...]:
    return tuple(name for name in _FALLING if not (published and name == _UNPUBLISHED))


def _wall(moment: Array | float, tie_strength: Array | float, toe: str) -> WallStrengths:
    require_choice("toe", toe, ("clamped", "pinned"))
    moments, ties = np.broadcast_arrays(np.asarray(moment, float), np.asarray(tie_strength, float))
    return WallStrengths(moments, ties, moments * (toe == "clamped"))


def _mode(name: str, wall: WallStrengths, position: float) -> WallMode:
    height, levels, velocities = collapse(name, wall, np.asarray(position, float))
    if np.isinf(height):
        return WallMode(math.inf, (), ())
    return WallMode(float(height), tuple(map(float, levels)), tuple(map(float, velocities)))
