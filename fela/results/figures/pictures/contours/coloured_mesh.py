"""One quantity on triangles with its colour scale, and the pixels that show it."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from matplotlib.colors import LogNorm, Normalize, to_rgba_array

from fela.base.arrays import Array

# The ends of a colour bar that are pointed, in Matplotlib's words.
Extend = Literal["neither", "min", "max", "both"]


@dataclass(frozen=True, eq=False)
class ColouredMesh:
    """Values at the corners of triangles, and the `colours` that they take between two `limits`.

    `frame` is the part to show, as [(low, high), (x, y)]. `measure` is "stress" or "length" if the values
    have that unit. A solid's has tetrahedra and a box, until it is cut.
    """

    points: Array
    triangles: Array
    values: Array
    label: str
    colours: list[str]
    limits: tuple[float, float]
    frame: Array
    logarithmic: bool = False
    measure: str = ""

    @property
    def scale(self) -> Normalize:
        """The map from a value to its share of the way along the colours."""
        return (LogNorm if self.logarithmic else Normalize)(*self.limits)

    def passes(self, low: float, high: float) -> Extend:
        """The ends of a range that the values run past."""
        slack = 1e-3 * (high - low)
        under, over = (self.values < low - slack).any(), (self.values > high + slack).any()
        return ("both" if over else "min") if under else ("max" if over else "neither")

    def pixels(self, width: int) -> Array:
        """The frame's image, [row, column, RGB]. Matplotlib's own shading bleeds out of thin triangles."""
        (left, bottom), (right, top) = self.frame
        height = max(round(width * (top - bottom) / (right - left)), 1)
        in_pixels = (self.points - [left, top]) * [width / (right - left), height / (bottom - top)] - 0.5
        corners, values = np.column_stack([in_pixels, self.values]), np.full((height, width), np.nan)
        rows, columns, _, found = fragments(corners[self.triangles], height, width)
        values[rows, columns] = found
        return self.colours_of(values)

    def colours_of(self, values: Array) -> Array:
        """[..., RGB]: the colour of each value, or white for NaN."""
        (low, high), clipped = self.limits, np.nan_to_num(values).clip(*self.limits)
        shares = (
            np.log(clipped / low) / np.log(high / low) if self.logarithmic else (clipped - low) / (high - low)
        )
        steps = np.minimum(shares * len(self.colours), len(self.colours) - 1).astype(int)
        colours = (255 * to_rgba_array([*self.colours, "white"])[:, :3]).round().astype("u1")
        return colours[np.where(np.isnan(values), -1, steps)]


def fragments(corners: Array, height: int, width: int) -> tuple[Array, Array, Array, Array]:
    """The row, column, triangle and value of each pixel's centre that a triangle covers.

    `corners` is [triangle, corner, (column, row, value)]. Each row of pixels crosses two sides of a
    triangle, and the value is linear between those crossings.
    """
    corners = np.take_along_axis(corners, corners[..., 1:2].argsort(axis=1), axis=1)
    rows, triangle = _integers_between(corners[:, 0, 1], corners[:, 2, 1], height)
    high, middle, low = corners[triangle].swapaxes(0, 1)

    def crossing(start: Array, end: Array) -> Array:
        return start + (end - start) * ((rows - start[:, 1]) / (end - start)[:, 1])[:, None]

    above = (rows < middle[:, 1])[:, None]
    one, other = crossing(high, low), crossing(np.where(above, high, middle), np.where(above, middle, low))
    columns, run = _integers_between(np.minimum(one, other)[:, 0], np.maximum(one, other)[:, 0], width)
    step = other - one
    return (
        rows[run],
        columns,
        triangle[run],
        one[run, 2] + (columns - one[run, 0]) * step[run, 2] / step[run, 0],
    )


def _integers_between(starts: Array, ends: Array, limit: int) -> tuple[Array, Array]:
    """The integers from each start up to its end, within 0 and a limit, and the pair that gave each."""
    first, last = (np.ceil(each).clip(0, limit).astype(int) for each in (starts, ends))
    pair = np.repeat(np.arange(len(first)), last - first)
    return np.arange(len(pair)) + (last - np.cumsum(last - first))[pair], pair
