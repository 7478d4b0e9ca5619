"""Everything that an analysis finds."""

from dataclasses import dataclass, field
from functools import reduce
from operator import and_

from fela.body.fields import Evidence
from fela.check.bounds import Verdict
from fela.check.claims import standard_of
from fela.claims.numbers import Figures
from fela.geometry.layout import Layout
from fela.model.problem import Problem
from fela.readers.source import Source
from fela.version import __version__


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
class Findings(Figures):
    problem: Problem = field(repr=False)
    elements: int
    seconds: float
    stopped: str
    checks: dict[str, float] = field(repr=False)
    history: tuple[Round, ...] = field(repr=False)
    warnings: tuple[str, ...]
    version: str = field(default=__version__, repr=False)
    _proof: Proof = field(repr=False, compare=False)

    @property
    def tolerance(self) -> float:
        return standard_of(self._proof.layout).tolerance


def worst_violations(verdicts: dict[str, Verdict]) -> dict[str, float]:
    none = Verdict(dict.fromkeys(("equilibrium", "yield", "flow_rule", "supports"), 0.0))
    return reduce(and_, verdicts.values(), none).violations
