"""The options and printing that the mechanism commands share."""

import json
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Annotated

import typer

Save = Annotated[Path | None, typer.Option(metavar="PNG", help="Also draw it, as PNG, PDF or SVG.")]


def print_json(answer: object) -> None:
    """Print an answer as JSON, on one line."""
    typer.echo(json.dumps(answer, allow_nan=False))


def print_table(heading: Sequence[str], rows: Iterable[Sequence[str | float | None]]) -> None:
    """Print aligned columns, with a dash for a value that doesn't exist."""
    cells = [heading, *([_cell(value) for value in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        typer.echo("  ".join(map(str.ljust, row, widths)).rstrip())


def _cell(value: str | float | None) -> str:
    if value is None:
        return "-"
    return value if isinstance(value, str) else f"{value:.5g}"
