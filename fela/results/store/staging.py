"""Changing several files of a folder all at once, or not at all.

New files are written to a hidden folder, which one rename then marks as complete. Moving them into
place can be cut short, and whoever opens the folder next finishes it.
"""

import os
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from secrets import token_hex

_PARTIAL, _COMPLETE = ".fela-partial-", ".fela-complete"
# No save takes a day, so an older stage has no owner.
_ABANDONED_SECONDS = 86_400


@contextmanager
def staged(folder: Path, last: str) -> Iterator[Path]:
    """An empty folder whose files replace those of `folder` if the block succeeds, `last` after the rest."""
    folder.mkdir(parents=True, exist_ok=True)
    finish_pending(folder, last)
    for old in folder.glob(_PARTIAL + "*"):
        if time.time() - old.stat().st_mtime > _ABANDONED_SECONDS:
            shutil.rmtree(old, ignore_errors=True)
    # Not mkdtemp: on Windows its files would be open only to their owner, even once they are moved.
    partial = folder / (_PARTIAL + token_hex(8))
    partial.mkdir()
    try:
        yield partial
        for path in partial.iterdir():
            with path.open("rb+") as file:
                os.fsync(file.fileno())
        partial.rename(folder / _COMPLETE)
    finally:
        shutil.rmtree(partial, ignore_errors=True)
    finish_pending(folder, last)


def finish_pending(folder: Path, last: str) -> None:
    """Finish a change that was complete but not yet in place."""
    with suppress(FileNotFoundError, NotADirectoryError):
        for path in sorted((folder / _COMPLETE).iterdir(), key=lambda path: path.name == last):
            path.replace(folder / path.name)
        (folder / _COMPLETE).rmdir()


def write_whole(path: Path, content: str | bytes) -> None:
    """Write one file so that it is never seen half written."""
    partial = path.with_name(f"{_PARTIAL}{os.getpid()}-{path.name}")
    try:
        with partial.open("wb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
