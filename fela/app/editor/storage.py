"""A problem's file, and the hidden draft beside it that holds unsaved work, are never seen half written."""

import json
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from secrets import token_hex
from typing import NamedTuple

from fela.base import limits
from fela.base.errors import InputError
from fela.problem.text.decoding import read_bytes

_DRAFT = ".fela-draft"


class UnsavedWork(NamedTuple):
    text: str
    # The digest of the file that the text was made from. It is empty if there was none.
    base: str


def drafts(folder: Path) -> list[str]:
    """Give the names of the problem files that have a draft, whether or not they were ever saved."""
    return sorted(path.name[1:].removesuffix(_DRAFT) for path in folder.glob(f".?*{_DRAFT}"))


def free_path(folder: Path, name: str) -> Path:
    """Give the first of name, name-2 and so on that has neither a file nor a draft."""
    return next(path for path in numbered(folder / name) if is_free(path))


def numbered(path: Path) -> Iterator[Path]:
    yield path
    yield from (path.with_stem(f"{path.stem}-{number}") for number in count(2))


def is_free(path: Path) -> bool:
    return not (os.path.lexists(path) or os.path.lexists(draft_path(path)))


def draft_path(path: Path) -> Path:
    return path.with_name(f".{path.name}{_DRAFT}")


def read_file(path: Path) -> bytes | None:
    """Give a problem file's bytes, or None if there is no such file."""
    try:
        path.stat()
    except FileNotFoundError:
        return None
    except (OSError, ValueError):
        pass
    return read_bytes(path, limits.PROBLEM_BYTES)


def read_draft(path: Path) -> UnsavedWork | None:
    """Give a file's draft. A damaged one is set aside, and an InputError says where."""
    source = draft_path(path)
    if not os.path.lexists(source):
        return None
    with suppress(ValueError, RecursionError):
        # JSON spells a control character in six.
        match json.loads(read_bytes(source, 7 * limits.PROBLEM_BYTES)):
            case {"text": str(text), "base": str(base)} if len(text.encode()) <= limits.PROBLEM_BYTES:
                return UnsavedWork(text, base)
    aside = free_path(path.parent, f"{source.name}.damaged")
    try:
        source.rename(aside)
    except OSError:
        aside = source
    raise InputError(f"the draft of unsaved work couldn't be read, and is kept as {aside.name}")


def write_draft(path: Path, draft: UnsavedWork) -> None:
    """Every drag writes it, so it isn't flushed to the disk: it outlives a kill, if not a power cut."""
    content = json.dumps(draft._asdict(), ensure_ascii=False).encode()
    with replacing(draft_path(path), content, like=path, flush=False):
        pass


@contextmanager
def replacing(path: Path, content: bytes, like: Path, flush: bool = True) -> Iterator[None]:
    """Write a file with another's permissions. It takes its place only if the block succeeds."""
    partial = path.with_name(f".fela-partial-{token_hex(8)}")
    try:
        with partial.open("xb") as file:
            # There may be no other file, and not every file system has owners and permissions.
            with suppress(OSError):
                old = like.stat()
                partial.chmod(stat.S_IMODE(old.st_mode) | stat.S_IWUSR * (not old.st_mode & 0o222))
                if hasattr(os, "chown"):
                    os.chown(partial, -1, old.st_gid)
                    os.chown(partial, old.st_uid, -1)
            file.write(content)
            if flush:
                file.flush()
                os.fsync(file.fileno())
        yield
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
