"""Reading and writing problem files."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import tomli_w

from fela.base import limits
from fela.base.errors import InputError
from fela.problem.model.attached import Attached, attaching
from fela.problem.model.decoding import decode, read_bytes
from fela.problem.model.overrides import assign
from fela.problem.model.problem import Problem
from fela.problem.model.syntax import key_lines, mended, parse

# About a screenful.
_MOST_COMPLAINTS = 50


def load(path: str | Path, overrides: Mapping[str, Any] | None = None) -> Problem:
    """Read a problem file, with other values at the dotted keys in `overrides`."""
    path = Path(path)
    try:
        text = mended(decode(read_bytes(path, limits.PROBLEM_BYTES)))
        data = parse(text)
    except InputError as error:
        raise _in_file(path, str(error).split("\n")) from None
    for key, value in (overrides or {}).items():
        assign(data, key, value)
    try:
        with attaching(Attached(path.resolve().parent)):
            problem = Problem(**data)
    except InputError as error:
        raise _in_file(path, list(_located(str(error).split("\n"), text, overrides or {}))) from None
    if problem.mesh.file is None:
        return problem
    return problem.changed(
        {"mesh.file": str(path.resolve().parent / str(problem.mesh.file).replace("\\", "/"))}
    )


def as_toml(problem: Problem) -> str:
    return tomli_w.dumps(problem.tables())


def _located(complaints: list[str], text: str, overrides: Mapping[str, Any]) -> Iterator[str]:
    """Each complaint after the line of its key, or else of the nearest table around that key."""
    lines = key_lines(text + "\n")
    overridden = {key.strip().lower() for key in overrides}
    for complaint in complaints:
        key = complaint.partition(": ")[0].lower()
        while key and key not in lines and key not in overridden:
            key = key.rpartition(".")[0]
        yield f"line {lines[key]}: {complaint}" if key and key not in overridden else complaint


def _in_file(path: Path, complaints: list[str]) -> InputError:
    lines = [f"{path}: {complaint}" for complaint in complaints[:_MOST_COMPLAINTS]]
    if len(complaints) > len(lines):
        lines.append(f"{path}: and {len(complaints) - len(lines):,} more")
    return InputError("\n".join(lines))
