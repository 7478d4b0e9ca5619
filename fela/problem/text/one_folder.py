"""Reading can be confined to one folder, for a problem whose text arrives from a browser."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from fela.base.errors import InputError

OUTSIDE = "the editor reads only files in the problem's folder; copy it there, or use `fela run`"
_FOLDER: ContextVar[Path | None] = ContextVar("only_folder", default=None)


@contextmanager
def confined(folder: Path | None) -> Iterator[None]:
    """Within the block, this thread reads no file outside a folder. With None, it reads any."""
    before = _FOLDER.set(folder and folder.resolve())
    try:
        yield
    finally:
        _FOLDER.reset(before)


def only_folder() -> Path | None:
    """The folder to which reading is confined, if it is."""
    return _FOLDER.get()


def may_read(path: Path) -> bool:
    """Whether a path leads to a place that may be read. It doesn't matter whether anything is there."""
    if (folder := only_folder()) is None:
        return True
    # Merely resolving the name of a Windows share would call its server.
    if "\0" in str(path) or (path.drive.startswith("\\\\") and path.drive.lower() != folder.drive.lower()):
        return False
    return Path(os.path.realpath(path)).is_relative_to(folder)


def refuse_outside(path: Path, key: str = "") -> None:
    if not may_read(path):
        raise InputError(OUTSIDE, key=key)
