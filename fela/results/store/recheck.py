"""Proving a stored result again: its fields by the checker, and its numbers from its fields."""

import json
import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from fela.analysis.refinement.job import Job
from fela.analysis.searches.analysis import supported
from fela.base.errors import FelaError, InputError
from fela.domain.seepage.quantities import faults_of
from fela.proof.check.audit import audit
from fela.proof.check.claims import CYCLIC, prove_all
from fela.proof.check.standards import CURRENT, EARLIER
from fela.proof.quantities.findings import Findings, worst_violations
from fela.proof.quantities.numbers import NEARLY_EXACT, bracket, quantities
from fela.proof.quantities.overall import prove_held, walls_shown
from fela.proof.quantities.walls import in_full, walls_of
from fela.results.store import record
from fela.results.store.changes import changes, removed_warnings, strays, unstated
from fela.results.store.corrections import corrections
from fela.results.store.folder import DAMAGED, PROOF, digest, load, read_record

_MEMBERS = "walls", "reinforcements"


def recheck(folder: Path) -> list[str]:
    stored, faults = read_record(folder), []
    try:
        with np.errstate(all="ignore"):
            for fault in _faults(folder, stored, load(folder)):
                faults.append(fault)
    except InputError as error:
        faults.append(str(error))
    except (*DAMAGED, AttributeError) as error:
        faults.append(f"The stored fields don't fit the stored problem ({type(error).__name__}: {error}).")
    try:
        return faults + list(changes(folder, stored))
    except (*DAMAGED, AttributeError) as error:
        return [*faults, f"The folder's files can't be compared with their digests ({error!r})."]


def notes(folder: Path, findings: Findings) -> list[str]:
    """What a reader should know of a stored result, though it is no fault."""
    found: list[str] = []
    with suppress(*DAMAGED, AttributeError, FelaError), np.errstate(all="ignore"):
        found += strays(folder, stored := read_record(folder))
        if not record.has_seal(stored):
            found.append(f"fela {findings.version} kept no digest of its warnings, so not every edit shows.")
        found += record.caveats(stored)
        found += (f"This version also warns: {warning}" for warning in unstated(findings))
    return found


def tolerance_used(folder: Path) -> tuple[float, str]:
    """The tolerance at which a stored result is checked, and a sentence that says so."""
    if read_record(folder).get("tolerance") != EARLIER.tolerance:
        return CURRENT.tolerance, f"It was checked at a tolerance of {CURRENT.tolerance:.0e}."
    return EARLIER.tolerance, (
        f"It was checked at a tolerance of {EARLIER.tolerance:.0e}, that of the release that stored it. "
        "That release kept no fields for an elastic error, a ratcheting limit or ground that never yields, "
        "and its shakedown and elastic limits leave out σz. "
        f"Solve it again for a proof to {CURRENT.tolerance:.0e}."
    )


def _same(stored: Any, proved: Any, tolerance: float = 0.0) -> bool:
    if isinstance(proved, dict):
        return isinstance(stored, dict) and all(
            _same(stored.get(key), proved[key], tolerance) for key in proved
        )
    if isinstance(proved, list):
        return (
            isinstance(stored, list)
            and len(stored) == len(proved)
            and all(_same(*pair, tolerance) for pair in zip(stored, proved, strict=True))
        )
    if isinstance(proved, float) and isinstance(stored, int | float):
        return math.isclose(stored, proved, rel_tol=1e-9, abs_tol=tolerance)
    return bool(stored == proved)


def _faults(folder: Path, stored: dict[str, Any], findings: Findings) -> Iterator[str]:
    problem, proof = findings.problem, findings.proof
    verdicts = prove_all(problem, proof.layout, proof.claims) | prove_held(problem, proof)
    for name, verdict in verdicts.items():
        if not verdict:
            yield f"The {name} field doesn't hold: {verdict}."
    if not all(verdicts.values()) and (causes := corrections(problem, findings.version)):
        yield f"fela {findings.version} could {'; or '.join(causes)}. Solve this again."

    proved = asdict(quantities(problem, proof.claims, findings.stopped))
    if proof.layout.earlier:
        yield from _earlier(folder, stored, findings, proved)
    described = record.as_of(findings.version, record.to_record(findings))
    proved |= {
        key: described[key]
        for key in ("title", "analysis", "solver", "partial_factors", "tolerance", "input_hash")
    }
    if "mechanism" in stored or not proof.layout.earlier:
        proved["mechanism"] = described["mechanism"]
    overall = described["overall"]
    proved["overall"] = overall and {key: overall[key] for key in overall if key not in _MEMBERS}
    for key, value in proved.items():
        if not _same(stored.get(key), value):
            yield f"result.json gives {key} = {stored.get(key)}, but the problem and fields give {value}."
    yield from _seepage(stored, findings, described["seepage"])
    # Violations are rounding errors, and differ a little between machines.
    slack = findings.tolerance / (100 if proof.layout.earlier else 2)
    if all(verdicts.values()) and not _same(stored["checks"], worst_violations(verdicts), slack):
        yield "The checks in result.json aren't those of the stored fields."
    yield from _members(stored, described, "The")
    if overall:
        yield from _members(stored["overall"], overall, "The overall")
    yield from _history(findings)
    if not _may_have_stopped(findings):
        yield f"result.json gives stopped = {findings.stopped}, which the problem and fields don't bear out."
    yield from _derived(folder, stored, findings)
    yield from removed_warnings(findings)


