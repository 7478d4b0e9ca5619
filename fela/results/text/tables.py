"""Rows of text as a table for the terminal."""

from collections.abc import Mapping, Sequence


def filled_columns(rows: Sequence[Mapping[str, str]]) -> list[str]:
    """The names of the columns that have any text."""
    return list(dict.fromkeys(name for name in _names(rows) if any(row.get(name) for row in rows)))


def aligned(rows: Sequence[Mapping[str, str]]) -> str:
    """Columns of text under their names, leaving out the empty ones."""
    columns = [[name, *(row.get(name, "") for row in rows)] for name in filled_columns(rows)]
    widths = [max(map(len, column)) for column in columns]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in zip(*columns, strict=True))


def _names(rows: Sequence[Mapping[str, str]]) -> list[str]:
    return [name for row in rows for name in row]
