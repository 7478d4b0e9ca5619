"""Proving that one sample stands or falls, as cheaply as that can be done.

It stands if a stress field carries its loads at their stated values, with its strength as drawn, and it
falls if a mechanism runs under them. The checker judges each on the sample's own body. In turn are tried:
the fields of the mean problem, with no solve; one program on a coarse mesh, stopped as soon as its sign is
sure; and then finer meshes, until the two sides are within the gap and the sample is left undecided.

Nothing is kept from one sample for the next, so an outcome is the same on any worker and in any order.
"""

from dataclasses import dataclass, replace

import numpy as np

from fela.analysis.refinement.attempts import KinematicAttempt
from fela.analysis.refinement.indicator import indicator
from fela.analysis.refinement.job import ROUGH_GAP, Job, Plan
from fela.analysis.refinement.loop import Search
from fela.analysis.searches.spare_strength import falling, standing
from fela.app.reliability.movement import packed
from fela.app.reliability.shared import Setting, Shared, loaded, shared
from fela.base.errors import FelaError
from fela.base.version import __version__
from fela.domain.body.body import Body
from fela.domain.geometry.cells import drawn_fields
from fela.domain.meshing.mesher import Errors
from fela.problem.model.draws import drawn
from fela.proof.check.audit import audit
from fela.proof.claims import FALLS, Claims

STOOD, FELL, UNDECIDED = "stood", "fell", "undecided"
# The checker's audit costs as much as a solve, so on shared meshes it sees one sample in so many.
_AUDITED = 25


@dataclass(frozen=True)
class Outcome:
    """`moved` marks the ground that moves in a sample that fell, as `movement` packs it."""

    outcome: str
    solves: int = 0
    clipped: bool = False
    values: tuple[float, ...] = ()
    reason: str | None = None
    moved: bytes | None = None
    version: str = __version__


class DecidingSearch(Search):
    """It refines until the body stands or falls. Its bounds are estimates, which say how far is left."""

    def __init__(self, job: Job) -> None:
        super().__init__(job)
        self.solves, self._estimates = 0, (0.0, np.inf)

    def advance(self, body: Body, plan: Plan) -> Errors | None:
        body, self.solves = loaded(body), self.solves + 1
        upper: KinematicAttempt | None
        # After the first mesh, the side that was nearer is the likelier.
        if sum(self._estimates) < 2:
            upper = falling(body, plan)
            lower = None if upper.claims else standing(body, plan)
        else:
            lower = standing(body, plan)
            upper = None if lower.claims else falling(body, plan)
        for attempt in filter(None, (lower, upper)):
            self.keep(attempt.claims)
        if lower is None or upper is None:
            return None
        self.solves += 1
        self._estimates = (
            float(np.nan_to_num(lower.estimate)),
            float(np.nan_to_num(upper.estimate, nan=np.inf)),
        )
        return indicator(lower, upper)

    @property
    def bounds(self) -> tuple[float | None, float | None]:
        return self._estimates

    @property
    def conclusive(self) -> bool:
        return bool(self.claims)


def decide(setting: Setting, number: int) -> Outcome:
    draw, common = drawn(setting.problem, number, setting.seed), shared(setting)
    found = Outcome(UNDECIDED, clipped=draw.clipped, values=tuple(draw.values.values()))
    try:
        job = common.job_for(draw.problem)
        claims, solves, reason = _claims(job, common)
        if claims and (solves > 2 or not common.in_place or number % _AUDITED == 0):
            mesh = next(iter(claims.values())).mesh
            if faults := audit(job.problem, job.layout, job.body(mesh)):
                claims, reason = {}, "; ".join(faults)
    except FelaError as error:
        return replace(found, reason="; ".join(str(error).splitlines()))
    fields = drawn_fields(job.problem, job.layout.cells)
    clipped = any(
        moved[cells.at(job.first_mesh.centres)].any()
        for cells, (_, moved) in zip(job.layout.cells, fields, strict=True)
    )
    found = replace(found, solves=solves, clipped=draw.clipped or clipped)
    if FALLS in claims and (mechanism := claims[FALLS].mechanism):
        return replace(found, outcome=FELL, moved=packed(mechanism, job.layout, common.job.layout))
    return replace(found, outcome=STOOD) if claims else replace(found, reason=reason)


def _claims(job: Job, common: Shared) -> tuple[Claims, int, str]:
    """Whatever is proved, the programs that it took, and otherwise why nothing is."""
    claims, nearly = common.reused(job)
    if claims:
        return claims, 0, ""
    plan, body = job.plan(ROUGH_GAP, timed=False), loaded(job.first_body)
    plan = replace(plan, accuracy=replace(plan.accuracy, sign=True))
    for solves, falls in enumerate((nearly, not nearly), 1):
        if claims := (falling(body, plan) if falls else standing(body, plan)).claims:
            return claims, solves, ""
    search = DecidingSearch(job)
    search.run()
    words = (
        "it is within the gap of failing"
        if search.stopped == "gap"
        else f"refinement stopped ({search.stopped})"
    )
    return search.claims, 2 + search.solves, words
