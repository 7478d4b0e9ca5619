"""The cases that a study's folder holds already, whichever version of fela solved them."""

import os
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from fela.app.studies.cases import Case, Outcome, name_of, text_digest
from fela.base.errors import InputError
from fela.base.version import __version__
from fela.problem.model import files
from fela.results import store
from fela.results.store.changes import changes
from fela.results.store.folder import OVERALL, SEEPAGE
from fela.results.store.ownership import spare
from fela.results.store.recheck import recheck
from fela.results.store.releases import release_of

_UNREADABLE = (*store.DAMAGED, AttributeError)


@dataclass(frozen=True)
class Place:
    """A case's folder, and whether its result is there. `note` says what became of an earlier one."""

    folder: Path
    solved: bool
    note: str | None = None


class Shelf:
    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def place(self, case: Case) -> Place:
        """A result that can't be reused is left as it is."""
        home, note = self._folder / case.name, None
        for folder in [home] * os.path.lexists(home) + self._elsewhere[case.name]:
            # A save that was cut short leaves only a hidden folder.
            if folder.is_dir() and not any(path.name[0] != "." for path in folder.iterdir()):
                continue
            if not (objection := _objection(folder, case)):
                return Place(folder, True, _caveat(store.read_record(folder)))
            note = note or f"The case in {folder.name} is solved again, because {objection}"
        if note and os.path.lexists(home):
            home = spare(home)
            self._elsewhere[case.name].append(home)
        return Place(home, False, note)

    @cached_property
    def _elsewhere(self) -> dict[str, list[Path]]:
        """By a case's name, its results under other names: spare ones, and those of other versions."""
        found: dict[str, list[Path]] = defaultdict(list)
        for folder in sorted(self._folder.glob("*")):
            for name in _names(folder) - {folder.name}:
                found[name].append(folder)
        return found


def _names(folder: Path) -> set[str]:
    """Those of the case that was saved here, and of its problem as this version would write it."""
    names = set()
    with suppress(*_UNREADABLE):
        record = store.read_record(folder)
        names.add(name_of(record["files"]))
        if record["version"] != __version__:
            names.add(_as_stored(folder).name)
    return names


def _as_stored(folder: Path) -> Case:
    problem = files.load(folder / store.PROBLEM)
    mesh = text_digest((folder / store.MESH).read_text("utf-8")) if problem.mesh.file else None
    return Case(problem, mesh_digest=mesh)


def _objection(folder: Path, case: Case) -> str | None:
    """Why the result in a folder can't stand for this case."""
    try:
        record = store.read_record(folder)
        Outcome.stored(folder)
        if change := next(changes(folder, record), None):
            return change
        proofs = record["files"].keys() & {store.PROOF, OVERALL, SEEPAGE, *case.inputs}
        if gone := sorted(name for name in proofs if not (folder / name).is_file()):
            return f"{gone[0]} is gone."
        if record["stopped"] == "interrupted":
            return "it was interrupted."
        if name_of(record["files"]) != case.name and _as_stored(folder).name != case.name:
            return "it is of another problem."
        return None if record["version"] == __version__ else _outdated(folder, record)
    except (InputError, *_UNREADABLE) as error:
        return f"it can't be read ({error})."


def _outdated(folder: Path, record: dict[str, Any]) -> str | None:
    maker = f"fela {record['version']}"
    if record["status"] == "not_proved":
        return f"{maker} proved nothing."
    if faults := recheck(folder):
        return f"today's checker rejects what {maker} stored. {faults[0]}"
    return None


def _caveat(record: dict[str, Any]) -> str | None:
    found = " ".join(release_of(record).caveats())
    return f"{found} Delete the case's folder to have it solved again." if found else None
