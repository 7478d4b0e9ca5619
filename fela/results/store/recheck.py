"""Proving a stored result again: its fields by the checker, and its numbers from its fields."""

import json
import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from fela.base.errors import FelaError
from fela.domain.seepage.quantities import faults_of
from fela.proof.kinds import quantities
from fela.proof.prover import prove_all, worst_violations
from fela.proof.quantities.findings import Findings
from fela.proof.quantities.overall import walls_shown
from fela.proof.quantities.walls import wall_record, walls_of
from fela.results.store import record
from fela.results.store.changes import changes, file_notes, removed_warnings, unstated_warnings
from fela.results.store.folder import DAMAGED, PROOF, WALLS, digest, load, read_record
from fela.results.store.releases import Record, Release, release_of
from fela.results.store.rounds import history_faults, stopping_faults

# These are worked out from the problem and the fields, though they aren't among a result's `Quantities`.
_DESCRIBED = "title", "analysis", "solver", "partial_factors", "tolerance", "input_hash", "mechanism", "box"
_MEMBERS = "walls", "reinforcements"
# Why a run may have ended before its seepage was found. It then proves nothing.
_BEFORE_THE_HEADS = "seepage", "interrupted", "time_limit"


def recheck(folder: Path) -> list[str]:
    """A sentence for each thing that is wrong with a stored result."""
    stored = read_record(folder)

    def faults() -> Iterator[str]:
        findings = load(folder)
        yield from _faults(folder, release_of(stored), findings)

    return gathered(faults, "fields", partial(changes, folder, stored))


def gathered(
    faults: Callable[[], Iterable[str]], parts: str, edits: Callable[[], Iterable[str]]
) -> list[str]:
    """The faults of a folder's stored `parts`, and then its files' `edits`. Damage is one more fault."""
    found = []
    try:
        with np.errstate(all="ignore"):
            # One at a time, so that damage found later doesn't lose the faults before it.
            for fault in faults():
                found.append(fault)
    except FelaError as error:
        found.append(str(error))
    except (*DAMAGED, AttributeError) as error:
        found.append(f"The stored {parts} don't fit the stored problem ({type(error).__name__}: {error}).")
    try:
        return [*found, *edits()]
    except (*DAMAGED, AttributeError) as error:
        return [*found, f"The folder's files can't be compared with their digests ({error!r})."]


def notes(folder: Path, findings: Findings) -> list[str]:
    """What a reader should know of a stored result, though it is no fault."""
    found: list[str] = []
    with suppress(*DAMAGED, AttributeError, FelaError), np.errstate(all="ignore"):
        found += file_notes(folder, stored := read_record(folder))
        if not (release := release_of(stored)).has_seal:
            found.append(f"fela {findings.version} kept no digest of its warnings, so not every edit shows.")
        found += release.caveats()
        found += (f"This version also warns: {warning}" for warning in unstated_warnings(findings, release))
    return found


def tolerance_used(folder: Path) -> tuple[float, str]:
    """The tolerance at which a stored result is checked, and a sentence that says so."""
    release = Release(stored := read_record(folder))
    with suppress(*DAMAGED):
        release = release_of(stored)
    return release.standard.tolerance, release.about_tolerance()


def _faults(folder: Path, release: Release, findings: Findings) -> Iterator[str]:
    stored, checked = release.stored, prove_all(findings.problem, findings.proof)
    failed = [each for each in checked if not each.verdict]
    yield from (f"The {each.name} field doesn't hold: {each.verdict}." for each in failed)
    if failed and (causes := release.corrections(findings.problem)):
        yield f"fela {findings.version} could {'; or '.join(causes)}. Solve this again."
    if isinstance(tolerance := stored.get("tolerance"), float) and tolerance > findings.tolerance:
        yield f"result.json gives a tolerance that fela {findings.version} doesn't use."
    if not release.keeps_all_evidence and digest(folder / PROOF) != stored["files"].get(PROOF):
        yield f"{PROOF} has changed since it was written, and its doubt can't be worked out again."

    has_heads = findings.heads is not None
    numbers = asdict(quantities(findings.problem, findings.claims, findings.stopped, has_heads))
    expected = release.expected(record.to_record(findings) | numbers, findings.claims)
    yield from _number_faults(stored, expected, [*numbers, *_DESCRIBED])
    if not same(stored.get("piezometers", []), expected.get("piezometers", []), 1e-9):
        yield "The piezometers in result.json aren't those of the problem's water."
    yield from _seepage_faults(stored, findings, expected["seepage"])
    if not failed and not same(stored["checks"], worst_violations(checked), release.standard.scatter):
        yield "The checks in result.json aren't those of the stored fields."
    yield from _member_faults(stored, expected, "The")
    if expected["overall"]:
        yield from _member_faults(stored["overall"], expected["overall"], "The overall")
    yield from _block_faults(stored, expected)
    yield from history_faults(findings)
    yield from stopping_faults(findings, release.keeps_all_evidence)
    yield from _diagram_faults(folder, stored, findings)
    yield from removed_warnings(findings, release)


