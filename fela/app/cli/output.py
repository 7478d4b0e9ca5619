"""What the commands share in how they end: their exit statuses, their printing, and writing a new file."""

import json
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Protocol

import typer

from fela.base.errors import FelaError, InputError

DOES_NOT_HOLD, BAD_INPUT, NOT_PROVED = 1, 2, 3


class Printable(Protocol):
    """A result or a study, which has a form as plain data besides its text."""

    def to_dict(self) -> dict[str, Any]: ...


def print_answer(answer: Printable, as_json: bool) -> None:
    """Print a result or a study, as JSON or as text."""
    typer.echo(json.dumps(answer.to_dict(), indent=2) if as_json else str(answer))


@contextmanager
def resumable() -> Iterator[None]:
    """Turn Ctrl-C or a lost scheduler into one line that says how to resume."""
    # Dask would log a long traceback as well.
    logging.getLogger("distributed.client").disabled = True
    try:
        yield
    except KeyboardInterrupt:
        raise FelaError("interrupted; run the same command again to resume") from None


def write_new_file(path: Path, text: str) -> None:
    """Write a problem file, making its folder if need be, and never in place of another file."""
    if path.exists() or path.is_symlink():
        raise InputError("already exists; give another name", file=path)
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("x", encoding="utf-8") as file:
        file.write(text)
