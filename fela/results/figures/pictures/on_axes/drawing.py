"""Drawing a contour plot on axes, in whatever fonts and sizes are in force. It changes no rcParams."""

from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from fela.base.arrays import Array
from fela.base.errors import InputError
from fela.proof.quantities.findings import Findings
from fela.proof.quantities.walls import walls_of
from fela.results.figures.pictures.contours.drawing import PanelGrid, draw_hinges
from fela.results.figures.pictures.contours.framing import SYMBOL_SIZE, with_margin
from fela.results.figures.pictures.contours.panel import Panel
from fela.results.figures.pictures.contours.plots import ContourPlot
from fela.results.figures.pictures.on_axes.bands import Bands
from fela.results.figures.pictures.on_axes.filling import add_colour_bar, fill_contours
from fela.results.figures.pictures.on_axes.mirrored_section import MirroredSection
from fela.results.figures.pictures.on_axes.options import PlotOptions
from fela.results.figures.pictures.page import WIDTH, axis_label
from fela.results.figures.pictures.section import SectionAxes, outlines
from fela.results.figures.pictures.solids.fields import CUT_MARGIN, block_of, cut_lines, on_sheet
from fela.results.figures.pictures.symbols import draw_symbols
from fela.results.figures.style import INK
from fela.results.figures.user_text import one_line
from fela.results.text.units import labels_of
from fela.results.views.cuts import Cut
from fela.results.views.mirror import line_of_symmetry, mirrored, reflected
from fela.results.views.smoothing import averaged, finely_sampled

# The samples along a frame's longer side. On a printed page they are under a millimetre apart.
_STEPS = 160
# A frame that is this much wider than high has its colour bar underneath.
_WIDE = 1.6
# Only these are averaged. The jumps in a mechanism are its slip lines, and those in a strength are given.
_STRESSES = "stress_", "residual_", "vertex_", "utilisation", "second_utilisation"


