"""A study's folder: its tables and plots, a list of which files are fela's, and a folder of cases."""

import json
import os
import shutil
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from fela.base.errors import FelaError, InputError
from fela.base.version import __version__
from fela.results import store
from fela.results.store import ownership, situations, staging

FORMAT = 1
MANIFEST, CASES = "study.json", situations.CASES
_MARK = "fela study"


def make_way(folder: Path, names: Iterable[str]) -> dict[str, str]:
    """Refuse a folder in which one of these files is edited, or someone else's. Give fela's digests."""
    ownership.require_writable(folder)
    ownership.require_writable(folder / CASES)
    staging.finish_pending(folder, MANIFEST)
    own: dict[str, str] = _manifest(folder / MANIFEST)["files"]
    ownership.require_own(folder, names, own)
    return own


def publish(folder: Path, contents: Mapping[str, bytes | Path | None]) -> None:
    """Write these files all at once. One with no content would be stale, and goes unless it was edited."""
    own = make_way(folder, [name for name, content in contents.items() if content is not None])
    stale = {name: own.pop(name) for name in contents if contents[name] is None and name in own}
    try:
        with staging.staged(folder, MANIFEST) as stage:
            for name, content in contents.items():
                if content is None:
                    continue
                if isinstance(content, Path):
                    shutil.copyfile(content, stage / name)
                else:
                    (stage / name).write_bytes(content)
                own[name] = store.digest(stage / name)
            manifest = _manifest(folder / MANIFEST) | {"version": __version__, "files": own}
            (stage / MANIFEST).write_text(json.dumps(manifest, indent=2) + "\n", encoding="utf-8")
        for name, known in stale.items():
            if ownership.unchanged(folder / name, known):
                (folder / name).unlink()
    except OSError as error:
        raise FelaError(f"{folder}: the study couldn't be saved: {error.strerror or error}") from None


def _manifest(path: Path) -> dict[str, Any]:
    """What study.json holds, with any keys that someone has added, or a new one's if there is none."""
    if not os.path.lexists(path):
        return {"kind": _MARK, "format": FORMAT, "version": __version__, "files": {}}
    try:
        manifest = json.loads(path.read_bytes())
        mark, number, files = manifest["kind"], manifest["format"], dict(manifest.get("files", {}))
    except store.DAMAGED:
        mark = None
    if mark != _MARK:
        raise ownership.refusal(path, edited=False)
    if number != FORMAT:
        raise InputError(f"has format {number!r}, and this version of fela reads format {FORMAT}", file=path)
    return manifest | {"files": files}
