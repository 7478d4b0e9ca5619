"""All that the checker needs of a result, besides its problem."""

from dataclasses import dataclass

from fela.domain.body.evidence import Evidence
from fela.domain.geometry.layout import Layout
from fela.domain.ground import Ground, in_plane
from fela.problem.readers.source import Source
from fela.proof.check.standards import STRICT, Standard
from fela.proof.claims import Claims


@dataclass(frozen=True)
class Proof:
    """The geometry as analysed, the evidence for each claim, and the standard that the evidence must meet.

    `held` is the same for the ground with its local slips held. `slips` are upper bounds for the ground as
    given: those that were held, and the lowest deep one.
    """

    source: Source | None
    ground: Ground
    claims: Claims
    held: "Proof | None" = None
    slips: tuple[Evidence, ...] = ()
    standard: Standard = STRICT

    @property
    def layout(self) -> Layout:
        """The ground, for code that knows only the plane."""
        return in_plane(self.ground)

    def only(self, claims: Claims) -> "Proof":
        """The proof of just these claims, about the same ground."""
        return Proof(self.source, self.ground, claims, standard=self.standard)
