"""Some paths are given by their place on the ground's surface, and are traced along it here."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from shapely.ops import substring

from fela.base.arrays import Array
from fela.base.errors import InputError


def _clockwise(ground: Any, point: Any) -> Any:
    """Give the ring of the boundary that is nearest a point, with the ground on its right."""
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(ground, exterior_cw=True)))
    return shapely.LineString(rings[shapely.distance(rings, point).argmin()])


def _run(ring: Any, start: float, length: float) -> Array:
    twice = shapely.LineString([*ring.coords, *ring.coords[1:]])
    start %= ring.length
    return shapely.get_coordinates(substring(twice, start, start + length))


def between(ground: Any, ends: tuple[float, float], key: str) -> Array:
    """Trace the top of the ground from one x to another, which must be unbroken."""
    first, *others = lines = stretches(ground, ends, key, ground.bounds[::2])
    breaks = np.concatenate([ends[:1], *(line[[0, -1], 0] for line in lines), ends[1:]]).reshape(-1, 2)
    if len(bare := breaks[np.ptp(breaks, axis=1) > 1e-8 * ground.length]):
        raise InputError(
            f"there is no ground from x = {bare[0, 0]:.12g} to {bare[0, 1]:.12g}", key=f"{key}.between"
        )
    return np.vstack([first, *(line[1:] for line in others)])


def stretches(ground: Any, ends: tuple[float, float], key: str, limits: Sequence[float]) -> list[Array]:
    """Trace the top of each bank from one x to another, in order. The base may lie bare between."""
    (left, right), (least, most), slack = sorted(ends), sorted(limits), 1e-9 * ground.length
    if left < least - slack or right > most + slack:
        raise InputError(
            f"the ground only reaches from x = {least:.12g} to {most:.12g}", key=f"{key}.between"
        )
    lines = []
    for bank in sorted(shapely.get_parts(ground), key=lambda each: each.bounds):
        start, end = max(left, bank.bounds[0]), min(right, bank.bounds[2])
        lines += [_top(bank, start, end, slack)] if end - start > 4 * slack else []
    if not lines:
        raise InputError(f"there is no ground from x = {left:.12g} to {right:.12g}", key=f"{key}.between")
    return lines if ends[0] < ends[1] else [line[::-1] for line in lines[::-1]]


def _top(ground: Any, left: float, right: float, slack: float) -> Array:
    """Trace the top of one bank, leaving out a step at either end."""
    _, low, _, high = ground.bounds
    tops = []
    for x in (left + 2 * slack, right - 2 * slack):
        crossed = shapely.get_coordinates(ground & shapely.LineString([(x, low), (x, high)]))
        tops.append(shapely.Point(x, crossed[:, 1].max()))
    ring = _clockwise(ground, tops[0])
    start, end = ring.project(tops)
    line = _run(ring, start, (end - start) % ring.length)
    for last, inner, x in ((0, 1, left), (-1, -2, right)):
        step = line[last] - line[inner]
        line[last] += step * (x - line[last, 0]) / (step[0] or np.inf)
    return line


def around(ground: Any, at: tuple[float, float], width: float, tolerance: float, key: str) -> Array:
    """Trace the length of boundary that is centred on a point."""
    ring = _clockwise(ground, point := shapely.Point(at))
    if (miss := ring.distance(point)) > tolerance:
        x, y = ring.interpolate(ring.project(point)).coords[0]
        raise InputError(
            f"is {miss:.3g} from the boundary, whose nearest point is ({x:.9g}, {y:.9g})", key=f"{key}.at"
        )
    if width > ring.length / 2:
        raise InputError("is over half of the whole boundary", key=f"{key}.width")
    return _run(ring, ring.project(point) - width / 2, width)
