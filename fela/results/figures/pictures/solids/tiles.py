"""A page of tiles: views of a solid, and plane pictures with axes, two abreast over their colour bars."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fela.base.arrays import Array
from fela.problem.model import Problem
from fela.results.figures.pictures.contours.coloured_mesh import ColouredMesh
from fela.results.figures.pictures.contours.drawing import add_axes, draw_colour_bar, round_ticks
from fela.results.figures.pictures.page import DPI, HEADING, WIDTH, axis_label, blank_page
from fela.results.figures.pictures.solids.camera import Camera
from fela.results.figures.style import INK
from fela.results.figures.user_text import one_line
from fela.results.text.units import labels_of

# In inches: what a title, the labels under axes and beside them, and a colour bar each take.
_TITLE, _LABELS, _BESIDE, _BAR = 0.34, 0.5, 1.0, 0.72
# The arms of the three axes in a view's corner, in points.
_ARM = 20


@dataclass(frozen=True, eq=False)
class Tile:
    """`draw` fills axes of a width in inches, which show `frame`.

    It is `seen` by a camera, or else has two of the solid's coordinates across and up, as in "xy".
    """

    title: str
    frame: Array
    draw: Callable[[Axes, float], None]
    seen: Camera | str
    bar: ColouredMesh | None = None

    @property
    def has_axes(self) -> bool:
        return isinstance(self.seen, str)

    def size(self, room: float, tallest: float) -> tuple[float, float]:
        across, up = np.ptp(self.frame, axis=0)
        width = min(room - (_BESIDE if self.has_axes else 0.3), tallest * across / up)
        return width, width * up / across


def pixels_across(width: float) -> int:
    """A view is painted at twice the page's resolution, which smooths its edges."""
    return max(round(2 * DPI * width), 1)


def tiled_page(problem: Problem, caption: str, rows: Sequence[Sequence[Tile]], below: float = 0.0) -> Figure:
    """A page with these rows of tiles, which leaves some inches `below` them."""
    tallest, units = {1: 4.8, 2: 3.2}.get(len(rows), 2.7), labels_of(problem)
    heights = [max(tile.size(WIDTH / len(row), tallest)[1] for tile in row) for row in rows]
    labels = [_LABELS * any(tile.has_axes for tile in row) for row in rows]
    bars = [_BAR * any(tile.bar for tile in row) for row in rows]
    top = len(rows) * _TITLE + sum(heights + labels + bars) + below + 0.1
    figure = blank_page(problem, caption, HEADING + top)
    for row, height, label, bar in zip(rows, heights, labels, bars, strict=True):
        top -= _TITLE + height
        for column, tile in enumerate(row):
            middle = (column + 0.5) * WIDTH / len(row) + 0.3 * tile.has_axes
            width, own = tile.size(WIDTH / len(row), tallest)
            axes = add_axes(figure, middle, top + (height - own) / 2, width, own)
            tile.draw(axes, width)
            axes.set(xlim=tile.frame[:, 0], ylim=tile.frame[:, 1])
            axes.set_title(one_line(tile.title, 116 // len(row)), size=10, y=0.5 + height / own / 2)
            if isinstance(tile.seen, str):
                _label(axes, tile.seen, units.length)
            else:
                _draw_directions(axes, tile.seen, (WIDTH / len(row) - width) / 2)
            if tile.bar:
                draw_colour_bar(figure, middle, top - label - 0.18, tile.bar, units)
        top -= label + bar
    return figure


def _label(axes: Axes, names: str, unit: str) -> None:
    axes.set(xlabel=axis_label(names[0], unit), ylabel=axis_label(names[1], unit))
    round_ticks(axes)
    # Seen from above with x to the right, z runs down the page.
    if names[1] == "z":
        axes.invert_yaxis()


def _draw_directions(axes: Axes, camera: Camera, spare: float) -> None:
    """Draw x, y and z at the corner, in place of any axes, using some inches that are `spare` beside it."""
    axes.set_axis_off()
    arrow = {"arrowstyle": "<|-", "color": INK, "lw": 0.7, "shrinkA": 0, "shrinkB": 0, "mutation_scale": 7}
    for name, arm in zip("xyz", _ARM * camera.flat(np.eye(3)), strict=True):
        place: dict[str, Any] = {
            "xy": (max(32 - 72 * spare, -20), 10),
            "xycoords": "axes points",
            "textcoords": "offset points",
            "annotation_clip": False,
        }
        axes.annotate("", xytext=arm, arrowprops=arrow, **place)
        axes.annotate(
            name, xytext=arm * (1 + 6 / np.hypot(*arm)), ha="center", va="center", size=8.5, **place
        )
