"""Reading and writing problem files."""

import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomli_w

from fela.errors import InputError
from fela.model.overrides import assign
from fela.model.problem import Problem


def load(path: str | Path, overrides: Mapping[str, Any] | None = None) -> Problem:
    """Read a problem file, with other values at the dotted keys in `overrides`."""
    path = Path(path)
    try:
        data = tomllib.loads(path.read_text(encoding="utf-8"))
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: {error}") from None
    for key, value in (overrides or {}).items():
        assign(data, key, value)
    problem = Problem(**data)
    if problem.mesh.file is None:
        return problem
    return problem.changed({"mesh.file": str(path.resolve().parent / problem.mesh.file)})


def as_toml(problem: Problem) -> str:
    return tomli_w.dumps(problem.tables())
