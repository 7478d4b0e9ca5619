"""Drawing areas, lines, marks and arrows on a cross-section."""

from dataclasses import dataclass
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


@dataclass(frozen=True)
class SectionAxes:
    """Axes in the problem's coordinates, whose methods take the layout's, which are measured from its origin.

    `symbol_size` is the length of a load's longest arrow, to which every symbol is scaled.
    """

    axes: Axes
    layout: Layout
    symbol_size: float

    def fill(self, area: Any, **style: Any) -> PathPatch | None:
        """Fill a Shapely area, and give its patch unless it is empty."""
        rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(area)))
        if paths := [Path(shapely.get_coordinates(ring) + self.layout.origin, closed=True) for ring in rings]:
            self.axes.add_artist(patch := PathPatch(Path.make_compound_path(*paths), **style))
            return patch
        return None

    def lines(self, lines: Array | list[Array], colour: str, width: float, style: str = "-") -> None:
        """Draw lines, each of them [point, (x, y)]."""
        placed = [line + self.layout.origin for line in lines]
        self.axes.add_collection(
            LineCollection(placed, colors=colour, linewidths=width, linestyles=style, zorder=4), autolim=False
        )

    def marks(self, points: Array, marker: str, size: float, edge: str, face: str = "white") -> None:
        """Put a marker at each point."""
        x, y = (points + self.layout.origin).T
        self.axes.plot(x, y, marker, ms=size, mec=edge, mfc=face, mew=0.9, zorder=6)

    def arrows(self, points: Array, forces: Array, normals: Array, colour: str, scale: float = 1.0) -> None:
        """Draw arrows that stay outside the body: a push ends at its point, and a pull starts there."""
        arrows = forces * scale * self.symbol_size / (largest(norm(forces)) or 1)
        outwards = (arrows * normals).sum(axis=1, keepdims=True)
        # An arrow along the boundary is lifted clear of it.
        along_boundary = np.abs(outwards) < 0.1 * norm(arrows)[:, None]
        lifted = points + 0.1 * self.symbol_size * normals * along_boundary
        tails, drawn = np.where(outwards > 0, lifted, lifted - arrows) + self.layout.origin, norm(arrows) > 0
        self.axes.quiver(
            *tails[drawn].T, *arrows[drawn].T, color=colour, angles="xy", scale_units="xy", scale=1,
            units="inches", width=0.013 * scale**2, headwidth=4, zorder=5,
        )  # fmt: skip

    def symbol_count(self, path: Array, spacing: float) -> int:
        """How many symbols go along a path, when they are `spacing` times their size apart."""
        return int(np.clip(_length(path) / (spacing * self.symbol_size), 3, _MOST_SYMBOLS))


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
