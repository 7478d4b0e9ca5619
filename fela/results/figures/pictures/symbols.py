"""A problem's outlines, supports, loads, water and walls, drawn over any axes."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from fela.base.arrays import Array, largest, norm, turned
from fela.domain.geometry.junctions import junctions
from fela.domain.geometry.layout import Layout
from fela.domain.geometry.section import polygons_of
from fela.domain.geometry.strips import endless
from fela.problem.model.loads import Footing, Load, PointLoad, Rolling, SurfaceLoad, Temperature
from fela.problem.model.problem import Problem
from fela.results.figures.style import BLUE, GREEN, RED

INK, FIXED_LOAD, HELD = "#222222", "#6a3d9a", "#c0157f"
WATER, JOINT, MEMBER = "#cfe8f7", "#b35806", "#1b7837"
BOUNDARIES = {"head": BLUE, "face": "#00a6a6", "flux": "#7570b3"}


def outlines(layout: Layout) -> list[Array]:
    rings = shapely.get_rings(shapely.get_parts(layout.regions))
    return [shapely.get_coordinates(ring) for ring in rings]


def stations(path: Array, distances: Array) -> tuple[Array, Array]:
    """The point and the direction at each distance along a path of segments."""
    steps = path[:, 1] - path[:, 0]
    lengths = norm(steps)
    reach = np.cumsum(lengths)
    segment = np.searchsorted(reach, distances).clip(0, len(path) - 1)
    tangents = steps[segment] / lengths[segment, None]
    return path[segment, 1] - (reach[segment] - distances)[:, None] * tangents, tangents


def load_colour(load: Load) -> str:
    return FIXED_LOAD if load.fixed else RED


@dataclass(frozen=True)
class Symbols:
    """`size` is the length of a load's longest arrow, to which every symbol is scaled."""

    axes: Axes
    problem: Problem
    layout: Layout
    size: float

    def draw(self, surface: bool = True) -> None:
        """`surface` asks for the top of the saturated ground, where no table gives that."""
        rings = outlines(self.layout)
        if self.problem.rolling:
            # The layers go on without end.
            far = 1e3 * self.size
            rings = [np.array([[-far, y], [far, y]]) for y in np.unique(np.vstack(rings)[:, 1])]
        self._lines(rings, INK, 0.7)
        for key, kind in self.problem.support_types(self.layout.paths).items():
            if key != "supports.axis":
                self._support(self.layout.paths[key], kind)
        if self.problem.analysis.axisymmetric:
            self.axes.axvline(0, color=INK, lw=0.9, ls=(0, (9, 2, 1, 2)), zorder=4)
        self._water(surface)
        for index in range(len(self.problem.joints)):
            self._lines(self.layout.paths[f"joints.{index}"], JOINT, 2.0)
        for hold in self.layout.holds:
            self.fill(hold.area & self.layout.whole, fc="none", ec=HELD, lw=0.8, hatch="xxxx", zorder=4)
        if self.layout.focus:
            self._lines([shapely.get_coordinates(self.layout.focus.exterior)], HELD, 1.3, "-.")
        self._walls()
        for index, member in enumerate(self.problem.reinforcements):
            self._lines(
                self.layout.paths[f"reinforcements.{index}"], MEMBER, 3.0 if member.type == "pile" else 1.3
            )
            if (plate := self.layout.paths.get(f"plates.{index}")) is not None:
                self._lines(plate, MEMBER, 3.5)
        for index, load in enumerate(self.problem.loads):
            self._load(load, f"loads.{index}")

    def _water(self, surface: bool) -> None:
        layout, water = self.layout, self.problem.water
        if len(layout.table):
            self._lines([layout.water_line], BLUE, 1.3, "--")
        elif surface and layout.soaked:
            inner = layout.soaked.boundary - layout.whole.boundary.buffer(10 * layout.tolerance)
            self._lines(
                list(map(shapely.get_coordinates, shapely.get_parts(shapely.line_merge(inner)))),
                BLUE,
                1.3,
                "--",
            )
        if water:
            given = [
                (water.drawdown_from, ":"),
                *((it.along, ":") for it in water.heads),
                *((it.line, "-.") for it in water.heads),
            ]
            for line, style in ((line, style) for line, style in given if line):
                self._lines([layout.across(endless(line, layout.origin, layout.extent))], BLUE, 0.9, style)
        for key, boundary in self.problem.boundaries.items():
            self._lines(layout.paths[key], BOUNDARIES[boundary.type], 2.2)

    def ponds(self) -> None:
        """The free water, as far as the model reaches."""
        layout = self.layout
        left, bottom, right, _ = layout.whole.bounds
        for pool in layout.pools:
            seen = shapely.box(left, bottom, right, max(pool.surface[:, 1].max(), bottom + layout.tolerance))
            self.fill(polygons_of(pool.water(layout.whole) & seen), fc=WATER, lw=0)

    def fill(self, area: Any, **style: Any) -> PathPatch | None:
        rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(area)))
        if paths := [Path(shapely.get_coordinates(ring) + self.layout.origin, closed=True) for ring in rings]:
            self.axes.add_artist(patch := PathPatch(Path.make_compound_path(*paths), **style))
            return patch
        return None

    def on_wall(self, wall: int | None, heights: list[float]) -> Array:
        return stations(self.layout.paths[f"walls.{wall}"], np.array(heights))[0]

    def mark(self, points: Array, marker: str, size: float, colour: str, face: str = "white") -> None:
        x, y = (points + self.layout.origin).T
        self.axes.plot(x, y, marker, ms=size, mec=colour, mfc=face, mew=0.9, zorder=6)

    def _lines(self, lines: Array | list[Array], colour: str, width: float, style: str = "-") -> None:
        placed = [line + self.layout.origin for line in lines]
        self.axes.add_collection(
            LineCollection(placed, colors=colour, linewidths=width, linestyles=style, zorder=4), autolim=False
        )

    def _spread(self, path: Array, spacing: float, least: int) -> tuple[Array, Array, Array]:
        """Evenly spaced points on a boundary, their outward normals, and how far along it each is."""
        length = norm(path[:, 1] - path[:, 0]).sum()
        along = np.linspace(1e-4, 1 - 1e-4, int(np.clip(length / (spacing * self.size), least, 3000)))
        points, tangents = stations(path, along * length)
        inwards = shapely.contains_xy(self.layout.whole, points + 1e-6 * length * turned(tangents))
        return points, np.where(inwards[:, None], -1, 1) * turned(tangents), along

    def _support(self, path: Array, kind: str) -> None:
        self._lines(path, INK, 1.4)
        points, normals, _ = self._spread(path, 0.25 if kind == "fixed" else 0.7, 3)
        if kind == "fixed":
            slant = 0.16 * self.size * (normals + turned(normals))
            self._lines(np.stack([points, points + slant], axis=1), INK, 0.6)
        else:
            self.mark(points + 0.09 * self.size * normals, "o", 4, INK)

    def _walls(self) -> None:
        for index, wall in enumerate(self.problem.walls):
            self._lines(self.layout.paths[f"walls.{index}"], INK, 3)
            if wall.toe != "free":
                self.mark(self.on_wall(index, [0]), "^" if wall.toe == "pinned" else "s", 7, INK, INK)
        for each in junctions(self.problem, self.layout):
            self.mark(
                np.array([each.point]), "D" if each.fixed else "o", 6, INK, INK if each.fixed else "white"
            )
        for tie in self.problem.ties:
            start, angle = (
                self.on_wall(self.problem.wall_index(tie.wall), [tie.height]),
                np.radians(tie.angle),
            )
            end = start + 2.5 * self.size * np.array([np.cos(angle), np.sin(angle)])
            self._lines([np.vstack([start, end])], GREEN, 1.8)
            self.mark(end, "s", 5, GREEN, GREEN)

    def _arrows(self, points: Array, forces: Array, normals: Array, colour: str, length: float = 1.0) -> None:
        """Arrows that stay outside the body: a push ends at its point, and a pull starts there."""
        arrows = forces * length * self.size / (largest(norm(forces)) or 1)
        outwards = (arrows * normals).sum(axis=1, keepdims=True)
        lifted = points + 0.1 * self.size * normals * (np.abs(outwards) < 0.1 * norm(arrows)[:, None])
        tails = (np.where(outwards > 0, lifted, lifted - arrows) + self.layout.origin)[norm(arrows) > 0]
        self.axes.quiver(
            *tails.T, *arrows[norm(arrows) > 0].T, color=colour, angles="xy", scale_units="xy", scale=1,
            units="inches", width=0.013 * length**2, headwidth=4, zorder=5,
        )  # fmt: skip

    def _load(self, load: Load, key: str) -> None:
        colour = load_colour(load)
        if isinstance(load, PointLoad):
            point = self.on_wall(self.problem.wall_index(load.wall), [load.height])
            self._force(point, load, np.zeros((1, 2)))
            return
        if isinstance(load, Temperature):
            return
        path = self.layout.paths[key]
        if isinstance(load, SurfaceLoad):
            points, normals, along = self._spread(path, 0.55, 3)
            self._arrows(points, load.traction(normals, along), normals, colour)
            self._lines(path, colour, 1.6)
        elif isinstance(load, Rolling):
            across = np.linspace(-0.8, 0.8, 3 if load.half_width < 1.5 * self.size else 7)[:, None]
            points = across * [load.half_width, 0] + [0, path[0, 0, 1]]
            self._arrows(points, np.sqrt(1 - across**2) * [load.friction, -1], np.array([[0, 1]]), colour)
        else:
            points, normals, _ = self._spread(path, 1e9, 101)
            self._lines([points + 0.08 * self.size * normals], "#666666", 4.5)
            normal = normals.mean(axis=0, keepdims=True)
            middle, axis = points.mean(axis=0), -self.layout.origin[0]
            if self.problem.analysis.axisymmetric and path[..., 0].min() <= axis + self.layout.tolerance:
                middle, normal = points[points[:, 0].argmin()], np.sign(normal) * [0, 1]
            self._force(middle + 0.16 * self.size * normal, load, normal)

    def _force(self, point: Array, load: Footing | PointLoad, normal: Array) -> None:
        self._arrows(point, np.array([load.force]), normal, load_colour(load), 1.3)
        if load.moment:
            x, y = (point + self.layout.origin + 0.5 * self.size * normal)[0]
            turn = "↺" if load.moment > 0 else "↻"
            self.axes.text(
                x, y, turn, color=load_colour(load), size=24, ha="center", va="center", clip_on=True
            )
