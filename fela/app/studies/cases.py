"""One case of a study: its problem, and the digests that name its folder."""

import hashlib
import os
from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from fela.base.errors import InputError
from fela.problem.files import as_toml
from fela.problem.model import Problem
from fela.problem.readers import as_msh, read_source
from fela.problem.readers.source import Source
from fela.problem.rules.solids import plane_only_faults
from fela.problem.text.one_folder import refuse_outside
from fela.results import store


def text_digest(text: str) -> str:
    """A text's SHA-256."""
    return hashlib.sha256(text.encode()).hexdigest()


def case_name(digests: Mapping[str, str]) -> str:
    """The name of a case's folder, from the digest of each of its input files."""
    return text_digest(" ".join(digests[name] for name in (store.PROBLEM, store.MESH) if name in digests))[
        :12
    ]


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
        """The name of its folder, which equal cases share."""
        return case_name(self.inputs)

    def require_plane(self, study: str) -> None:
        """Refuse a solid, for a study that knows only sections."""
        if self.problem.solid or (self.source and self.source.dimension == 3):
            key = "solid" if self.problem.solid else "mesh.file"
            raise InputError(f"{study} needs a plane section, and this is a solid", key=key)
        if faults := list(plane_only_faults(self.problem)):
            raise InputError.of(faults)


@dataclass
class CaseMaker:
    """It makes a study's cases, and reads each mesh file only once, even one that turns out to be faulty."""

    mesh_folder: Path
    allow_shell: bool
    _meshes: dict[Path, tuple[Source, str] | InputError] = field(default_factory=dict)

    def case(self, problem: Problem, changes: Mapping[str, Any]) -> Case:
        """The case of a problem with these dotted keys changed."""
        # A later key may reach into an earlier one's value, which other cases share.
        problem = problem.changed(deepcopy(changes))
        if problem.mesh.file is None:
            return Case(problem)
        path = self.mesh_folder / str(problem.mesh.file).replace("\\", "/")
        refuse_outside(path, "mesh.file")
        path = Path(os.path.realpath(path))
        if path not in self._meshes:
            try:
                source = read_source(path, allow_shell=self.allow_shell)
                self._meshes[path] = source, text_digest(as_msh(source))
            except InputError as error:
                self._meshes[path] = error
        if isinstance(mesh := self._meshes[path], InputError):
            raise mesh.with_traceback(None)
        return Case(problem, *mesh)
