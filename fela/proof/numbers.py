"""The numbers of a result, and the brackets that bounds make."""

from dataclasses import dataclass

import numpy as np

from fela.proof.check.bounds import outwards
from fela.proof.claims import BARE, LOWER, UPPER, Claim, Claims

# The number that each claim states.
Values = dict[Claim, float]
# What stands for the reason that a run stopped, in what it has proved before it has.
RUNNING = "running"


@dataclass(frozen=True)
class Bracket:
    """A lower and an upper bound. Either is None if it isn't proved."""

    lower: float | None
    upper: float | None

    def __getitem__(self, end: str) -> float | None:
        return {"lower": self.lower, "upper": self.upper}[end]


@dataclass(frozen=True, kw_only=True)
class Quantities:
    """The numbers that a result's fields prove. The names are those of result.json."""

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


def values_of(claims: Claims) -> Values:
    return {claim: float(evidence.claimed) for claim, evidence in claims.items()}


def relative_gap(lower: float | None, upper: float | None) -> float:
    """The bounds' difference as a share of their mean, which is infinite unless that mean is positive."""
    if lower is None or upper is None or not 0 < lower + upper < np.inf:
        return np.inf
    return (upper - lower) / ((upper + lower) / 2)


def bracket(values: Values, vertex: int | None = None) -> Bracket:
    """The bounds that are reported, at a load vertex if one is given. Each is moved out by its margin."""
    lower, upper = values.get(LOWER.at(vertex)), values.get(UPPER.at(vertex))
    # A closed form has its margin already.
    uppers = [end for end in (upper and outwards(upper, 1), values.get(BARE)) if end is not None]
    return Bracket(lower and outwards(lower, -1), min(uppers, default=None))
