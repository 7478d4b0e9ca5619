"""These searches treat a whole array of independent problems at once."""

import math
from collections.abc import Callable

import numpy as np

from fela.base.arrays import Array

# Keeps a search off the end of a range at which its formula is singular.
END_MARGIN = 1e-9

# Each round keeps the grid cells next to the best point, and eleven leave under a millionth of the range.
_POINTS, _ROUNDS, _ZOOM = 11, 11, 4


def minimise(objective: Callable[..., Array], *ranges: tuple[Array | float, Array | float]) -> list[Array]:
    """Return the objective's least value over a box, followed by each argument that attains it.

    A grid zooms in on its best point, so the least value may lie on a face of the box, and the objective
    may be infinite in places. The ends of the ranges broadcast to the shape of the array of problems; the
    objective's arguments have one more axis, in front.
    """
    ends = np.array(np.broadcast_arrays(*(end for pair in ranges for end in pair)), dtype=float)
    low, high = floor, ceiling = ends[0::2], ends[1::2]
    grid = np.indices([_POINTS] * len(ranges)).reshape(len(ranges), -1, *[1] * low[0].ndim) / (_POINTS - 1)
    for _ in range(_ROUNDS):
        trials = low[:, None] + grid * (high - low)[:, None]
        values = objective(*trials)
        best = np.take_along_axis(trials, values.argmin(axis=0)[None, None], axis=1)[:, 0]
        reach = (high - low) / (2 * _ZOOM)
        low, high = np.maximum(best - reach, floor), np.minimum(best + reach, ceiling)
    return [values.min(axis=0), *best]


def furthest_holding(holds: Callable[[Array], Array], start: Array, end: Array, tolerance: float) -> Array:
    """Find by bisection how far a condition holds from `start` towards `end`, which is at most 1 away."""
    start = np.where(holds(end), end, start)
    for _ in range(math.ceil(-math.log2(tolerance)) if np.any(start != end) else 0):
        middle = (start + end) / 2
        inside = holds(middle)
        start, end = np.where(inside, middle, start), np.where(inside, end, middle)
    return start
