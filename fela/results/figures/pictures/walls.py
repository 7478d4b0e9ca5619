"""The picture of each wall's earth and net pressure, bending moment, shear force and axial force."""

from collections.abc import Sequence

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from fela.base.arrays import Array
from fela.domain.geometry.junctions import junctions
from fela.proof.quantities.findings import Findings
from fela.proof.quantities.walls import WallResult
from fela.results.figures.pictures.page import axis_label, graph_page, shaded_diagram
from fela.results.figures.style import BLUE, GREEN, ORANGE, RED
from fela.results.figures.user_text import one_line
from fela.results.text.states import state_of
from fela.results.text.units import labels_of, measured

# A smooth wall's axial force is rounding error, which would be magnified to fill its diagram. So any that
# is under this share of the largest shear is drawn as zero.
_NO_AXIAL_FORCE = 1e-5
# A capacity over this times the largest value isn't drawn, since it would squash the diagram.
_FAR_CAPACITY = 4
# Against level, the diagram of a stretch that rises by less than this share of its length would be squashed.
_FLAT = 0.05


def draw_walls(findings: Findings, walls: tuple[WallResult, ...]) -> Figure:
    """A row of five diagrams for each wall, with its hinges, its ties and the walls that it is fixed to."""
    problem, units = findings.problem, labels_of(findings.problem)
    figure = graph_page(problem, f"Walls {state_of(findings)}", len(walls), 5, 4.6, share_y=True)
    for index, (wall, given) in enumerate(zip(walls, problem.walls, strict=True)):
        pressure, net, moment, shear, axial = row = figure.axes[5 * index : 5 * index + 5]
        places, name = _places(wall)
        pressure.set_ylabel(axis_label(f"{one_line(wall.name, 24)}: {name}", units.length))
        _draw_pressure(pressure, wall, places, units.stress)
        tension = wall.axial * (np.abs(wall.axial) > _NO_AXIAL_FORCE * np.abs(wall.shear).max())
        for axes, values, label, unit, capacity in (
            (net, wall.net_pressure, "net pressure", units.stress, None),
            (moment, wall.moment, "moment", units.moment, given.plastic_moment),
            (shear, wall.shear, "shear", units.force, None),
            (axial, tension, "axial tension", units.force, given.axial_capacity),
        ):
            _draw_force(axes, values, places, axis_label(label, unit), capacity)
        _draw_cycle(moment, wall, places)
        hinges = (np.interp(wall.hinges, wall.height, each) for each in (wall.moment, places))
        moment.plot(*hinges, "o", mfc="white", mec=RED, mew=1.5, ms=8, clip_on=False)
        _mark_ties(row, findings, wall, index)
        _mark_fixings(row, findings, walls, index)
        pressure.set_xlim(np.abs(pressure.get_xlim()).max() * np.array([-1, 1]))
        for axes in row:
            axes.axvline(0, color="black", lw=0.9)
            axes.xaxis.set_major_locator(MaxNLocator(3))
    return figure


def _places(wall: WallResult) -> tuple[Array, str]:
    """What the diagrams go against, and its name: the level, unless some stretch is flat or turns back."""
    runs, rises = np.diff(wall.height), np.diff(wall.level)
    slopes = (rises * np.sign(rises.sum()))[runs > 0] / runs[runs > 0]
    return (wall.level, "level") if slopes.min() > _FLAT else (wall.height, "distance from the toe")


def _place_of(wall: WallResult, height: float) -> float:
    return float(np.interp(height, wall.height, _places(wall)[0]))


def _draw_pressure(axes: Axes, wall: WallResult, places: Array, unit: str) -> None:
    """Draw each face's pressure on its own side, so that neither has a sign."""
    shaded_diagram(axes, -wall.pressure_left, places, ORANGE, "left")
    shaded_diagram(axes, wall.pressure_right, places, BLUE, "right")
    if (wall.effective_left != wall.pressure_left).any() or (
        wall.effective_right != wall.pressure_right
    ).any():
        axes.plot(-wall.effective_left, places, "k--", lw=0.8, label="effective")
        axes.plot(wall.effective_right, places, "k--", lw=0.8)
    axes.set_xlabel(axis_label("total pressure", unit))
    axes.legend(
        frameon=False, loc="lower right", bbox_to_anchor=(1.08, 0.98), ncols=3, fontsize=8,
        handlelength=1.2, columnspacing=0.6, handletextpad=0.3,
    )  # fmt: skip
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{abs(value):g}"))


def _draw_cycle(axes: Axes, wall: WallResult, places: Array) -> None:
    """Add the range of the moment over a cycle of loads, and the residual moment."""
    if len(wall.most_moment):
        axes.plot(wall.least_moment, places, color=BLUE, lw=0.9, label="range")
        axes.plot(wall.most_moment, places, color=BLUE, lw=0.9)
    if len(wall.residual_moment):
        axes.plot(wall.residual_moment, places, color=ORANGE, lw=1.8, label="residual")
    if len(wall.most_moment) or len(wall.residual_moment):
        axes.legend(frameon=False, loc="lower right", fontsize=8, handlelength=1.2)


def _draw_force(axes: Axes, values: Array, heights: Array, label: str, capacity: float | None) -> None:
    shaded_diagram(axes, values, heights, "#444444")
    axes.set_xlabel(label)
    peak, limit = np.abs(values).max(), "" if capacity is None else f" of {capacity:g}"
    axes.set_title(f"largest {peak:.4g}{limit}", size=9)
    if capacity is not None and capacity < _FAR_CAPACITY * peak:
        for side in (-1, 1):
            axes.axvline(side * capacity, color=RED, ls="--", lw=0.9)


def _mark_ties(row: Sequence[Axes], findings: Findings, wall: WallResult, index: int) -> None:
    problem = findings.problem
    ties = [tie for tie in problem.ties if problem.wall_index(tie.wall) == index]
    for tie, force in zip(ties, wall.tie_forces, strict=True):
        label = one_line(f"{(tie.name or 'tie')[:12]} {measured(force, labels_of(problem).force, '.4g')}", 30)
        _mark_level(row, _place_of(wall, tie.height), label, GREEN, "-", "left")


def _mark_fixings(row: Sequence[Axes], findings: Findings, walls: Sequence[WallResult], index: int) -> None:
    line = shapely.multilinestrings(findings.layout.paths[f"walls.{index}"])
    for junction in junctions(findings.problem, findings.layout):
        if junction.fixed and index in (junction.first, junction.second):
            other = walls[junction.second if junction.first == index else junction.first]
            height = _place_of(walls[index], line.project(shapely.Point(junction.point)))
            _mark_level(row, height, f"fixed to {one_line(other.name, 16)}", "black", ":", "right")


def _mark_level(row: Sequence[Axes], height: float, label: str, colour: str, style: str, side: str) -> None:
    """Rule a line across a wall's diagrams, and label it at one side of the last."""
    for axes in row:
        axes.axhline(height, color=colour, lw=0.9, ls=style)
    row[-1].annotate(
        label, (0.03 if side == "left" else 0.97, height), (0, 3), xycoords=row[-1].get_yaxis_transform(),
        textcoords="offset points", color=colour, size=9, ha=side,
    )  # fmt: skip
