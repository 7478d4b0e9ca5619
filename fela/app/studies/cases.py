"""One case of a study: what identifies it, and what came of it."""

import hashlib
import os
from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from fela.app.studies.folder import CASES
from fela.base.errors import InputError
from fela.problem.model.files import as_toml
from fela.problem.model.problem import Problem
from fela.problem.readers import as_msh, read_source
from fela.problem.readers.source import Source
from fela.results import store

FAILED = "failed"
_KEPT = ("status", "value", "lower", "upper", "gap", "elastic_limit", "alternating_limit", "mode", "elements")


def text_digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def name_of(inputs: Mapping[str, str]) -> str:
    """That of a case's folder, from the digests of its input files."""
    return text_digest(" ".join(inputs[name] for name in (store.PROBLEM, store.MESH) if name in inputs))[:12]


@dataclass(frozen=True)
class Outcome:
    """A case's figures, under the names of their columns."""

    status: str
    value: float | None = None
    lower: float | None = None
    upper: float | None = None
    gap: float | None = None
    reason: str | None = None
    elastic_limit: float | None = None
    alternating_limit: float | None = None
    collapse_lower: float | None = None
    collapse_upper: float | None = None
    mode: str | None = None
    elements: int | None = None
    seconds: float | None = None
    warnings: str | None = None
    folder: str | None = None
    overall_lower: float | None = None
    overall_upper: float | None = None
    flow: float | None = None
    exit_gradient: float | None = None
    deep_upper: float | None = None

    @classmethod
    def stored(cls, folder: Path) -> "Outcome":
        record = store.read_record(folder)
        collapse, overall = record["collapse"] or {}, record.get("overall") or {}
        seepage = record.get("seepage") or {}
        return cls(
            **{name: record[name] for name in _KEPT},
            collapse_lower=collapse.get("lower"),
            collapse_upper=collapse.get("upper"),
            overall_lower=overall.get("lower"),
            overall_upper=overall.get("upper"),
            deep_upper=(overall.get("deep") or {}).get("upper"),
            flow=seepage.get("flow"),
            exit_gradient=seepage.get("exit_gradient"),
            seconds=round(record["seconds"], 3),
            warnings=" ".join(record["warnings"]) or None,
            folder=f"{CASES}/{folder.name}",
        )

    def noting(self, sentence: str | None) -> "Outcome":
        return replace(self, warnings=" ".join(filter(None, (sentence, self.warnings))) or None)

    def pick(self, *names: str) -> dict[str, Any]:
        return {name: getattr(self, name) for name in names}


@dataclass(frozen=True)
class Case:
    """A problem with its mesh file read. `mesh_digest` covers the groups as well as the triangles."""

    problem: Problem
    source: Source | None = None
    mesh_digest: str | None = None

    @cached_property
    def inputs(self) -> dict[str, str]:
        """The digest of each input file of its result folder."""
        if self.mesh_digest is None:
            return {store.PROBLEM: text_digest(as_toml(self.problem))}
        problem = self.problem.changed({"mesh.file": store.MESH})
        return {store.PROBLEM: text_digest(as_toml(problem)), store.MESH: self.mesh_digest}

    @property
    def name(self) -> str:
        return name_of(self.inputs)


@dataclass
class Reader:
    """Makes cases, reading each mesh file once, even one that turns out to be faulty."""

    home: Path
    allow_shell: bool
    _read: dict[Path, tuple[Source, str] | str] = field(default_factory=dict)

    def case(self, problem: Problem, changes: Mapping[str, Any]) -> Case:
        # A later key may reach into an earlier one's value, which other cases share.
        problem = problem.changed(deepcopy(changes))
        if problem.mesh.file is None:
            return Case(problem)
        path = Path(os.path.realpath(self.home / str(problem.mesh.file).replace("\\", "/")))
        if path not in self._read:
            try:
                source = read_source(path, allow_shell=self.allow_shell)
                self._read[path] = source, text_digest(as_msh(source))
            except InputError as error:
                self._read[path] = str(error)
        if isinstance(found := self._read[path], str):
            raise InputError(found)
        return Case(problem, *found)
