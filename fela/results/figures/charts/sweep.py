"""A sweep's results against one of its keys, with a band for each combination of the others."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import ScalarFormatter

from fela.base.arrays import Array
from fela.problem.model import Problem
from fela.results.figures.style import BLUE, GREEN, GREY, INK, ORANGE, PINK, RED, SKY, new_figure
from fela.results.figures.user_text import wrapped

Rows = Sequence[Mapping[str, Any]]
_STYLES = [(colour, marker) for marker in "os" for colour in (BLUE, ORANGE, GREEN, PINK, SKY, RED)]
# A shakedown sweep's other limits, from the highest down: the label, the columns, and the line's style.
_CYCLIC: list[tuple[str, tuple[str, ...], dict[str, Any]]] = [
    ("collapse", ("collapse_lower", "collapse_upper"), {"marker": "_", "ms": 8, "ls": ":"}),
    ("ratcheting limit", ("ratcheting_limit",), {"marker": "D", "ms": 5, "ls": "-."}),
    ("first yield", ("elastic_limit",), {"marker": "^", "ms": 5, "mfc": "white", "ls": "--"}),
]


def draw_sweep(problem: Problem, keys: Sequence[str], rows: Rows, given: Axes | None) -> Axes:
    """The chart of a sweep's rows. Along x goes the key with most values, and a numeric one if any is."""
    kind = problem.analysis.kind
    rows = [{**row, "value": row[kind.plotted]} for row in rows]
    numeric = {key: all(type(row[key]) in (int, float) for row in rows) for key in keys}
    counts = {key: len({repr(row[key]) for row in rows}) for key in keys}
    x_key = max(keys, key=lambda key: (counts[key] > 1, numeric[key], counts[key]))
    others = [key for key in keys if key != x_key and counts[key] > 1]

    axes = given or new_figure(7.5, 4.8, wrapped(problem.title or "Sweep", 140)).subplots()
    positions = _set_x_axis(axes, [row[x_key] for row in rows], numeric[x_key])
    series = _grouped(rows, others)
    drawn = series[: len(_STYLES)]
    for number, (members, (colour, marker)) in enumerate(zip(drawn, _STYLES, strict=False)):
        members.sort(key=lambda row: positions[repr(row[x_key])])
        x = np.array([positions[repr(row[x_key])] for row in members])
        if not numeric[x_key]:
            # The series stand side by side within each category.
            x += 0.5 * (number - (len(drawn) - 1) / 2) / len(drawn)
        _draw_series(axes, x, members, colour, marker, joined=numeric[x_key])
        if others:
            name = ", ".join(wrapped(members[0][key], 24) for key in others)
            # A legend leaves out a label that is empty, or starts with an underscore.
            axes.plot(
                [], [], color=colour, marker=marker, ms=4, label=name if name[:1].strip("_") else f" {name}"
            )

    _label_cyclic_limits(axes, rows, INK if others else _STYLES[0][0])
    mixed = any(key.lower() in ("analysis", "analysis.type", "analysis.multiply") for key in keys)
    axes.set(xlabel=wrapped(x_key), ylabel="multiplier" if mixed else kind.axis)
    _widen_y_axis(axes)
    title = ",\n".join(wrapped(key, 40) for key in others)
    title += f"\n(first {len(drawn)} of {len(series):,})" if len(drawn) < len(series) else ""
    labelled = bool(axes.get_legend_handles_labels()[0])
    if given is None:
        axes.set_title(_caption(rows, numeric[x_key]), fontsize="small", color="#555555")
        axes.grid(color=GREY, alpha=0.25)
        if labelled:
            axes.figure.legend(title=title, loc="outside right center", frameon=False)
    elif labelled:
        axes.legend(title=title)
    return axes


def _grouped(rows: Rows, keys: Sequence[str]) -> list[list[Mapping[str, Any]]]:
    """The rows for each combination of these keys' values. A value may be a list, so its `repr` is used."""
    groups: dict[str, list[Mapping[str, Any]]] = {}
    for row in rows:
        groups.setdefault(repr([row[key] for key in keys]), []).append(row)
    return list(groups.values())


def _set_x_axis(axes: Axes, values: Sequence[Any], numeric: bool) -> dict[str, float]:
    """Give x a linear scale, a log scale or categories, and say where each value lies, by its `repr`."""
    distinct = {repr(value): value for value in values}
    if numeric:
        positions = {name: float(min(max(value, -1e300), 1e300)) for name, value in distinct.items()}
        if 0 < 100 * min(positions.values()) <= max(positions.values()):
            axes.set_xscale("log")
        return positions
    labels = [wrapped(value, 24) for value in distinct.values()]
    slant: dict[str, Any] = {"rotation": 30, "ha": "right"} if sum(map(len, labels)) > 50 else {}
    step = 1 + len(labels) // 30
    axes.set_xticks(range(0, len(labels), step), labels[::step], **slant)
    axes.set_xlim(-0.5, len(labels) - 0.5)
    return {name: float(place) for place, name in enumerate(distinct)}


