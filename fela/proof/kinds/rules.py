"""What each kind of analysis must tell the checker."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from fela.domain.body.body import Body
from fela.domain.body.evidence import Evidence, Mechanism, Stresses
from fela.problem.model import Problem
from fela.proof.check.bounds import Verdict
from fela.proof.check.standards import Standard
from fela.proof.claims import Claim
from fela.proof.numbers import Quantities, Values
from fela.proof.proof import Proof


@dataclass(frozen=True, eq=False)
class LaidClaim:
    """One claim of a proof, with the problem laid on its mesh as a `body` that has been audited."""

    problem: Problem
    proof: Proof
    claim: Claim
    body: Body

    @property
    def evidence(self) -> Evidence:
        return self.proof.claims[self.claim]

    @property
    def standard(self) -> Standard:
        return self.proof.standard

    @property
    def stresses(self) -> Stresses:
        """The stress field of a claim that has just one."""
        (stresses,) = self.evidence.stresses
        return stresses

    @property
    def mechanism(self) -> Mechanism:
        """The mechanism of a kinematic claim."""
        assert self.evidence.mechanism
        return self.evidence.mechanism


Check = Callable[[LaidClaim], Verdict]


@dataclass(frozen=True)
class Rules(ABC):
    """How the claims of one kind of analysis are checked, and turned into numbers."""

    problem: Problem

    @abstractmethod
    def checks(self) -> Mapping[Claim, Check]:
        """Each claim that it can make, with the function that checks it."""

    @abstractmethod
    def quantities(self, values: Values, stopped: str) -> Quantities:
        """The numbers of a result that is supported, and isn't proved to fall under its fixed loads."""

    def has_converged(self, found: Quantities, estimates: Sequence[float]) -> bool:
        """Whether each round's estimate bears out a status of "converged". A bracket's gap does so itself."""
        return True


def status_after(stopped: str) -> str:
    """The status of an estimate, which has no gap of its own to show."""
    return "converged" if stopped == "gap" else "gap_not_reached"


def keeps_within_yield(problem: Problem) -> bool:
    """Whether the static program's stresses obey the true criterion. Circumscribed polygons lie outside."""
    return problem.analysis.solver != "highs" or problem.analysis.polygon.fit != "circumscribed"
