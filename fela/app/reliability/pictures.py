"""The pictures of a reliability study."""

from collections.abc import Sequence

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter
from scipy.ndimage import maximum_filter

from fela.app.reliability import movement
from fela.app.reliability.shared import Setting
from fela.app.reliability.tally import Probability
from fela.app.reliability.trial import Outcome
from fela.base.arrays import Array
from fela.domain.geometry.cells import drawn_fields
from fela.domain.geometry.layout import Layout
from fela.problem.model.draws import drawn
from fela.problem.model.problem import Problem
from fela.results.figures.pictures.section import SectionAxes
from fela.results.figures.pictures.symbols import draw_symbols
from fela.results.figures.style import BLUE, GREY, GROUND, RED, new_figure
from fela.results.figures.user_text import wrapped

# More panels than this would be too small to read.
_MOST_FIELDS = 4


def _figure(problem: Problem, caption: str, height: float) -> Figure:
    return new_figure(8, height, "\n".join(filter(None, [wrapped(problem.title, 90), caption])))


def draw_convergence(problem: Problem, history: Sequence[tuple[int, Probability]]) -> Figure:
    figure = _figure(problem, "The probability of failure as the samples are added", 4.5)
    axes, counts = figure.subplots(), [count for count, _ in history]
    lower, upper, low, high = np.transpose([(it.lower, it.upper, *it.interval) for _, it in history])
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


def _height(layout: Layout) -> float:
    left, bottom, right, top = layout.whole.bounds
    return float(np.clip(6.3 * (top - bottom) / (right - left) + 1.1, 2.2, 6))


def _inside(layout: Layout) -> Array:
    return shapely.contains_xy(layout.whole, *np.moveaxis(movement.pixels(layout) - layout.origin, -1, 0))


def _ground(axes: Axes, problem: Problem, layout: Layout) -> SectionAxes:
    section = SectionAxes(axes, layout, layout.extent / 25)
    section.fill(layout.whole, fc=GROUND, lw=0, zorder=0)
    draw_symbols(section, problem)
    low, high = (
        np.reshape(layout.whole.bounds, (2, 2)) + layout.origin + np.array([[-1], [1]]) * section.symbol_size
    )
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal", xlabel="x", ylabel="y")
    return section


def draw_realisation(setting: Setting, layout: Layout, number: int, outcome: Outcome) -> Figure:
    """Each field of one sample, on the mean problem's ground, under a line round whatever moves."""
    draw = drawn(setting.problem, number, setting.seed)
    fields = list(
        zip(draw.problem.random, layout.cells, drawn_fields(draw.problem, layout.cells), strict=True)
    )[:_MOST_FIELDS]
    values = ", ".join(
        f"{it.name or it.steps[-1]} = {draw.values[it.key]:.4g}"
        for it in setting.problem.random
        if it.key in draw.values
    )
    caption = f"Sample {number}: {outcome.outcome}" + f", with {wrapped(values, 80)}" * bool(values)
    figure = _figure(setting.problem, caption, 0.5 + _height(layout) * max(len(fields), 1))
    panels = figure.subplots(max(len(fields), 1), squeeze=False)[:, 0]
    for index, axes in enumerate(panels):
        section = _ground(axes, setting.problem, layout)
        for entry, cells, (values_drawn, _) in fields[index : index + 1]:
            x, y = (sides + start for sides, start in zip(cells.sides, layout.origin, strict=True))
            colours = axes.pcolormesh(x, y, values_drawn.T, cmap="YlGnBu", zorder=1)
            own = [
                it
                for it, at in zip(layout.regions, draw.problem.region_materials, strict=True)
                if at == cells.material
            ]
            colours.set_clip_path(section.fill(shapely.union_all(own), fc="none", lw=0))
            figure.colorbar(colours, ax=axes, label=wrapped(entry.name or entry.key, 40), shrink=0.8)
        if outcome.moved and 0 < (moves := movement.unpacked(outcome.moved)).sum() < moves.size:
            x, y = np.moveaxis(movement.pixels(layout), -1, 0)
            axes.contour(
                x, y, np.where(_inside(layout), moves, np.nan), [0.5], colors=RED, linewidths=1.6, zorder=5
            )
    return figure


def draw_movement(problem: Problem, layout: Layout, shares: Array) -> Figure:
    caption = "How often each part of the ground moves" + ": no sample fell" * (not shares.any())
    figure = _figure(problem, caption, 0.5 + _height(layout))
    section = _ground(axes := figure.subplots(), problem, layout)
    if shares.any():
        x, y = np.moveaxis(movement.pixels(layout), -1, 0)
        # A pixel whose centre is just outside the ground takes its neighbour's share.
        shares = np.where(_inside(layout), shares, maximum_filter(shares, 3))
        colours = axes.pcolormesh(x, y, np.where(shares > 0, shares, np.nan), cmap="OrRd", vmin=0, zorder=1)
        colours.set_clip_path(section.fill(layout.whole, fc="none", lw=0))
        figure.colorbar(
            colours, ax=axes, label="share of all samples", format=PercentFormatter(1), shrink=0.8
        )
    return figure
