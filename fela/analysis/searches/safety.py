"""The factor of safety: the largest factor on c and tan φ with a checked stress field, and the
smallest with a checked mechanism that runs.
"""

import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cached_property, partial
from typing import TypeVar

import numpy as np
import shapely

from fela.analysis.refinement.attempts import Attempt
from fela.analysis.refinement.indicator import indicator
from fela.analysis.refinement.job import Job, Plan
from fela.analysis.refinement.loop import Search
from fela.analysis.searches.holding import fluids
from fela.analysis.searches.margin import falling, standing
from fela.base.arrays import norm
from fela.base.process.partner import both
from fela.domain.body.bare import always_bare
from fela.domain.body.body import Body
from fela.domain.body.evidence import Evidence, Mechanism
from fela.domain.body.patch import Patch
from fela.domain.mesh import Mesh
from fela.domain.meshing.sizing import Errors
from fela.problem.model.statement import TOKEN
from fela.proof.check.bare_slips import BareSlips, bare_slips
from fela.proof.check.claims import LARGEST_FACTOR, SMALLEST_FACTOR
from fela.proof.quantities.extent import is_deep, least_depth, moving
from fela.proof.quantities.numbers import bracket, relative_gap

Side = TypeVar("Side", bound=Attempt)
# Bisection alone closes in from the whole range in about so many trials. Only the first few are steered.
MOST_TRIALS, STEERED_TRIALS = 16, 3
# No first mesh has overstated a deep slip by as much as the first, and a lower bound that is within the
# second of a bare slip leaves no room for a weaker one.
_CLEARLY, _NEARLY = 0.75, 0.03
# From a first mesh under the first to one under the second, narrowing a local slip's bracket takes seconds.
_SMALL, _CHEAP = 500, 1000
# A lower bound that hasn't reached a bare slip in so many rounds is held back by something else.
_FEW = 4
# A mesh with no stress field at so many times the strength expected has a flaw that no strength would mend.
_HOPELESS = 5
# So many triangles take in a fan and its surroundings, and are solved in a moment.
_PATCH = 120
_CLAIMS = {"stands": "lower", "falls": "upper"}


def _close_in(
    trial: Callable[[Body, Plan], Side], side: int, body: Body, plan: Plan, guess: float, margin: float
) -> Side:
    """Try factors until one is proved within a few margins of this mesh's limit, on this `side` of it."""
    accuracy = replace(plan.accuracy, gap=float(np.clip(margin / 2, 1e-6, 1e-3)))
    low, high, notes = 0.0, np.inf, []
    claims: dict[str, Evidence] = {}
    failed, start, deadline = False, guess, time.monotonic() + accuracy.seconds
    for count in range(MOST_TRIALS):
        accuracy = replace(accuracy, seconds=deadline - time.monotonic())
        factor = float(np.clip(guess * (1 + side * margin), SMALLEST_FACTOR, LARGEST_FACTOR))
        # A solver that steers the factor itself needs only one trial.
        free = 10 * SMALLEST_FACTOR < factor < LARGEST_FACTOR / 10 and not failed and count < STEERED_TRIALS
        free &= body.narrows
        attempt = trial(
            body.reduced(factor), replace(plan, accuracy=replace(accuracy, reserve=-side * margin * free))
        )
        factor = attempt.factor = factor * attempt.factor
        notes += attempt.notes
        for name, evidence in attempt.claims.items():
            if _CLAIMS[name] not in claims or side * (factor - claims[_CLAIMS[name]].value) <= 0:
                claims[_CLAIMS[name]] = replace(evidence, value=factor)
        if np.isnan(attempt.estimate):
            if failed or not claims or time.monotonic() > deadline:
                break
            # Nothing is known at this factor, so close in on it from the one that was proved.
            failed, attempt.estimate = True, np.inf if side > 0 else 0.0
        # A stress field that passes shows that the factor can rise, even with no strength to spare.
        rises = attempt.estimate > 1 if not attempt.claims else side < 0
        low, high = (factor, high) if rises else (low, factor)
        guess = factor * float(np.clip(attempt.estimate, 0.1, 10))
        near = (attempt.estimate > 1) == (side < 0) and abs(attempt.estimate - 1) < 3 * margin
        if near or high < low * (1 + 3 * margin) or low >= LARGEST_FACTOR or high <= SMALLEST_FACTOR:
            break
        if side < 0 and not claims and guess < start / _HOPELESS:
            break
        if not low * (1 + margin / 2) < guess * (1 + side * margin) < high / (1 + margin / 2):
            guess = (np.sqrt(low * high) if 0 < low < high < np.inf else 2 * low or high / 2) / (
                1 + side * margin
            )
    attempt.claims, attempt.notes, attempt.estimate = claims, notes, float(np.clip(guess, low, high))
    return attempt


