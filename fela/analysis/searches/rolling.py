"""Shakedown and first yield under a rolling line contact."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from fela.analysis.formulations.melan import least_energy
from fela.analysis.formulations.rolling import rolling, slip
from fela.analysis.refinement.attempts import NOTHING, Attempt, Judgement, solve_checked
from fela.analysis.refinement.job import FINEST, Job, Plan
from fela.analysis.refinement.loop import Search
from fela.analysis.searches.cycles import JUST_UNDER
from fela.analysis.warnings.rolling import track_warnings
from fela.base.arrays import Array, largest
from fela.base.process.deadline import seconds_left
from fela.conic.program import Accuracy, Program, Solution
from fela.conic.solvers import Solver
from fela.domain.body.body import Body
from fela.domain.body.evidence import Evidence, Stresses
from fela.domain.body.track import track
from fela.proof.check.cycles import largest_multiplier
from fela.proof.check.passing import elastic
from fela.proof.check.rolling import koiter_multiplier, prove
from fela.proof.claims import ALTERNATING, ELASTIC, KOITER, RESIDUAL, SHAKEDOWN, Claim
from fela.proof.quantities.findings import Round


class RollingSearch(Search):
    """The search under a rolling load. It has one round, as the track's samples are fine from the start."""

    def __init__(self, job: Job) -> None:
        super().__init__(job)
        self.track = track(job.problem, job.layout)
        # The claim whose number is the answer. Only plastic flow leaves a residual stress.
        self.headline = SHAKEDOWN if job.problem.analysis.kind.plastic else ELASTIC

    def run(self, between_rounds: Callable[[], None] = lambda: None) -> None:
        body = self.track.body
        self.advance(body, self.job.plan(0.0, timed=False))
        self.stopped = "gap" if seconds_left() > 0 else "time_limit"
        self.job.warn(*track_warnings(self.job.problem, self.track))
        self.history.append(Round(len(body.mesh), None, None, self.job.seconds, self.value(self.headline)))

    def advance(self, body: Body, plan: Plan) -> None:
        sites, typical = self.track.sites, self.track.typical
        limit = largest_multiplier(partial(elastic, sites, typical), typical / largest(sites.passing))
        self.claims[ELASTIC] = self._evidence(limit, np.zeros_like(self.track.steady))
        if self.headline == SHAKEDOWN:
            self._claim_limit(SHAKEDOWN, plan)
            self._claim_limit(ALTERNATING, plan)
        if value := self.value(SHAKEDOWN):
            self._claim_least_residual(JUST_UNDER * value)

    def _claim_limit(self, claim: Claim, plan: Plan) -> None:
        """Solve Melan's program. For the alternating limit, the residual stress needn't be in equilibrium."""

        def judge(solution: Solution) -> Judgement:
            if solution.status != "optimal":
                return NOTHING
            evidence = self._evidence(max(solution.multiplier, 0), solution.values)
            return prove(self.track, claim, evidence, plan.static.safe_for_stresses), {claim: evidence}

        attempt = Attempt()
        program = rolling(self.track, claim == SHAKEDOWN)
        solution = solve_checked(plan.static, program, plan.accuracy, judge, attempt)
        self.keep(attempt.claims)
        self.job.warn(*attempt.notes)
        if solution and SHAKEDOWN in attempt.claims and plan.kinematic.safe_for_mechanisms:
            self._claim_cycle(_critical(program, solution), plan)

    def _claim_cycle(self, sample: int, plan: Plan) -> None:
        """Claim Koiter's bound, from plastic flow at one sample."""

        def judge(solution: Solution) -> Judgement:
            if solution.status != "optimal":
                return NOTHING
            multiplier, verdict = koiter_multiplier(self.track, cycle := slip(self.track, sample, solution))
            return verdict, {KOITER: Evidence(max(multiplier, 0), mechanism=cycle)}

        attempt, accuracy = Attempt(), replace(plan.accuracy, proof="velocities")
        solve_checked(plan.kinematic, rolling(self.track, True, np.array([sample])), accuracy, judge, attempt)
        self.keep(attempt.claims)
        self.job.warn(*attempt.notes)

    def _claim_least_residual(self, multiplier: float) -> None:
        """Claim the smallest residual stress that lets it shake down at a multiplier."""
        none = np.zeros_like(self.track.steady)
        weights = np.tile(np.eye(none.shape[1]), (len(none), 1, 1))
        program = least_energy(rolling(self.track), multiplier, weights, none)
        evidence = self._evidence(
            multiplier, Solver().solve(program, Accuracy(FINEST, seconds=seconds_left())).values[:-1]
        )
        if prove(self.track, RESIDUAL, evidence, exact=True):
            self.claims[RESIDUAL] = evidence

    def _evidence(self, multiplier: float, residual: Array) -> Evidence:
        """A multiplier, with the stress of the fixed loads and a residual one, each given at the samples."""
        fields = (
            Stresses(self.track.body.mesh, self.track.spread(each)) for each in (self.track.steady, residual)
        )
        return Evidence(multiplier, tuple(fields))


def _critical(program: Program, solution: Solution) -> int:
    """The sample at which the load does the most work on the plastic flow of Melan's program."""
    return int(np.bincount(program.cones.point, (solution.flows * program.cones.load).sum(axis=1)).argmax())
