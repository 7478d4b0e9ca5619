"""The numbers of a result, worked out from its claims alone, so that a later check can repeat them."""

from dataclasses import dataclass, replace

import numpy as np

from fela.domain.body.evidence import Evidence
from fela.problem.model.problem import Problem
from fela.proof.check.bounds import outwards
from fela.proof.check.claims import LARGEST_FACTOR, SMALLEST_FACTOR, distinct_vertices

# An estimate may be taken from one mesh alone only if its elastic error is under this.
NEARLY_EXACT = 1e-2


@dataclass(frozen=True)
class Bracket:
    lower: float | None
    upper: float | None

    def __getitem__(self, end: str) -> float | None:
        return {"lower": self.lower, "upper": self.upper}[end]


@dataclass(frozen=True, kw_only=True)
class Quantities:
    """What a result's fields prove. The names are those of result.json."""

    status: str
    lower: float | None = None
    upper: float | None = None
    gap: float | None = None
    value: float | None = None
    elastic_limit: float | None = None
    alternating_limit: float | None = None
    collapse: Bracket | None = None
    mode: str | None = None
    elastic_error: float | None = None
    ratcheting_limit: float | None = None
    shakedown: Bracket | None = None


def relative_gap(lower: float | None, upper: float | None) -> float:
    if lower is None or upper is None or not 0 < lower + upper < np.inf:
        return np.inf
    return (upper - lower) / ((upper + lower) / 2)


def bracket(values: dict[str, float], suffix: str = "") -> Bracket:
    lower, upper = values.get("lower" + suffix), values.get("upper" + suffix)
    # A closed form has its margin already.
    uppers = [end for end in (upper and outwards(upper, 1), values.get("bare")) if end is not None]
    return Bracket(lower and outwards(lower, -1), min(uppers, default=None))


def quantities(problem: Problem, claims: dict[str, Evidence], stopped: str) -> Quantities:
    values = {name: float(evidence.claimed) for name, evidence in claims.items()}
    if stopped == "unsupported":
        return Quantities(status=stopped)
    if any(name.startswith(("falls", "no_capacity")) for name in values):
        return Quantities(status="unstable")
    unproved = "converged" if stopped == "gap" else "gap_not_reached"
    if problem.analysis.type == "seepage":
        return Quantities(status="not_proved" if stopped in ("seepage", "interrupted") else unproved)
    if problem.analysis.type in ("shakedown", "elastic"):
        found = _cyclic(problem, values, unproved)
        return replace(found, elastic_error=values.get("error"), ratcheting_limit=values.get("ratcheting"))
    if {"stands", "unlimited"} <= set(values):
        return Quantities(status="never_collapses")
    ends = bracket(values)
    if problem.analysis.type == "safety" and values.get("lower") == LARGEST_FACTOR:
        return Quantities(status="never_collapses", lower=ends.lower)
    if problem.analysis.type == "safety" and SMALLEST_FACTOR in (values.get("upper"), values.get("bare")):
        return Quantities(status="unstable", upper=ends.upper)
    if not {"lower", "upper", "optimum"} & set(values):
        return Quantities(status="not_proved")
    found = Quantities(status="gap_not_reached", lower=ends.lower, upper=ends.upper)
    if ends.lower is not None and ends.upper is not None:
        gap = relative_gap(ends.lower, ends.upper)
        status = "converged" if gap <= problem.analysis.gap else found.status
        found = replace(
            found, status=status, gap=gap if np.isfinite(gap) else None, value=(ends.lower + ends.upper) / 2
        )
    elif not problem.analysis.bounding:
        found = replace(found, status=unproved, value=values.get("optimum", values.get("lower")))
    if problem.associated:
        return found
    # The bounds are those of Davis's stand-in, which only estimates the real ground.
    return Quantities(status=found.status, value=found.value)


def _melan_and_koiter(problem: Problem, values: dict[str, float]) -> Bracket:
    within = problem.analysis.solver != "highs" or problem.analysis.polygon.fit != "circumscribed"
    names = {"lower": "shakedown" if within else "", "upper": "koiter"}
    return bracket({end: values[name] for end, name in names.items() if name in values})


def _cyclic(problem: Problem, values: dict[str, float], status: str) -> Quantities:
    value, elastic = values.get(problem.analysis.type), values.get("elastic")
    if problem.analysis.type == "elastic":
        if value is None:
            return Quantities(status="never_collapses" if "unyielding" in values else "not_proved")
        return Quantities(status=status, value=value, elastic_limit=elastic)
    suffixes = [f" {index}" for index in distinct_vertices(problem)]
    finite = [suffix for suffix in suffixes if not {"stands", "unlimited" + suffix} <= set(values)]
    if value is None:
        return Quantities(status="not_proved" if finite or not suffixes else "never_collapses")
    alternating, collapse = values.get("alternating"), None
    if finite and not problem.rolling:
        ends = [bracket(values, suffix) for suffix in finite]
        lowers = [each.lower for each in ends if each.lower is not None]
        uppers = [each.upper for each in ends if each.upper is not None]
        collapse = Bracket(min(lowers) if len(lowers) == len(ends) else None, min(uppers, default=None))
    # The elastic stress is approximate, and that can put the estimates out of their true order.
    value = max(value, elastic or 0)
    if collapse and collapse.upper is not None and problem.analysis.bounding:
        value, elastic = min(value, collapse.upper), elastic and min(elastic, collapse.upper)
    static = min(
        (values.get("lower" + suffix, values.get("optimum" + suffix, np.inf)) for suffix in finite),
        default=np.inf,
    )
    # On different meshes, each limit is only known to within the gap.
    near = 1 - (max(problem.analysis.gap, 1e-3) if problem.analysis.refine else 1e-3)
    mode = "collapse" if value >= near * static else "ratcheting"
    if alternating is not None and value >= 0.999 * alternating:
        mode, alternating = "alternating", max(alternating, value)
    return Quantities(
        status=status,
        value=value,
        elastic_limit=elastic,
        alternating_limit=alternating,
        collapse=collapse,
        mode=mode,
        shakedown=None if problem.rolling else _melan_and_koiter(problem, values),
    )