class Safety(Search):
    """It stops at a local slip. For the ground as given, it first goes on for as long as that is cheap.

    A lower bound under the `floor` is taken for the sign of a local slip that the mesh doesn't show yet.
    """

    def __init__(self, job: Job, guess: float = 1.0, floor: float = 0.0) -> None:
        super().__init__(job)
        self._floor = floor
        self._limits, self.depth = (guess, guess), least_depth(job.problem, job.layout)
        self.shallow = False

    def advance(self, body: Body, plan: Plan) -> Errors | None:
        analysis = self.job.problem.analysis
        if (
            analysis.refine
            and not self.history
            and (len(body.mesh) >= _SMALL or self.flows)
            and self._at_a_glance(body, plan)
        ):
            return None
        low, high = self._limits
        spread = min(abs(relative_gap(low, high)), 0.2) if self.history else 0.05
        # A finer mesh brings each limit about halfway to the middle.
        self._limits = low * (1 + spread / 4), high * (1 - spread / 4)
        if not self.history:
            self._limits = float(np.clip(self.bare.factors.min(initial=low), SMALLEST_FACTOR, low)), high
        error = self._bracket(body, plan, max(spread / 80, analysis.gap / 40))
        spare = analysis.gap - relative_gap(*self._limits)
        if not analysis.refine:
            self._bracket(body, plan, min(2e-5, analysis.gap / 20))
        elif self.gap > analysis.gap and spare > analysis.gap / 50:
            self._bracket(body, plan, spare / 4)
        return error

    def _at_a_glance(self, body: Body, plan: Plan) -> bool:
        """Whether the ground round the weakest bare slip falls alone, which spares solving all the rest."""
        # The slip at a load's edge is too small for a first mesh to show, so it comes last.
        factors = np.where(self.bare.load > 0, 0.99 * _CLEARLY, self.bare.factors)
        if not self.depth or body.structures or body.weak or factors.min(initial=1) >= _CLEARLY:
            return False
        distances = norm(body.mesh.centres - self.bare.ends[factors.argmin()].mean(axis=0))
        patch = Patch(body, distances <= np.sort(distances)[_PATCH])
        found = _close_in(falling, 1, patch.body, replace(plan, hubs=None), _CLEARLY, 0.01).claims.get(
            "upper"
        )
        if found and found.mechanism and found.value < 1:
            self.keep({"upper": replace(found, mechanism=patch.in_whole(found.mechanism))})
        return self.local

    def keep(self, claims: dict[str, Evidence]) -> None:
        super().keep(claims)
        if self.depth and "upper" in claims and (mechanism := self.claims["upper"].mechanism):
            self.shallow = not is_deep(self.job.layout, mechanism, self.depth)

    def learn(self, slips: Iterable[Evidence], meshes: Iterable[Mesh]) -> None:
        """Lower the upper bound to that of a slip found since, or of a bare slip on one of these meshes."""
        before = self.bounds
        for slip in slips:
            self.keep({"upper": slip})
        for mesh in meshes:
            least = max(float(bare_slips(self.job.body(mesh)).factors.min(initial=np.inf)), SMALLEST_FACTOR)
            if least < (self.bounds[1] or 0):
                still = Mechanism(mesh, np.zeros((len(mesh), 1, 2)), np.zeros((0, 1, 2)))
                self.keep({"bare": Evidence(least, mechanism=still)})
        if self.bounds != before:
            self.history.append(self.round(len(self.claims["upper"].mesh)))
            if self.job.progress:
                self.job.progress(self.history[-1])

    @property
    def bounds(self) -> tuple[float | None, float | None]:
        ends = bracket({name: each.claimed for name, each in self.claims.items()})
        return ends.lower, ends.upper

    @cached_property
    def bare(self) -> BareSlips:
        return bare_slips(self.job.first_body, TOKEN)

    @property
    def flows(self) -> bool:
        """Whether a face has no strength at all. It then slips at any depth, and there is nothing to hold."""
        return bool(fluids(self.job.problem) and (self.bare.resisting + self.bare.load == 0).any())

    @property
    def governed(self) -> bool:
        """Whether a bare slip is clearly the weakest thing, though the mesh may not show it yet."""
        least, (lower, upper) = self.bare.factors.min(initial=np.inf), self.bounds
        if not self.depth or upper is None:
            return False
        if least > upper * (1 - self.job.problem.analysis.gap):
            return not self.job.layout.holds and self._ravels(upper)
        # Once some are held, one more is better held now than after the rounds that would show it.
        weaker = 1 - _NEARLY if self.job.layout.holds else _CLEARLY
        return bool(least < weaker * upper or (lower or 0) > (1 - _NEARLY) * least)

    def _ravels(self, upper: float) -> bool:
        """Whether the mechanism is a bare slip, and only as thick as the mesh makes it."""
        faces, mechanism = self.bare.ends[self.bare.factors <= upper], self.claims["upper"].mechanism
        if not (len(faces) and mechanism):
            return False
        points, moves = moving(mechanism)
        moved = shapely.multipoints(points[moves])
        return bool(shapely.dwithin(moved, shapely.linestrings(faces), 1e-6 * self.depth).any())

    def after_holding(self, job: Job, guess: float) -> "Safety":
        """The search on ground with more held. A first look at a deep slip isn't taken twice."""
        search, (mesh, errors) = Safety(job, guess), self.guide
        if len(self.history) == 1 and not self.shallow and (self.value("lower") or 0) > _CLEARLY * guess:
            search.claims, search.history, search._limits = self.claims, self.history[:], self._limits
            job.first_mesh = search._finer(mesh, errors, len(mesh)) or job.first_mesh
            search.claims = {}
        return search

    @property
    def local(self) -> bool:
        return self.shallow or self.governed or (self.value("lower") or 0) < self._floor

    @property
    def expected(self) -> float:
        """A guess at the factor once the local slips are held: an upper bound is a little high."""
        return 0.95 * (self.value("upper") or 1.0)

    @property
    def abandoned(self) -> bool:
        cheap = self.history[0].elements < _SMALL and self.history[-1].elements < _CHEAP
        # A bare slip will give the upper bound, so a lower one that is nearly there is worth a round or two.
        short = relative_gap(self.value("lower"), self.bare.factors.min(initial=np.inf))
        nearly = self.job.problem.analysis.gap < short < 2 * _NEARLY and len(self.history) < _FEW
        return self.local and not ((cheap or nearly) and "lower" in self.claims and not self.job.layout.holds)

    def _bracket(self, body: Body, plan: Plan, margin: float) -> Errors | None:
        lower, upper = both(
            partial(_close_in, standing, -1, body, plan, self._limits[0], margin),
            partial(_close_in, falling, 1, body, plan, self._limits[1], margin),
            self.job.parallel,
        )
        self.keep(lower.claims | upper.claims)
        self.job.warn(*lower.notes, *upper.notes)
        self._limits = lower.estimate if lower.claims else 0.9 * upper.estimate, upper.estimate
        return indicator(lower, upper)

    @property
    def settled(self) -> bool:
        ended = self.value("lower") == LARGEST_FACTOR or self.value("upper") == SMALLEST_FACTOR
        return ended or ("upper" in self.claims and bool(len(always_bare(self.job.first_body))))
