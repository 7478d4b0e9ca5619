"""What has been changed in a result folder since fela wrote it."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from fela.analysis.refinement.job import Job
from fela.analysis.warnings.idle import idle_on
from fela.analysis.warnings.result import remarks
from fela.proof.quantities.findings import Findings
from fela.results.store import record
from fela.results.store.folder import NAMES, OVERALL, PROBLEM, PROOF, REPORT, RESULT, SEEPAGE
from fela.results.store.ownership import redrawn, report_edited, unchanged
from fela.results.store.seals import SEAL, seal_of

# The openings of the warnings that fela 0.2 gave in just the cases in which this version does.
_STEADY = (
    "The mechanism is a sliver",
    "A load ends at",
    "With dilation under",
    "The lower bound is negative",
    "The seismic force holds",
)


def changes(folder: Path, stored: dict[str, Any]) -> Iterator[str]:
    """A file that is gone misleads nobody, and is no fault unless the proof needs it."""
    listed = stored["files"]
    if record.has_seal(stored) and stored.get(SEAL) != seal_of(stored):
        yield f"{RESULT} has changed since it was written: a warning or a number may be gone or altered."
    for name, key in ((OVERALL, "overall"), (SEEPAGE, "seepage")):
        # With no seal, the list may have been edited too.
        kept = name in listed or (not record.has_seal(stored) and (folder / name).exists())
        if kept and stored.get(key) is None:
            yield f"{RESULT} gives no {key}, but the run stored one in {name}."
    needed = (
        PROBLEM,
        PROOF,
        *[OVERALL] * bool(stored.get("overall")),
        *[SEEPAGE] * bool(stored.get("seepage")),
    )
    yield from (f"{RESULT} no longer lists {name}." for name in needed if name not in listed)
    for name in sorted(listed.keys() - set(redrawn(folder))):
        path = folder / name
        if Path(name).name == name and path.exists() and not unchanged(path, listed[name]):
            yield f"{name} has changed since it was written."
    if report_edited(folder):
        yield f"{REPORT} has changed since it was written."


def strays(folder: Path, stored: dict[str, Any]) -> Iterator[str]:
    if gone := [name for name in stored["files"] if not (folder / name).exists()]:
        yield f"These files have been removed: {', '.join(gone)}."
    if again := redrawn(folder):
        yield f"These pictures have been drawn again or edited, and weren't checked: {', '.join(again)}."
    if others := [name for name in NAMES if name not in stored["files"] and (folder / name).exists()]:
        yield f"These files weren't saved with this result, and weren't checked: {', '.join(others)}."


def unstated(findings: Findings) -> list[str]:
    """The warnings that can be worked out from an earlier release's problem and fields, and that it lacks."""
    problem, proof = findings.problem, findings.proof
    if record.release(findings.version) >= record.SEALED_FROM or not proof.claims:
        return []
    job = Job(problem, proof.layout)
    job.first_mesh = next(iter(proof.claims.values())).mesh
    today = *proof.layout.warnings, *idle_on(problem, proof.layout), *remarks(job, proof, findings)
    return [each for each in dict.fromkeys(today) if each not in findings.warnings]


def removed_warnings(findings: Findings) -> Iterator[str]:
    if record.release(findings.version) == (0, 2):
        gone = tuple(it for it in _STEADY if not any(each.startswith(it) for each in findings.warnings))
        for warning in unstated(findings):
            if warning.startswith(gone):
                yield f"{RESULT} lacks a warning that the run gave: {warning}"