class AxesPlot:
    """A contour plot with a caller's options, any faults in which are found before anything is drawn.

    A solid is seen on a `cut`. `frame` is the part to show, from the `origin`.
    """

    def __init__(self, plot: ContourPlot, options: PlotOptions, cut: Cut | None) -> None:
        self._plot, self._options, self._cut = plot, options, cut
        findings, first = plot.findings, plot.panels[0]
        self._shown = cut.shown if cut else [0, 1]
        self._origin, frame = findings.ground.origin[self._shown], first.coloured.frame[:, self._shown]
        self._line = None
        if options.mirror is not False:
            # The mesh is finest where the ground fails.
            near = np.median(first.field.mesh.centres[:, 0])
            self._line = line_of_symmetry(findings, options.mirror, near)
            both = np.vstack([frame, reflected(frame, self._line)])
            frame = np.array([both.min(axis=0), both.max(axis=0)])
        self._frame = self._limited(with_margin(frame, CUT_MARGIN) if cut else frame)

    def _limited(self, frame: Array) -> Array:
        """The frame with the caller's limits in place of its own."""
        nodes = self._plot.panels[0].field.mesh.nodes[:, self._shown]
        nodes = nodes if self._line is None else np.vstack([nodes, reflected(nodes, self._line)])
        frame = frame.copy()
        for axis, key in enumerate(("xlim", "ylim")):
            if (ends := getattr(self._options, key)) is not None:
                frame[:, axis] = np.array(ends, dtype=float) - self._origin[axis]
                low, high = np.sort(nodes[:, axis])[[0, -1]]
                if frame[1, axis] <= low or frame[0, axis] >= high:
                    span = f"{low + self._origin[axis]:.10g} to {high + self._origin[axis]:.10g}"
                    raise InputError(f"shows none of the model, which runs from {span}", key=key)
        return frame

    def draw(self, every_axes: list[Axes]) -> None:
        """Draw the first panels, one on each of these axes."""
        panels = self._plot.panels
        if len(every_axes) > len(panels):
            names = ", ".join(panel.name for panel in panels)
            raise InputError(
                f"{len(every_axes)} axes are too many, since this picture has only: {names}", key="ax"
            )
        if len(every_axes) > 1 and isinstance(self._options.colorbar, Axes):
            raise InputError(
                "can hold the bar of only one panel; draw each with its own call", key="colorbar"
            )
        bands = [Bands.of(panel, self._options) for panel in panels[: len(every_axes)]]
        for axes, panel, its_bands in zip(every_axes, panels, bands, strict=False):
            self._draw_panel(axes, self._as_seen(panel), its_bands)

    def figure(self) -> Figure:
        """A new figure with all the panels."""
        panels = self._plot.panels
        grid = PanelGrid.of(self._frame, len(panels))
        figure = Figure(figsize=(WIDTH, 0.4 + grid.rows * (grid.height + 1.5)), layout="compressed")
        figure.suptitle(self._plot.caption)
        every_axes = [figure.add_subplot(grid.rows, grid.columns, 1 + at) for at in range(len(panels))]
        self.draw(every_axes)
        for axes, panel in zip(every_axes, panels, strict=True):
            axes.set_title(one_line(panel.title, 100 // grid.columns), size=10)
        return figure

    def _as_seen(self, panel: Panel) -> Panel:
        """A panel in the plane and the frame of the picture, averaged and mirrored as the caller asks."""
        findings = self._plot.findings
        # The stress about a wheel is continuous already.
        if self._options.smooth and panel.name.startswith(_STRESSES) and not findings.problem.rolling:
            panel = replace(panel, field=averaged(findings, panel.field, panel.name))
        if self._cut:
            return on_sheet(panel, self._cut.through(panel.field.mesh), self._cut, self._frame)
        field = panel.field if self._line is None else mirrored(panel.field, self._line)
        return replace(panel, field=field, coloured=replace(panel.coloured, frame=self._frame))

    def _draw_panel(self, axes: Axes, panel: Panel, bands: Bands) -> None:
        options, units = self._options, labels_of(self._plot.findings.problem)
        points, triangles, values = finely_sampled(panel.field, panel.name, self._frame, _STEPS)
        contours = fill_contours(axes, points + self._origin, triangles, values, bands)
        across, up = np.ptp(self._frame, axis=0)
        if options.mesh:
            self._add_lines(axes, self._mesh_edges(panel), (0.0, 0.0, 0.0, 0.45), 0.2)
        inches = min(axes.bbox.width, axes.bbox.height * across / up) / axes.figure.dpi
        for overlay in panel.overlays if options.symbols else ():
            overlay(axes, panel, self._origin, max(inches, 1))
        if self._cut:
            self._draw_cut_lines(axes, self._cut)
        else:
            self._draw_section(axes, self._plot.findings, "velocity" in panel.field.values)
        x, y = (self._frame + self._origin).T
        x_name, y_name = (axis_label("xyz"[axis], units.length) for axis in self._shown)
        # Seen from above with x to the right, z runs down the page.
        axes.set(
            xlim=x, ylim=y[::-1] if self._shown[1] == 2 else y, xlabel=x_name, ylabel=y_name, aspect="equal"
        )
        if options.colorbar:
            label = axis_label(panel.coloured.label, getattr(units, panel.coloured.measure, ""))
            place = options.colorbar if isinstance(options.colorbar, Axes) else None
            add_colour_bar(axes, contours, label, place, across > _WIDE * up)

    def _mesh_edges(self, panel: Panel) -> Array:
        if self._cut:
            sheet = self._cut.through(self._plot.panels[0].field.mesh)
            return sheet.edges(sheet.elements)[..., self._shown]
        mesh = panel.field.mesh
        return mesh.ends[mesh.twins < np.arange(mesh.side_count)]

    def _draw_cut_lines(self, axes: Axes, cut: Cut) -> None:
        block = block_of(self._plot)
        sheet = cut.through(block.mesh)
        lines = cut_lines(block, cut, sheet) if self._options.symbols else [(block.edges(sheet), INK, 0.7)]
        for segments, colour, width in lines:
            self._add_lines(axes, segments[..., self._shown], colour, width)

    def _draw_section(self, axes: Axes, findings: Findings, moving: bool) -> None:
        layout, size = findings.layout, SYMBOL_SIZE * np.ptp(self._frame, axis=0).max()
        if self._line is None:
            section = SectionAxes(axes, layout, size)
        else:
            section = MirroredSection(axes, layout, size, self._line)
        if not self._options.symbols:
            # The layers under a wheel go on without end, so the model's outline isn't theirs.
            section.lines([] if findings.problem.rolling else outlines(layout), INK, 0.7)
            return
        draw_symbols(section, findings.problem)
        draw_hinges(section, walls_of(findings) if moving else ())
        if self._line is not None and not findings.problem.analysis.axisymmetric:
            section.axis_of_symmetry(INK, 0.6)

    def _add_lines(
        self, axes: Axes, segments: Array, colour: str | tuple[float, float, float, float], width: float
    ) -> None:
        axes.add_collection(LineCollection(list(segments + self._origin), colors=[colour], linewidths=width))
