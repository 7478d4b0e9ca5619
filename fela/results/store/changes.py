"""What has been changed in a result folder since fela wrote it."""

from collections.abc import Iterator
from pathlib import Path

from fela.analysis.warnings.idle import idle_on
from fela.analysis.warnings.result import result_warnings
from fela.domain.body.build import build
from fela.proof.quantities.findings import Findings
from fela.results.store.folder import OPTIONAL_FILES, OVERALL, PROBLEM, PROOF, REPORT, RESULT, SEEPAGE
from fela.results.store.ownership import redrawn_pictures, report_edited, unchanged
from fela.results.store.releases import Record, Release, release_of
from fela.results.store.seals import SEAL, seal_of

# The proof files that only some results have, and the key of result.json that rests on each.
_OPTIONAL_PROOFS = {OVERALL: "overall", SEEPAGE: "seepage"}


def changes(folder: Path, stored: Record) -> Iterator[str]:
    """A fault for each edit. A file that is gone misleads nobody, and is none unless the proof needs it."""
    listed, sealed = stored["files"], release_of(stored).has_seal
    yield from edits(folder, stored)
    for name, key in _OPTIONAL_PROOFS.items():
        # With no seal, the list may have been edited too.
        kept = name in listed or (not sealed and (folder / name).exists())
        if kept and stored.get(key) is None:
            yield f"{RESULT} gives no {key}, but the run stored one in {name}."
    needed = [PROBLEM, PROOF, *(name for name, key in _OPTIONAL_PROOFS.items() if stored.get(key))]
    yield from (f"{RESULT} no longer lists {name}." for name in needed if name not in listed)


def edits(folder: Path, stored: Record) -> Iterator[str]:
    """A fault for each file that isn't as it was written."""
    listed = stored["files"]
    if release_of(stored).has_seal and stored.get(SEAL) != seal_of(stored):
        yield f"{RESULT} has changed since it was written: a warning or a number may be gone or altered."
    for name in sorted(listed.keys() - set(redrawn_pictures(folder))):
        path = folder / name
        if Path(name).name == name and path.exists() and not unchanged(path, listed[name]):
            yield f"{name} has changed since it was written."
    if report_edited(folder):
        yield f"{REPORT} has changed since it was written."


def file_notes(folder: Path, stored: Record) -> Iterator[str]:
    """Sentences on the files that are gone, or that the check doesn't vouch for."""
    if gone := [name for name in stored["files"] if not (folder / name).exists()]:
        yield f"These files have been removed: {', '.join(gone)}."
    if again := redrawn_pictures(folder):
        yield f"These pictures have been drawn again or edited, and weren't checked: {', '.join(again)}."
    if others := [
        name for name in OPTIONAL_FILES if name not in stored["files"] and (folder / name).exists()
    ]:
        yield f"These files weren't saved with this result, and weren't checked: {', '.join(others)}."


def unstated_warnings(findings: Findings, release: Release) -> list[str]:
    """The warnings that an unsealed result lacks, of those that follow from its problem and fields."""
    if release.seals or findings.solid or not findings.claims:
        return []
    problem, layout = findings.problem, findings.layout
    body = None if problem.rolling else build(problem, layout, next(iter(findings.claims.values())).mesh)
    today = (
        *layout.warnings,
        *idle_on(problem, layout),
        *result_warnings(problem, layout, findings.proof, findings, body),
    )
    return [each for each in dict.fromkeys(today) if each not in findings.warnings]


def removed_warnings(findings: Findings, release: Release) -> Iterator[str]:
    """A fault for each warning that an unsealed result's run must have given, and that it lacks."""
    given = findings.warnings
    if gone := tuple(it for it in release.steady_warnings if not any(each.startswith(it) for each in given)):
        for warning in unstated_warnings(findings, release):
            if warning.startswith(gone):
                yield f"{RESULT} lacks a warning that the run gave: {warning}"
