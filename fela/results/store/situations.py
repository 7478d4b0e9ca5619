"""A stored result with situations: its verdict, over an ordinary result for each corner."""

import re
from collections.abc import Callable, Iterator
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path

from fela.base.errors import FelaError, InputError
from fela.problem import files
from fela.problem.model import parameter_warnings
from fela.problem.readers import as_msh, read_source
from fela.problem.rules.idle_water import whole_time_warnings
from fela.problem.situations import situations_of
from fela.proof.quantities.findings import Findings
from fela.proof.quantities.verdicts import Assessment, CornerResult
from fela.results.store import ownership, record, saving
from fela.results.store.changes import edits
from fela.results.store.folder import DAMAGED, MESH, PROBLEM, RESULT, SERIES, load, read_record
from fela.results.store.recheck import gathered, recheck, same
from fela.results.store.releases import Record, release_of
from fela.results.store.seals import SEAL

CASES = "cases"
# Any but the index in a key.
_NUMBERS = re.compile(r"(?<![\w.])-?\d[\d.e+-]*")
# These keys of result.json follow from the problem and the cases. The rest are the governing case's.
_OWN = "verdict", "target", "situations", "status", "lower", "upper", "gap", "value", "input_hash", "title"
_OF_THE_RUN = "seconds", "stopped", "warnings", "version", "csv_files", "files", SEAL


def has_situations(folder: Path) -> bool:
    return "situations" in read_record(folder)


def governing_case(assessment: Assessment) -> CornerResult:
    if (place := assessment.worst()) is None:
        raise FelaError("none of its situations has been solved")
    return assessment.cases[place]


def warnings_of(assessment: Assessment) -> tuple[str, ...]:
    """The warnings of each situation's worst corner. One that isn't common to all says whose it is."""
    worst = filter(None, map(assessment.worst, range(len(assessment.situations))))
    cases = [assessment.cases[place] for place in worst]
    common = *parameter_warnings(assessment.problem), *whole_time_warnings(assessment.problem)
    owners = {each: [case.situation.title for case in cases] for each in common}
    # The ground is the same at every time, so warnings that differ only in their numbers are given once.
    timed, first = assessment.problem.is_transient, dict[str, str]()
    for case in [governing_case(assessment)] * timed:
        first = {_NUMBERS.sub("", warning): warning for warning in case.findings.warnings}
    for case in cases:
        for warning in case.findings.warnings:
            shown = first.setdefault(_NUMBERS.sub("", warning), warning) if timed else warning
            owners.setdefault(shown, []).append(case.situation.title)
    return tuple(
        warning if len(titles) >= len(cases) else f"For {' and '.join(titles)}: {warning}"
        for warning, titles in owners.items()
    )


def as_findings(assessment: Assessment) -> Findings:
    """The whole problem and its least bounds, with the rest from the case that governs."""
    governing = governing_case(assessment).findings
    return replace(
        governing,
        **assessment.numbers,
        problem=assessment.problem,
        seconds=assessment.seconds,
        stopped="interrupted" if assessment.interrupted else governing.stopped,
        warnings=warnings_of(assessment),
        version=assessment.version,
    )


def to_record(assessment: Assessment) -> Record:
    """The sealed record. Saving it adds the list of its files."""
    case, whole = governing_case(assessment), as_findings(assessment)
    own = {name: getattr(whole, name) for name in (*assessment.numbers, "seconds", "stopped", "version")}
    return record.with_seal(
        record.to_record(case.findings)
        | own
        | {
            "title": whole.problem.title,
            "warnings": list(whole.warnings),
            "input_hash": record.input_hash(whole),
            "verdict": assessment.verdict,
            "target": case.situation.design.target,
            "piezometers": list(map(asdict, assessment.piezometers)),
            "situations": [asdict(row) for row in assessment.rows],
        }
    )