def _members(stored: dict[str, Any], described: dict[str, Any], whose: str) -> Iterator[str]:
    size = max((each["largest_force"] or 0 for each in described["reinforcements"]), default=0)
    for key, slack in zip(_MEMBERS, (1e-12, 1e-9 * size), strict=True):
        if key in described and not _same(stored.get(key, []), described[key], slack):
            yield f"{whose} {key} in result.json aren't those of the stored fields."


def _seepage(stored: dict[str, Any], findings: Findings, flow: dict[str, Any] | None) -> Iterator[str]:
    if findings.problem.seepage and flow is None and findings.stopped in ("seepage", "interrupted"):
        return
    yield from (
        f"The result doesn't hold: {fault}." for fault in faults_of(findings.problem, findings.proof.layout)
    )
    # An imbalance may be all rounding, which differs between machines.
    close = flow and abs(stored["seepage"]["imbalance"] - flow["imbalance"]) <= 1e-7 + flow["imbalance"] / 10
    if flow and not (
        close
        and _same(
            stored["seepage"], flow | {"imbalance": stored["seepage"]["imbalance"]}, 1e-7 * flow["flow"]
        )
    ):
        yield f"result.json gives seepage = {stored['seepage']}, but the stored heads give {flow}."


def _earlier(
    folder: Path, stored: dict[str, Any], findings: Findings, proved: dict[str, Any]
) -> Iterator[str]:
    """fela 0.1 stored no evidence for some of its estimates, nor for what it took off a lower bound."""
    if not findings.version.startswith("0.1."):
        yield f"result.json gives a tolerance that fela {findings.version} doesn't use."
    unproved = {"shakedown": ("elastic_error", "ratcheting_limit"), "elastic": ("elastic_error",)}
    proved["shakedown"] = None
    proved |= {key: stored[key] for key in unproved.get(findings.problem.analysis.type, ())}
    if (
        findings.problem.analysis.type == "elastic"
        and not findings.proof.claims
        and findings.stopped == "gap"
    ):
        proved["status"] = "never_collapses"
    if digest(folder / PROOF) != stored["files"].get(PROOF):
        yield f"{PROOF} has changed since it was written, and its doubt can't be worked out again."


def _derived(folder: Path, stored: dict[str, Any], findings: Findings) -> Iterator[str]:
    if "walls.json" in stored["files"] and (folder / "walls.json").is_file():
        entries = json.loads((folder / "walls.json").read_bytes())
        shown = walls_shown(findings) if any(each.get("held") for each in entries) else findings
        for given, wall in zip(entries, walls_of(shown), strict=True):
            size = np.abs([wall.moment, wall.shear, wall.axial, wall.pressure_left, wall.pressure_right]).max(
                initial=0
            )
            if not _same(given, in_full(wall), 1e-10 * size):
                yield f"walls.json has changed: wall '{wall.name}' isn't that of the stored fields."


def _history(findings: Findings) -> Iterator[str]:
    """Earlier rounds' fields aren't kept, but no round may claim more than the last one proves."""
    rows, claims = findings.history, findings.proof.claims
    # The bounds at each load vertex, and the question whether it stands, have meshes of their own.
    meshes = {len(claims[name].mesh) for name in ("lower", "upper", *CYCLIC) if name in claims}
    listed = meshes <= {row.elements for row in rows} or findings.stopped == "interrupted"
    if findings.elements != (rows[-1].elements if rows else 0) or not listed:
        yield "The numbers of elements in result.json aren't those of its rounds."
    proved = bracket({name: evidence.claimed for name, evidence in claims.items()})
    for end, sign in (("lower", 1), ("upper", -1)):
        best, claimed = proved[end], [getattr(row, end) for row in rows if getattr(row, end) is not None]
        if any(best is None or not sign * (value - best) <= 1e-9 * abs(best) for value in claimed):
            yield f"The history in result.json claims a tighter {end} bound than the fields prove."


def _may_have_stopped(findings: Findings) -> bool:
    problem, proof = findings.problem, findings.proof
    if findings.stopped == "unsupported":
        job = Job(problem, proof.layout)
        return not (
            proof.claims or problem.rolling or supported(job) or audit(problem, proof.layout, job.first_body)
        )
    if findings.stopped == "gap" and findings.status in ("converged", "gap_not_reached"):
        return findings.status == "converged" and (proof.layout.earlier or _settled(findings))
    possible = {
        "local": problem.analysis.type == "safety",
        "seepage": bool(problem.seepage) and proof.layout.heads is None,
        "refine": not problem.analysis.refine,
        "time_limit": problem.analysis.time_limit is not None,
    }
    return possible.get(
        findings.stopped, findings.stopped in ("gap", "outcome", "max_elements", "stalled", "interrupted")
    )


def _settled(findings: Findings) -> bool:
    """What an estimate must show to be called converged. A bracket shows it by its gap."""
    problem, value = findings.problem, findings.value
    if problem.analysis.type in ("limit", "safety") or problem.rolling or not value:
        return True
    if findings.elastic_error is None:
        return False
    if problem.analysis.type == "shakedown" and len(problem.load_vertices()) == 1:
        collapse = findings.collapse and findings.collapse.lower
        return not (collapse and problem.analysis.bounding) or value >= collapse * (
            1 - 2 * problem.analysis.gap
        )
    values = [row.value for row in findings.history if row.value is not None][-2:]
    steady = len(values) == 2 and abs(values[1] - values[0]) <= problem.analysis.gap * max(values)
    return steady or findings.elastic_error < NEARLY_EXACT
