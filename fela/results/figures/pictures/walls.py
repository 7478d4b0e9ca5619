"""The picture of each wall's earth pressure, bending moment, shear force and axial force."""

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
from fela.results.figures.pictures.page import graph_page, shaded_diagram
from fela.results.figures.style import BLUE, GREEN, ORANGE, RED
from fela.results.figures.user_text import one_line

# A smooth wall's axial force is rounding error, which would be magnified to fill its diagram. So any that
# is under this share of the largest shear is drawn as zero.
_NO_AXIAL_FORCE = 1e-5
# A capacity over this times the largest value isn't drawn, since it would squash the diagram.
_FAR_CAPACITY = 4


def draw_walls(findings: Findings, walls: tuple[WallResult, ...]) -> Figure:
    """A row of four diagrams for each wall, with its hinges, its ties and the walls that it is fixed to."""
    problem = findings.problem
    held = ", with the local slips held" if findings.layout.holds else ""
    caption = f"Walls in the stress field{held}; hinges (circles) are the mechanism's"
    figure = graph_page(problem, caption, len(walls), 4, 4.4, share_y=True)
    for index, (wall, given) in enumerate(zip(walls, problem.walls, strict=True)):
        pressure, moment, shear, axial = row = figure.axes[4 * index : 4 * index + 4]
        _draw_pressure(pressure, wall)
        tension = wall.axial * (np.abs(wall.axial) > _NO_AXIAL_FORCE * np.abs(wall.shear).max())
        _draw_force(moment, wall.moment, wall.height, "bending moment", given.plastic_moment)
        _draw_force(shear, wall.shear, wall.height, "shear force", None)
        _draw_force(axial, tension, wall.height, "axial force (tension +)", given.axial_capacity)
        at_hinges = np.interp(wall.hinges, wall.height, wall.moment)
        moment.plot(at_hinges, wall.hinges, "o", mfc="white", mec=RED, mew=1.5, ms=8, clip_on=False)
        _mark_ties(row, findings, wall, index)
        _mark_fixings(row, findings, walls, index)
        pressure.set_xlim(np.abs(pressure.get_xlim()).max() * np.array([-1, 1]))
        for axes in row:
            axes.axvline(0, color="black", lw=0.9)
            axes.xaxis.set_major_locator(MaxNLocator(4))
    return figure


def _draw_pressure(axes: Axes, wall: WallResult) -> None:
    """Draw each face's pressure on its own side, so that neither has a sign."""
    shaded_diagram(axes, -wall.pressure_left, wall.height, ORANGE, "left face")
    shaded_diagram(axes, wall.pressure_right, wall.height, BLUE, "right face")
    axes.set(xlabel="earth pressure (total)", ylabel=f"{one_line(wall.name, 24)}: distance from the toe")
    axes.legend(
        frameon=False, loc="lower center", bbox_to_anchor=(0.5, 0.98), ncols=2, fontsize=8,
        handlelength=1, columnspacing=1,
    )  # fmt: skip
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{abs(value):g}"))


def _draw_force(axes: Axes, values: Array, heights: Array, label: str, capacity: float | None) -> None:
    shaded_diagram(axes, values, heights, "#444444")
    axes.set_xlabel(label)
    peak, limit = np.abs(values).max(), "" if capacity is None else f" of {capacity:g}"
    axes.set_title(f"largest {peak:.4g}{limit}", size=9.5)
    if capacity is not None and capacity < _FAR_CAPACITY * peak:
        for side in (-1, 1):
            axes.axvline(side * capacity, color=RED, ls="--", lw=0.9)


def _mark_ties(row: Sequence[Axes], findings: Findings, wall: WallResult, index: int) -> None:
    problem = findings.problem
    ties = [tie for tie in problem.ties if problem.wall_index(tie.wall) == index]
    for tie, force in zip(ties, wall.tie_forces, strict=True):
        _mark_level(row, tie.height, f"tie {force:.4g}", GREEN, "-", "left")


def _mark_fixings(row: Sequence[Axes], findings: Findings, walls: Sequence[WallResult], index: int) -> None:
    line = shapely.multilinestrings(findings.layout.paths[f"walls.{index}"])
    for junction in junctions(findings.problem, findings.layout):
        if junction.fixed and index in (junction.first, junction.second):
            other = walls[junction.second if junction.first == index else junction.first]
            height = line.project(shapely.Point(junction.point))
            _mark_level(row, height, f"fixed to {one_line(other.name, 16)}", "black", ":", "right")


def _mark_level(row: Sequence[Axes], height: float, label: str, colour: str, style: str, side: str) -> None:
    """Rule a line across a wall's diagrams, and label it at one side of the first."""
    for axes in row:
        axes.axhline(height, color=colour, lw=0.9, ls=style)
    row[0].annotate(
        label, (0.03 if side == "left" else 0.97, height), (0, 3), xycoords=row[0].get_yaxis_transform(),
        textcoords="offset points", color=colour, size=9, ha=side,
    )  # fmt: skip
