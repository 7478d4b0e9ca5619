"""A user's own text on a figure: cut to length, and escaped so that Matplotlib finds no formula in it."""

import json
import textwrap
from typing import Any


def one_line(text: str, longest: int = 90) -> str:
    """The text on a single line, with no control characters."""
    text = " ".join("".join(letter if letter.isprintable() else " " for letter in text).split())
    return _escaped(_shortened(text, longest))


def wrapped(value: Any, longest: int = 90) -> str:
    """Any value of a problem file as text, in lines that fit across a chart."""
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    return _escaped(textwrap.fill(_shortened(text, longest), 70))


def _shortened(text: str, longest: int) -> str:
    return text if len(text) <= longest else text[: longest - 1] + "…"


def _escaped(text: str) -> str:
    return text.replace("$", r"\$")
