"""The pictures of a reliability study."""

from collections.abc import Sequence
from itertools import compress

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter
from scipy.ndimage import maximum_filter

from fela.app.reliability.moving_ground import pixel_centres, unpacked
from fela.app.reliability.outcome import SampleOutcome
from fela.app.reliability.probability import Probability
from fela.app.reliability.random_problem import RandomProblem
from fela.base.arrays import Array
from fela.domain.geometry.layout import Layout
from fela.domain.geometry.random_cells import drawn_fields
from fela.problem.model import Problem
from fela.problem.sampling import drawn
from fela.results.figures.pictures.section import SectionAxes
from fela.results.figures.pictures.symbols import draw_symbols
from fela.results.figures.style import BLUE, GREY, GROUND, RED, new_figure
from fela.results.figures.user_text import wrapped

# More panels than this would be too small to read.
_MOST_FIELDS = 4


def _figure(problem: Problem, caption: str, height: float) -> Figure:
    return new_figure(8, height, "\n".join(filter(None, [wrapped(problem.title, 90), caption])))


def draw_probability(problem: Problem, history: Sequence[tuple[int, Probability]]) -> Figure:
    """The probability and its interval against the number of samples."""
    figure = _figure(problem, "The probability of failure as the samples are added", 4.5)
    axes, counts = figure.subplots(), [count for count, _ in history]
    lower, upper, low, high = np.transpose([(each.lower, each.upper, *each.interval) for _, each in history])
    axes.fill_between(counts, low, high, color=BLUE, alpha=0.15, lw=0, label="95 % interval")
    axes.fill_between(
        counts, lower, upper, color=BLUE, lw=1.2, label="from those that fell, to those not proved to stand"
    )
    axes.set(
        xscale="log",
        xlabel="samples",
        ylim=(0, min(3 * high[-1], 1)),
        xlim=(min(10, counts[-1] / 2), counts[-1]),
    )
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.grid(color=GREY, alpha=0.25)
    axes.legend(frameon=False)
    return figure


def _panel_height(layout: Layout) -> float:
    """The inches that the section takes with its labels, when it is as wide as the figure."""
    left, bottom, right, top = layout.whole.bounds
    return float(np.clip(6.3 * (top - bottom) / (right - left) + 1.1, 2.2, 6))


def _pixels_in_ground(layout: Layout) -> Array:
    return shapely.contains_xy(layout.whole, *np.moveaxis(pixel_centres(layout) - layout.origin, -1, 0))


def _draw_ground(axes: Axes, problem: Problem, layout: Layout) -> SectionAxes:
    section = SectionAxes(axes, layout, layout.extent / 25)
    section.fill(layout.whole, fc=GROUND, lw=0, zorder=0)
    draw_symbols(section, problem)
    low, high = (
        np.reshape(layout.whole.bounds, (2, 2)) + layout.origin + np.array([[-1], [1]]) * section.symbol_size
    )
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal", xlabel="x", ylabel="y")
    return section


def draw_realisation(sampled: RandomProblem, layout: Layout, number: int, outcome: SampleOutcome) -> Figure:
    """Each random field of one sample, on the mean problem's ground, under a line round whatever moves."""
    problem, draw = sampled.problem, drawn(sampled.problem, number, sampled.seed)
    values = ", ".join(
        f"{entry.name or entry.steps[-1]} = {draw.values[entry.key]:.4g}"
        for entry in problem.random
        if entry.key in draw.values
    )
    caption = f"Sample {number}: {outcome.outcome}" + (f", with {wrapped(values, 80)}" if values else "")
    fields = list(
        zip(draw.problem.random, layout.cells, drawn_fields(draw.problem, layout.cells), strict=True)
    )
    count = min(max(len(fields), 1), _MOST_FIELDS)
    figure = _figure(problem, caption, 0.5 + _panel_height(layout) * count)
    for index, axes in enumerate(figure.subplots(count, squeeze=False)[:, 0]):
        section = _draw_ground(axes, problem, layout)
        if fields:
            entry, cells, (in_cells, _) = fields[index]
            x, y = (sides + start for sides, start in zip(cells.sides, layout.origin, strict=True))
            colours = axes.pcolormesh(x, y, in_cells.T, cmap="YlGnBu", zorder=1)
            regions = compress(layout.regions, np.equal(draw.problem.region_materials, cells.material))
            colours.set_clip_path(section.fill(shapely.union_all(list(regions)), fc="none", lw=0))
            figure.colorbar(colours, ax=axes, label=wrapped(entry.name or entry.key, 40), shrink=0.8)
        if outcome.moved:
            _outline_movement(axes, layout, unpacked(outcome.moved))
    return figure


def _outline_movement(axes: Axes, layout: Layout, moves: Array) -> None:
    if 0 < moves.sum() < moves.size:
        x, y = np.moveaxis(pixel_centres(layout), -1, 0)
        in_ground = np.where(_pixels_in_ground(layout), moves, np.nan)
        axes.contour(x, y, in_ground, [0.5], colors=RED, linewidths=1.6, zorder=5)


def draw_movement(problem: Problem, layout: Layout, shares: Array) -> Figure:
    """The share of all the samples in which each pixel moves."""
    caption = "How often each part of the ground moves" + ("" if shares.any() else ": no sample fell")
    figure = _figure(problem, caption, 0.5 + _panel_height(layout))
    section = _draw_ground(axes := figure.subplots(), problem, layout)
    if shares.any():
        x, y = np.moveaxis(pixel_centres(layout), -1, 0)
        # A pixel whose centre is just outside the ground takes its neighbour's share.
        shares = np.where(_pixels_in_ground(layout), shares, maximum_filter(shares, 3))
        colours = axes.pcolormesh(x, y, np.where(shares > 0, shares, np.nan), cmap="OrRd", vmin=0, zorder=1)
        colours.set_clip_path(section.fill(layout.whole, fc="none", lw=0))
        figure.colorbar(
            colours, ax=axes, label="share of all samples", format=PercentFormatter(1), shrink=0.8
        )
    return figure
