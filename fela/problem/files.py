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
from fela.problem.text.toml import key_lines, mended, parse

# About a screenful.
_FAULTS_SHOWN = 50


def load(path: str | Path, overrides: Mapping[str, Any] | None = None) -> Problem:
    """Read a problem file, with other values at the dotted keys in `overrides`."""
    path = Path(path)
    try:
        text = mended(decode(read_bytes(path, limits.PROBLEM_BYTES)))
        data = parse(text)
    except InputError as error:
        raise error.in_file(path) from None
    changed = []
    for key, value in (overrides or {}).items():
        changed.append(indexed(data, key))
        assign(data, key, value)
    try:
        with collecting(CsvSources(path.resolve().parent)):
            problem = Problem(**data)
    except InputError as error:
        faults = [replace(each, file=path) for each in _with_lines(error.faults, text, changed)]
        raise InputError.of(faults, shown=_FAULTS_SHOWN) from None
    if problem.mesh.file is None:
        return problem
    return problem.changed(
        {"mesh.file": str(path.resolve().parent / str(problem.mesh.file).replace("\\", "/"))}
    )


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
