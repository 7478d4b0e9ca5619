"""This module writes TOML with comments, and with several points to a line."""

import json
import re
import textwrap
from dataclasses import dataclass
from typing import Any

import numpy as np

# Lines that are no longer than this fit an editor's window.
_WIDTH = 110
# Enough that a point on a neighbour's edge stays on it as far as fela can tell.
_DECIMALS = 9


@dataclass(frozen=True, eq=False)
class TomlTable:
    """One table of a problem file. If it isn't `active`, it is all commented out."""

    header: str
    keys: dict[str, Any]
    comment: str = ""
    active: bool = True

    @property
    def text(self) -> str:
        lines = [self.header] * bool(self.header)
        for key, value in self.keys.items():
            lines += _assigned(key, value)
        mark = "" if self.active else "# "
        return "\n".join([*commented(self.comment), *(mark + line for line in lines)])


def commented(text: str, bullet: str = "") -> list[str]:
    hanging = "# " + " " * len(bullet)
    return textwrap.wrap(text, _WIDTH, initial_indent=f"# {bullet}", subsequent_indent=hanging)


def written(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{{', '.join(f'{key} = {written(each)}' for key, each in value.items())}}}"
    if isinstance(value, str | bool):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, list) or np.ndim(value):
        return f"[{', '.join(map(written, value))}]"
    return re.sub(r"\.0$", "", repr(round(float(value), _DECIMALS) + 0.0))


def _assigned(key: str, value: Any) -> list[str]:
    # An envelope that is rounded may no longer be concave.
    text = repr(value) if key == "points" else written(value)
    if len(line := f"{key} = {text}") <= _WIDTH or not text.startswith(("[[", "[{", '["')):
        return [line]
    # Lines break only between points or names, since TOML allows no other break in an inline table.
    glued = re.sub(r'(?<![]}"],) | (?=[a-z])', "~", text[1:-1]) + ","
    rows = textwrap.wrap(glued, _WIDTH - 2, break_on_hyphens=False, break_long_words=False)
    return [f"{key} = [", *("  " + row.replace("~", " ") for row in rows), "]"]
