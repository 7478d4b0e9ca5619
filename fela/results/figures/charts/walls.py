"""The charts of the published tied wall: its modes, and its design charts."""

import math
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from fela.base.arrays import Array
from fela.mechanisms import TiedWall, WallMode
from fela.mechanisms.walls import best_design
from fela.results.figures.style import BLUE, GREY, GROUND, MOVING_GROUND, RED, new_figure

# As shares of the wall's height: its largest movement as drawn, and the clay behind it, past any 45° slip.
_SWAY, _WIDTH = 0.13, 1.15
# The contours of the design charts.
_HEIGHTS = (5, 6, 7, 8, 10, 12, 15, 20, 25, 30, 40)
_POSITIONS = (0.1, 0.2, 0.3, 0.4, 0.45, 0.5, 0.55, 0.6, 0.7, 0.8, 0.9)
_MODE_COLOURS = ("#a6cee3", "#fdbf6f", "#b2df8a", "#cab2d6", "#fb9a99", "#ffff99", "#dddddd")


def draw_modes(wall: TiedWall) -> Figure:
    """Every mode at the wall's tie position, with the governing ones in red."""
    figure = new_figure(9, 5.6, f"Tied wall with the tie at r = {wall.position:.3f}; circles are hinges")
    for axes, (name, mode) in zip(figure.subplots(2, 3).flat, wall.modes.items(), strict=False):
        governs = name in wall.governing
        verdict = f"h = {mode.height:.4g}" if math.isfinite(mode.height) else "can't form"
        axes.set_title(f"Mode {name}: {verdict}" + ", governs" * governs, color=RED if governs else "black")
        _draw_mode(axes, mode, wall.position, RED if governs else "black")
    for axes in figure.axes:
        axes.set(xlim=(-0.2, _WIDTH + 0.03), ylim=(-0.06, 1.04), aspect="equal")
        axes.set_axis_off()
    return figure


def _draw_mode(axes: Axes, mode: WallMode, position: float, colour: str) -> None:
    axes.fill([0, _WIDTH, _WIDTH, 0], [0, 0, 1, 1], color=GROUND)
    axes.fill([-0.2, _WIDTH, _WIDTH, -0.2], [0, 0, -0.06, -0.06], color=GREY)
    axes.plot([0, 0], [0, 1], color=GREY, linewidth=1, linestyle="--")
    if not any(mode.velocities):
        return
    levels, velocities = np.array(mode.levels), np.array(mode.velocities)
    sway = -_SWAY * velocities / np.abs(velocities).max()
    # The clay moves in bands at 45°, one for each straight piece of the wall.
    for (low, below), (high, above) in pairwise(zip(levels, velocities, strict=True)):
        if below or above:
            axes.fill([0, 1 - low, 1 - high, 0], [low, 1, 1, high], fc=MOVING_GROUND, ec=GREY, linewidth=0.6)
    axes.plot([np.interp(position, levels, sway), _WIDTH], [position] * 2, "-s", color=BLUE, markevery=[1])
    axes.plot(sway, levels, color=colour, linewidth=2.5)
    hinges = slice(0 if velocities[1] else 1, -1)
    axes.plot(sway[hinges], levels[hinges], "o", color=colour, markerfacecolor="white", markersize=6)


def draw_design_charts(toe: str = "clamped", *, published: bool = False, points: int = 41) -> Figure:
    """The greatest height, the best tie positions and the governing modes, over m and n."""
    moment, tie = np.meshgrid(np.geomspace(0.1, 1000, points), np.geomspace(1, 1000, points))
    design = best_design(moment, tie, toe=toe, published=published, tolerance=1e-4)
    modes = "the paper's five modes, UNSAFE FOR DESIGN" if published else "upper bounds from six modes"
    figure = new_figure(10, 7.4, f"Tied wall with a {toe} toe and the best tie position: {modes}")
    height, mode, lowest, highest = figure.subplots(2, 2).flat
    for axes, title, values, levels in (
        (height, "Critical height h = γH/c", design.height, _HEIGHTS),
        (lowest, "Lowest of the best positions r", design.lowest, _POSITIONS),
        (highest, "Highest of the best positions r", design.highest, _POSITIONS),
    ):
        bands = axes.contourf(moment, tie, values, levels, cmap="YlGnBu", alpha=0.45, extend="both")
        figure.colorbar(bands, ticks=levels, format="%g")
        lines = axes.contour(moment, tie, values, levels, colors="black", linewidths=0.6)
        axes.set(title=title, xscale="log", yscale="log")
        axes.clabel(lines, fmt="%g", fontsize=9)
    _draw_regions(mode, moment, tie, design.modes)
    for axes in (height, mode, lowest, highest):
        axes.set(xlabel="wall strength m = Mγ²/c³", ylabel="tie strength n = Tγ/c²")
        axes.set(xlim=(moment.min(), moment.max()), ylim=(tie.min(), tie.max()))
    return figure


def _draw_regions(axes: Axes, moment: Array, tie: Array, modes: Array) -> None:
    names, index = np.unique(modes, return_inverse=True)
    axes.set(title="Governing modes", xscale="log", yscale="log")
    axes.pcolormesh(moment, tie, index, shading="nearest", cmap=ListedColormap(_MODE_COLOURS[: len(names)]))
    for name in names:
        inside = modes == name
        x, y = (float(np.median(values[inside])) for values in (moment, tie))
        axes.text(x, y, name, ha="center", va="center")
