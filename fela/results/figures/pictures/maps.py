"""Setting coloured fields on a page, with axes, colour bars, arrows and the model's symbols."""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullLocator

from fela.base.arrays import Array, norm
from fela.proof.quantities.findings import Findings
from fela.proof.quantities.walls import WallResult
from fela.results.figures.pictures.framing import SYMBOL, typical
from fela.results.figures.pictures.panels import Panel, Plate
from fela.results.figures.pictures.paper import DOTS, HEADING, WIDTH, plain, sheet
from fela.results.figures.pictures.symbols import INK, Symbols
from fela.results.figures.style import RED

# Inches to the left of a panel, to its right, above it and below it.
_LEFT, _RIGHT, _ABOVE, _BELOW = 0.8, 0.2, 0.3, 1.15
# Any closer, and arrows hide the colours.
_GLYPHS_PER_INCH = 5.5


@dataclass(frozen=True)
class Page:
    """How many panels go across a picture and down it, and the size of each in inches."""

    columns: int
    rows: int
    width: float
    height: float

    @classmethod
    def of(cls, plate: Plate) -> "Page":
        (across, up), count = np.ptp(plate.panels[0].surface.frame, axis=0), len(plate.panels)
        columns = 1 if count == 1 or (count == 2 and across > 1.6 * up) else 2
        rows = -(-count // columns)
        width = min(WIDTH / columns - _LEFT - _RIGHT, (5.5 if rows == 1 else 3.2) * across / up)
        return cls(columns, rows, width, width * up / across)

    @property
    def pixels(self) -> int:
        return round(self.width * DOTS)


def draw_plate(findings: Findings, plate: Plate, walls: tuple[WallResult, ...]) -> Figure:
    page, origin = Page.of(plate), findings.layout.origin
    pitch = _ABOVE + page.height + _BELOW
    height = HEADING + page.rows * pitch
    figure = sheet(findings.problem, plate.caption, height)
    for index, panel in enumerate(plate.panels):
        row, column = divmod(index, page.columns)
        middle = (column + 0.5) * WIDTH / page.columns + (_LEFT - _RIGHT) / 2
        bottom = (page.rows - 1 - row) * pitch + _BELOW

        def box(width: float, low: float, tall: float, middle: float = middle) -> Axes:
            return figure.add_axes(((middle - width / 2) / WIDTH, low / height, width / WIDTH, tall / height))

        axes, surface = box(page.width, bottom, page.height), panel.surface
        (left, low), (right, high) = surface.frame + origin
        raster = surface.pixels(page.pixels)
        axes.imshow(raster, extent=(left, right, low, high), aspect="auto", interpolation="nearest")
        if panel.glyphs == "peak":
            axes.plot(
                *(surface.points[surface.values.argmax()] + origin), "o", ms=22, mfc="none", mec=INK, mew=1.5
            )
        elif panel.glyphs:
            _glyphs(axes, panel, origin, round(_GLYPHS_PER_INCH * page.width))
        symbols = Symbols(axes, findings.problem, findings.layout, SYMBOL * max(right - left, high - low))
        symbols.draw()
        for place, wall in enumerate(walls if "velocity" in panel.field.values else ()):
            symbols.mark(symbols.on_wall(place, list(wall.hinges)), "o", 8, RED)
        axes.set(xlim=(left, right), ylim=(low, high), xlabel="x", ylabel="y")
        axes.set_title(plain(panel.title, 100 // page.columns), size=10, y=1.0)
        axes.xaxis.labelpad = 1
        axes.xaxis.set_major_locator(MaxNLocator(6 if abs(left) < 1e4 else 3, steps=[1, 2, 5, 10]))
        axes.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
        _colour_bar(figure, box(3.3, bottom - 0.62, 0.11), panel)
    return figure


def _colour_bar(figure: Figure, axes: Axes, panel: Panel) -> None:
    surface = panel.surface
    (low, high), values = surface.limits, surface.values
    under, over = (beyond > 1e-3 * (high - low) for beyond in (low - values.min(), values.max() - high))
    extend = ("neither", "min", "max", "both")[int(under) + 2 * int(over)]
    bar = figure.colorbar(
        ScalarMappable(surface.scale, ListedColormap(surface.colours)),
        cax=axes,
        orientation="horizontal",
        extend=extend,
    )
    bar.set_label(surface.label, labelpad=2)
    if not surface.logarithmic:
        axes.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    axes.xaxis.set_minor_locator(NullLocator())
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}".replace("-", "−")))


def _glyphs(axes: Axes, panel: Panel, origin: Array, count: int) -> None:
    """Arrows or crosses on a regular grid, since the mesh's own points crowd at the singular ones."""
    low, high = panel.surface.frame
    step = (high - low)[0] / count
    lines = (np.arange(start + step / 2, end, step) for start, end in zip(low, high, strict=True))
    points = np.stack(np.meshgrid(*lines), axis=-1).reshape(-1, 2)
    found, top = panel.field.at(points), np.abs(panel.surface.limits).max()
    if panel.glyphs == "slip":
        field = panel.field
        speed = field.values["speed"]
        bulk = typical(speed, field.areas)
        fine = np.meshgrid(*(np.linspace(start, end, 300) for start, end in zip(low, high, strict=True)))
        moves = field.at(np.stack(fine, axis=-1).reshape(-1, 2))["speed"].reshape(300, 300)
        if np.nanmin(moves) < 0.1 * bulk < np.nanmax(moves):
            axes.contour(
                fine[0] + origin[0], fine[1] + origin[1], moves, [0.1 * bulk], colors=RED, linewidths=1.6
            )
    if panel.glyphs in ("velocity", "slip"):
        speed = np.nan_to_num(found["speed"])
        top = np.quantile(speed[speed >= 0.02 * speed.max()], 0.95) or 1
        shown = speed > 0.03 * top
        arrows = found["velocity"][shown] * (step / np.maximum(speed[shown], top))[:, None]
        axes.quiver(
            *(points[shown] + origin).T, *arrows.T, color=INK, angles="xy", scale_units="xy", scale=1.05,
            units="inches", width=0.009, headwidth=4, pivot="middle",
        )  # fmt: skip
        return
    for part in ("max", "min"):
        value = np.nan_to_num(found[f"{panel.glyphs}_{part}"]) / top
        arms = (
            0.46
            * step
            * np.sqrt(np.abs(value).clip(0, 1))[:, None]
            * found[f"{panel.glyphs}_{part}_direction"]
        )
        shown = norm(arms) > 0.06 * step
        ends = np.stack([points - arms, points + arms], axis=1)[shown] + origin
        # White keeps a stroke visible on the darkest colours.
        axes.add_collection(LineCollection(list(ends), colors="white", linewidths=1.7, alpha=0.45))
        colours = np.where(value[shown] > 0, "#a50f15", INK).tolist()
        axes.add_collection(LineCollection(list(ends), colors=colours, linewidths=0.8))
