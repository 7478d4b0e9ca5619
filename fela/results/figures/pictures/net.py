"""A flow net: lines of equal head, lines of flow, and the free surface."""

import numpy as np
import shapely
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from fela.domain.seepage.quantities import flow_of, solved
from fela.proof.quantities.findings import Findings
from fela.results.figures.pictures import colours
from fela.results.figures.pictures.paper import HEADING, WIDTH, sheet
from fela.results.figures.pictures.symbols import INK, Symbols
from fela.results.figures.style import GROUND, RED
from fela.results.views.seepage import stream_function

_CHANNELS, _DROPS = 8, 14
_SURFACE, _STREAM = "#08306b", "#7f2704"


def draw_net(findings: Findings) -> Figure:
    problem, layout = findings.problem, findings.layout
    (network, head), flow = solved(problem, layout), flow_of(problem, layout)
    assert flow is not None
    size = layout.extent / 40
    low, high = np.reshape(layout.whole.bounds, (2, 2)) + layout.origin + np.array([[-size], [size]])
    high[1] = max(high[1], network.highest + layout.origin[1] + size)
    drawing = min(5.2, 7.8 * (high - low)[1] / (high - low)[0])
    height = HEADING + drawing + 1.6
    figure = sheet(problem, f"Flow net: a flow of {flow.flow:.4g}" if flow.flow else "Still water", height)
    axes = figure.add_axes((0.9 / WIDTH, 1.6 / height, 7.8 / WIDTH, drawing / height))
    symbols = Symbols(axes, problem, layout, size)
    symbols.ponds()
    symbols.fill(layout.whole, fc=GROUND, lw=0)
    wet = symbols.fill(layout.soaked, fc=colours.AMOUNT[60], lw=0)

    saturation, points = network.saturation(head), network.points + layout.origin
    sealed, heads = network.permeability[:, 0] == 0, head + layout.origin[1]
    span = heads[network.labels[~sealed & (saturation.max(axis=1) > 0) & (saturation.min(axis=1) >= 0)]]
    if flow.flow and len(span):
        levels = MaxNLocator(_DROPS).tick_values(span.min(), span.max())
        grid = Triangulation(
            points[:, 0], points[:, 1], network.labels, sealed | (saturation.max(axis=1) < 0)
        )
        bands = axes.tricontourf(grid, heads.clip(levels[0], levels[-1]), levels, cmap=colours.HEAD, zorder=2)
        lines = axes.tricontour(grid, heads, levels[1:-1], colors="white", linewidths=0.7, zorder=2)
        for each in (bands, lines) if wet else ():
            each.set_clip_path(wet)
        bar = figure.add_axes((0.3, 0.85 / height, 0.4, 0.11 / height))
        figure.colorbar(bands, cax=bar, orientation="horizontal").set_label("total head", labelpad=2)
    if flow.flow:
        stream, torn = stream_function(network, head)
        steps = stream.min() + flow.flow * np.arange(1, 4 * _CHANNELS) / _CHANNELS
        if len(steps := steps[steps < stream.max() - flow.flow / _CHANNELS / 2]):
            grid = Triangulation(points[:, 0], points[:, 1], network.labels, sealed | torn)
            axes.tricontour(grid, stream, steps, colors=_STREAM, linewidths=0.8, linestyles="-", zorder=3)

    contour = next(each for each in layout.pores if each)[0].contour
    inside = ~shapely.dwithin(layout.whole.boundary, shapely.points(contour.mean(axis=1)), layout.tolerance)
    axes.add_collection(
        LineCollection(list(contour[inside] + layout.origin), colors=_SURFACE, linewidths=1.6, zorder=5)
    )
    symbols.draw(surface=False)
    symbols.mark(np.reshape(flow.exit_points, (-1, 2)) - layout.origin, "o", 6, INK, RED)
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal", xlabel="x", ylabel="y")
    entries = {
        "zero pressure" if problem.confined else "free surface": (
            inside.any(),
            Line2D([], [], color=_SURFACE, lw=1.6),
        ),
        f"flow lines, 1/{_CHANNELS} of the flow apart": (flow.flow, Line2D([], [], color=_STREAM, lw=0.8)),
        "exit point": (flow.exit_points, Line2D([], [], ls="", marker="o", mec=INK, mfc=RED)),
    }
    if shown := {label: handle for label, (there, handle) in entries.items() if there}:
        figure.legend(shown.values(), shown, loc="lower center", ncols=3, frameon=False)
    return figure
