"""A problem is read from its TOML file, and written back as TOML."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import tomli_w

from fela.base import limits
from fela.base.errors import Fault, InputError
from fela.problem.csv.sources import CsvSources, collecting
from fela.problem.model import Problem
from fela.problem.text.decoding import decode, read_bytes
from fela.problem.text.dotted_keys import assign, indexed
from fela.problem.text.one_folder import refuse_outside
from fela.problem.text.toml import key_lines, mended, parse

# About a screenful.
_FAULTS_SHOWN = 50


def load(path: str | Path, overrides: Mapping[str, Any] | None = None) -> Problem:
    """Read a problem file, with other values at the dotted keys in `overrides`."""
    path = Path(path)
    try:
        text = decode(read_bytes(path, limits.PROBLEM_BYTES))
    except InputError as error:
        raise error.in_file(path) from None
    return _read(text, path.resolve().parent, overrides or {}, path)


def from_text(text: str, folder: Path) -> Problem:
    """Read a problem as `load` would, were this the text of a file in a folder. Its faults name no file."""
    if (size := len(text.encode(errors="replace"))) > limits.PROBLEM_BYTES:
        raise InputError(f"{size:,} bytes is over the limit of {limits.PROBLEM_BYTES:,}")
    return _read(text.lstrip("\N{BYTE ORDER MARK}"), folder.resolve(), {}, None)


def _read(text: str, folder: Path, overrides: Mapping[str, Any], file: Path | None) -> Problem:
    try:
        data = parse(text := mended(text))
    except InputError as error:
        raise (error.in_file(file) if file else error) from None
    changed = []
    for key, value in overrides.items():
        changed.append(indexed(data, key))
        assign(data, key, value)
    try:
        with collecting(CsvSources(folder)):
            problem = Problem(**data)
        if problem.mesh.file is None:
            return problem
        refuse_outside(mesh := folder / str(problem.mesh.file).replace("\\", "/"), "mesh.file")
    except InputError as error:
        faults = [replace(each, file=file) for each in _with_lines(error.faults, text, changed)]
        raise InputError.of(faults, shown=_FAULTS_SHOWN) from None
    return problem.changed({"mesh.file": str(mesh)})


def as_toml(problem: Problem) -> str:
    return tomli_w.dumps(problem.tables())


def _with_lines(faults: Sequence[Fault], text: str, overrides: Sequence[str]) -> Iterator[Fault]:
    """Give each fault the line of its key, or else of the nearest table around it. An override has none."""
    lines: dict[str, int | None] = {**key_lines(text + "\n")}
    lines |= dict.fromkeys(key.strip().lower() for key in overrides)
    for fault in faults:
        key = fault.key.lower()
        while key and key not in lines:
            key = key.rpartition(".")[0]
        yield replace(fault, line=lines[key] if key else None)
