"""A study's rows, as CSV and as text."""

import csv
import io
import json
from collections.abc import Sequence
from typing import Any

from fela.results.text.numbers import estimated, rounded

Row = dict[str, Any]
_FORMULA_STARTS = ("=", "+", "-", "@")


def value_text(value: Any) -> str:
    """A value in full, much as a problem file has it."""
    if value is None:
        return ""
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def csv_cell(value: Any) -> str:
    """A value for a CSV file. A spreadsheet would run text that starts like a formula, so that is quoted."""
    risky = isinstance(value, str) and (value.lstrip().startswith(_FORMULA_STARTS) or value[:1].isspace())
    return f"'{value}" if risky else value_text(value)


def as_csv(rows: Sequence[Row]) -> bytes:
    """The content of a CSV file, with the first row's keys as its heading."""
    file = io.StringIO()
    csv.writer(file).writerows(map(csv_cell, line) for line in (rows[0], *(row.values() for row in rows)))
    text = file.getvalue()
    return text.encode(csv_encoding(text), "backslashreplace")


def csv_encoding(text: str) -> str:
    """The encoding for a text. Spreadsheets need a byte-order mark to see UTF-8, but it trips up scripts."""
    return "ascii" if text.isascii() else "utf-8-sig"


def number_text(value: float | None, direction: int = 0) -> str:
    """A number to print. A bound is rounded `DOWN` or `UP`, so that it stays a bound."""
    if value is None:
        return ""
    return rounded(value, direction) if direction else estimated(value)
