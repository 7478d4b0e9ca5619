"""Shakedown and first yield under a rolling load."""

from functools import partial

import numpy as np

from fela.analysis.formulations.melan import least_energy
from fela.analysis.formulations.rolling import rolling
from fela.analysis.refinement.attempts import NOTHING, Attempt, Judgement, solve_checked
from fela.analysis.refinement.job import Job, Plan
from fela.analysis.refinement.loop import Search
from fela.analysis.searches.shakedown import JUST_UNDER
from fela.base.arrays import Array
from fela.conic.program import Accuracy, Solution
from fela.conic.solvers import Solver
from fela.domain.body.body import Body
from fela.domain.body.evidence import Evidence, Stresses
from fela.domain.body.track import track
from fela.proof.check.cycles import largest_multiplier
from fela.proof.check.rolling import elastic, guess, prove
from fela.proof.quantities.findings import Round


class Rolling(Search):
    """There is no mesh to refine: the samples are fine enough from the start."""

    def __init__(self, job: Job) -> None:
        super().__init__(job)
        self.track = track(job.problem, job.layout)

    def run(self, quietly: bool = False) -> None:
        self.advance(self.track.body, self.job.plan(0.0, timed=False))
        self.stopped = "gap"
        if self.track.shallow:
            self.job.warn(
                "Yield is tested only down to the bottom as drawn, and the ground below it may govern. "
                "Draw the lowest layer deeper."
            )
        value = self.value(self.job.problem.analysis.type)
        self.history.append(Round(len(self.track.body.mesh), None, None, self.job.seconds, value))

    def advance(self, body: Body, plan: Plan) -> None:
        none = np.zeros_like(self.track.steady)
        limit = largest_multiplier(partial(elastic, self.track), guess(self.track))
        self.claims["elastic"] = self._evidence(limit, none)
        if self.job.problem.analysis.type == "elastic":
            return
        for name in ("shakedown", "alternating"):
            attempt = Attempt()
            solve_checked(
                plan.static,
                rolling(self.track, name == "shakedown"),
                plan.accuracy,
                partial(self._judge, name, plan),
                attempt,
            )
            self.keep(attempt.claims)
            self.job.warn(*attempt.notes)
        if value := self.value("shakedown"):
            weights = np.tile(np.eye(none.shape[1]), (len(none), 1, 1))
            program = least_energy(rolling(self.track), JUST_UNDER * value, weights, none)
            evidence = self._evidence(JUST_UNDER * value, Solver().solve(program, Accuracy(1e-6)).values[:-1])
            if prove(self.track, "residual", evidence, exact=True):
                self.claims["residual"] = evidence

    def _evidence(self, multiplier: float, residual: Array) -> Evidence:
        fields = (
            Stresses(self.track.body.mesh, self.track.spread(each)) for each in (self.track.steady, residual)
        )
        return Evidence(multiplier, tuple(fields))

    def _judge(self, name: str, plan: Plan, solution: Solution) -> Judgement:
        if solution.status != "optimal":
            return NOTHING
        evidence = self._evidence(max(solution.multiplier, 0), solution.values)
        return prove(self.track, name, evidence, plan.static.safe_for_stresses), {name: evidence}
