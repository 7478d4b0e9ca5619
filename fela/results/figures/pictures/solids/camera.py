"""Looking at a solid in parallel projection: what is nearest at each pixel, and how it is lit."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from scipy.ndimage import minimum_filter

from fela.base.arrays import Array, norm
from fela.results.figures.pictures.contours.coloured_mesh import fragments
from fela.results.figures.style import INK

# Neither angle is one at which a box's edges fall on each other. The first is from the z axis, in degrees.
_ROUND, _ABOVE = 36, 27
# The light is over the viewer's left shoulder. A face that it misses keeps this share of its colour.
_LIGHT, _AMBIENT = np.array([-0.35, 0.62, 0.7]), 0.68
# A line is tested for being hidden in steps of so many pixels. It may be this many behind its own surface.
_STEP, _SLACK = 3, 3


@dataclass(frozen=True, eq=False)
class Camera:
    """`axes` are the directions to the right, up the page and towards the viewer."""

    axes: Array

    @classmethod
    def at_corner(cls, x: float, y: float, z: float) -> Self:
        """The view from the corner of a box that has these signs."""
        round_, above = np.radians([_ROUND, _ABOVE])
        size = np.array([np.sin(round_) * np.cos(above), np.sin(above), np.cos(round_) * np.cos(above)])
        towards = np.copysign(size, [x, y, z])
        right = np.cross([0, 1, 0], towards) / np.cos(above)
        return cls(np.array([right, np.cross(towards, right), towards]))

    @property
    def towards(self) -> Array:
        return self.axes[2]

    def flat(self, points: Array) -> Array:
        """Where points, or vectors, fall on the page."""
        return points @ self.axes[:2].T

    def frame(self, points: Array, margin: float) -> Array:
        """[(low, high), (across, up)]: a box round some points, with a margin as a share of its size."""
        flat = self.flat(points.reshape(-1, 3))
        box = np.array([flat.min(axis=0), flat.max(axis=0)])
        return box + margin * np.ptp(box, axis=0).max() * np.array([[-1], [1]])

    def light(self, normals: Array) -> Array:
        """[..., 1]: the share of its colour that a face shows. Either side of it may be seen."""
        turned = normals @ self.axes.T
        facing = np.copysign(1, turned[..., 2]) * (turned @ _LIGHT) / (norm(turned) * norm(_LIGHT) + 1e-300)
        return (_AMBIENT + 1.2 * (1 - _AMBIENT) * facing.clip(0)).clip(0, 1)[..., None]


@dataclass(frozen=True, eq=False)
class Exposure:
    """What a camera sees of triangles, [triangle, corner, coordinate], in a frame so many pixels wide.

    Values for the pixels that show anything come as [pixel, ...], row by row.
    """

    camera: Camera
    corners: Array
    frame: Array
    width: int

    @property
    def pixel(self) -> float:
        return float(np.ptp(self.frame[:, 0])) / self.width

    @property
    def shape(self) -> tuple[int, int]:
        return max(round(np.ptp(self.frame[:, 1]) / self.pixel), 1), self.width

    def _in_pixels(self, points: Array) -> Array:
        """[..., (column, row, nearness)]"""
        scale = np.append(self.shape[::-1] / np.ptp(self.frame, axis=0), 1)
        return (points @ self.camera.axes.T - [*self.frame[0], 0]) * scale - [0.5, 0.5, 0]

    @cached_property
    def _nearest(self) -> tuple[Array, Array]:
        rows, columns, triangles, nearness = fragments(self._in_pixels(self.corners), *self.shape)
        best, found = np.full(self.shape, -np.inf), np.full(self.shape, -1)
        np.maximum.at(best, (rows, columns), nearness)
        wins = nearness == best[rows, columns]
        found[rows[wins], columns[wins]] = triangles[wins]
        return best, found

    @property
    def nearness(self) -> Array:
        """[row, column]: how far towards the viewer the surface is there."""
        return self._nearest[0]

    @cached_property
    def covered(self) -> Array:
        return self._nearest[1] >= 0

    @cached_property
    def triangles(self) -> Array:
        return self._nearest[1][self.covered]

    @cached_property
    def _weights(self) -> Array:
        flat = self._in_pixels(self.corners)[self.triangles, :, :2] - np.argwhere(self.covered)[:, None, ::-1]
        one, other = np.roll(flat, -1, axis=1), np.roll(flat, -2, axis=1)
        areas = one[..., 0] * other[..., 1] - one[..., 1] * other[..., 0]
        return areas / (areas.sum(axis=1, keepdims=True) + 1e-300)

    def between(self, values: Array) -> Array:
        """[pixel, ...] from values at the corners, [triangle, corner, ...]."""
        return np.einsum("pc,pc...->p...", self._weights, values[self.triangles])

    def sees(self, points: Array) -> Array:
        """Whether nothing hides each point."""
        placed = self._in_pixels(points)
        columns, rows = (placed[..., at].round().clip(0, self.shape[1 - at] - 1).astype(int) for at in (0, 1))
        # On a face that is seen nearly edge on, the next pixel is far nearer or further.
        return placed[..., 2] >= minimum_filter(self.nearness, 3)[rows, columns] - _SLACK * self.pixel

    def paint(self, axes: Axes, colours: Array, opacity: Array | float = 1.0) -> None:
        """Show the pixels in colours, [pixel, RGB] from 0 to 255, and leave the rest clear."""
        image = np.zeros((*self.shape, 4), dtype="u1")
        image[self.covered] = np.column_stack([colours, np.full(len(colours), 255.0) * opacity]).round()
        axes.imshow(image, extent=tuple(self.frame.T.ravel()), origin="lower", aspect="auto")

    def draw(
        self, axes: Axes, segments: Array, colour: str = INK, width: float = 0.7, hidden: float = 0
    ) -> None:
        """Draw lines, [segment, end, coordinate]. What is behind the surface has the opacity `hidden`."""
        steps = np.diff(segments, axis=1)[:, 0]
        counts = np.ceil(norm(steps) / (_STEP * self.pixel)).clip(1, 2000).astype(int)
        owner = np.repeat(np.arange(len(counts)), counts)
        shares = (np.arange(len(owner)) - (counts.cumsum() - counts)[owner])[:, None] + np.array([0, 1])
        pieces = segments[owner, :1] + (shares / counts[owner, None])[..., None] * steps[owner, None]
        seen = self.sees(pieces.mean(axis=1))
        # Pieces that are all seen, or all hidden, are joined again.
        starts = np.flatnonzero(np.diff(2 * owner + seen, prepend=-1))
        runs = np.stack(
            [pieces[starts, 0], pieces[np.append(starts[1:], len(owner))[: len(starts)] - 1, 1]], axis=1
        )
        for chosen, opacity in ((seen[starts], 1.0), (~seen[starts], hidden)):
            if opacity:
                lines = list(self.camera.flat(runs[chosen]))
                axes.add_collection(LineCollection(lines, colors=colour, linewidths=width, alpha=opacity))
