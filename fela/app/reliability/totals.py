"""A reliability study's running totals, so that its samples need never be in memory together."""

from collections import Counter
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from fela.app.reliability import moving_ground
from fela.app.reliability.outcome import FELL, WITHIN_GAP, SampleOutcome
from fela.app.reliability.probability import Probability
from fela.base.arrays import Array

# The probability is noted each time that the samples grow by this factor, which is smooth on a log scale.
_HISTORY_STEP = 1.05


@dataclass
class Totals:
    """What the samples so far add up to, out of `samples` in all."""

    samples: int
    counts: Counter[str] = field(default_factory=Counter)
    solves: int = 0
    clipped: int = 0
    # For each pixel, the samples in which it moves.
    moved: Array = field(default_factory=partial(np.zeros, moving_ground.SHAPE))
    # The probability after some of the counts of samples, and after the last.
    history: list[tuple[int, Probability]] = field(default_factory=list)
    # The sample to draw, with its number: the first that fell, or else the first.
    pictured: tuple[int, SampleOutcome] | None = None
    # The undecided sample to quote, with its number: the first with an unusual reason, or else the last.
    quoted: tuple[int, SampleOutcome] | None = None

    def add(self, number: int, sample: SampleOutcome) -> None:
        """Count the next sample. They must come in order."""
        self.counts[sample.outcome] += 1
        self.solves += sample.solves
        self.clipped += sample.clipped
        if sample.moved:
            self.moved += moving_ground.unpacked(sample.moved)
        if self.pictured is None or (sample.outcome == FELL and self.pictured[1].outcome != FELL):
            self.pictured = number, sample
        if sample.reason and (self.quoted is None or self.quoted[1].reason == WITHIN_GAP):
            self.quoted = number, sample
        count = number + 1
        if count == self.samples or not self.history or count >= self.history[-1][0] * _HISTORY_STEP:
            self.history.append((count, Probability.of(self.counts)))