def _bounds(row: Mapping[str, Any]) -> tuple[float | None, float | None]:
    """The bounds on a row's own number. For shakedown those are Melan's and Koiter's."""
    return (row["shakedown_lower"], row["shakedown_upper"]) if row["mode"] else (row["lower"], row["upper"])


def _cyclic_limits(rows: Rows, columns: Sequence[str]) -> Array:
    """[column, row]: NaN where a row has no such number, or isn't of shakedown."""
    return np.array(
        [[row[column] if row["mode"] else None for row in rows] for column in columns], dtype=float
    )


def _draw_cyclic_limits(axes: Axes, x: Array, rows: Rows, colour: str, joined: bool) -> None:
    for _, columns, style in _CYCLIC:
        limits = _cyclic_limits(rows, columns)
        if np.isnan(limits).all():
            continue
        axes.plot(x, limits.T, color=colour, lw=1.0, **{**style, "ls": style["ls"] * joined})
        if len(limits) == 2:
            axes.vlines(x, *limits, color=colour, linewidth=1)


def _label_cyclic_limits(axes: Axes, rows: Rows, colour: str) -> None:
    """Give the legend an entry for each limit that a shakedown sweep has."""
    entries = [*_CYCLIC[:-1], ("shakedown", ("value",), {"marker": "o", "ms": 4}), _CYCLIC[-1]]
    for label, columns, style in entries:
        if not np.isnan(_cyclic_limits(rows, columns)).all():
            axes.plot([], [], color=colour, lw=1, label=label, **style)


def _draw_series(axes: Axes, x: Array, rows: Rows, colour: str, marker: str, joined: bool) -> None:
    lower, upper = np.array([_bounds(row) for row in rows], dtype=float).T
    value = np.array([row["value"] for row in rows], dtype=float)
    _draw_cyclic_limits(axes, x, rows, colour, joined)
    if joined:
        axes.fill_between(x, lower, upper, color=colour, alpha=0.25, linewidth=0)
    axes.vlines(x, lower, upper, color=colour, linewidth=1)
    for bound in (lower, upper):
        axes.plot(x, bound, "_", color=colour, markersize=8)
    axes.plot(x, value, color=colour, marker=marker, markersize=4, linewidth=1.2 * joined)
    overall = np.array([(row["overall_lower"], row["overall_upper"]) for row in rows], dtype=float)
    axes.vlines(x, *overall.T, color=colour, linewidth=1, alpha=0.6)
    axes.plot(x, overall.mean(axis=1), marker, color=colour, mfc="white", ms=5, ls=":" * joined, alpha=0.6)
    deep = np.array([row["deep_upper"] for row in rows], dtype=float)
    axes.plot(x, deep, "v", color=colour, markersize=8, ls="-" * joined, linewidth=2)
    missing = x[np.isnan(lower) & np.isnan(upper) & np.isnan(value)]
    if len(missing):
        # On the axis itself, where no one will read a value from it.
        floor = np.zeros(len(missing))
        axes.plot(missing, floor, "x", color=colour, transform=axes.get_xaxis_transform(), clip_on=False)


def _caption(rows: Rows, joined: bool) -> str:
    bounded = [_bounds(row) != (None, None) for row in rows]
    shape = "Band" if joined else "Bars"
    if not any(bounded):
        parts = ["Estimates, which aren't bounds."]
    elif any(row["mode"] for row in rows):
        parts = [f"{shape}: Melan's and Koiter's bounds, for the computed elastic stress."]
    else:
        parts = [f"{shape}: the proved bounds of each case."]
    if any(row["overall_lower"] and row["overall_upper"] for row in rows):
        parts.append("Hollow: overall, which bounds only the held ground.")
    if any(row["deep_upper"] for row in rows):
        parts[0] = f"▼: upper bound of the lowest deep slip found, as given.\n{parts[0]}"
    if any(row["value"] is None and not known for row, known in zip(rows, bounded, strict=True)):
        parts.append("×: no number; see the status.")
    return " ".join(parts)


def _widen_y_axis(axes: Axes) -> None:
    """Show at least 2 % each way, so that a result that hardly varies looks flat, and not like noise."""
    middle = axes.dataLim.intervaly.mean() if np.isfinite(axes.dataLim.y0) else 0.0
    # Setting the limits would hide whatever the caller draws next, on these axes or on ones that share y.
    axes.update_datalim([(1, 0.98 * middle), (1, 1.02 * middle)], updatex=False)
    axes.autoscale_view()
    if isinstance(formatter := axes.yaxis.get_major_formatter(), ScalarFormatter):
        formatter.set_useOffset(False)
