"""Which files are fela's own and unchanged. No other is ever replaced or deleted."""

import hashlib
import json
import os
import re
from collections.abc import Iterable, Mapping
from itertools import count
from pathlib import Path
from typing import Any

from fela.base.errors import InputError
from fela.results.store import record, staging
from fela.results.store.folder import DAMAGED, REPORT, REPORT_MARK, RESULT, digest, read_record
from fela.results.store.releases import release_of
from fela.results.store.seals import SEAL, intact, seal_of, sealed

# The files whose line ends may be converted.
_TEXT = ".toml", ".csv", ".json", ".msh", ".vtu", ".html"
# Files that may be fela's, but have no seal to say whether they were edited: profiles and slips, and the
# pictures and reports of an unsealed result. Each is known by its form.
_UNSEALED = {
    ".csv": rb"(?:distance,x,y[\w,]*|slip_x,slip_y)(?:\n[-+.,\de]+)+\n",
    ".html": rb"<!DOCTYPE html>.*" + re.escape(REPORT_MARK.encode()) + rb".*</body></html>\n",
    ".png": rb"\x89PNG.*Matplotlib.*IEND.{4}",
    ".pdf": rb"%PDF.*Matplotlib.*%%EOF\s*",
    ".svg": rb"<\?xml.*Matplotlib.*</svg>\s*",
}


def refusal(path: Path, edited: bool) -> InputError:
    """The error for a file in the way, which is either fela's but `edited`, or someone else's."""
    why = "it has changed since it was written, so fela" if edited else "fela didn't write this file, and"
    return InputError(f"{why} won't replace it; move it, or save somewhere else", file=path)


def free_name(path: Path) -> Path:
    """The first of NAME-2, NAME-3 … that is free."""
    path = path if path.stem not in ("", "..") else path.resolve()
    names = (path.with_stem(f"{path.stem}-{number}") for number in count(2))
    return next(name for name in names if not os.path.lexists(name))


def unchanged(path: Path, known: str | None) -> bool:
    """Whether a file has its `known` digest. Line ends converted between systems are no edit."""
    if not path.is_file():
        return False
    if digest(path) == known:
        return True
    text = path.read_bytes().replace(b"\r\n", b"\n")
    forms = (text, text.replace(b"\n", b"\r\n")) if path.suffix in _TEXT else ()
    return any(hashlib.sha256(each).hexdigest() == known for each in forms)


def require_writable(folder: Path) -> None:
    """Refuse a folder that can't be written to, or made."""
    existing = next(path for path in (folder.absolute(), *folder.absolute().parents) if path.exists())
    if not existing.is_dir() or not os.access(existing, os.W_OK):
        raise InputError(
            f"can't be used for the result, since {existing} isn't a writable folder", file=folder
        )


def require_own(folder: Path, names: Iterable[str], own: Mapping[str, str]) -> None:
    """Refuse if any of these files is there, and doesn't have the digest that `own` gives it."""
    for name in names:
        path = folder / name
        # A picture that `fela plot` put there is in no list, and vouches for itself.
        drawn = name not in own and path.suffix == ".png" and path.is_file() and intact(path.read_bytes())
        if os.path.lexists(path) and not drawn and not unchanged(path, own.get(name)):
            raise refusal(path, name in own)


def own_files(folder: Path) -> dict[str, str]:
    """The digest of each file of the result in a folder, as it was written."""
    staging.finish_pending(folder, RESULT)
    try:
        text = (folder / RESULT).read_text(encoding="utf-8-sig")
        stored = dict(json.loads(text))
        listed = {name: known for name, known in dict(stored["files"]).items() if Path(name).name == name}
        return listed | {RESULT: digest(folder / RESULT) if _as_written(stored, text) else ""}
    except DAMAGED:
        return {}


def _as_written(stored: dict[str, Any], text: str) -> bool:
    """Whether result.json is unedited, by its seal or else by its keys and its layout."""
    if release_of(stored).has_seal:
        return stored.get(SEAL) == seal_of(stored)
    return stored.keys() <= record.KEYS and text == record.as_json(stored)


def redrawn_pictures(folder: Path) -> list[str]:
    """The pictures of an unsealed result that fela may have drawn again, keeping no new digest."""
    try:
        if release_of(read_record(folder)).has_seal:
            return []
    except (InputError, *DAMAGED):
        return []
    own = own_files(folder)
    paths = [folder / name for name in own if name.endswith(".png") and (folder / name).is_file()]
    return [it.name for it in paths if digest(it) not in own.values() and _may_be_ours(it, it.read_bytes())]


def report_edited(folder: Path) -> bool:
    """Whether the folder has a report of fela's that has plainly been changed."""
    path = folder / REPORT
    if not path.is_file() or REPORT_MARK.encode() not in (content := path.read_bytes()):
        return False
    return not (intact(content) or _may_be_ours(path, content))


def remove_report(folder: Path) -> None:
    """Delete a folder's report, which would pass for the next result's. One in doubt is set aside."""
    if (path := folder / REPORT).is_file():
        if intact(content := path.read_bytes()):
            path.unlink()
        elif _may_be_ours(path, content):
            set_aside(path)


def _may_be_ours(path: Path, content: bytes) -> bool:
    """Whether a file looks like fela's, but has no seal to show that it is unedited."""
    form = _UNSEALED.get(path.suffix.lower())
    return intact(content) is None and bool(form and re.fullmatch(form, content, re.DOTALL))


def set_aside(path: Path) -> None:
    """Keep a file under another name, to make way for a new one."""
    aside = path.with_stem(f"{path.stem}-earlier")
    path.rename(free_name(aside) if os.path.lexists(aside) else aside)


def write(path: Path, content: str | bytes) -> None:
    """Write one picture, profile, slip or report, in place of nothing but an unchanged one of fela's."""
    content = content.encode(errors="replace") if isinstance(content, str) else content
    content = content if path.suffix.lower() == ".csv" else sealed(content)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.name in redrawn_pictures(path.parent):
            set_aside(path)
        known = own_files(path.parent).get(path.name)
        if known and path.suffix == ".png":
            _redraw(path, content, known)
            return
        if os.path.lexists(path) and (there := path.read_bytes()) not in (b"", content) and not intact(there):
            if known or not _may_be_ours(path, there):
                raise refusal(path, intact(there) is not None)
            set_aside(path)
        staging.write_whole(path, content)
    except OSError as error:
        raise InputError(f"can't write '{path}': {error.strerror}") from None


def _redraw(path: Path, content: bytes, known: str) -> None:
    """Replace one of a result's own pictures, and its digest in result.json with it."""
    require_own(path.parent, [path.name], {path.name: known})
    with staging.staged(path.parent, RESULT) as stage:
        (stage / path.name).write_bytes(content)
        old, new = (f'"{path.name}": "{each}"'.encode() for each in (known, digest(stage / path.name)))
        (stage / RESULT).write_bytes((path.parent / RESULT).read_bytes().replace(old, new))
