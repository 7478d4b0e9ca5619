"""Adaptivity: solve, see where the error lies, remesh, and repeat."""

from abc import ABC, abstractmethod
from dataclasses import replace
from typing import Any

import numpy as np

from fela.analysis.refinement.guess import informed
from fela.analysis.refinement.job import Job, Plan
from fela.base.errors import FelaError
from fela.domain.body.body import Body
from fela.domain.body.evidence import Evidence
from fela.domain.mesh import Mesh
from fela.domain.meshing.fans import with_promoted
from fela.domain.meshing.generate import generate_to
from fela.domain.meshing.sizing import Errors, adapted, children
from fela.domain.meshing.subdivide import bisect
from fela.proof.check.bounds import outwards
from fela.proof.quantities.findings import Round
from fela.proof.quantities.numbers import relative_gap

# Each mesh is shaped by the last, so a larger step than this costs more in fit than it saves in rounds.
MOST_GROWTH = 2.8
# The last mesh aims this far inside the gap, since just missing it costs a whole round.
AIM = 0.85
# Growing by the least step each time, no mesh is still under the largest allowed by then.
MOST_ROUNDS = 40
# About so many triangles meet at each vertex on the coarsest mesh, and they are at most this share of any.
_FORCED, _MOSTLY = 3, 0.7
# A section that is drawn and not surveyed has up to so many vertices, and they are where things happen.
_DRAWN = 30


def _fluke(before: Errors, now: Errors) -> bool:
    """A finer mesh that did much worse had one bad triangle, which says nothing of where the error lies."""
    return before.changes is not None and now.changes is not None and now.error.sum() > 2 * before.error.sum()


