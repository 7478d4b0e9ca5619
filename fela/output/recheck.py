"""Proving a stored result again: its fields by the checker, and its numbers from its fields."""

import math
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from fela.analysis.figures import figures
from fela.analysis.findings import Findings, worst_violations
from fela.check.claims import prove_all
from fela.errors import InputError
from fela.output import record, store


def recheck(folder: Path) -> list[str]:
    stored = store.read_record(folder)
    try:
        with np.errstate(all="ignore"):
            return list(_faults(folder, stored, store.load(folder)))
    except InputError as error:
        return [str(error)]
    except (*store.DAMAGED, AttributeError) as error:
        return [f"The stored fields don't fit the stored problem ({type(error).__name__}: {error})."]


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
    problem, proof = findings.problem, findings._proof
    verdicts = prove_all(problem, proof.layout, proof.claims)
    for name, verdict in verdicts.items():
        if not verdict:
            yield f"The {name} field doesn't hold: {verdict}."
    if findings.stopped == "unsupported" and proof.claims:
        yield "result.json says that it isn't supported, yet it has fields."

    described = record.to_record(findings)
    proved = asdict(figures(problem, proof.claims, findings.stopped))
    proved |= {
        key: described[key] for key in ("analysis", "solver", "partial_factors", "tolerance", "input_hash")
    }
    for key, value in proved.items():
        if not _same(stored.get(key), value):
            yield f"result.json gives {key} = {stored.get(key)}, but the problem and fields give {value}."
    # Violations are rounding errors, and differ a little between machines.
    if all(verdicts.values()) and not _same(stored["checks"], worst_violations(verdicts), 1e-8):
        yield "The checks in result.json aren't those of the stored fields."
    if not _same(stored.get("walls", []), described["walls"], 1e-12):
        yield "The walls in result.json aren't those of the stored fields."
    yield from _history(findings)
    for name, known in stored["files"].items():
        derived = name.endswith((".vtu", "walls.json"))
        if derived and (folder / name).is_file() and store.digest(folder / name) != known:
            yield f"{name} has changed since it was written from the checked fields."


def _history(findings: Findings) -> Iterator[str]:
    """Earlier rounds' fields aren't kept, but no round may claim more than the last one proves."""
    rows = findings.history
    if findings.elements != (rows[-1].elements if rows else 0):
        yield "The number of elements in result.json isn't that of its last round."
    if findings.status in ("converged", "gap_not_reached"):
        for end, sign in (("lower", 1), ("upper", -1)):
            best, claimed = getattr(findings, end), [getattr(row, end) for row in rows]
            if any(
                best is None or sign * (value - best) > 1e-9 * abs(best)
                for value in claimed
                if value is not None
            ):
                yield f"The history in result.json claims a tighter {end} bound than the fields prove."
