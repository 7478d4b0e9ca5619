"""The factor of safety: the largest factor on c and tan φ with a checked stress field, and the
smallest with a checked mechanism that runs.
"""

from functools import partial

from fela.analysis.refinement.indicator import indicator
from fela.analysis.refinement.job import Job, Plan
from fela.analysis.refinement.loop import Search
from fela.analysis.searches.factor import prove_factor
from fela.analysis.searches.spare_strength import falling, standing
from fela.base.process.partner import both
from fela.domain.body.bare import always_bare
from fela.domain.body.body import Body
from fela.domain.meshing.mesher import ErrorEstimate
from fela.proof.claims import LARGEST_FACTOR, LOWER, SMALLEST_FACTOR, UPPER
from fela.proof.numbers import relative_gap

# The two limits of a first mesh are about the first apart. A wider spread than the second says no more.
_FIRST_SPREAD, _MOST_SPREAD = 0.05, 0.2
# On a mesh that won't be refined the limits are the answer, so they are proved to this margin.
_FINAL_MARGIN = 2e-5
# With no stress field, a coarse mesh's upper bound is high by about this ratio.
_UNMATCHED = 0.9


class FactorSearch(Search):
    """The search for the factor of safety of the ground as it is given, whatever its mechanism."""

    def __init__(self, job: Job, guess: float = 1.0) -> None:
        super().__init__(job)
        # The factors up to which the mesh has a stress field, and from which it has a mechanism.
        self._limits = guess, guess

    def advance(self, body: Body, plan: Plan) -> ErrorEstimate | None:
        analysis, (low, high) = self.job.problem.analysis, self._limits
        spread = min(abs(relative_gap(low, high)), _MOST_SPREAD) if self.history else _FIRST_SPREAD
        # A finer mesh brings each limit about halfway to the middle.
        self._limits = low * (1 + spread / 4), high * (1 - spread / 4)
        if not self.history:
            self._limits = self._first_guesses(low, high)
        # The two margins together take a twentieth of the gap that is expected, or of the one asked for.
        errors = self._bracket(body, plan, max(spread / 250, analysis.gap / 40))
        spare = analysis.gap - relative_gap(*self._limits)
        if not analysis.refine:
            self._bracket(body, plan, min(_FINAL_MARGIN, analysis.gap / 20))
        elif self.gap > analysis.gap and spare > analysis.gap / 50:
            # Only the margins keep the gap open, and narrowing them is cheaper than another mesh.
            self._bracket(body, plan, spare / 4)
        return errors

    def _first_guesses(self, low: float, high: float) -> tuple[float, float]:
        """The factors to try first on the first mesh, given what was guessed without one."""
        return low, high

    def _bracket(self, body: Body, plan: Plan, margin: float) -> ErrorEstimate | None:
        """Prove both bounds to within a margin of this mesh's limits."""
        lower, upper = both(
            partial(prove_factor, standing, LOWER, body, plan, self._limits[0], margin),
            partial(prove_factor, falling, UPPER, body, plan, self._limits[1], margin),
            self.job.parallel,
        )
        self.keep(lower.claims | upper.claims)
        self.job.warn(*lower.notes, *upper.notes)
        self.cramped = lower.cramped
        self._limits = lower.estimate if lower.claims else _UNMATCHED * upper.estimate, upper.estimate
        return indicator(lower, upper)

    @property
    def conclusive(self) -> bool:
        ended = self.value(LOWER) == LARGEST_FACTOR or self.value(UPPER) == SMALLEST_FACTOR
        return ended or (UPPER in self.claims and bool(len(always_bare(self.job.first_body))))