def same(stored: Any, proved: Any, tolerance: float = 0.0) -> bool:
    """Whether stored data has all that is proved, with numbers equal to nine figures or the `tolerance`."""
    if isinstance(proved, dict):
        return isinstance(stored, dict) and all(
            same(stored.get(key), proved[key], tolerance) for key in proved
        )
    if isinstance(proved, list):
        return (
            isinstance(stored, list)
            and len(stored) == len(proved)
            and all(same(*pair, tolerance) for pair in zip(stored, proved, strict=True))
        )
    if isinstance(proved, float) and isinstance(stored, int | float):
        return math.isclose(stored, proved, rel_tol=1e-9, abs_tol=tolerance)
    return bool(stored == proved)


def _number_faults(stored: Record, expected: Record, keys: list[str]) -> Iterator[str]:
    """A fault for each of these keys that differs, and for the overall result, less its members."""
    proved, overall = {key: expected[key] for key in keys if key in expected}, expected["overall"]
    proved["overall"] = overall and {key: overall[key] for key in overall if key not in _MEMBERS}
    for key, value in proved.items():
        if not same(stored.get(key), value):
            yield f"result.json gives {key} = {stored.get(key)}, but the problem and fields give {value}."


def _member_faults(stored: Record, expected: Record, whose: str) -> Iterator[str]:
    # A member that carries nothing has a force that is all rounding.
    size = max((each["largest_force"] or 0 for each in expected["reinforcements"]), default=0)
    for key, slack in zip(_MEMBERS, (1e-12, 1e-9 * size), strict=True):
        if key in expected and not same(stored.get(key, []), expected[key], slack):
            yield f"{whose} {key} in result.json aren't those of the stored fields."


def _block_faults(stored: Record, expected: Record) -> Iterator[str]:
    if "blocks" not in expected:
        return
    # A force or an eccentricity that is zero by symmetry is all rounding.
    bases = [block["base"] for block in expected["blocks"] if block["base"]]
    size = max((abs(base[key]) for base in bases for key in ("vertical", "horizontal", "width")), default=0)
    if not same(stored.get("blocks"), expected["blocks"], 1e-12 * size):
        yield "The blocks in result.json aren't those of the stored fields."


def _seepage_faults(stored: Record, findings: Findings, flow: Record | None) -> Iterator[str]:
    if findings.solid and stored.get("seepage") is not None:
        yield "result.json gives a seepage, which no solid has."
    if findings.solid or (
        findings.problem.seepage and flow is None and findings.stopped in _BEFORE_THE_HEADS
    ):
        return
    yield from (f"The result doesn't hold: {each}." for each in faults_of(findings.problem, findings.layout))
    if not flow:
        return
    # An imbalance may be all rounding, which differs between machines.
    given, imbalance = stored["seepage"], stored["seepage"]["imbalance"]
    close = abs(imbalance - flow["imbalance"]) <= 1e-7 + flow["imbalance"] / 10
    flow, table = dict(flow), flow.get("table")
    flow.pop("table", None)
    if not (close and same(given, flow | {"imbalance": imbalance}, 1e-7 * flow["flow"])):
        shown = {key: value for key, value in given.items() if key != "table"}
        yield f"result.json gives seepage = {shown}, but the stored heads give {flow}."
    if not same(given.get("table"), table, findings.layout.tolerance):
        yield "The water table in result.json isn't that of the stored heads."


def _diagram_faults(folder: Path, stored: Record, findings: Findings) -> Iterator[str]:
    """A fault for each wall whose diagrams in walls.json aren't those of the stress field."""
    if WALLS in stored["files"] and (folder / WALLS).is_file():
        entries = json.loads((folder / WALLS).read_bytes())
        shown = walls_shown(findings) if any(each.get("held") for each in entries) else findings
        for given, wall in zip(entries, walls_of(shown), strict=True):
            diagrams = wall.moment, wall.shear, wall.axial, wall.pressure_left, wall.pressure_right
            if not same(given, wall_record(wall), 1e-10 * np.abs(diagrams).max(initial=0)):
                yield f"{WALLS} has changed: wall '{wall.name}' isn't that of the stored fields."