def save(assessment: Assessment, folder: Path, write: Callable[[Assessment, Path], None]) -> None:
    """Save each case that isn't there, and then the verdict. `write` adds the files for other programs."""
    saving.make_way(folder, assessment.problem, pictures=False)
    if assessment.has_times:
        series = [
            path.name
            for name in SERIES
            for form in (".pvd", "-[0-9]*.vtu")
            for path in folder.glob(name + form)
        ]
        ownership.require_own(folder, series, ownership.own_files(folder))
    if assessment.interrupted and (folder / RESULT).exists():
        raise InputError("holds a result that this interrupted run doesn't improve on", file=folder)
    for case in assessment.cases.values():
        if not _is_saved(case.findings, folder / case.folder):
            saving.save(case.findings, folder / case.folder, lambda *_: None)
    governing = governing_case(assessment).findings

    def write_all(stage: Path) -> Record:
        saving.write_inputs(assessment.problem, governing.proof.source, stage)
        write(assessment, stage)
        return to_record(assessment)

    saving.replace_result(folder, write_all)


def _is_saved(findings: Findings, folder: Path) -> bool:
    try:
        stored = read_record(folder)
        alike = all(stored[key] == getattr(findings, key) for key in ("seconds", "lower", "upper"))
        return alike and all((folder / name).is_file() for name in stored["files"])
    except DAMAGED:
        return False


def load_assessment(folder: Path) -> Assessment:
    """A stored result with situations as it stands, unchecked."""
    stored, problem = read_record(folder), files.load(folder / PROBLEM)
    cases = {}
    try:
        situations = situations_of(problem, [row["time"] or 0.0 for row in stored["situations"]])
        for index, (situation, row) in enumerate(zip(situations, stored["situations"], strict=True)):
            for corner, (_, entry) in enumerate(zip(situation.corners, row["corners"], strict=True)):
                if name := entry["folder"]:
                    cases[index, corner] = CornerResult(situation, load(_case_folder(folder, name)), name)
        interrupted = stored["stopped"] == "interrupted"
        return Assessment(problem, situations, cases, stored["seconds"], interrupted, stored["version"])
    except InputError:
        raise
    except DAMAGED:
        raise InputError(
            f"{RESULT} doesn't list every situation and corner of {PROBLEM}, and no others", file=folder
        ) from None


def _case_folder(folder: Path, name: str) -> Path:
    if Path(name).parent != Path(CASES) or Path(name).name == "..":
        raise InputError(f"{RESULT} names a folder outside {CASES}/", file=folder)
    return folder / name


def recheck_assessment(folder: Path) -> list[str]:
    """A sentence for each fault: in a case, in which problem that is of, or in the verdict."""
    stored = read_record(folder)
    return gathered(partial(_faults, folder, stored), "cases", partial(edits, folder, stored))


def _faults(folder: Path, stored: Record) -> Iterator[str]:
    assessment = load_assessment(folder)
    mesh = as_msh(read_source(folder / MESH)) if assessment.problem.mesh.file else None
    for (_, corner), case in assessment.cases.items():
        about, source = f"{case.folder}, for {case.situation.title}", case.findings.proof.source
        asked = saving.question(case.situation.case(corner))
        if saving.question(case.findings.problem) != asked or (source and as_msh(source)) != mesh:
            yield f"{about}, is the result of another problem."
        yield from (f"{about}: {fault}" for fault in recheck(folder / case.folder))
    for key, value in release_of(stored).without_later_keys(to_record(assessment)).items():
        if key not in _OF_THE_RUN and not same(stored.get(key), value, 1e-9 * (key not in _OWN)):
            given = f"{key} = {stored.get(key)}, not {value}" if not isinstance(value, list | dict) else key
            yield f"{RESULT} gives {given} that the problem and its cases don't bear out."
    if missing := set(warnings_of(assessment)) - set(stored["warnings"]):
        yield f"{RESULT} lacks a warning of its cases: {min(missing)}"
    if PROBLEM not in stored["files"]:
        yield f"{RESULT} no longer lists {PROBLEM}."
