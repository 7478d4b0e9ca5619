"""What is dropped or pasted on the editor becomes a file in its folder, plain data, or a problem's text."""

import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from fela.app.editor.outlines import drawing_of
from fela.app.editor.pasting import pasted
from fela.app.editor.storage import numbered
from fela.app.importers.archive import Archive
from fela.app.importers.stages import stages_of
from fela.app.importers.stix import read_scenario, read_stix
from fela.base import limits
from fela.base.errors import InputError

__all__ = ["drawing_of", "kept", "pasted", "stix_choices", "stix_text"]

_MESHES = (".geo", ".inp", ".med", ".msh", ".msh2", ".msh4", ".vtu", ".xdmf", ".xmf")
_SUFFIXES = (".csv", ".txt", ".tsv", ".dxf", ".stix", *_MESHES)
# Windows takes these for devices, whatever follows them.
_DEVICE = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d) *(\..*)?")
# At four bytes each, these fit in a name of 255 with its number and suffix.
_LONGEST_STEM = 56


def kept(folder: Path, name: str, content: bytes) -> Path:
    """Store an upload under a plain name that no other file has, unless the same file is there already."""
    if len(content) > limits.MESH_BYTES:
        raise InputError(f"{len(content):,} bytes is over the limit of {limits.MESH_BYTES:,}")
    paths = numbered(folder / _plain_name(name))
    try:
        return next(path for path in paths if _holds(path, content) or _made(path, content))
    except OSError as error:
        raise InputError(f"the file can't be kept in the problem's folder: {error.strerror}") from None


def _plain_name(name: str) -> str:
    name = re.split(r"[/\\]", name)[-1].strip()
    stem, dot, suffix = "".join(it if it.isprintable() else "_" for it in name).rpartition(".")
    if (dot + suffix).lower() not in _SUFFIXES:
        raise InputError(f"the name of a file to drop here must end in one of: {', '.join(_SUFFIXES)}")
    stem = re.sub(r'[<>:"|?*]', "_", stem).lstrip(". -=~")[:_LONGEST_STEM].rstrip(". ") or "file"
    return f"{'_' if _DEVICE.fullmatch(stem) else ''}{stem}.{suffix}"


def _holds(path: Path, content: bytes) -> bool:
    with suppress(OSError):
        if not path.is_symlink() and path.is_file() and path.stat().st_size == len(content):
            return path.read_bytes() == content
    return False


def _made(path: Path, content: bytes) -> bool:
    """Write a new file, unless anything has its name, even a link that leads nowhere."""
    if path.is_symlink() or path.exists():
        return False
    file = path.open("xb")
    try:
        with file:
            file.write(content)
    except OSError:
        path.unlink()
        raise
    return True


def stix_choices(path: Path) -> list[dict[str, str]]:
    """List what may be imported: each stage, and before its stages each scenario that has several."""
    choices = []
    try:
        stages = stages_of(Archive(path))
        for stage in stages:
            count = sum(each.scenario is stage.scenario for each in stages)
            if count > 1 and stage.code.endswith(".1"):
                number = stage.code.removesuffix(".1")
                label = f"{number} {stage.scenario.text('Label')} (all {count} stages)"
                choices.append({"label": label, "scenario": number})
            choices.append({"label": f"{stage.code} {stage.label}", "stage": stage.code})
    except InputError as error:
        raise error.in_file(path) from None
    return choices


def stix_text(path: Path, choice: Mapping[str, Any]) -> str:
    """Import one of the `stix_choices` as a problem file's text, with its notes as comments."""
    match choice:
        case {"stage": str(stage)} if "scenario" not in choice:
            return read_stix(path, stage).text
        case {"scenario": str(scenario)} if "stage" not in choice:
            return read_scenario(path, scenario).text
    raise InputError("choose either a stage or a scenario")
