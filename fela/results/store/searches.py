"""design.json: the ends that a search proved, each of which has a result folder beside it."""

import json
from collections.abc import Iterator
from pathlib import Path

from fela.base.errors import FelaError, InputError
from fela.problem import files
from fela.problem.model import Problem
from fela.results.store import saving
from fela.results.store.folder import DAMAGED, PROBLEM, RESULT, read_record
from fela.results.store.folder import SEARCH as SEARCH
from fela.results.store.releases import Record
from fela.results.store.seals import SEAL, seal_of
from fela.results.store.situations import load_assessment, recheck_assessment

ENDS = "stands", "falls"


def is_search(folder: Path) -> bool:
    return (folder / SEARCH).is_file() and not (folder / RESULT).exists()


def read_search(folder: Path) -> Record:
    try:
        return dict(json.loads((folder / SEARCH).read_bytes()))
    except DAMAGED as error:
        raise InputError(f"is damaged ({error})", file=folder / SEARCH) from None


def ends_of(stored: Record) -> Iterator[tuple[str, dict[str, float], str]]:
    """Each proved end's verdict, the values at its keys, and its folder."""
    for point in stored.get("curve") or [stored]:
        given = {stored["along"]: point["at"]} if stored.get("curve") else {}
        for end in ENDS:
            if point[end] is not None:
                yield end, given | {stored["key"]: point[end]}, Path(point["folders"][end]).name


def recheck_search(folder: Path) -> list[str]:
    """A sentence for each end that doesn't hold, hasn't its verdict, or isn't the problem at its value."""
    stored, faults = read_search(folder), []
    if stored.get(SEAL) != seal_of(stored):
        faults.append(f"{SEARCH} has changed since it was written.")
    try:
        first: Problem | None = None
        for end, values, name in ends_of(stored):
            faults += (f"{name}: {fault}" for fault in recheck_assessment(folder / name))
            if read_record(folder / name)["verdict"] != end:
                faults.append(f"{name}: its verdict isn't '{end}'.")
            problem = files.load(folder / name / PROBLEM)
            first = first or problem
            if saving.question(problem) != saving.question(first.changed(values)):
                faults.append(f"{name}: it isn't the search's problem at the value that {SEARCH} gives.")
        faults += _governing_faults(folder, stored)
    except FelaError as error:
        faults.append(str(error))
    except (*DAMAGED, AttributeError) as error:
        faults.append(f"{SEARCH} doesn't fit its folders ({type(error).__name__}: {error}).")
    return faults


def _governing_faults(folder: Path, stored: Record) -> Iterator[str]:
    """The situation that governs is the worst at the falling end, or else at the standing one."""
    for point in stored.get("curve") or [stored]:
        if end := next((each for each in ENDS[::-1] if point[each] is not None), None):
            assessment = load_assessment(folder / (name := Path(point["folders"][end]).name))
            row = vars(assessment.rows[(assessment.worst() or (0,))[0]])
            if any(point["governing"][key] != row[key] for key in ("stage", "combination", "factors")):
                yield f"{name}: another situation governs than the one that {SEARCH} gives."
