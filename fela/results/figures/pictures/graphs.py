"""Line graphs of a result: convergence, walls, and profiles."""

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from fela.base.arrays import Array
from fela.domain.geometry.junctions import junctions
from fela.proof.quantities.findings import Findings
from fela.proof.quantities.walls import WallResult
from fela.results.figures.pictures.paper import HEADING, plain, sheet
from fela.results.figures.style import BLUE, FAINT, GREEN, ORANGE, RED
from fela.results.views.field import Field, Values
from fela.results.views.summary import between, quantity

_COMPONENTS = {"xx": ("σx", BLUE), "yy": ("σy", ORANGE), "xy": ("τxy", GREEN), "zz": ("σz", FAINT)}


def graphs(
    findings: Findings, caption: str, rows: int, columns: int, tall: float, shared: bool = False
) -> Figure:
    """Rows of axes, each row taking `tall` inches with its labels."""
    height = HEADING + rows * tall
    figure = sheet(findings.problem, caption, height)
    spacing = {"left": 0.1, "right": 0.98, "bottom": 0.55 / height, "top": 1 - (HEADING + 0.3) / height}
    spacing |= {"wspace": 0.1 if shared else 0.28, "hspace": 0.85 / (tall - 0.85)}
    figure.subplots(rows, columns, sharey="row" if shared else "none", gridspec_kw=spacing)
    for axes in figure.axes:
        axes.grid(color="#e6e6e6")
        axes.set_axisbelow(True)
    return figure


def _logarithmic(axes: Axes, direction: str, values: Array) -> None:
    axes.set(**{f"{direction}scale": "log"})
    axis = axes.xaxis if direction == "x" else axes.yaxis
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if values.max() < 200 * values.min() else (1,)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,g}"))
    axis.set_minor_formatter(NullFormatter())


def draw_convergence(findings: Findings) -> Figure:
    rows = [(row.elements, row.lower, row.upper, row.value) for row in findings.history]
    elements, lower, upper, value = np.array(rows, dtype=float).T
    with np.errstate(all="ignore"):
        gap = 200 * (upper - lower) / np.abs(upper + lower)
    closes = np.isfinite(gap) & (gap > 0)
    caption = "Convergence"
    if findings.lower is not None or findings.upper is not None:
        caption += f": {between(findings.lower, findings.upper)}"
    figure = graphs(findings, caption, 1, 1 + int(closes.any()), 3.3)
    first, last = figure.axes[0], figure.axes[-1]
    first.fill_between(elements, lower, upper, color=FAINT, alpha=0.15, lw=0)
    for series, label, colour in (
        (upper, "upper bound", RED),
        (lower, "lower bound", BLUE),
        (value, "estimate", GREEN),
    ):
        if np.isfinite(series).any():
            first.plot(elements, series, "o-", color=colour, label=label, ms=4)
    first.set_ylabel(quantity(findings))
    first.legend(frameon=False)
    if closes.any():
        last.plot(elements[closes], gap[closes], "o-", color="black", label="gap", ms=4)
        last.axhline(wanted := 100 * findings.problem.analysis.gap, color=FAINT, ls="--", label="asked for")
        _logarithmic(last, "y", np.append(gap[closes], wanted))
        last.set_ylabel("gap, %")
        last.legend(frameon=False)
    for axes in figure.axes:
        axes.set_xlabel("triangles")
        if elements.max() > 5 * elements.min():
            _logarithmic(axes, "x", elements)
    return figure


def _diagram(axes: Axes, values: Array, along: Array, colour: str, label: str | None = None) -> None:
    axes.fill_betweenx(along, values, color=colour, alpha=0.18, lw=0)
    axes.plot(values, along, color=colour, lw=1.3, label=label)


