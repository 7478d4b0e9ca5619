"""Proving a factor of safety on one mesh, from one side, by trying one factor after another.

On a given mesh there is a limiting factor up to which a stress field can be found, and another from which a
mechanism runs. Each trial divides the strength by a factor, may prove that the ground then stands or falls,
and estimates how much further the limit lies. The next trial aims a margin to the safe side of that estimate,
so that it is likely to be proved. Where the estimates go astray, bisection takes over.
"""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from fela.analysis.refinement.attempts import Attempt
from fela.analysis.refinement.job import FINEST, ROUGHEST, Plan
from fela.domain.body.body import Body
from fela.domain.body.evidence import Evidence
from fela.proof.claims import LARGEST_FACTOR, SMALLEST_FACTOR, Claim

AnyAttempt = TypeVar("AnyAttempt", bound=Attempt)
# Bisection alone closes in from the whole range in about so many trials. Only the first few are steered.
_MOST_TRIALS, _STEERED_TRIALS = 16, 3
# An estimate is one Newton step, which means nothing beyond this ratio.
MOST_STEP = 10
# A factor is near enough to the limit within so many margins: one that was aimed at, and two for error.
_NEAR = 3
# A mesh with no stress field at so many times the strength expected has a flaw that no strength would mend.
_HOPELESS = 5


@dataclass
class _Interval:
    """What is known of the limiting factor: it is between `low` and `high`, and probably at the `guess`.

    Trials aim a `margin` to one `side` of the guess, which is -1 for a lower bound and 1 for an upper one.
    """

    side: int
    margin: float
    guess: float
    low: float = 0.0
    high: float = np.inf

    @property
    def aim(self) -> float:
        return self.guess * (1 + self.side * self.margin)

    def narrow(self, factor: float, estimate: float, proved: bool) -> None:
        """Take in a trial at a factor, which puts the limit at `estimate` times that."""
        # A proof shows on which side of the limit it lies, even with no strength to spare.
        under_the_limit = self.side < 0 if proved else estimate > 1
        self.low, self.high = (factor, self.high) if under_the_limit else (self.low, factor)
        self.guess = factor * float(np.clip(estimate, 1 / MOST_STEP, MOST_STEP))

    def is_closed(self, estimate: float) -> bool:
        """Whether the last trial was safe and near the limit, or there is no room left for another."""
        near = (estimate > 1) == (self.side < 0) and abs(estimate - 1) < _NEAR * self.margin
        at_an_end = self.low >= LARGEST_FACTOR or self.high <= SMALLEST_FACTOR
        return near or at_an_end or self.high < self.low * (1 + _NEAR * self.margin)

    def bisect_if_astray(self) -> None:
        """Aim at the middle, if the guess would repeat a trial or leave the interval."""
        low, high, room = self.low, self.high, 1 + self.margin / 2
        if not low * room < self.aim < high / room:
            middle = np.sqrt(low * high) if 0 < low < high < np.inf else 2 * low or high / 2
            self.guess = middle / (1 + self.side * self.margin)


def prove_factor(
    trial: Callable[[Body, Plan], AnyAttempt],
    bound: Claim,
    body: Body,
    plan: Plan,
    guess: float,
    margin: float,
) -> AnyAttempt:
    """The last attempt, with the best `bound` that any proved, and the mesh's limit as its estimate."""
    interval, deadline = _Interval(bound.side, margin, guess), time.monotonic() + plan.accuracy.seconds
    best: Evidence | None = None
    notes, has_failed = list[str](), False
    for count in range(_MOST_TRIALS):
        attempt = _try(trial, body, plan, interval, deadline, count < _STEERED_TRIALS and not has_failed)
        notes += attempt.notes
        for evidence in attempt.claims.values():
            if best is None or bound.side * (attempt.factor - best.value) <= 0:
                best = replace(evidence, value=attempt.factor)
        if np.isnan(attempt.estimate):
            if has_failed or best is None or time.monotonic() > deadline:
                break
            # The solver failed. Take this factor as past the limit, and close in from the proved one.
            has_failed, attempt.estimate = True, np.inf if bound.side > 0 else 0.0
        interval.narrow(attempt.factor, attempt.estimate, bool(attempt.claims))
        hopeless = bound.side < 0 and best is None and interval.guess < guess / _HOPELESS
        if hopeless or interval.is_closed(attempt.estimate):
            break
        interval.bisect_if_astray()
    attempt.claims, attempt.notes = {bound: best} if best else {}, notes
    attempt.estimate = float(np.clip(interval.guess, interval.low, interval.high))
    return attempt


def _try(
    trial: Callable[[Body, Plan], AnyAttempt],
    body: Body,
    plan: Plan,
    interval: _Interval,
    deadline: float,
    may_steer: bool,
) -> AnyAttempt:
    """One trial at the interval's aim. A solver that steers the factor as it goes needs no second one."""
    factor = float(np.clip(interval.aim, SMALLEST_FACTOR, LARGEST_FACTOR))
    # Near an end of the range, it might steer beyond that.
    steers = may_steer and body.narrows and MOST_STEP * SMALLEST_FACTOR < factor < LARGEST_FACTOR / MOST_STEP
    accuracy = replace(
        plan.accuracy,
        gap=float(np.clip(interval.margin / 2, FINEST, ROUGHEST)),
        seconds=deadline - time.monotonic(),
        reserve=-interval.side * interval.margin * steers,
    )
    attempt = trial(body.reduced(factor), replace(plan, accuracy=accuracy))
    attempt.factor *= factor
    return attempt
