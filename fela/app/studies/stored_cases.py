"""The cases that a study's folder holds already, whichever version of fela solved them."""

import os
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from fela.app.studies.cases import Case, case_name, text_digest
from fela.app.studies.outcome import CaseOutcome
from fela.base.errors import InputError
from fela.base.version import __version__
from fela.problem import files
from fela.results import store
from fela.results.store.changes import changes, edits
from fela.results.store.folder import OVERALL, SEEPAGE
from fela.results.store.ownership import free_name
from fela.results.store.recheck import recheck
from fela.results.store.releases import release_of
from fela.results.store.situations import recheck_assessment

_UNREADABLE = (*store.DAMAGED, AttributeError)


@dataclass(frozen=True)
class CaseFolder:
    """A case's folder, and whether its result is there. `note` says what became of an earlier one."""

    path: Path
    solved: bool
    note: str | None = None


class StoredCases:
    """The result folders under a study's `cases`."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def folder_for(self, case: Case) -> CaseFolder:
        """The folder that holds a case's result, or else a free one. An unusable result is left as it is."""
        usual, note = self._folder / case.name, None
        for folder in [usual] * os.path.lexists(usual) + self._misnamed[case.name]:
            # A save that was cut short leaves only a hidden folder.
            if folder.is_dir() and not any(path.name[0] != "." for path in folder.iterdir()):
                continue
            if not (why := _why_unusable(folder, case)):
                return CaseFolder(folder, True, _caveat(store.read_record(folder)))
            note = note or f"The case in {folder.name} is solved again, because {why}"
        if note and os.path.lexists(usual):
            usual = free_name(usual)
            self._misnamed[case.name].append(usual)
        return CaseFolder(usual, False, note)

    def all_for(self, case: Case) -> list[Path]:
        """Every folder with a result that can stand for a case. Each may have served another goal."""
        folders = self._folder / case.name, *self._misnamed[case.name]
        return [each for each in folders if each.is_dir() and not _why_unusable(each, case)]

    @cached_property
    def _misnamed(self) -> dict[str, list[Path]]:
        """Each case's folders that have other names: spare ones, and those that other versions named."""
        found: dict[str, list[Path]] = defaultdict(list)
        for folder in sorted(self._folder.glob("*")):
            for name in _case_names(folder) - {folder.name}:
                found[name].append(folder)
        return found


def _case_names(folder: Path) -> set[str]:
    """The name of the case that was saved here, and that of its problem as this version would write it."""
    names = set()
    with suppress(*_UNREADABLE):
        record = store.read_record(folder)
        names.add(case_name(record["files"]))
        if record["version"] != __version__:
            names.add(_stored_case(folder).name)
    return names


def _stored_case(folder: Path) -> Case:
    problem = files.load(folder / store.PROBLEM)
    mesh = text_digest((folder / store.MESH).read_text("utf-8")) if problem.mesh.file else None
    return Case(problem, mesh_digest=mesh)


def _why_unusable(folder: Path, case: Case) -> str | None:
    """Why the result in a folder can't stand for this case."""
    try:
        record = store.read_record(folder)
        CaseOutcome.read(folder)
        if change := next((edits if "situations" in record else changes)(folder, record), None):
            return change
        proofs = record["files"].keys() & {store.PROOF, OVERALL, SEEPAGE, *case.inputs}
        if gone := sorted(name for name in proofs if not (folder / name).is_file()):
            return f"{gone[0]} is gone."
        if record["stopped"] == "interrupted":
            return "it was interrupted."
        if case_name(record["files"]) != case.name and _stored_case(folder).name != case.name:
            return "it is of another problem."
        return None if record["version"] == __version__ else _why_outdated(folder, record)
    except (InputError, *_UNREADABLE) as error:
        return f"it can't be read ({error})."


def _why_outdated(folder: Path, record: dict[str, Any]) -> str | None:
    maker = f"fela {record['version']}"
    if record["status"] == "not_proved":
        return f"{maker} proved nothing."
    if faults := (recheck_assessment if "situations" in record else recheck)(folder):
        return f"today's checker rejects what {maker} stored. {faults[0]}"
    return None


def _caveat(record: dict[str, Any]) -> str | None:
    found = " ".join(release_of(record).caveats())
    return f"{found} Delete the case's folder to have it solved again." if found else None
