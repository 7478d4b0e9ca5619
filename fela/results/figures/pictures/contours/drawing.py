"""Drawing a contour plot on a page, with its axes, its colour bars and the model's symbols."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullLocator

from fela.base.arrays import Array
from fela.proof.quantities.findings import Findings
from fela.proof.quantities.walls import WallResult, walls_of
from fela.results.figures.pictures.contours.coloured_mesh import ColouredMesh
from fela.results.figures.pictures.contours.framing import SYMBOL_SIZE
from fela.results.figures.pictures.contours.panel import Panel
from fela.results.figures.pictures.contours.plots import ContourPlot
from fela.results.figures.pictures.page import DPI, HEADING, WIDTH, axis_label, blank_page, label_section
from fela.results.figures.pictures.section import SectionAxes, points_on_wall
from fela.results.figures.pictures.symbols import draw_symbols
from fela.results.figures.style import RED
from fela.results.figures.user_text import one_line
from fela.results.text.units import Labels, labels_of
from fela.results.views.smoothing import finely_sampled

# The inches to the left of a panel, to its right, above it and below it, which hold its labels and its bar.
_LEFT, _RIGHT, _ABOVE, _BELOW = 0.8, 0.2, 0.3, 1.15
# A colour bar's width and height, and how far it is under its panel, in inches.
_BAR_WIDTH, _BAR_HEIGHT, _BAR_DROP = 3.3, 0.11, 0.62
_ROUND_STEPS = [1, 2, 5, 10]
# The samples in each inch of a panel, between which its colours are linear.
_SAMPLES_PER_INCH = 14


@dataclass(frozen=True)
class PanelGrid:
    """How many panels go across a page and down it, and the size of each in inches."""

    columns: int
    rows: int
    width: float
    height: float

    @classmethod
    def of(cls, frame: Array, count: int) -> Self:
        """The grid for so many panels: two abreast, unless there are only two and their frame is wide."""
        across, up = np.ptp(frame, axis=0)
        columns = 1 if count == 1 or (count == 2 and across > 1.6 * up) else 2
        rows = -(-count // columns)
        tallest = 5.5 if rows == 1 else 3.2
        width = min(WIDTH / columns - _LEFT - _RIGHT, tallest * across / up)
        return cls(columns, rows, width, width * up / across)


def draw_contours(plot: ContourPlot) -> Figure:
    """A page with each of a plot's panels over its colour bar."""
    grid, units = (
        PanelGrid.of(plot.panels[0].coloured.frame, len(plot.panels)),
        labels_of(plot.findings.problem),
    )
    pitch = _ABOVE + grid.height + _BELOW
    figure = blank_page(plot.findings.problem, plot.caption, HEADING + grid.rows * pitch)
    # Only a mechanism has hinges.
    walls = walls_of(plot.findings) if "velocity" in plot.panels[0].field.values else ()
    for index, panel in enumerate(plot.panels):
        row, column = divmod(index, grid.columns)
        middle = (column + 0.5) * WIDTH / grid.columns + (_LEFT - _RIGHT) / 2
        bottom = (grid.rows - 1 - row) * pitch + _BELOW
        axes = add_axes(figure, middle, bottom, grid.width, grid.height)
        _draw_panel(axes, plot.findings, panel, grid.width, walls)
        axes.set_title(one_line(panel.title, 100 // grid.columns), size=10, y=1.0)
        draw_colour_bar(figure, middle, bottom - _BAR_DROP, panel.coloured, units)
    return figure


def add_axes(figure: Figure, middle: float, bottom: float, width: float, height: float) -> Axes:
    """New axes, placed in inches by the middle of their bottom edge."""
    across, up = figure.get_size_inches()
    return figure.add_axes(((middle - width / 2) / across, bottom / up, width / across, height / up))


def _draw_panel(
    axes: Axes, findings: Findings, panel: Panel, width: float, walls: tuple[WallResult, ...]
) -> None:
    layout = findings.layout
    (left, bottom), (right, top) = panel.coloured.frame + layout.origin
    steps = round(_SAMPLES_PER_INCH * width * max(1, (top - bottom) / (right - left)))
    points, triangles, values = finely_sampled(panel.field, panel.name, panel.coloured.frame, steps)
    fine = replace(panel.coloured, points=points, triangles=triangles, values=values)
    pixels = fine.pixels(round(width * DPI))
    axes.imshow(pixels, extent=(left, right, bottom, top), aspect="auto", interpolation="nearest")
    for overlay in panel.overlays:
        overlay(axes, panel, layout.origin, width)
    section = SectionAxes(axes, layout, SYMBOL_SIZE * max(right - left, top - bottom))
    draw_symbols(section, findings.problem)
    draw_hinges(section, walls)
    axes.set(xlim=(left, right), ylim=(bottom, top))
    label_section(axes, findings.problem)
    round_ticks(axes)


def draw_hinges(section: SectionAxes, walls: tuple[WallResult, ...]) -> None:
    """Ring each hinge of a mechanism's walls."""
    for index, wall in enumerate(walls):
        section.marks(points_on_wall(section.layout, index, list(wall.hinges)), "o", 8, RED)


def round_ticks(axes: Axes) -> None:
    """Give a panel a few ticks, at round numbers."""
    left, axes.xaxis.labelpad = axes.get_xlim()[0], 1
    # A survey's long coordinates leave room for fewer ticks.
    axes.xaxis.set_major_locator(MaxNLocator(6 if abs(left) < 1e4 else 3, steps=_ROUND_STEPS))
    axes.yaxis.set_major_locator(MaxNLocator(6, steps=_ROUND_STEPS))


def draw_colour_bar(
    figure: Figure, middle: float, bottom: float, coloured: ColouredMesh, units: Labels
) -> None:
    """Draw a colour bar, pointed at each end that the values run past."""
    axes, unit = (
        add_axes(figure, middle, bottom, _BAR_WIDTH, _BAR_HEIGHT),
        getattr(units, coloured.measure, ""),
    )
    extend = coloured.passes(*coloured.limits)
    colours = ScalarMappable(coloured.scale, ListedColormap(coloured.colours))
    bar = figure.colorbar(colours, cax=axes, orientation="horizontal", extend=extend)
    bar.set_label(axis_label(coloured.label, unit), labelpad=2)
    if not coloured.logarithmic:
        axes.xaxis.set_major_locator(MaxNLocator(6, steps=_ROUND_STEPS))
    axes.xaxis.set_minor_locator(NullLocator())
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}".replace("-", "−")))
