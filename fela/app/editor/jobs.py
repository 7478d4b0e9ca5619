"""The long jobs that the page can start: saving a result, a design search, a sweep and a reliability study.

Each runs in a child, tells its progress a line at a time, and gives what the page is to show.
"""

import pickle
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import fela
from fela.app.studies.variations import parse_variations
from fela.base.errors import InputError
from fela.base.process.child import tell
from fela.problem.files import from_text
from fela.problem.text.one_folder import confined
from fela.results.report.writing import write_any_report
from fela.results.store.ownership import free_name

Data = dict[str, Any]


def save_result(pickled: bytes, out: Path) -> Data:
    """Save a result and its report: in a new folder, if its own holds something that would be lost."""
    result: fela.Result = pickle.loads(pickled)
    notes = []
    tell("Saving the proof and its pictures")
    try:
        saved = result.save(out)
    except InputError as error:
        saved = result.save(out := free_name(out))
        notes.append(f"{error}. This result went in {out.name}.")
    tell("Checking it again for the report")
    report, faults, warnings = write_any_report(out)
    verdict = "The result does not hold, and the report says so." if faults else "It passes its check."
    notes += [*faults, *warnings, *saved.warnings[len(result.warnings) :]]
    return {"text": "\n".join([f"Saved in {out.name}. {verdict}", *notes]), "files": [report], "folder": out}


def run_study(kind: str, asked: Mapping[str, Any], text: str, out: Path) -> Data:
    with confined(out.parent):
        return STUDIES[kind](from_text(text, out.parent), asked, out) | {"folder": out}


def _design(problem: fela.Problem, asked: Mapping[str, Any], out: Path) -> Data:
    find = {key: (_number(low, key), _number(high, key)) for key, low, high in _keyed(asked["find"])}
    found = fela.design(problem, find, out, tolerance=_number(asked["tolerance"], "tolerance"), progress=tell)
    files = [out / "design.png", out / "design.csv"]
    if found.standing or found.falling or found.curve:
        tell("Writing the report")
        files.append(write_any_report(out)[0])
    return {"text": str(found), "files": files, "key": found.key, "stands": found.stands}


def _sweep(problem: fela.Problem, asked: Mapping[str, Any], out: Path) -> Data:
    values = parse_variations(f"{key}={listed}" for key, listed in _keyed(asked["vary"]))
    study = fela.sweep(problem, values, out, progress=tell)
    return {"text": str(study), "files": [study.plot, study.table]}


def _reliability(problem: fela.Problem, asked: Mapping[str, Any], out: Path) -> Data:
    samples, seed = (_whole(asked[key], key) for key in ("samples", "seed"))
    found = fela.reliability(problem, out, samples=samples, seed=seed, progress=tell)
    return {"text": str(found), "files": [out / "convergence.png", found.table, found.report]}


STUDIES = {"design": _design, "sweep": _sweep, "reliability": _reliability}


def _keyed(rows: Sequence[Sequence[str]]) -> Sequence[Sequence[str]]:
    keys = [row[0].strip() for row in rows]
    if not keys or not all(keys):
        raise InputError("choose a key to change")
    if twice := next((key for key in keys if keys.count(key) > 1), None):
        raise InputError("is given twice", key=twice)
    return [[key, *row[1:]] for key, row in zip(keys, rows, strict=True)]


def _number(typed: str, key: str) -> float:
    try:
        return float(typed.replace("−", "-"))
    except ValueError:
        raise InputError(f"expected a number with a decimal point, not '{typed}'", key=key) from None


def _whole(typed: str, key: str) -> int:
    if not typed.strip().isdecimal():
        raise InputError(f"expected a whole number, not '{typed}'", key=key)
    return int(typed)
