"""Everything that an analysis finds."""

from dataclasses import dataclass, field
from functools import reduce
from operator import and_

from fela.base.version import __version__
from fela.domain.body.evidence import Evidence
from fela.domain.geometry.layout import Layout
from fela.problem.model.problem import Problem
from fela.problem.readers.source import Source
from fela.proof.check.bounds import Verdict
from fela.proof.check.claims import standard_of
from fela.proof.quantities.numbers import Quantities


@dataclass(frozen=True)
class Round:
    """One mesh, and the best that is known after it. `value` is set where the result is no bound."""

    elements: int
    lower: float | None
    upper: float | None
    seconds: float
    value: float | None = None


@dataclass(frozen=True)
class Stage:
    """What a run has just begun, in words, and the bounds that this part of it has so far."""

    doing: str
    lower: float | None = None
    upper: float | None = None


@dataclass(frozen=True)
class Proof:
    """The geometry as analysed, and the evidence for each claim.

    `held` is the same for the ground with its local slips held. `slips` are mechanisms of the ground as
    given: those that were held, and the lowest deep one.
    """

    source: Source | None
    layout: Layout
    claims: dict[str, Evidence]
    held: "Proof | None" = None
    slips: tuple[Evidence, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Findings(Quantities):
    problem: Problem = field(repr=False)
    elements: int
    seconds: float
    stopped: str
    checks: dict[str, float] = field(repr=False)
    history: tuple[Round, ...] = field(repr=False)
    warnings: tuple[str, ...]
    version: str = field(default=__version__, repr=False)
    proof: Proof = field(repr=False, compare=False)

    @property
    def tolerance(self) -> float:
        return standard_of(self.proof.layout).tolerance


def worst_violations(verdicts: dict[str, Verdict]) -> dict[str, float]:
    none = Verdict(dict.fromkeys(("equilibrium", "yield", "flow_rule", "supports"), 0.0))
    return reduce(and_, verdicts.values(), none).violations
