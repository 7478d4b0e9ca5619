"""Proving that one sample stands or falls, as cheaply as that can be done.

It stands if a stress field carries its loads at their stated values, with its strength as drawn, and it
falls if a mechanism runs under them. The checker judges each on the sample's own body. In turn are tried:
the fields of the mean problem, with no solve; one program on a coarse mesh, stopped as soon as its sign is
sure; and then finer meshes, until the two sides are within the gap and the sample is left undecided.

Nothing is kept from one sample for the next, so an outcome is the same on any worker and in any order.
"""

from dataclasses import replace

import numpy as np

from fela.analysis.refinement.attempts import KinematicAttempt
from fela.analysis.refinement.indicator import indicator
from fela.analysis.refinement.job import ROUGH_GAP, Job, Plan
from fela.analysis.refinement.loop import Search
from fela.analysis.refinement.remeshing import Guide, worst_divided
from fela.analysis.searches.spare_strength import falling, standing
from fela.app.reliability.mean_problem import MeanProblem, fully_loaded, mean_problem
from fela.app.reliability.moving_ground import packed
from fela.app.reliability.outcome import FELL, STOOD, UNDECIDED, WITHIN_GAP, SampleOutcome
from fela.app.reliability.random_problem import RandomProblem
from fela.app.studies.workers import reason_for
from fela.base.errors import FelaError
from fela.domain.body.body import Body
from fela.domain.geometry.random_cells import drawn_fields
from fela.domain.mesh import Mesh
from fela.domain.meshing.mesher import ErrorEstimate
from fela.problem.sampling import drawn
from fela.proof.check.audit import audit
from fela.proof.claims import FALLS, Claims

# The checker's audit costs as much as a solve, so on shared meshes it sees one sample in so many.
_AUDIT_EVERY = 25
# A sample that takes more solves than these has left the first mesh.
_FIRST_MESH_SOLVES = 2
# Dividing the triangles with this share of the error, so many times, settles most of those.
_DIVIDED_SHARE, _DIVIDED_ROUNDS = 0.7, 2


class DecidingSearch(Search):
    """It refines until the body stands or falls. Its bounds are estimates, which say how far is left."""

    def __init__(self, job: Job) -> None:
        super().__init__(job)
        self.solves, self._estimates = 0, (0.0, np.inf)

    def advance(self, body: Body, plan: Plan) -> ErrorEstimate | None:
        body, self.solves = fully_loaded(body), self.solves + 1
        upper: KinematicAttempt | None
        # After the first mesh, falling is the likelier if the middle of the two estimates is under 1.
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

    def nested_mesh(self, guide: Guide) -> Mesh | None:
        """A field's cells leave a new mesh little freedom, and following them is slow."""
        if not self.job.layout.cells or len(self.history) > _DIVIDED_ROUNDS:
            return super().nested_mesh(guide)
        divided = worst_divided(self.mesher, guide, _DIVIDED_SHARE)
        return divided if len(divided) <= self.job.most_elements else None

    @property
    def bounds(self) -> tuple[float | None, float | None]:
        return self._estimates

    @property
    def conclusive(self) -> bool:
        return bool(self.claims)


def decide(sampled: RandomProblem, number: int) -> SampleOutcome:
    """Draw the sample with this number, and prove that it stands or that it falls."""
    draw, mean = drawn(sampled.problem, number, sampled.seed), mean_problem(sampled)
    found = SampleOutcome(UNDECIDED, clipped=draw.clipped, values=tuple(draw.values.values()))
    try:
        job = mean.job_for(draw.problem)
        claims, solves, reason = _prove(job, mean)
        own_mesh = solves > _FIRST_MESH_SOLVES or not mean.shares_meshes
        if claims and (own_mesh or number % _AUDIT_EVERY == 0):
            mesh = next(iter(claims.values())).mesh
            if faults := audit(job.problem, job.layout, job.body(mesh)):
                claims, reason = {}, "; ".join(faults)
    except FelaError as error:
        return replace(found, reason=reason_for(error))
    found = replace(found, solves=solves, clipped=draw.clipped or _has_clipped_cells(job))
    if FALLS in claims and (mechanism := claims[FALLS].mechanism):
        return replace(found, outcome=FELL, moved=packed(mechanism, job.layout, mean.job.layout))
    return replace(found, outcome=STOOD) if claims else replace(found, reason=reason)


def _prove(job: Job, mean: MeanProblem) -> tuple[Claims, int, str]:
    """Whatever is proved of a sample, how many programs that took, and otherwise why nothing is."""
    claims, likely_to_fall = mean.proves(job)
    if claims:
        return claims, 0, ""
    plan, body = job.plan(ROUGH_GAP, timed=False), fully_loaded(job.first_body)
    plan = replace(plan, accuracy=replace(plan.accuracy, sign=True))
    for solves, try_falling in enumerate((likely_to_fall, not likely_to_fall), 1):
        if claims := (falling(body, plan) if try_falling else standing(body, plan)).claims:
            return claims, solves, ""
    search = DecidingSearch(job)
    search.run()
    reason = WITHIN_GAP if search.stopped == "gap" else f"refinement stopped ({search.stopped})"
    return search.claims, _FIRST_MESH_SOLVES + search.solves, reason


def _has_clipped_cells(job: Job) -> bool:
    """Whether a random field's draw was moved into the model's range, in any cell that has ground in it."""
    fields = zip(job.layout.cells, drawn_fields(job.problem, job.layout.cells), strict=True)
    return any(clipped[cells.at(job.first_mesh.centres)].any() for cells, (_, clipped) in fields)
