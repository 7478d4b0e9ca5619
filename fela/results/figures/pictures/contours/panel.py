"""One panel of a contour plot, and the arrows, crosses and rings that may be drawn over its colours."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from fela.base.arrays import Array, norm
from fela.results.figures.pictures.contours.coloured_mesh import ColouredMesh
from fela.results.figures.pictures.contours.framing import moving_speed
from fela.results.figures.style import INK, RED
from fela.results.views.field_view import FieldView

# It draws over a panel's axes, given the layout's origin and the panel's width in inches.
Overlay = Callable[[Axes, "Panel", Array, float], None]
# Any closer, and arrows or crosses hide the colours.
_GLYPHS_PER_INCH = 5.5
# The moving ground is outlined on a grid with so many points each way, which are a few pixels apart.
_OUTLINE_POINTS = 300
_TENSION = "#a50f15"


@dataclass(frozen=True)
class Panel:
    """One quantity of a field in colour, and what is drawn over it."""

    field: FieldView
    name: str
    coloured: ColouredMesh
    title: str = ""
    overlays: tuple[Overlay, ...] = ()


def velocity_arrows(axes: Axes, panel: Panel, origin: Array, width: float) -> None:
    """Draw an arrow wherever the ground moves. The fastest few are cut short to the grid's spacing."""
    points, spacing = _glyph_grid(panel, width)
    found = panel.field.at(points)
    speed = np.nan_to_num(found["speed"])
    fast = np.quantile(speed[speed >= 0.02 * speed.max()], 0.95) or 1
    shown = speed > 0.03 * fast
    arrows = found["velocity"][shown] * (spacing / np.maximum(speed[shown], fast))[:, None]
    axes.quiver(
        *(points[shown] + origin).T, *arrows.T, color=INK, angles="xy", scale_units="xy", scale=1.05,
        units="inches", width=0.009, headwidth=4, pivot="middle",
    )  # fmt: skip


def moving_outline(axes: Axes, panel: Panel, origin: Array, width: float) -> None:
    """Draw a line round the ground that moves."""
    x, y = np.meshgrid(*(np.linspace(low, high, _OUTLINE_POINTS) for low, high in panel.coloured.frame.T))
    speed = panel.field.at(np.stack([x, y], axis=-1).reshape(-1, 2))["speed"].reshape(x.shape)
    if np.nanmin(speed) < (least := moving_speed(panel.field)) < np.nanmax(speed):
        axes.contour(x + origin[0], y + origin[1], speed, [least], colors=RED, linewidths=1.6)


def principal_crosses(tensor: str, axes: Axes, panel: Panel, origin: Array, width: float) -> None:
    """Draw strokes along the principal values of "stress" or "residual", as long as their square roots."""
    points, spacing = _glyph_grid(panel, width)
    found, full_scale = panel.field.at(points), np.abs(panel.coloured.limits).max()
    for name in (f"{tensor}_max", f"{tensor}_min"):
        share = np.nan_to_num(found[name]) / full_scale
        arms = 0.46 * spacing * np.sqrt(np.abs(share).clip(0, 1))[:, None] * found[f"{name}_direction"]
        shown = norm(arms) > 0.06 * spacing
        strokes = list(np.stack([points - arms, points + arms], axis=1)[shown] + origin)
        # White keeps a stroke visible on the darkest colours.
        axes.add_collection(LineCollection(strokes, colors="white", linewidths=1.7, alpha=0.45))
        colours = np.where(share[shown] > 0, _TENSION, INK).tolist()
        axes.add_collection(LineCollection(strokes, colors=colours, linewidths=0.8))


def peak_ring(axes: Axes, panel: Panel, origin: Array, width: float) -> None:
    """Draw a ring round the point with the greatest value."""
    peak = panel.field.points[panel.field.values[panel.name].argmax()] + origin
    axes.plot(*peak, "o", ms=22, mfc="none", mec=INK, mew=1.5)


def _glyph_grid(panel: Panel, width: float) -> tuple[Array, float]:
    """A regular grid's points and spacing. The mesh's own points would crowd at the singular ones."""
    low, high = panel.coloured.frame
    spacing = (high - low)[0] / round(_GLYPHS_PER_INCH * width)
    lines = (np.arange(start + spacing / 2, end, spacing) for start, end in zip(low, high, strict=True))
    return np.stack(np.meshgrid(*lines), axis=-1).reshape(-1, 2), spacing
