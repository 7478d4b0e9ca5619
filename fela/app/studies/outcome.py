"""What came of one case of a study."""

from dataclasses import dataclass, field, replace
from itertools import zip_longest
from pathlib import Path
from typing import Any, Self

from fela.app.studies.folder import CASES
from fela.results import store

# The status of a case that gave no result at all.
FAILED = "failed"
# These keys of result.json are columns as they stand.
_COPIED = "status", "value", "lower", "upper", "gap", "elastic_limit", "alternating_limit", "mode", "elements"


@dataclass(frozen=True)
class CaseOutcome:
    """A case's status and numbers. The attributes are a sweep's columns in order, and `forces` its last."""

    status: str
    value: float | None = None
    lower: float | None = None
    upper: float | None = None
    gap: float | None = None
    reason: str | None = None
    elastic_limit: float | None = None
    alternating_limit: float | None = None
    collapse_lower: float | None = None
    collapse_upper: float | None = None
    mode: str | None = None
    elements: int | None = None
    seconds: float | None = None
    warnings: str | None = None
    folder: str | None = None
    overall_lower: float | None = None
    overall_upper: float | None = None
    flow: float | None = None
    exit_gradient: float | None = None
    deep_upper: float | None = None
    verdict: str | None = None
    shakedown_lower: float | None = None
    shakedown_upper: float | None = None
    ratcheting_limit: float | None = None
    forces: dict[str, float] = field(default_factory=dict)

    @classmethod
    def read(cls, folder: Path) -> Self:
        """The outcome that a case's result folder holds."""
        record = store.read_record(folder)
        collapse, overall = record["collapse"] or {}, record.get("overall") or {}
        seepage, shakedown = record.get("seepage") or {}, record.get("shakedown") or {}
        return cls(
            **{name: record[name] for name in _COPIED},
            collapse_lower=collapse.get("lower"),
            collapse_upper=collapse.get("upper"),
            shakedown_lower=shakedown.get("lower"),
            shakedown_upper=shakedown.get("upper"),
            ratcheting_limit=record.get("ratcheting_limit"),
            overall_lower=overall.get("lower"),
            overall_upper=overall.get("upper"),
            deep_upper=(overall.get("deep") or {}).get("upper"),
            verdict=record.get("verdict"),
            forces=_forces(overall.get("walls") or []) or _forces(record.get("walls") or []),
            flow=seepage.get("flow"),
            exit_gradient=seepage.get("exit_gradient"),
            seconds=round(record["seconds"], 3),
            warnings=" ".join(record["warnings"]) or None,
            folder=f"{CASES}/{folder.name}",
        )

    def with_warning(self, sentence: str | None) -> Self:
        """This outcome with a sentence, if there is one, before its own warnings."""
        return replace(self, warnings=" ".join(filter(None, (sentence, self.warnings))) or None)

    def columns(self, *names: str) -> dict[str, Any]:
        """Some of its values, as part of a row."""
        return {name: getattr(self, name) for name in names}


def _forces(walls: list[dict[str, Any]]) -> dict[str, float]:
    """Each wall's largest moment and each tie's force, by column. With no stress field there are none."""
    found = {}
    for wall in walls:
        if wall["largest_moment"] is not None:
            found[f"largest_moment.{wall['name']}"] = wall["largest_moment"]
        for index, (force, name) in enumerate(zip_longest(wall["tie_forces"], wall.get("tie_names", []))):
            if force is not None:
                found["tie_force." + (name or f"{wall['name']}.{index}")] = force
    return found
