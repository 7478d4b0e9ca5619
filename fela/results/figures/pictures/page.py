"""The page that each picture is drawn on: its size, fonts and heading, and where its axes lie."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from matplotlib import font_manager, rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fela.base.arrays import Array
from fela.problem.model import Problem
from fela.results.figures.png import missing_letters_allowed
from fela.results.figures.user_text import one_line
from fela.results.text.units import headed, labels_of

# The page's width and its heading's height in inches, and its dots per inch: sharp across a printed page.
WIDTH, HEADING, DPI = 9.0, 0.65, 120
# The inches to the left of a section, which hold the labels of y, and the most that the section may span.
_SECTION_LEFT, _SECTION_WIDTH = 0.9, 7.8
# Whichever of these are installed supply the letters that Matplotlib's own font lacks.
_FONTS = ("Noto Sans CJK JP", "IPAGothic", "Hiragino Sans", "Yu Gothic", "Microsoft YaHei", "Malgun Gothic")


@cache
def _settings() -> Any:
    installed = set(font_manager.get_font_names())
    return {
        "font.family": ["DejaVu Sans", *(name for name in _FONTS if name in installed)],
        "font.size": 9.5,
        "axes.formatter.useoffset": False,
        "axes.formatter.limits": (-4, 8),
        "text.usetex": False,
    }


@contextmanager
def page_style() -> Iterator[None]:
    """The fonts and number formats of a page, which must hold while it is drawn and saved."""
    with rc_context(_settings()), missing_letters_allowed():
        yield


def axis_label(name: str, unit: str) -> str:
    """An axis's name, with any unit, which is the user's own text."""
    return headed(name, one_line(unit, 24))


def label_section(axes: Axes, problem: Problem) -> None:
    """Name the axes of a cross-section."""
    unit = labels_of(problem).length
    axes.set(xlabel=axis_label("x", unit), ylabel=axis_label("y", unit))


def blank_page(problem: Problem, caption: str, height: float) -> Figure:
    """A page whose top `HEADING` inches hold a caption, under the problem's title."""
    figure = Figure(figsize=(WIDTH, height), dpi=DPI)
    figure.text(0.5, 1 - 0.2 / height, one_line(problem.title), ha="center", va="center", color="#555555")
    figure.text(0.5, 1 - 0.44 / height, caption, ha="center", va="center", size=12)
    return figure


def section_page(
    problem: Problem, caption: str, frame: Array, tallest: float, below: float
) -> tuple[Figure, Axes]:
    """A page with axes that show `frame`, [(low, high), (x, y)], to scale.

    The axes are at most `tallest` inches high, and leave `below` inches under them for a legend.
    """
    (left, bottom), (right, top) = frame
    drawn = min(tallest, _SECTION_WIDTH * (top - bottom) / (right - left))
    height = HEADING + drawn + below
    figure = blank_page(problem, caption, height)
    axes = figure.add_axes((_SECTION_LEFT / WIDTH, below / height, _SECTION_WIDTH / WIDTH, drawn / height))
    axes.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
    label_section(axes, problem)
    return figure, axes


def graph_page(
    problem: Problem, caption: str, rows: int, columns: int, row_height: float, share_y: bool = False
) -> Figure:
    """A page with a grid of axes for line graphs. `row_height` is in inches, with the row's labels."""
    height = HEADING + rows * row_height
    figure = blank_page(problem, caption, height)
    spacing = {"left": 0.1, "right": 0.98, "bottom": 0.55 / height, "top": 1 - (HEADING + 0.3) / height}
    spacing |= {"wspace": 0.1 if share_y else 0.28, "hspace": 0.85 / (row_height - 0.85)}
    figure.subplots(rows, columns, sharey="row" if share_y else "none", gridspec_kw=spacing)
    for axes in figure.axes:
        axes.grid(color="#e6e6e6")
        axes.set_axisbelow(True)
    return figure


def shaded_diagram(axes: Axes, values: Array, levels: Array, colour: str, label: str | None = None) -> None:
    """Plot values against height or depth, shaded back to zero as a bending-moment diagram is."""
    axes.fill_betweenx(levels, values, color=colour, alpha=0.18, lw=0)
    axes.plot(values, levels, color=colour, lw=1.3, label=label)


def encoded(figure: Figure, file_format: str = "png") -> bytes:
    """The content of a page's PNG, PDF or SVG file."""
    content = io.BytesIO()
    # Harder compression would take longer than it is worth, for a fifth off the size.
    options: dict[str, Any] = {"pil_kwargs": {"compress_level": 3}} if file_format == "png" else {}
    figure.savefig(content, format=file_format, dpi=DPI, **options)
    return content.getvalue()
