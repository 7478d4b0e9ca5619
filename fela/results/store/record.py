"""result.json: a result's numbers and words as plain data."""

import hashlib
import json
import re
from collections.abc import Iterator
from dataclasses import asdict, fields
from typing import Any

from fela.domain.seepage.quantities import flow_of
from fela.problem.model import readings
from fela.problem.model.problem import Problem
from fela.proof.quantities import reinforcement
from fela.proof.quantities.findings import Findings, Proof, Round
from fela.proof.quantities.numbers import Bracket
from fela.proof.quantities.overall import mechanism_of, overall_record
from fela.proof.quantities.walls import brief, walls_of
from fela.results.store.seals import SEAL, seal_of

FORMAT = 1
# The dotted keys that each release added. A result from before it lacks them, and is checked without them.
_ADDED = {(0, 3): ("overall.deep", "overall.walls", "csv_files")}
_STORED = [field.name for field in fields(Findings) if field.name not in ("problem", "proof")]
KEYS = {
    *_STORED,
    *("format", "title", "analysis", "solver", "walls", "reinforcements", "mechanism", "overall", "seepage"),
    *("tolerance", "partial_factors", "csv_files", "input_hash", SEAL, "files"),
}
SEALED_FROM = 0, 3


def input_hash(findings: Findings) -> str:
    """SHA-256 of the problem's values and of its mesh's nodes and triangles, wherever their files lie."""
    digest = hashlib.sha256(
        findings.problem.model_dump_json(exclude={"mesh": {"file"}}, exclude_defaults=True).encode()
    )
    if source := findings.proof.source:
        digest.update(source.nodes.astype("<f8").tobytes() + source.triangles.astype("<i8").tobytes())
    return digest.hexdigest()


def _plain(value: Any) -> Any:
    return value and json.loads(json.dumps(asdict(value)))


def to_record(findings: Findings) -> dict[str, Any]:
    problem = findings.problem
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
            "walls": [brief(wall) for wall in walls_of(findings)],
            "reinforcements": list(map(reinforcement.brief, reinforcement.reinforcements_of(findings))),
            "mechanism": _plain(mechanism_of(findings)),
            "overall": overall_record(findings),
            "seepage": _plain(flow_of(problem, findings.proof.layout)),
            "tolerance": findings.tolerance,
            "partial_factors": problem.partial_factors.model_dump(),
            "csv_files": readings.as_stored(problem),
            "input_hash": input_hash(findings),
        }
    )


def with_seal(record: dict[str, Any]) -> dict[str, Any]:
    return record | {SEAL: seal_of(record)}


def has_seal(record: dict[str, Any]) -> bool:
    """Whether it has one, or should have."""
    return SEAL in record or release(record["version"]) >= SEALED_FROM


def as_json(record: dict[str, Any]) -> str:
    return json.dumps(record, indent=2, allow_nan=False, ensure_ascii=False) + "\n"


def release(version: str) -> tuple[int, ...]:
    return tuple(map(int, re.findall(r"\d+", version)[:2]))


def caveats(record: dict[str, Any]) -> Iterator[str]:
    """What an earlier release left out, which no check of its result can make up for."""
    made = release(record["version"])
    if made < (0, 2) and record["analysis"] in ("shakedown", "elastic"):
        yield "fela 0.1 left σz out of these limits."
    if made < (0, 3) and record.get("overall"):
        yield "fela 0.2 didn't look for a deep slip through the held ground, which may be under this overall."


def as_of(version: str, record: dict[str, Any]) -> dict[str, Any]:
    """A record without the keys that were added after that version of fela."""
    later = {key for added, keys in _ADDED.items() if release(version) < added for key in keys}

    def pruned(tree: Any, path: str) -> Any:
        if isinstance(tree, list):
            return [pruned(each, path) for each in tree]
        if isinstance(tree, dict):
            return {key: pruned(tree[key], f"{path}{key}.") for key in tree if path + key not in later}
        return tree

    return pruned(record, "")


def from_record(record: dict[str, Any], problem: Problem, proof: Proof) -> Findings:
    readings.restore(problem, record.get("csv_files", {}))
    record = {"shakedown": None} | record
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
