"""Writing a result folder: the proof all at once, and then whatever is drawn from it."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from fela.base.errors import FelaError, InputError
from fela.problem import files
from fela.problem.model import Problem
from fela.problem.readers import as_msh
from fela.problem.readers.source import Source
from fela.proof.quantities.findings import Findings
from fela.results.store import ownership, record, staging
from fela.results.store.evidence import write_claims, write_heads, write_overall
from fela.results.store.folder import (
    ATTACHED,
    DAMAGED,
    MESH,
    OPTIONAL_FILES,
    OVERALL,
    PROBLEM,
    PROOF,
    REPORT,
    RESULT,
    SEARCH,
    SEEPAGE,
    digest,
    read_record,
)
from fela.results.store.releases import Record

# These keys of [analysis] say how hard to try, and not what is asked.
_EFFORT = "gap", "refine", "max_elements", "time_limit", "degree", "solver"


def make_way(folder: Path, problem: Problem, pictures: bool) -> None:
    """Refuse a folder that can't be written, or in which this problem's result would cost a file."""
    ownership.require_writable(folder)
    # `fela check` and `fela report` would take the result, and pass over the search.
    if (folder / SEARCH).is_file() and (folder / "cases").is_dir() and not (folder / RESULT).exists():
        raise InputError("holds a design search; give the result a folder of its own", file=folder)
    inputs, own = _inputs(problem), ownership.own_files(folder)
    names = [RESULT, PROOF, MESH] if problem.mesh.file else [RESULT, PROOF]
    names += [name for name in OPTIONAL_FILES if pictures or not name.endswith(".png")]
    # A file that would be written just as it is loses nothing.
    names += [it for it in inputs if not (folder / it).is_file() or (folder / it).read_bytes() != inputs[it]]
    redrawn = ownership.redrawn_pictures(folder)
    ownership.require_own(folder, [name for name in names if name not in redrawn], own)
    if ownership.report_edited(folder):
        raise ownership.refusal(folder / REPORT, edited=True)


def save(findings: Findings, folder: Path, write: Callable[[Findings, Path], None]) -> None:
    """Put the proof, and whatever `write` adds, in place of any earlier result."""

    def write_all(stage: Path) -> Record:
        _write_proof(findings, stage)
        write(findings, stage)
        return record.to_record(findings)

    with _naming_failure(folder):
        make_way(folder, findings.problem, pictures=False)
        if findings.stopped == "interrupted" and _stored_is_better(findings, folder):
            raise InputError("holds a result that this interrupted run doesn't improve on", file=folder)
    replace_result(folder, write_all)


def replace_result(folder: Path, write: Callable[[Path], Record]) -> None:
    """Put the files that `write` makes, and the record that it gives, in place of any earlier result."""
    with _naming_failure(folder):
        for name in ownership.redrawn_pictures(folder):
            ownership.set_aside(folder / name)
        earlier = ownership.own_files(folder)
        with staging.staged(folder, RESULT) as stage:
            written = _write_record(write(stage) | {"files": {}}, stage)
        # An earlier result's leftovers would pass for this one's.
        for name in earlier.keys() - written - {RESULT}:
            if ownership.unchanged(folder / name, earlier[name]):
                (folder / name).unlink()
        ownership.remove_report(folder)


@contextmanager
def _naming_failure(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise FelaError(f"{folder}: the result couldn't be saved: {error.strerror or error}") from None


def add_pictures(
    findings: Findings, folder: Path, write: Callable[[Findings, Path], list[str]]
) -> tuple[str, ...]:
    """Add pictures to the result that was just saved. Gives any warnings, since this can't fail it."""
    try:
        with staging.staged(folder, RESULT) as stage:
            warnings = write(findings, stage)
            names = [RESULT, *(path.name for path in stage.iterdir())]
            ownership.require_own(folder, names, ownership.own_files(folder))
            stored = read_record(folder)
            _write_record(record.with_seal(stored | {"warnings": stored["warnings"] + warnings}), stage)
    except (OSError, InputError) as error:
        warnings = [f"The pictures couldn't be saved ({error})."]
    return tuple(warnings)


def _write_record(stored: Record, stage: Path) -> set[str]:
    """Write result.json with the files in `stage` added to its list, and give their names."""
    written = {path.name: digest(path) for path in stage.iterdir()}
    listed = dict(sorted((stored["files"] | written).items()))
    (stage / RESULT).write_text(record.as_json(stored | {"files": listed}), encoding="utf-8")
    return set(written)


def _inputs(problem: Problem) -> dict[str, bytes]:
    """The input files by name: the problem, and a copy of each file of points that it was read from."""
    stored = problem.changed({"mesh.file": MESH}) if problem.mesh.file else problem
    found = {PROBLEM: files.as_toml(stored).encode()}
    for index, (path, content) in enumerate(problem._csv_sources.contents.items()):
        name = ATTACHED + path.name.removeprefix(ATTACHED)
        # Some disks don't tell names apart by their letter case.
        found[f"{ATTACHED}{index}-{path.name}" if name.lower() in map(str.lower, found) else name] = content
    return found


def write_inputs(problem: Problem, source: Source | None, folder: Path) -> None:
    for name, content in _inputs(problem).items():
        (folder / name).write_bytes(content)
    if source:
        (folder / MESH).write_bytes(as_msh(source).encode())


def _write_proof(findings: Findings, folder: Path) -> None:
    proof = findings.proof
    write_inputs(findings.problem, proof.source, folder)
    write_claims(proof.claims, folder / PROOF)
    if heads := findings.heads:
        write_heads(heads, folder / SEEPAGE)
    if held := proof.held:
        write_overall(held.layout.holds, held.claims, proof.slips, folder / OVERALL)


def _stored_is_better(findings: Findings, folder: Path) -> bool:
    """Whether the folder's result says anything that these findings don't say at least as well."""
    try:
        stored, problem = read_record(folder), files.load(folder / PROBLEM)
    except DAMAGED:
        return False
    if stored["status"] in ("not_proved", "unsupported"):
        return False
    ours = record.to_record(findings)
    if question(problem) != question(findings.problem):
        return True
    if stored["status"] not in ("converged", "gap_not_reached", ours["status"]):
        return True
    # An estimate is only as good as its mesh.
    if stored["lower"] is None and stored["upper"] is None and stored["elements"] > ours["elements"]:
        return True
    return any(theirs > mine for theirs, mine in zip(_tightness(stored), _tightness(ours), strict=True))


def question(problem: Problem) -> dict[str, Any]:
    """What a problem asks, whatever the effort and the mesh."""
    return problem.model_dump(exclude={"analysis": set(_EFFORT), "mesh": {"file", "size"}})


def _tightness(stored: Record) -> list[float]:
    """A number for each bound that a result may have, which is greater as that bound is better."""
    overall = stored.get("overall") or {}
    brackets = stored, overall, overall.get("deep"), stored.get("shakedown"), stored.get("collapse")
    return [
        -math.inf if (value := (each or {}).get(end)) is None else sign * value
        for each in brackets
        for end, sign in (("lower", 1), ("upper", -1))
    ]
