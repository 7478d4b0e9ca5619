"""Shakedown and first yield under a round contact, on meshes across its track that follow the gap."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from fela.analysis.refinement.job import Job, Plan
from fela.analysis.refinement.loop import Search
from fela.analysis.searches.positions import first_positions
from fela.analysis.searches.wheel_alternating import alternating_limit
from fela.analysis.searches.wheel_bounds import WheelBounds, evidence_on
from fela.analysis.warnings.elastic import TRACK_TOO_SHALLOW
from fela.analysis.warnings.rolling import track_warnings
from fela.base.arrays import largest, norm
from fela.base.errors import InputError
from fela.base.process.deadline import heed_deadline
from fela.domain.body.body import Body
from fela.domain.body.cross_section import CrossSection
from fela.domain.body.track import track
from fela.domain.meshing.across_track import first_grid, halved
from fela.proof.check.cycles import largest_multiplier
from fela.proof.check.passing import elastic
from fela.proof.claims import ALTERNATING, ELASTIC, KOITER, SHAKEDOWN, Claims
from fela.proof.numbers import relative_gap
from fela.proof.quantities.findings import Round

# The triangles that hold this share of the error are refined, but no more than this share of them all.
_MARKED, _MOST_MARKED = 0.85, 0.08
# Melan's program is solved at most so many times on a mesh, and there are at most so many meshes.
_MOST_SOLVES, _MOST_ROUNDS = 10, 16
# It gives up after so many meshes in a row on which next to no load shakes down.
_MOST_IDLE = 2
# With a wheel, a triangle costs about as much as so many do in a plane problem.
_COST = 20
# Melan's bound is as good as its program's optimum within this share.
_REACHED = 5e-4
# The bottom as drawn holds the answer up if this share of the plastic flow is beside it.
_AT_THE_BOTTOM = 0.02
_NO_ROOM = (
    "under a rolling load of shape 'circle' the top layer needs some tensile strength, since the stress "
    "beside the contact lies right on a cut-off of 0; give it a few per cent of the cohesion"
)


def _gap(claims: Claims) -> float:
    lower, upper = (claims[each].value if each in claims else None for each in (SHAKEDOWN, KOITER))
    return relative_gap(lower, upper)


class WheelSearch(Search):
    """The search under a round contact. Its two bounds are from one mesh, and so for one elastic stress."""

    def __init__(self, job: Job) -> None:
        super().__init__(job)
        self.track = track(job.problem, job.layout)
        wheel, top = self.track.wheel, self.track.body.mesh.nodes[0, 1]
        assert wheel
        if self.track.bare_of_tension and job.problem.analysis.kind.plastic:
            name = list(job.problem.used_materials)[self.track.material[0]]
            raise InputError(_NO_ROOM, key=f"materials.{name}.tension_cutoff")
        mesh = first_grid(wheel.hertz.radius, top, wheel.breaks, wheel.width)
        section = CrossSection(self.track, mesh, job.problem.analysis.degree)
        self.latest = WheelBounds(job, section, first_positions(section.controls))
        self._most = job.problem.analysis.max_elements or job.most_elements // _COST

    @property
    def gap(self) -> float:
        return _gap(self.claims)

    @property
    def decided(self) -> bool:
        return bool(self.job.goal and self.job.goal.is_met(self.value(SHAKEDOWN), self.value(KOITER)))

    def row(self, elements: int) -> Round:
        headline = SHAKEDOWN if self.job.problem.analysis.kind.plastic else ELASTIC
        return Round(elements, None, None, self.job.seconds, self.value(headline))

    def run(self, between_rounds: Callable[[], None] = lambda: None) -> None:
        job, body = self.job, self.track.body
        self._claim_first_yield()
        job.warn(*track_warnings(job.problem, self.track))
        if not job.problem.analysis.kind.plastic:
            self.record(len(self.latest.section.mesh))
            self.stopped = "gap"
        while not self.stopped:
            job.tell(f"solving on {len(self.latest.section.mesh):,} triangles across the track")
            try:
                self.advance(body, self._plan())
            finally:
                self._keep()
                self.record(len(self.latest.section.mesh))
            # A finer mesh seldom raises an optimum of nothing.
            self.idle = self.idle + 1 if self.latest.is_slight else 0
            self.stopped = self._why_stop()
            if not self.stopped:
                between_rounds()
                self._refine()
        if self._flows_at_the_bottom():
            job.warn(TRACK_TOO_SHALLOW)

    def _plan(self) -> Plan:
        """Each program is solved to a small share of the gap that is wanted."""
        plan = self.job.plan(self.gap, timed=bool(self.history))
        return replace(
            plan, accuracy=replace(plan.accuracy, gap=min(self.job.problem.analysis.gap / 20, _REACHED))
        )

    def advance(self, body: Body, plan: Plan) -> None:
        """Solve each program once. If that may be enough, go on until Melan's holds at every position."""
        latest, wanted = self.latest, self.job.problem.analysis.gap
        if not latest.solve_melan(plan):
            return
        latest.solve_koiter(plan)
        # More positions gain Koiter's bound a little, and cost nothing if it has no velocity.
        nearly = wanted < relative_gap(latest.optimum, latest.upper) < 1.3 * wanted
        for _ in range(3 if latest.alternates else int(nearly)):
            latest.solve_koiter(plan)
        if self._is_worth_mending and (found := alternating_limit(latest.section, plan)):
            latest.claims[ALTERNATING] = found
        for _ in range(_MOST_SOLVES):
            if self._is_done or not self._is_worth_mending or not latest.solve_melan(plan):
                return

    @property
    def _is_worth_mending(self) -> bool:
        """Whether the run might end on this mesh, if Melan's bound reached the optimum of its program."""
        latest, goal = self.latest, self.job.goal
        closes = relative_gap(latest.optimum, latest.upper) <= self.job.problem.analysis.gap
        return closes or self._is_last or bool(goal and goal.is_met(latest.optimum, latest.upper))

    @property
    def _is_done(self) -> bool:
        """The mode follows from whether Melan's bound is the alternating limit, so it must be, if it can."""
        latest, goal, limit = self.latest, self.job.goal, self.latest.claims.get(ALTERNATING)
        reached = (latest.lower or 0) >= (1 - _REACHED) * latest.optimum
        if limit and latest.optimum >= (1 - _REACHED) * limit.value and not reached:
            return False
        closed = _gap(latest.claims) <= self.job.problem.analysis.gap
        return closed or (reached and self._is_last) or bool(goal and goal.is_met(latest.lower, latest.upper))

    @property
    def _is_full(self) -> bool:
        return len(self.latest.section.mesh) * (1 + 4 * _MOST_MARKED) > self._most

    @property
    def _is_last(self) -> bool:
        """Whether there may be no finer mesh, or no time to finish on one."""
        late = self.job.remaining < 2 * self.job.seconds
        return (
            self._is_full or late or not self.job.problem.analysis.refine or len(self.history) >= _MOST_ROUNDS
        )

    def _keep(self) -> None:
        """Take the latest mesh's claims, if they settle the goal or are no further apart."""
        found, goal = self.latest.claims, self.job.goal
        if SHAKEDOWN in found and (
            _gap(found) <= self.gap or (goal and goal.is_met(self.latest.lower, self.latest.upper))
        ):
            self.claims = {ELASTIC: self.claims[ELASTIC]} | found

    def _why_stop(self) -> str:
        analysis, nothing = self.job.problem.analysis, 1e-5 * self.track.typical / largest(self.track.passing)
        reasons = {
            "gap": self.gap <= analysis.gap
            or (self.latest.upper is not None and self.latest.upper <= nothing),
            "decided": self.decided,
            "time_limit": self.job.remaining <= 0,
            "refine": not analysis.refine,
            "stalled": SHAKEDOWN not in self.latest.claims
            or self.idle >= _MOST_IDLE
            or len(self.history) > _MOST_ROUNDS,
            "max_elements": self._is_full,
        }
        return next((reason for reason, holds in reasons.items() if holds), "")

    def _refine(self) -> None:
        """Halve the worst triangles twice."""
        section, errors = self.latest.section, self.latest.errors()
        order = np.argsort(-errors)
        count = np.searchsorted(errors[order].cumsum(), _MARKED * errors.sum())
        worst, radius = order[: 1 + min(count, int(_MOST_MARKED * len(order)))], section.wheel.hertz.radius
        mesh, parents = halved(section.mesh, worst, radius)
        mesh, halves = halved(mesh, np.isin(parents, worst), radius)
        heed_deadline()
        self.latest = self.latest.on(mesh, parents[halves])

    def _claim_first_yield(self) -> None:
        """It is nearly always in the wheel's own plane, so only what yields sooner is searched beside it."""
        section, typical, sites = self.latest.section, self.track.typical, self.track.sites
        guess, points = typical / largest(sites.passing), section.points
        limit = largest_multiplier(partial(elastic, sites, typical), guess)
        sooner = points[points.excess(points.stress(limit, 0 * points.steady)).max(axis=1) > 0]
        limit = min(limit, largest_multiplier(partial(elastic, sooner, typical), guess))
        self.claims[ELASTIC] = evidence_on(section, limit, 0 * points.steady)

    def _flows_at_the_bottom(self) -> bool:
        """Whether Koiter's cycle lies along a bottom under which the ground goes on."""
        cycle = self.claims[KOITER].mechanism if KOITER in self.claims else None
        section = self.latest.section
        if cycle is None or section.wheel.base != "half-space":
            return False
        section = CrossSection(self.track, cycle.mesh, section.degree)
        (places, _), sizes = cycle.parts[0].T, norm(cycle.parts[1])
        lowest = np.isin(section.owners[places], cycle.mesh.owner(section.boundary(0, -1)))
        return bool(sizes[lowest].sum() > _AT_THE_BOTTOM * sizes.sum())
