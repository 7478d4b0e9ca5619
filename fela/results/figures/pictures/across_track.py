"""The picture of shakedown under a round contact: the ground on one side of its track."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation

from fela.base.arrays import Array, largest, norm
from fela.proof.quantities.findings import Findings
from fela.results.figures.pictures.page import HEADING, axis_label, blank_page
from fela.results.figures.style import INK
from fela.results.text.units import labels_of
from fela.results.views.field_view import FieldView

_STRESSES = {"xx": "σx, along the track", "zz": "σz, across it", "yy": "σy, vertical", "xy": "τxy"}
# The page's height in inches, and the arrows along each side of a panel.
_HEIGHT, _ARROWS = 7.0, 14


def draw_across_the_track(findings: Findings, residual: FieldView, radius: float) -> Figure:
    """Four parts of the residual stress, the greatest utilisation, and the movement that each pass leaves."""
    values, top = residual.values, residual.mesh.nodes[:, 1].max()
    z, depth = residual.points[:, 0], top - residual.points[:, 1]
    levels = [top - region.bounds[1] for region in findings.layout.regions]
    near = values["utilisation"] >= 0.98 * values["utilisation"].max()
    size = min(max(2.5 * radius, 1.4 * depth[near].max()), z.max())
    shown, grid = (z <= size) & (depth <= size), Triangulation(z, depth, residual.cells)
    most = max(largest(values[f"residual_{part}"][shown]) for part in _STRESSES) or 1
    panels = [(values[f"residual_{part}"], title, "RdBu_r", -most, most) for part, title in _STRESSES.items()]
    panels.append((values["utilisation"], "Greatest utilisation: 1 is yield", "RdYlBu_r", 0, 1))
    if "movement" in values:
        speed = norm(values["movement"])
        panels.append((speed, "Movement in each pass, to no scale", "YlOrBr", 0, speed.max() or 1))

    figure = blank_page(findings.problem, residual.caption, _HEIGHT)
    figure.set_layout_engine("constrained", rect=(0, 0, 1, 1 - HEADING / _HEIGHT))
    unit = labels_of(findings.problem).length
    for index, (field, title, colours, low, high) in enumerate(panels):
        axes = figure.add_subplot(2, 3, index + 1)
        drawn = axes.tripcolor(grid, field, shading="gouraud", cmap=colours, vmin=low, vmax=high)
        figure.colorbar(drawn, ax=axes, location="bottom", shrink=0.85, aspect=25)
        for level in levels:
            axes.axhline(level, color=INK, ls="--", lw=0.8)
        axes.plot([0, radius], [0, 0], color=INK, lw=4, clip_on=False, solid_capstyle="butt")
        axes.set(xlim=(0, size), ylim=(min(size, depth.max()), 0), aspect="equal")
        axes.set(
            xlabel=axis_label("z, from the track", unit),
            ylabel="" if index % 3 else axis_label("depth", unit),
        )
        axes.set_title(title, size=9.5)
    if "movement" in values:
        _draw_arrows(axes, residual, top, size, speed.max())
    return figure


def _draw_arrows(axes: Axes, residual: FieldView, top: float, size: float, most: float) -> None:
    """Arrows for the part of the movement that lies in the cross-section."""
    steps = (np.arange(_ARROWS) + 0.5) * size / _ARROWS
    z, depth = (each.ravel() for each in np.meshgrid(steps, steps))
    moved: Array = residual.at(np.column_stack([z, top - depth]))["movement"] / (most or 1)
    seen = norm(moved[:, 1:]) > 0.05
    axes.quiver(z[seen], depth[seen], moved[seen, 2], moved[seen, 1], color=INK, scale=_ARROWS / 1.5)
