"""The charts of the sheet pile in a clay slope: slip surfaces, subgrade reaction and experiments."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fela.mechanisms import PileResistance, SubgradeResponse, slope_pile, subgrade_curve
from fela.mechanisms.experiments import EXPERIMENTS, MEAN_COHESION, UNIT_WEIGHT, WIDTH
from fela.results.figures.style import (
    BLUE,
    GREEN,
    GREY,
    GROUND,
    MOVING_GROUND,
    ORANGE,
    PINK,
    RED,
    SKY,
    new_figure,
)

_COLOURS = {"A": ORANGE, "B": BLUE, "C": GREEN, "D": PINK, "basic": SKY}
# The experiments are recorded in centimetres.
_MM_PER_CM = 10


def draw_slip_surfaces(slope: float, resistances: Sequence[PileResistance]) -> Figure:
    """Slip lines in one slope, with the radii that enclose each fan dotted."""
    figure = new_figure(7, 5, f"Slip surfaces in a {slope:g}° slope")
    axes = figure.subplots()
    points = np.concatenate([found.slip_line for found in resistances])
    depth = -points[0, 1]
    left, right = -0.35 * depth, points[:, 0].max() + 0.3 * depth
    bottom = min(points[:, 1].min(), -right * math.tan(math.radians(slope))) - 0.3 * depth
    surface = [0, 0, -right * math.tan(math.radians(slope))]
    axes.fill_between([left, 0, right], surface, bottom, facecolor=GROUND)
    axes.plot([left, 0, right], surface, color=GREY)
    axes.plot([0, 0], [bottom, 0.25 * depth], color="black", linewidth=3)
    axes.annotate("", (0, 0.15 * depth), (0.9 * left, 0.15 * depth), arrowprops={"arrowstyle": "-|>"})
    for found in resistances:
        colour, label = _COLOURS[found.mechanism], f"{found.mechanism}: resultant {found.resultant:.4g}"
        axes.plot(*found.slip_line.T, color=colour, linewidth=2, label=label)
        axes.plot(*found.fan.T, color=colour, linestyle=":", linewidth=1.2)
    axes.set(xlim=(left, right), ylim=(bottom, 0.35 * depth), aspect="equal", xlabel="x", ylabel="y")
    figure.legend(loc="outside lower center", ncols=3, frameon=False)
    return figure


def draw_subgrade(curve: Sequence[SubgradeResponse]) -> Figure:
    """The load–displacement curve and plastic depth, and the profiles under the last load."""
    last = curve[-1]
    figure = new_figure(9, 6.4, f"Subgrade reaction up to a load of {last.load:.4g}")
    rows = figure.add_gridspec(2, 1, height_ratios=[1, 1.4])
    top, bottom = figure.add_subfigure(rows[0]), figure.add_subfigure(rows[1])
    loads = [response.load for response in curve]
    displacement, plastic = top.subplots(1, 2, sharey=True)
    displacement.plot([response.displacement for response in curve], loads, color=BLUE)
    displacement.set(xlabel="displacement at ground level", ylabel="load")
    plastic.plot([response.plastic_depth for response in curve], loads, color=BLUE)
    plastic.set(xlabel="plastic depth")
    bottom.suptitle("Profiles under the last load, with the plastic zone shaded", fontsize="medium")
    profiles = bottom.subplots(1, 3, sharey=True)
    for axes, name in zip(profiles, ("deflection", "moment", "pressure"), strict=True):
        axes.axhspan(0, last.plastic_depth, color=MOVING_GROUND, alpha=0.5, linewidth=0)
        axes.axhline(0, color=GREY, linewidth=0.8)
        axes.axvline(0, color=GREY, linewidth=0.8)
        axes.plot(getattr(last, name), last.depth, color=BLUE)
        axes.set(xlabel=name)
    profiles[0].set(ylabel="depth", ylim=(last.depth[-1], last.depth[0]))
    return figure


def draw_experiments() -> Figure:
    """The seven measured ultimate states against the subgrade method and the mechanisms."""
    title = (
        "Model tests by Wu, Sasaki and Kusakabe against the subgrade method\n"
        "Not a blind prediction: it uses each measured plastic depth z, and inputs chosen to suit these tests"
    )
    figure = new_figure(11, 6.3, title)
    *panels, resultants = figure.subplots(2, 4).flat
    for axes, test in zip(panels, EXPERIMENTS, strict=True):
        curve = subgrade_curve(test.pile(), test.load)
        displacements = [_MM_PER_CM * response.displacement for response in curve]
        axes.plot(displacements, [WIDTH * response.load for response in curve], color=BLUE, label="method")
        axes.plot(_MM_PER_CM * test.displacement, test.force, "o", color=RED, label="measured")
        depths = f"z = {curve[-1].plastic_depth:.1f} cm\nmeasured {test.plastic_depth:.1f} cm"
        axes.text(0.97, 0.04, depths, transform=axes.transAxes, ha="right", fontsize="small")
        axes.set_title(f"Test {test.number}: {test.slope:g}°, {test.toe} toe", fontsize="medium")
        axes.set(xlim=(0, 15), ylim=(0, 300), xlabel="displacement (mm)", ylabel="load (N)")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=2, frameon=False)
    _draw_resultants(resultants)
    return figure


def _draw_resultants(axes: Axes) -> None:
    numbers = [test.number for test in EXPERIMENTS]
    for name in "ABC":
        resultants = [
            slope_pile(test.slope, MEAN_COHESION, UNIT_WEIGHT, test.plastic_depth, name).resultant
            for test in EXPERIMENTS
        ]
        axes.plot(numbers, resultants, "_", color=_COLOURS[name], markersize=11, mew=2, label=name)
    axes.plot(numbers, [test.resultant for test in EXPERIMENTS], "o", color=RED, markersize=4)
    axes.set_title("Resultants", fontsize="medium")
    axes.set(xticks=numbers, ylim=(0, 40), xlabel="test", ylabel="resultant (N/cm)")
    axes.legend(ncols=3, fontsize="small", loc="upper center", columnspacing=0.6)
