"""The picture of how the bounds closed as the mesh was refined."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from fela.base.arrays import Array
from fela.proof.quantities.findings import Findings
from fela.results.figures.pictures.page import graph_page
from fela.results.figures.style import BLUE, GREEN, GREY, RED
from fela.results.text.headlines import quantity_name
from fela.results.text.numbers import between


def draw_convergence(findings: Findings) -> Figure:
    """The bounds against the number of elements, and beside them their gap, if they have one."""
    rows = [(row.elements, row.lower, row.upper, row.value) for row in findings.history]
    elements, lower, upper, value = np.array(rows, dtype=float).T
    with np.errstate(all="ignore"):
        gap_percent = 200 * (upper - lower) / np.abs(upper + lower)
    has_gap = np.isfinite(gap_percent) & (gap_percent > 0)
    caption = "Convergence"
    if findings.lower is not None or findings.upper is not None:
        caption += f": {between(findings.lower, findings.upper)}"
    figure = graph_page(findings.problem, caption, 1, 2 if has_gap.any() else 1, 3.3)

    bounds = figure.axes[0]
    bounds.fill_between(elements, lower, upper, color=GREY, alpha=0.15, lw=0)
    lines = (upper, "upper bound", RED), (lower, "lower bound", BLUE), (value, "estimate", GREEN)
    for series, label, colour in lines:
        if np.isfinite(series).any():
            bounds.plot(elements, series, "o-", color=colour, label=label, ms=4)
    bounds.set_ylabel(quantity_name(findings))
    bounds.legend(frameon=False)
    if has_gap.any():
        _draw_gap(
            figure.axes[1], elements[has_gap], gap_percent[has_gap], 100 * findings.problem.analysis.gap
        )
    for axes in figure.axes:
        axes.set_xlabel(findings.element_name)
        if elements.max() > 5 * elements.min():
            _make_logarithmic(axes, "x", elements)
    return figure


def _draw_gap(axes: Axes, elements: Array, gaps: Array, wanted: float) -> None:
    axes.plot(elements, gaps, "o-", color="black", label="gap", ms=4)
    axes.axhline(wanted, color=GREY, ls="--", label="asked for")
    _make_logarithmic(axes, "y", np.append(gaps, wanted))
    axes.set_ylabel("gap, %")
    axes.legend(frameon=False)


def _make_logarithmic(axes: Axes, direction: str, values: Array) -> None:
    """Give an axis a log scale in plain numbers, with ticks at 2 and 5 too if it spans few decades."""
    axes.set(**{f"{direction}scale": "log"})
    axis = axes.xaxis if direction == "x" else axes.yaxis
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if values.max() < 200 * values.min() else (1,)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,g}"))
    axis.set_minor_formatter(NullFormatter())