def draw_walls(findings: Findings, walls: tuple[WallResult, ...]) -> Figure:
    problem = findings.problem
    held = ", with the local slips held" * bool(findings.layout.holds)
    caption = f"Walls in the stress field{held}; hinges (circles) are the mechanism's"
    figure = graphs(findings, caption, len(walls), 4, 4.4, shared=True)
    met = junctions(problem, layout := findings.layout)
    for index, (wall, given) in enumerate(zip(walls, problem.walls, strict=True)):
        pressure, moment, shear, axial = row = figure.axes[4 * index : 4 * index + 4]
        _diagram(pressure, -wall.pressure_left, wall.height, ORANGE, "left face")
        _diagram(pressure, wall.pressure_right, wall.height, BLUE, "right face")
        pressure.set(xlabel="earth pressure (total)", ylabel=f"{plain(wall.name, 24)}: distance from the toe")
        pressure.legend(frameon=False, loc="lower center", bbox_to_anchor=(0.5, 0.98), ncols=2, fontsize=8,
                        handlelength=1, columnspacing=1)  # fmt: skip
        # Each face's pressure is drawn on its own side, and pushes when it is there.
        pressure.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{abs(value):g}"))
        # A smooth wall's axial force is rounding error, which would be magnified to fill its diagram.
        thrust = wall.axial * (np.abs(wall.axial) > 1e-5 * np.abs(wall.shear).max())
        for axes, values, label, capacity in (
            (moment, wall.moment, "bending moment", given.plastic_moment),
            (shear, wall.shear, "shear force", None),
            (axial, thrust, "axial force (tension +)", given.axial_capacity),
        ):
            _diagram(axes, values, wall.height, "#444444")
            axes.set_xlabel(label)
            limit = "" if capacity is None else f" of {capacity:g}"
            axes.set_title(f"largest {np.abs(values).max():.4g}{limit}", size=9.5)
            if capacity is not None and capacity < 4 * np.abs(values).max():
                for side in (-1, 1):
                    axes.axvline(side * capacity, color=RED, ls="--", lw=0.9)
        at_hinges = np.interp(wall.hinges, wall.height, wall.moment)
        moment.plot(at_hinges, wall.hinges, "o", mfc="white", mec=RED, mew=1.5, ms=8, clip_on=False)
        ties = [tie for tie in problem.ties if problem.wall_index(tie.wall) == index]
        for tie, force in zip(ties, wall.tie_forces, strict=True):
            for axes in row:
                axes.axhline(tie.height, color=GREEN, lw=0.9)
            pressure.annotate(
                f"tie {force:.4g}", (0.03, tie.height), (0, 3), xycoords=pressure.get_yaxis_transform(),
                textcoords="offset points", color=GREEN, size=9,
            )  # fmt: skip
        for each in (each for each in met if each.fixed and index in (each.first, each.second)):
            height = shapely.multilinestrings(layout.paths[f"walls.{index}"]).project(
                shapely.Point(each.point)
            )
            for axes in row:
                axes.axhline(height, color="black", lw=0.9, ls=":")
            pressure.annotate(
                f"fixed to {plain(walls[each.first + each.second - index].name, 16)}", (0.97, height), (0, 3),
                xycoords=pressure.get_yaxis_transform(), textcoords="offset points", size=9, ha="right",
            )  # fmt: skip
        pressure.set_xlim(np.abs(pressure.get_xlim()).max() * np.array([-1, 1]))
        for axes in row:
            axes.axvline(0, color="black", lw=0.9)
            axes.xaxis.set_major_locator(MaxNLocator(4))
    return figure


def draw_profile(findings: Findings, columns: Values, field: str) -> Figure:
    start, end = (f"({columns['x'][place]:.10g}, {columns['y'][place]:.10g})" for place in (0, -1))
    name = {"residual": "Residual stress"}.get(field, field.capitalize())
    figure = graphs(findings, f"{name} from {start} to {end}", 2, 1, 2.9)
    above, below = figure.axes
    distance = columns["distance"]
    if field == "mechanism":
        for axes, key in ((above, "speed"), (below, "shear_strain_rate")):
            axes.plot(distance, columns[key], color=BLUE)
            axes.set_ylabel(key.replace("_", " "))
    else:
        for part, (label, colour) in _COMPONENTS.items():
            if f"{field}_{part}" in columns:
                above.plot(distance, columns[f"{field}_{part}"], color=colour, label=label)
        above.set_ylabel(f"{name.lower()} (tension positive)")
        above.legend(frameon=False, ncols=4, loc="lower center", bbox_to_anchor=(0.5, 0.98))
        used = [values for key, values in columns.items() if key.endswith("utilisation")]
        if used:
            below.plot(distance, np.max(used, axis=0), color=RED)
            below.set(ylabel="greatest utilisation" if len(used) > 1 else "utilisation")
            below.set_ylim(0, max(1.05, below.get_ylim()[1]))
        below.set_visible(bool(used))
    for axes in figure.axes:
        axes.set(xlabel="distance along the line", xlim=(0, distance[-1]))
    return figure


def draw_depths(findings: Findings, stress: Field, residual: Field) -> Figure:
    """Under a rolling load, the residual stress and the worst utilisation depend on depth alone."""
    layout = findings.layout
    top = layout.whole.bounds[3]
    figure = graphs(findings, residual.caption, 1, 2, 4.4, shared=True)
    left, right = figure.axes
    # Every other triangle of the column has its first side running down a row of depths.
    rows = np.arange(0, len(residual.mesh), 2)[:, None]
    depths = top - residual.mesh.corners[::2, :2, 1].ravel()
    found = residual.sample(rows, np.eye(3)[None, :2])
    _diagram(left, found["residual_xx"].ravel(), depths, BLUE)
    if "residual_zz" in found:
        left.plot(found["residual_zz"].ravel(), depths, "--", color=GREEN, label="σz, across the track")
        left.legend(frameon=False, loc="lower left")
    corners = stress.values["utilisation"].reshape(len(rows), -1, 2, 3)
    _diagram(right, corners[:, :, 0, :2].max(axis=1).ravel(), depths, RED)
    left.set(xlabel="residual σx (tension positive)", ylabel="depth", ylim=(depths[-1], 0))
    right.set(xlabel="greatest utilisation as the wheel passes: 1 is yield", xlim=(0, 1.05))
    for depth in {top - region.bounds[1] for region in layout.regions}:
        for axes in figure.axes:
            axes.axhline(depth, color=FAINT, ls="--", lw=0.9)
    return figure
