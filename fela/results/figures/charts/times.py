"""A problem's bounds and piezometers against time, under its rain or its water levels."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fela.problem.model import Problem
from fela.proof.quantities.verdicts import Assessment
from fela.results.figures.pictures.page import axis_label
from fela.results.figures.style import BLUE, GREEN, GREY, INK, ORANGE, PINK, RED, SKY, new_figure
from fela.results.figures.user_text import one_line, wrapped
from fela.results.text.headlines import quantity_name
from fela.results.text.units import labels_of

_COLOURS = BLUE, ORANGE, GREEN, PINK, SKY, INK


def draw_times(assessment: Assessment) -> Figure:
    problem, end = assessment.problem, max(each.time or 0 for each in assessment.situations)
    varying = {each.type for each in problem.boundaries.values() if isinstance(each.value, tuple)}
    drivers = [kinds for kinds in ({"rain", "flux"}, {"head"}) if kinds & varying]
    heights = (
        [1.3] * len(drivers) + [2.8] * problem.analysis.kind.mechanical + [2.0] * bool(problem.piezometers)
    )
    figure = new_figure(8.5, 1 + sum(heights or [2]), wrapped(problem.title or "Against time", 140))
    panels = list(
        figure.subplots(len(heights) or 1, sharex=True, squeeze=False, height_ratios=heights or None)[:, 0]
    )
    for axes, kinds in zip(panels, drivers, strict=False):
        _draw_boundaries(axes, problem, kinds, end)
    if problem.analysis.kind.mechanical:
        _draw_bounds(panels[len(drivers)], assessment)
    if problem.piezometers:
        _draw_piezometers(panels[-1], assessment)
    for axes in panels:
        axes.grid(color=GREY, alpha=0.25)
        if axes.get_legend_handles_labels()[0]:
            axes.legend(frameon=False, fontsize="small", loc="upper left", bbox_to_anchor=(1, 1))
    panels[-1].set_xlabel(axis_label("time", labels_of(problem).time))
    return figure


def _draw_boundaries(axes: Axes, problem: Problem, kinds: set[str], end: float) -> None:
    shown = [
        (key, it)
        for key, it in problem.boundaries.items()
        if it.type in kinds and isinstance(it.value, tuple)
    ]
    for at, (key, boundary) in enumerate(shown):
        given = np.array(boundary.value)
        times, values = np.vstack(
            [[0, given[0, 1]], given[given[:, 0] < end], [end, boundary.value_at(end)]]
        ).T
        label = f"{boundary.type} {key.rpartition('.')[2]}" if len(shown) > 1 else boundary.type
        axes.plot(times, values, color=(colour := _COLOURS[at % len(_COLOURS)]), lw=1, label=label)
        if "rain" in kinds:
            axes.fill_between(times, values, color=colour, alpha=0.25, lw=0)
    units = labels_of(problem)
    rate = f"{units.length}/{units.time}" if units.length and units.time else ""
    axes.set_ylabel(axis_label("inflow", rate) if "rain" in kinds else axis_label("level", units.length))


def _draw_bounds(axes: Axes, assessment: Assessment) -> None:
    """Only the bars are proved, so the line between them is faint."""
    rows, worst = assessment.rows, assessment.worst()
    for at, name in enumerate(dict.fromkeys(row.combination for row in rows)):
        mine = [index for index, row in enumerate(rows) if row.combination == name]
        times, colour = [rows[index].time or 0 for index in mine], _COLOURS[at % len(_COLOURS)]
        low, high = np.array([list(assessment.stated(index).ends.values()) for index in mine], dtype=float).T
        # Between stages it jumps.
        if assessment.problem.is_transient:
            axes.plot(times, np.where(np.isnan(low), high, (low + high) / 2), color=colour, lw=0.8, ls=":")
        axes.vlines(times, low, high, color=colour, lw=2, label=one_line(name or "proved bounds", 24))
        axes.plot(times * 2, np.append(low, high), "_", color=colour, markersize=8)
    if worst and (upper := assessment.stated(worst[0]).ends["upper"]):
        axes.plot(rows[worst[0]].time or 0, upper, "o", mec=RED, mfc="none", markersize=11, label="governs")
    axes.axhline(assessment.situations[0].design.target, color=INK, ls="--", lw=0.8, label="target")
    axes.set_ylabel(quantity_name(next(iter(assessment.cases.values())).findings))
    if any(map(assessment.sets_slips_aside, range(len(rows)))):
        axes.set_title("Local slips are set aside.", fontsize="small", color="#555555")


def _draw_piezometers(axes: Axes, assessment: Assessment) -> None:
    for at, each in enumerate(assessment.piezometers):
        times, pressures = np.array([each.times, each.pore_pressure], dtype=float)
        axes.plot(
            times,
            pressures,
            "o:" if assessment.problem.is_transient else "o",
            ms=4,
            lw=0.8,
            color=_COLOURS[at % len(_COLOURS)],
            label=one_line(each.name, 24),
        )
    axes.set_ylabel(axis_label("pore pressure", labels_of(assessment.problem).stress))
