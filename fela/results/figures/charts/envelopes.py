"""Charts in the plane of two loads: the interaction diagram, and a footing's failure envelope."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes

from fela.base.arrays import Array
from fela.results.figures.style import BLUE, GREEN, GREY, RED, new_figure
from fela.results.figures.user_text import wrapped

Rows = Sequence[Mapping[str, Any]]


def _points(rows: Rows, name: str, axes: str) -> Array:
    """The points [ray, axis] in the columns NAME_AXIS, with NaN where a ray has none."""
    return np.array([[row[f"{name}_{axis}"] for axis in axes] for row in rows], dtype=float)


def _known(points: Array) -> Array:
    return points[~np.isnan(points).any(axis=1)]


def _with_legend(axes: Axes, own_figure: bool, columns: int) -> Axes:
    labelled = bool(axes.get_legend_handles_labels()[0])
    if own_figure:
        axes.grid(color=GREY, alpha=0.25)
        if labelled:
            axes.figure.legend(loc="outside lower center", ncols=columns, frameon=False)
    elif labelled:
        axes.legend()
    return axes


def draw_interaction(
    title: str, names: Sequence[str], ranges: Sequence[tuple[float, float]], rows: Rows, given: Axes | None
) -> Axes:
    """The boundaries of first yield, shakedown and collapse, for two loads with these names and ranges."""
    axes = given or new_figure(6.4, 6.2, wrapped(title or "Interaction diagram", 140)).subplots()
    lower, upper = (_points(rows, f"collapse_{end}", "12") for end in ("lower", "upper"))
    for index in range(len(rows) - 1):
        corners = np.vstack([lower[index : index + 2], upper[index : index + 2][::-1]])
        if not np.isnan(corners).any():
            axes.fill(*corners.T, color=RED, alpha=0.25, linewidth=0)
    # The widest marks go underneath, since boundaries often coincide.
    for points, label, style in (
        (lower, "collapse, lower bound", {"color": RED, "linewidth": 1}),
        (upper, "collapse, upper bound", {"color": RED, "marker": "x", "linewidth": 0}),
        (_points(rows, "shakedown", "12"), "shakedown", {"color": BLUE, "marker": "o", "markersize": 5}),
        (_points(rows, "elastic", "12"), "first yield", {"color": GREEN, "marker": ".", "linestyle": "--"}),
    ):
        if len(_known(points)):
            axes.plot(*points.T, label=label, clip_on=False, **style)
    x, y = (
        f"factor on {wrapped(name, 30)}, whose range is [{low:g}, {high:g}]"
        for name, (low, high) in zip(names, ranges, strict=True)
    )
    axes.set(xlabel=x, ylabel=y, xlim=(0, None), ylim=(0, None))
    return _with_legend(axes, given is None, 2)


def draw_envelope(title: str, kind: str, rows: Rows, given: Axes | None) -> Axes:
    """A footing's "vh" or "vm" envelope.

    The hull of safe points is safe. No line joins the upper bounds, since a chord can cut inside.
    """
    axes = given or new_figure(7, 5, wrapped(title or "Failure envelope", 140)).subplots()
    axes.axhline(0, color=GREY, linewidth=0.8)
    axes.axvline(0, color=GREY, linewidth=0.8)
    lower, upper, value = (_known(_points(rows, name, kind)) for name in ("lower", "upper", "value"))
    if len(lower):
        hull = shapely.get_coordinates(shapely.MultiPoint(lower).convex_hull)
        axes.fill(*hull.T, facecolor=(BLUE, 0.2), edgecolor=BLUE, label="proved safe")
        axes.plot(*lower.T, "o", color=BLUE, markersize=4, label="lower bounds")
    if len(upper):
        axes.plot(*upper.T, "x", color=RED, label="upper bounds: it fails beyond each")
    if len(value) and not len(lower):
        axes.plot(
            *np.vstack([value, value[:1]]).T, "o--", color=GREEN, label="estimates, which aren't bounds"
        )
    other = "H, along +x" if kind == "vh" else "M, anticlockwise"
    axes.set(xlabel="V, downwards", ylabel=other)
    return _with_legend(axes, given is None, 3)
