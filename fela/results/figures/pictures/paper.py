"""Figures as PNG, with the user's own words on them."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from matplotlib import font_manager, rc_context
from matplotlib.figure import Figure

from fela.problem.model.problem import Problem

# Inches, inches and dots per inch: sharp across a printed page.
WIDTH, HEADING, DOTS = 9.0, 0.65, 120
# Whichever of these are installed supply the letters that matplotlib's own font lacks.
_FONTS = ("Noto Sans CJK JP", "IPAGothic", "Hiragino Sans", "Yu Gothic", "Microsoft YaHei", "Malgun Gothic")


@cache
def _style() -> Any:
    installed = set(font_manager.get_font_names())
    return {
        "font.family": ["DejaVu Sans", *(name for name in _FONTS if name in installed)],
        "font.size": 9.5,
        "axes.formatter.useoffset": False,
        "axes.formatter.limits": (-4, 8),
        "text.usetex": False,
    }


@contextmanager
def house_style() -> Iterator[None]:
    with rc_context(_style()), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def plain(text: str, length: int = 90) -> str:
    """A user's text on one line, where matplotlib won't read it as a formula."""
    text = " ".join("".join(letter if letter.isprintable() else " " for letter in text).split())
    return (text if len(text) <= length else text[: length - 1] + "…").replace("$", r"\$")


def sheet(problem: Problem, caption: str, height: float) -> Figure:
    """A figure whose top `HEADING` inches hold a caption, under the problem's title."""
    figure = Figure(figsize=(WIDTH, height), dpi=DOTS)
    figure.text(0.5, 1 - 0.2 / height, plain(problem.title), ha="center", va="center", color="#555555")
    figure.text(0.5, 1 - 0.44 / height, caption, ha="center", va="center", size=12)
    return figure


def encoded(figure: Figure, suffix: str = "png") -> bytes:
    content = io.BytesIO()
    # Harder compression would take longer than it is worth, for a fifth off the size.
    options: dict[str, Any] = {"pil_kwargs": {"compress_level": 3}} if suffix == "png" else {}
    figure.savefig(content, format=suffix, dpi=DOTS, **options)
    return content.getvalue()