class Search(ABC):
    """One question, answered a little better on each mesh. Every round's claims stay valid."""

    least_growth = 1.3

    def __init__(self, job: Job) -> None:
        self.job = job
        self.claims: dict[str, Evidence] = {}
        self.history: list[Round] = []
        self.stopped = ""
        self.guide: tuple[Mesh, Errors]

    @abstractmethod
    def advance(self, body: Body, plan: Plan) -> Errors | None:
        """Solve on one more mesh, and say where the error lies."""

    def value(self, claim: str) -> float | None:
        return self.claims[claim].claimed if claim in self.claims else None

    @property
    def gap(self) -> float:
        return relative_gap(*self.bounds)

    @property
    def bounds(self) -> tuple[float | None, float | None]:
        lower, upper = self.value("lower"), self.value("upper")
        return lower and outwards(lower, -1), upper and outwards(upper, 1)

    @property
    def settled(self) -> bool:
        """Whether the answer is one that no finer mesh can improve."""
        return False

    @property
    def abandoned(self) -> bool:
        """Whether it has found a local slip, on which more work would be wasted."""
        return False

    def keep(self, claims: dict[str, Evidence]) -> None:
        """Take each claim unless an earlier bound is tighter."""
        for name, evidence in claims.items():
            sign, known = {"lower": 1, "upper": -1}.get(name, 0), self.value(name)
            if known is None or sign * (evidence.claimed - known) >= 0:
                self.claims[name] = evidence

    def retract(self, claims: dict[str, Evidence]) -> None:
        """Keep only these claims. The rounds that led to the others can't be relied on either."""
        lost: dict[str, Any] = dict.fromkeys({"lower", "upper"} & (self.claims.keys() - claims.keys()))
        self.claims, self.history = claims, [replace(row, value=None, **lost) for row in self.history]
        if self.stopped == "gap" and (lost or "error" not in claims):
            self.stopped = "stalled"

    def finish(self) -> None:  # noqa: B027
        """Whatever is left to work out once refinement has stopped."""

    @property
    def shown(self) -> tuple[float | None, float | None]:
        return (self.history[-1].lower, self.history[-1].upper) if self.history else (None, None)

    def round(self, elements: int) -> Round:
        lower, upper = self.bounds
        if self.job.problem.associated:
            return Round(elements, lower, upper, self.job.seconds, self.value("optimum"))
        return Round(elements, None, None, self.job.seconds, lower and upper and (lower + upper) / 2)

    def run(self, quietly: bool = False) -> None:
        """Refine until something stops it, and name that in `stopped`."""
        job, body = self.job, self.job.first_body
        before: tuple[Mesh, Errors] | None = None
        while not self.stopped:
            mesh = body.mesh
            job.tell(f"solving on {len(mesh):,} triangles", *self.shown)
            errors = self.advance(body, job.plan(self.gap, timed=True))
            self.history.append(self.round(len(mesh)))
            if job.progress and not quietly:
                job.progress(self.history[-1])
            self.stopped = self._reason(mesh)
            self.guide = guide = mesh, errors or Errors.alone(np.ones(len(mesh)))
            if not self.stopped:
                job.tell("meshing", *self.shown)
                guide, before = (before, None) if before and _fluke(before[1], guide[1]) else (guide, guide)
                finer = self._finer(*guide, len(mesh))
                self.stopped, body = (
                    ("", self._informed(job.body(finer))) if finer else ("max_elements", body)
                )

    def _informed(self, body: Body) -> Body:
        if (lower := self.claims.get("lower")) is None:
            return body
        return informed(body, lower.stresses[0], lower.value, self.gap)

    def _reason(self, mesh: Mesh) -> str:
        analysis = self.job.problem.analysis
        reasons = {
            "gap": self.gap <= analysis.gap,
            "outcome": self.settled,
            "local": self.abandoned,
            "refine": not analysis.refine,
            "time_limit": self.job.remaining <= 0,
            "max_elements": len(mesh) * 1.15 > self.job.most_elements,
            "stalled": len(self.history) >= MOST_ROUNDS,
        }
        return next((reason for reason, holds in reasons.items() if holds), "")

    def _growth(self) -> float:
        """Even steps towards the mesh that should close the gap, at the rate that it last fell."""
        rate, (*_, before, last) = 1.0, [self.history[0], *self.history]
        gaps = [relative_gap(row.lower, row.upper) for row in (before, last)]
        if np.isfinite(gaps).all() and min(gaps) > 0 and last.elements > before.elements:
            # A small step that gained little shows that it needs a large one.
            if gaps[1] > 0.9 * gaps[0]:
                return MOST_GROWTH
            # It falls as the triangles grow, and up to twice as fast while they are finding their shape.
            rate = np.clip(np.log(gaps[0] / gaps[1]) / np.log(last.elements / before.elements), 1, 2)
        needed = min(np.log(self.gap / (AIM * self.job.problem.analysis.gap)) / rate, 20.0)
        steps = max(np.ceil(needed / np.log(MOST_GROWTH)), 1)
        return max(float(np.exp(needed / steps)), self.least_growth)

    def _lower_share(self) -> float:
        """Of the gap, judged by how far each bound last moved. Neither field is ever left out."""
        ends = np.array([(row.lower, row.upper) for row in self.history[-2:]], dtype=float)
        rise, fall = np.abs(ends[-1] - ends[0])
        return float(np.clip(rise / (rise + fall), 0.35, 0.85)) if rise + fall > 0 else 0.5

    def _finer(self, mesh: Mesh, errors: Errors, last: int) -> Mesh | None:
        """The mesh to follow one of `last` triangles, or None if there is no room for one."""
        job = self.job
        if job.problem.analysis.type in ("limit", "safety"):
            job.corners = with_promoted(job.layout, job.corners, mesh, errors.error)
        # The triangles that a survey's vertices force are mostly where they do no good, and needn't grow.
        forced = np.clip(_FORCED * (len(job.layout.vertices) - _DRAWN), 0, _MOSTLY * last)
        wanted = min(forced + self._growth() * (last - forced), 0.95 * job.most_elements)
        for _ in range(4):
            try:
                fans, metric = adapted(mesh, job.corners, errors, wanted, self._lower_share())
                finer = job.ready(generate_to(job.layout, fans, metric, wanted))
            except FelaError as failure:
                job.warn(f"Triangles were split rather than remeshed, which converges more slowly. {failure}")
                chosen = np.argsort(-children(errors.error, wanted))[: max(int(wanted - len(mesh)) // 2, 1)]
                centres = np.array([corner.point for corner in job.corners]).reshape(-1, 2)
                finer = bisect(mesh, np.isin(np.arange(len(mesh)), chosen), centres)
            if len(finer) <= job.most_elements:
                return finer if len(finer) > last or wanted < 0.95 * job.most_elements else None
            wanted *= 0.95 * job.most_elements / len(finer)
        return None
