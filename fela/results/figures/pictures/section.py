"""Drawing areas, lines, marks and arrows on a cross-section."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from fela.base.arrays import Array, largest, norm, turned
from fela.domain.geometry.layout import Layout

# More symbols than this along one path would be closer than the pixels.
_MOST_SYMBOLS = 3000
# The width of an arrow's shaft, in points.
ARROW_WIDTH = 0.936


class SectionCanvas(ABC):
    """What a model is drawn on. Its methods take the layout's coordinates, measured from its origin.

    `symbol_size` is the length of a load's longest arrow, to which every symbol is scaled.
    """

    def __init__(self, layout: Layout, symbol_size: float) -> None:
        self.layout, self.symbol_size = layout, symbol_size

    @abstractmethod
    def water(self, area: Any, colour: str) -> None:
        """Fill a Shapely area of free water."""

    @abstractmethod
    def ground(self, area: Any, colour: str, key: str, material: str) -> None:
        """Fill the area of the problem's part at this key."""

    @abstractmethod
    def hatch(self, area: Any, colour: str) -> None:
        """Cross-hatch an area."""

    @abstractmethod
    def lines(self, lines: Array | list[Array], colour: str, width: float, style: str = "-") -> None:
        """Draw lines, each of them [point, (x, y)]."""

    @abstractmethod
    def axis_of_symmetry(self, colour: str, width: float) -> None:
        """Draw the line where the problem's x is 0."""

    @abstractmethod
    def marks(self, points: Array, marker: str, size: float, edge: str, face: str = "white") -> None:
        """Put a marker at each point."""

    @abstractmethod
    def text(self, point: Array, text: str, colour: str) -> None:
        """Centre a large character on a point."""

    @abstractmethod
    def _vectors(self, tails: Array, vectors: Array, colour: str, scale: float) -> None:
        """Draw arrows, whose tails are in the problem's coordinates."""

    def arrows(self, points: Array, forces: Array, normals: Array, colour: str, scale: float = 1.0) -> None:
        """Draw arrows that stay outside the body: a push ends at its point, and a pull starts there."""
        arrows = forces * scale * self.symbol_size / (largest(norm(forces)) or 1)
        outwards = (arrows * normals).sum(axis=1, keepdims=True)
        # An arrow along the boundary is lifted clear of it.
        along_boundary = np.abs(outwards) < 0.1 * norm(arrows)[:, None]
        lifted = points + 0.1 * self.symbol_size * normals * along_boundary
        tails, drawn = np.where(outwards > 0, lifted, lifted - arrows) + self.layout.origin, norm(arrows) > 0
        self._vectors(tails[drawn], arrows[drawn], colour, scale)

    def symbol_count(self, path: Array, spacing: float) -> int:
        """How many symbols go along a path, when they are `spacing` times their size apart."""
        return int(np.clip(_length(path) / (spacing * self.symbol_size), 3, _MOST_SYMBOLS))

    def rings(self, area: Any) -> list[Array]:
        """An area's outlines, anticlockwise, and its holes, clockwise, in the problem's coordinates."""
        rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(area)))
        return [shapely.get_coordinates(ring) + self.layout.origin for ring in rings]


class SectionAxes(SectionCanvas):
    """A section on Matplotlib's axes, which are in the problem's coordinates."""

    def __init__(self, axes: Axes, layout: Layout, symbol_size: float) -> None:
        super().__init__(layout, symbol_size)
        self.axes = axes

    def fill(self, area: Any, **style: Any) -> PathPatch | None:
        """Fill a Shapely area, and give its patch unless it is empty."""
        if paths := [Path(ring, closed=True) for ring in self.rings(area)]:
            self.axes.add_artist(patch := PathPatch(Path.make_compound_path(*paths), **style))
            return patch
        return None

    def water(self, area: Any, colour: str) -> None:
        self.fill(area, fc=colour, lw=0)

    def ground(self, area: Any, colour: str, key: str, material: str) -> None:
        self.fill(area, fc=colour, lw=0)

    def hatch(self, area: Any, colour: str) -> None:
        self.fill(area, fc="none", ec=colour, lw=0.8, hatch="xxxx", zorder=4)

    def lines(self, lines: Array | list[Array], colour: str, width: float, style: str = "-") -> None:
        placed = [line + self.layout.origin for line in lines]
        self.axes.add_collection(
            LineCollection(placed, colors=colour, linewidths=width, linestyles=style, zorder=4), autolim=False
        )

    def axis_of_symmetry(self, colour: str, width: float) -> None:
        self.axes.axvline(0, color=colour, lw=width, ls=(0, (9, 2, 1, 2)), zorder=4)

    def marks(self, points: Array, marker: str, size: float, edge: str, face: str = "white") -> None:
        x, y = (points + self.layout.origin).T
        self.axes.plot(x, y, marker, ms=size, mec=edge, mfc=face, mew=0.9, zorder=6)

    def text(self, point: Array, text: str, colour: str) -> None:
        x, y = point + self.layout.origin
        self.axes.text(x, y, text, color=colour, size=24, ha="center", va="center", clip_on=True)

    def _vectors(self, tails: Array, vectors: Array, colour: str, scale: float) -> None:
        self.axes.quiver(
            *tails.T, *vectors.T, color=colour, angles="xy", scale_units="xy", scale=1,
            units="inches", width=ARROW_WIDTH / 72 * scale**2, headwidth=4, zorder=5,
        )  # fmt: skip


def outlines(layout: Layout) -> list[Array]:
    """The outline of each region, and of each hole in one."""
    rings = shapely.get_rings(shapely.get_parts(layout.regions))
    return [shapely.get_coordinates(ring) for ring in rings]


def points_on_wall(layout: Layout, wall: int | None, heights: list[float]) -> Array:
    """The points at these distances from a wall's toe."""
    return _points_along(layout.paths[f"walls.{wall}"], np.array(heights))[0]


def boundary_points(layout: Layout, path: Array, count: int) -> tuple[Array, Array, Array]:
    """Evenly spaced points on a boundary, their outward normals, and each one's share of the way along it."""
    # The ends are kept off the corners, which have no one normal.
    length, shares = _length(path), np.linspace(1e-4, 1 - 1e-4, count)
    points, tangents = _points_along(path, shares * length)
    inwards = shapely.contains_xy(layout.whole, points + 1e-6 * length * turned(tangents))
    return points, np.where(inwards[:, None], -1, 1) * turned(tangents), shares


def _length(path: Array) -> float:
    return float(norm(path[:, 1] - path[:, 0]).sum())


def _points_along(path: Array, distances: Array) -> tuple[Array, Array]:
    """The point and the direction at each distance along a path of segments."""
    steps = path[:, 1] - path[:, 0]
    lengths = norm(steps)
    reach = np.cumsum(lengths)
    segment = np.searchsorted(reach, distances).clip(0, len(path) - 1)
    tangents = steps[segment] / lengths[segment, None]
    return path[segment, 1] - (reach[segment] - distances)[:, None] * tangents, tangents
