"""Users' words on a chart."""

import json
import textwrap
from typing import Any


def literal(value: Any, most: int = 90) -> str:
    """A value as short text, in which Matplotlib finds no formula."""
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    text = text if len(text) <= most else text[: most - 1] + "…"
    return textwrap.fill(text, 70).replace("$", r"\$")
