"""result.json: a result's numbers and words as plain data."""

import hashlib
import json
from dataclasses import asdict, fields
from typing import Any

from fela.problem import csv_notes
from fela.problem.model import Problem
from fela.proof.numbers import Bracket
from fela.proof.proof import Proof
from fela.proof.quantities.blocks import blocks_of
from fela.proof.quantities.findings import Findings, Round, flow_in
from fela.proof.quantities.overall import mechanism_of, overall_record
from fela.proof.quantities.piezometers import own_piezometers
from fela.proof.quantities.reinforcement import reinforcement_summary, reinforcements_of
from fela.proof.quantities.walls import wall_summary, walls_of
from fela.results.store.releases import Record
from fela.results.store.seals import SEAL, seal_of

FORMAT = 1
# The keys that are attributes of the findings, and then all the keys.
_STORED = [field.name for field in fields(Findings) if field.name not in ("problem", "proof")]
KEYS = {
    *_STORED,
    *("format", "title", "analysis", "solver", "walls", "reinforcements", "mechanism", "overall", "seepage"),
    *(
        "blocks",
        "piezometers",
        "box",
        "tolerance",
        "partial_factors",
        "csv_files",
        "input_hash",
        SEAL,
        "files",
    ),
}


def input_hash(findings: Findings) -> str:
    """The SHA-256 of the problem's values and its mesh's nodes and elements, wherever their files lie."""
    digest = hashlib.sha256(
        findings.problem.model_dump_json(exclude={"mesh": {"file"}}, exclude_defaults=True).encode()
    )
    if source := findings.proof.source:
        digest.update(source.nodes.astype("<f8").tobytes() + source.elements.astype("<i8").tobytes())
    return digest.hexdigest()


def _as_data(value: Any) -> Any:
    """A dataclass as JSON would give it back, or None."""
    return value and json.loads(json.dumps(asdict(value)))


def to_record(findings: Findings) -> Record:
    """A result's sealed record. Saving it adds the list of its files."""
    problem, factors = findings.problem, findings.problem.partial_factors
    record = {
        "format": FORMAT,
        "title": problem.title,
        "analysis": problem.analysis.type,
        "solver": problem.analysis.solver,
    }
    return with_seal(
        record
        | {name: getattr(findings, name) for name in _STORED}
        | {
            "collapse": findings.collapse and asdict(findings.collapse),
            "shakedown": findings.shakedown and asdict(findings.shakedown),
            "history": [asdict(row) for row in findings.history],
            "warnings": list(findings.warnings),
            "walls": [wall_summary(wall) for wall in walls_of(findings)],
            "reinforcements": list(map(reinforcement_summary, reinforcements_of(findings))),
            "blocks": list(map(_as_data, blocks_of(findings))),
            "mechanism": _as_data(mechanism_of(findings)),
            "overall": overall_record(findings),
            "seepage": _as_data(flow_in(findings)),
            "piezometers": list(map(asdict, own_piezometers(findings))),
            "box": None if findings.solid else _as_data(findings.layout.box),
            "tolerance": findings.tolerance,
            "partial_factors": factors.model_dump(exclude={"gravity"} if factors.gravity == 1 else None),
            "csv_files": csv_notes.as_stored(problem),
            "input_hash": input_hash(findings),
        }
    )


def with_seal(record: Record) -> Record:
    """The record with its own digest in it."""
    return record | {SEAL: seal_of(record)}


def as_json(record: Record) -> str:
    """The text of result.json."""
    return json.dumps(record, indent=2, allow_nan=False, ensure_ascii=False) + "\n"


def from_record(record: Record, problem: Problem, proof: Proof) -> Findings:
    """The result that a record states, with its stored problem and proof."""
    csv_notes.restore(problem, record.get("csv_files", {}))
    stored: dict[str, Any] = {name: record[name] for name in _STORED}
    for name in ("lower", "upper", "gap", "value", "seconds"):
        if not isinstance(stored[name], int | float | None):
            raise ValueError(f"its {name} is {stored[name]!r}, which is no number")
    stored |= {
        "shakedown": record["shakedown"] and Bracket(**record["shakedown"]),
        "collapse": record["collapse"] and Bracket(**record["collapse"]),
        "history": tuple(Round(**row) for row in record["history"]),
        "warnings": tuple(record["warnings"]),
    }
    return Findings(**stored, problem=problem, proof=proof)
