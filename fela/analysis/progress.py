"""What a search has proved so far, for a caller that shows results as they improve."""

from collections.abc import Callable
from dataclasses import replace

from fela.analysis.refinement.loop import Search
from fela.proof.kinds import quantities
from fela.proof.numbers import RUNNING, Bracket, Quantities
from fela.proof.prover import CheckedClaim, prove_all, sound_part, worst_violations
from fela.proof.quantities.findings import Findings

# After the first, reports are skipped if they would take more than this share of the run.
_SHARE = 0.2
# These settle the question, which is for the finished run to say.
_OUTCOMES = "never_collapses", "unstable"


class InterimProver:
    """It proves a paused search's claims as the end of a run would, and changes nothing in the search."""

    def __init__(self, search: Search, on_findings: Callable[[Findings], None]) -> None:
        self._search, self._on_findings = search, on_findings
        self._checked: list[CheckedClaim] = []
        # The seconds that all reports have taken, and those that the last took for each element.
        self._spent = self._rate = 0.0

    def after_round(self) -> None:
        """Report, if that is cheap enough. The first time, it is taken to be free."""
        cost = self._rate * self._search.history[-1].elements
        if self._spent + cost <= _SHARE * (self._search.job.seconds + cost):
            self.report()

    def report(self) -> None:
        job = self._search.job
        began = job.seconds
        if findings := self._findings():
            self._on_findings(findings)
        self._spent += (took := job.seconds - began)
        self._rate = took / self._search.history[-1].elements

    def _findings(self) -> Findings | None:
        job, history = self._search.job, self._search.history
        claimed = self._search.proof.only(dict(self._search.claims))
        # A claim about collapse stands alone, but a cyclic one may rest on another that has changed.
        known = self._checked if job.problem.analysis.kind.bounds_collapse else []
        known = [each for each in known if claimed.claims.get(each.claim) is each.evidence]
        done = {each.claim for each in known}
        fresh = {claim: evidence for claim, evidence in claimed.claims.items() if claim not in done}
        self._checked = known + prove_all(job.problem, claimed.only(fresh))
        proof, passed = sound_part(claimed, self._checked)
        found = quantities(job.problem, proof.claims, RUNNING)
        if found.status in _OUTCOMES or _crossed(found) or _crossed(found.shakedown or found):
            return None
        if len(passed) < len(self._checked):
            history = [replace(row, lower=None, upper=None, value=None) for row in history]
        return Findings(
            **vars(found),
            problem=job.problem,
            elements=history[-1].elements,
            seconds=job.seconds,
            stopped=RUNNING,
            checks=worst_violations(passed),
            history=tuple(history),
            warnings=(),
            proof=proof,
        )


def _crossed(ends: Quantities | Bracket) -> bool:
    return ends.lower is not None and ends.upper is not None and ends.lower > ends.upper
