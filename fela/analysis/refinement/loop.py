"""The adaptive loop solves, sees where the error lies, remeshes, and repeats."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from fela.analysis.refinement.growing import Outgrown, holds_back
from fela.analysis.refinement.guess import with_expected_stress
from fela.analysis.refinement.job import Job, Plan
from fela.analysis.refinement.remeshing import Guide, finer_mesh, growth, growth_of_solid, last_step
from fela.base.errors import TooLargeError
from fela.base.process.deadline import heed_deadline
from fela.domain.body.body import Body
from fela.domain.mesh import Mesh
from fela.domain.meshing.mesher import ErrorEstimate, Mesher
from fela.proof.claims import ERROR, LOWER, OPTIMUM, UPPER, Claim, Claims
from fela.proof.numbers import bracket, relative_gap, values_of
from fela.proof.proof import Proof
from fela.proof.quantities.findings import Round

# Growing by the least step each time, no mesh is still under the largest allowed by then.
_MOST_ROUNDS = 40
# Another round isn't worth its time unless `max_elements` lets the mesh grow by this ratio.
_WORTHWHILE = 1.15
# A round is idle if it leaves over this share of the way to the gap asked for.
_IDLE = 0.75
# After stopping for one of these reasons, or for none, a larger box of endless ground may still do better.
_OPEN = "", "refine", "max_elements", "stalled"


class Search(ABC):
    """A search answers one question a little better on each mesh. Every round's claims stay valid.

    A subclass says how to `advance` on one mesh. `run` drives it, and fills in the `history`.
    """

    # A smaller step in the number of elements would be lost in the scatter between meshes.
    least_growth = 1.3
    # The last mesh, and its errors. It is set by the first round.
    guide: Guide

    def __init__(self, job: Job) -> None:
        self.job = job
        self.claims: Claims = {}
        self.history: list[Round] = []
        self.stopped = ""
        # How many rounds in a row have been idle.
        self.idle = 0
        # The share of the last lower bound's plastic work that was done at each endless edge.
        self.cramped: dict[str, float] = {}

    @abstractmethod
    def advance(self, body: Body, plan: Plan) -> ErrorEstimate | None:
        """Solve on one more mesh, and say where the error lies."""

    def mended(self, body: Body, plan: Plan) -> Body:
        """Give the body to solve, on a mesh that is rid of any flaws that can be found beforehand."""
        return body

    def finish(self) -> None:  # noqa: B027
        """Work out whatever is left once refinement has stopped."""

    @cached_property
    def mesher(self) -> Mesher:
        """This made its latest mesh. It starts as the job's, and may learn of more singular points."""
        return self.job.mesher

    @property
    def proof(self) -> Proof:
        """All that it has claimed so far."""
        return Proof(self.job.source, self.job.ground, self.claims)

    @property
    def bounds(self) -> tuple[float | None, float | None]:
        ends = bracket(values_of(self.claims))
        return ends.lower, ends.upper

    @property
    def shown_bounds(self) -> tuple[float | None, float | None]:
        """The bounds of the last round, as the user is told them."""
        return (self.history[-1].lower, self.history[-1].upper) if self.history else (None, None)

    @property
    def gap(self) -> float:
        """The relative error that is left, which refinement brings under `analysis.gap`."""
        return relative_gap(*self.bounds)

    @property
    def conclusive(self) -> bool:
        """Whether the answer is one that no finer mesh can improve."""
        return False

    @property
    def decided(self) -> bool:
        """Whether its bounds settle the job's goal. A local slip's upper bound may not count."""
        if (goal := self.job.goal) is None or not self.job.problem.associated:
            return False
        lower, upper = self.bounds
        return goal.is_met(lower, upper if goal.as_given or not self.local else None)

    @property
    def local(self) -> bool:
        """Whether its mechanism is a local slip, which hides the deeper ones."""
        return False

    @property
    def abandoned(self) -> bool:
        """Whether it has found a local slip, on which more work would be wasted."""
        return False

    @property
    def will_hold(self) -> bool:
        """Whether `finish` will hold a local slip and search again."""
        return False

    def value(self, claim: Claim) -> float | None:
        """Give the number that it claims, if it makes that claim."""
        return self.claims[claim].claimed if claim in self.claims else None

    def keep(self, claims: Claims) -> None:
        """Take each claim, unless it has a tighter bound already."""
        for claim, evidence in claims.items():
            if (known := self.value(claim)) is None or claim.side * (evidence.claimed - known) <= 0:
                self.claims[claim] = evidence

    def retract(self, kept: Claims) -> None:
        """Keep only these claims. The rounds that led to the others can't be relied on either."""
        lost: dict[str, Any] = {end.name: None for end in {LOWER, UPPER} & (self.claims.keys() - kept.keys())}
        self.claims, self.history = kept, [replace(row, value=None, **lost) for row in self.history]
        if self.stopped == "gap" and (lost or ERROR not in kept):
            self.stopped = "stalled"

    def row(self, elements: int) -> Round:
        """Make the history's row for a mesh. Without associated flow the bounds give only an estimate."""
        lower, upper = self.bounds
        if self.job.problem.associated:
            return Round(elements, lower, upper, self.job.seconds, self.value(OPTIMUM))
        return Round(elements, None, None, self.job.seconds, lower and upper and (lower + upper) / 2)

    def record(self, elements: int) -> None:
        """Add a row to the history, and tell it."""
        self.history.append(self.row(elements))
        if self.job.on_round:
            self.job.on_round(self.history[-1])

    def run(self, between_rounds: Callable[[], None] = lambda: None) -> None:
        """Refine until something stops it, and name that in `stopped`."""
        for _ in self.rounds():
            between_rounds()

    def rounds(self) -> Iterator[None]:
        """Do as `run` does, pausing after each round that another would follow."""
        job, body = self.job, self.job.first_body
        before: Guide | None = None
        wanted, nested = job.problem.analysis.gap, False
        while True:
            # A mesh that lies within the last has no new flaws.
            body = body if nested else self.mended(body, job.plan(self.gap, timed=True, mesher=self.mesher))
            mesh, excess = body.mesh, self.gap - wanted
            job.tell(f"solving on {len(mesh):,} {self.mesher.noun}", *self.shown_bounds)
            try:
                errors = self.advance(body, job.plan(self.gap, timed=True, mesher=self.mesher))
            except TooLargeError as error:
                if not self.history:
                    raise
                job.warn(f"Refinement stopped short of {len(mesh):,} {self.mesher.noun}: {error}")
                self.stopped = "max_elements"
                return
            self.record(len(mesh))
            self.idle = self.idle + 1 if self.gap - wanted > _IDLE * excess else 0
            self.guide = Guide(mesh, errors or ErrorEstimate.alone(np.ones(len(mesh))))
            self.stopped = self._reason_to_stop(mesh)
            if job.may_grow and self.stopped in _OPEN and holds_back(self.cramped, self.gap):
                raise Outgrown(self.cramped)
            if self.stopped:
                return
            yield
            job.tell("meshing", *self.shown_bounds)
            fluke = before is not None and _is_a_fluke(self.guide.errors, before.errors)
            guide, before = (before, None) if before and fluke else (self.guide, self.guide)
            self.mesher = self.mesher.after(*guide)
            # What splitting has just failed to mend, more of it won't.
            finer = None if nested and self.idle else self.nested_mesh(guide)
            nested = finer is not None
            if finer is None and (finer := self.next_mesh(job, self.mesher, guide)) is None:
                self.stopped = "max_elements"
                return
            heed_deadline()
            body = self._body_on(finer)
            heed_deadline()

    def nested_mesh(self, guide: Guide) -> Mesh | None:
        """Split some of the last mesh's elements, if that may close the gap."""
        # A first mesh wasn't shaped by any errors, so a new one gains far more.
        if guide is not self.guide or len(self.history) == 1:
            return None
        divided = last_step(self.mesher, guide, self.gap, self.job.problem.analysis.gap)
        return divided if divided is not None and len(divided) <= self.job.most_elements else None

    def next_mesh(self, job: Job, mesher: Mesher, guide: Guide) -> Mesh | None:
        """Make a new mesh of a job's layout to follow its last round, or None if there is no room."""
        past = self.history, self.gap, job.problem.analysis.gap
        ratio = growth_of_solid(*past) if guide.is_solid else growth(*past, guide.errors)
        return finer_mesh(job, mesher, guide, self.history, max(ratio, self.least_growth))

    def _body_on(self, mesh: Mesh) -> Body:
        body, lower = self.job.body(mesh), self.claims.get(LOWER)
        return with_expected_stress(body, lower.stresses[0], lower.value, self.gap) if lower else body

    def _reason_to_stop(self, mesh: Mesh) -> str:
        """Give the first that holds, under its name in result.json, or else nothing."""
        analysis = self.job.problem.analysis
        reasons = {
            "gap": self.gap <= analysis.gap,
            "outcome": self.conclusive,
            "decided": self.decided,
            "local": self.abandoned,
            "refine": not analysis.refine,
            "time_limit": self.job.remaining <= 0,
            "max_elements": len(mesh) * _WORTHWHILE > self.job.most_elements,
            "stalled": len(self.history) >= _MOST_ROUNDS
            or (self.idle > 1 and holds_back(self.cramped, self.gap)),
        }
        return next((reason for reason, holds in reasons.items() if holds), "")


def _is_a_fluke(now: ErrorEstimate, before: ErrorEstimate) -> bool:
    """A finer mesh that did much worse had one bad element, which says nothing of where the error lies."""
    return before.changes is not None and now.changes is not None and now.error.sum() > 2 * before.error.sum()
