"""The picture of a seepage as a flow net: equipotentials, flow lines and the free surface."""

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from fela.base.arrays import Array
from fela.domain.geometry.layout import Layout
from fela.domain.seepage.network import Network
from fela.domain.seepage.quantities import flow_of, solved
from fela.proof.quantities.findings import Findings
from fela.results.figures.pictures.contours import colour_scales
from fela.results.figures.pictures.page import section_page
from fela.results.figures.pictures.section import SectionAxes
from fela.results.figures.pictures.symbols import draw_free_water, draw_symbols
from fela.results.figures.style import GROUND, INK, RED
from fela.results.views.seepage import stream_function

# The flow channels, and the most drops in head: about as many as a net that is drawn by hand has.
_CHANNELS, _DROPS = 8, 14
_FREE_SURFACE, _FLOW_LINE = "#08306b", "#7f2704"


def draw_flow_net(findings: Findings) -> Figure:
    """The section with its flow net, its free surface and the points where water leaves a face."""
    problem, layout = findings.problem, findings.layout
    (network, head), flow = solved(problem, layout), flow_of(problem, layout)
    assert flow is not None
    size = layout.extent / 40
    frame = np.reshape(layout.whole.bounds, (2, 2)) + layout.origin + np.array([[-size], [size]])
    frame[1, 1] = max(frame[1, 1], network.highest + layout.origin[1] + size)
    caption = f"Flow net: a flow of {flow.flow:.4g}" if flow.flow else "Still water"
    # Water that is being stored has no flow lines.
    lines = bool(flow.flow) and not problem.holds_water
    if problem.holds_water:
        caption = (
            f"Heads at time {problem.time:.12g}"
            if problem.is_transient
            else f"Heads: a flow of {flow.flow:.4g}"
        )
    figure, axes = section_page(problem, caption, frame, tallest=5.2, below=1.6)

    section = SectionAxes(axes, layout, size)
    draw_free_water(section)
    section.fill(layout.whole, fc=GROUND, lw=0)
    saturated = section.fill(layout.saturated_ground, fc=colour_scales.SATURATED, lw=0)
    if flow.flow:
        _draw_equipotentials(
            figure, axes, network, head, layout.origin, None if problem.holds_water else saturated
        )
    if lines:
        _draw_flow_lines(axes, network, head, layout.origin, flow.flow)
    surface = _free_surface(layout)
    axes.add_collection(LineCollection(list(surface), colors=_FREE_SURFACE, linewidths=1.6, zorder=5))
    draw_symbols(section, problem, phreatic_line=False)
    section.marks(np.reshape(flow.exit_points, (-1, 2)) - layout.origin, "o", 6, INK, RED)

    entries = {}
    if len(surface):
        label = "zero pressure" if problem.confined or problem.holds_water else "free surface"
        entries[label] = Line2D([], [], color=_FREE_SURFACE, lw=1.6)
    if lines:
        entries[f"flow lines, 1/{_CHANNELS} of the flow apart"] = Line2D([], [], color=_FLOW_LINE, lw=0.8)
    if flow.exit_points:
        entries["exit point"] = Line2D([], [], ls="", marker="o", mec=INK, mfc=RED)
    if entries:
        figure.legend(entries.values(), entries, loc="lower center", ncols=3, frameon=False)
    return figure


def _draw_equipotentials(
    figure: Figure, axes: Axes, network: Network, head: Array, origin: Array, saturated: PathPatch | None
) -> None:
    """Draw bands of total head over the saturated ground, and their colour bar."""
    saturation, heads = network.saturation(head), head + origin[1]
    if network.problem.holds_water:
        saturation = np.ones_like(saturation)
    wettest, driest = saturation.max(axis=1), saturation.min(axis=1)
    wet_heads = heads[network.labels[~_sealed(network) & (wettest > 0) & (driest >= 0)]]
    if not len(wet_heads):
        return
    levels = MaxNLocator(_DROPS).tick_values(wet_heads.min(), wet_heads.max())
    grid = _triangulation(network, origin, hidden=wettest < 0)
    bands = axes.tricontourf(
        grid, heads.clip(levels[0], levels[-1]), levels, cmap=colour_scales.HEAD, zorder=2
    )
    lines = axes.tricontour(grid, heads, levels[1:-1], colors="white", linewidths=0.7, zorder=2)
    if saturated:
        bands.set_clip_path(saturated)
        lines.set_clip_path(saturated)
    height = figure.get_figheight()
    bar = figure.add_axes((0.3, 0.85 / height, 0.4, 0.11 / height))
    figure.colorbar(bands, cax=bar, orientation="horizontal").set_label("total head", labelpad=2)


def _draw_flow_lines(axes: Axes, network: Network, head: Array, origin: Array, flow: float) -> None:
    """Draw contours of the stream function. Round a drain, its range can be several times the flow."""
    stream, jumps = stream_function(network, head)
    levels = stream.min() + flow * np.arange(1, 4 * _CHANNELS) / _CHANNELS
    if len(levels := levels[levels < stream.max() - flow / _CHANNELS / 2]):
        grid = _triangulation(network, origin, hidden=jumps)
        axes.tricontour(grid, stream, levels, colors=_FLOW_LINE, linewidths=0.8, linestyles="-", zorder=3)


def _free_surface(layout: Layout) -> Array:
    """[segment, end, (x, y)]: the line of zero pore pressure, where it is inside the ground."""
    contour = next(each for each in layout.pores if each)[0].contour
    inside = ~shapely.dwithin(layout.whole.boundary, shapely.points(contour.mean(axis=1)), layout.tolerance)
    return contour[inside] + layout.origin


def _sealed(network: Network) -> Array:
    return network.permeability[:, 0] == 0


def _triangulation(network: Network, origin: Array, hidden: Array) -> Triangulation:
    x, y = (network.points + origin).T
    return Triangulation(x, y, network.labels, _sealed(network) | hidden)
