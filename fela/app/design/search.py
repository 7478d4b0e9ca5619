"""The search for the value of one key at which a problem just stands.

Each end is proved by itself, and only "no value does better" needs the problem to be monotonic. One case, the
suspect, is followed. The rest are proved once, at the end that stands, and any that doesn't stand there
becomes the suspect.
"""

from dataclasses import dataclass, replace
from math import floor, inf, log, log10

import numpy as np

from fela.app.studies.corners import CaseSolver
from fela.app.studies.verifying import Verification
from fela.base.errors import InputError
from fela.problem.model import Problem, unused_parameters
from fela.problem.tables.settings import TimeSpan
from fela.problem.text.dotted_keys import looked_up
from fela.proof.quantities.verdicts import FALLING, STANDING, UNDECIDED, Assessment, CornerResult, Place
from fela.results.text.situations import reach_words

# A trial lies this share of the tolerance from the expected threshold, so that two such are close enough.
_OFFSET = 0.48
# An end is kept if it is within this share of it. From any further, the other would need too small a gap.
_KEPT = 0.62
# It is refined to at most this many times its expected margin, and stops as soon as it is decided.
_GAP_PER_MARGIN, _GAPS = 1.5, (1e-4, 0.05)
# Bisection alone needs about half as many trials, and few problems have a second suspect.
_MOST_TRIALS, _MOST_SUSPECTS = 40, 8
# A threshold at zero has no size to take a share of, so this share of the range stands for it.
_LEAST_SIZE = 1e-3
_VERBS = {STANDING: "stands", FALLING: "falls", UNDECIDED: "is undecided"}


@dataclass(frozen=True, eq=False)
class Trial:
    """The suspect's case at one value of the key, and the gap that it was refined towards."""

    value: float
    case: CornerResult
    gap: float

    @property
    def excess(self) -> tuple[float, float]:
        """The logarithm of the bounds over what is needed: its middle, and half its spread."""
        low, high = self.case.judged.over(self.case.situation.needed)
        return (log(low * high) / 2, log(high / low) / 2) if 0 < low <= high < inf else (np.nan, inf)

    @property
    def is_hopeless(self) -> bool:
        """Whether it is undecided, and would be so with a smaller gap too."""
        closed = self.case.findings.stopped in ("gap", "local") and self.case.findings.problem.associated
        return self.case.verdict == UNDECIDED and not (closed and self.gap > _GAPS[0])


@dataclass(frozen=True, eq=False)
class End:
    """A value, and the result that proves its verdict."""

    value: float
    assessment: Assessment


@dataclass(frozen=True, eq=False)
class Threshold:
    """The ends that were proved, and whether they are `close` enough."""

    stands: End | None
    falls: End | None
    close: bool
    trials: tuple[Trial, ...]


class KeySearch:
    """The search over one key's range. A key that holds a whole number keeps to those."""

    def __init__(
        self, problem: Problem, key: str, ends: tuple[float, float], tolerance: float, solver: CaseSolver
    ) -> None:
        self.problem, self.key, self.tolerance, self.solver = problem, key, tolerance, solver
        self.whole = is_whole(problem, key)
        self.ends = min(ends), max(ends)
        if self.whole and any(end != round(end) for end in ends):
            raise InputError("is a whole number, so its range must be too", key=key)
        self.trials: list[Trial] = []
        # The trials of the present suspect.
        self._own: list[Trial] = []

    def run(self) -> Threshold:
        suspect, falls = self._first_suspect(), None
        candidates = list(self.ends)
        for _ in range(_MOST_SUSPECTS):
            self._try(suspect, *candidates, gap=_GAPS[1])
            # Where nothing is known to fall, an end that is nearly decided is worth a closer look.
            self._settle(suspect)
            good, bad = self._close_in(suspect)
            falls = End(bad.value, self._proved(bad, suspect)) if bad else falls
            if good is None:
                return Threshold(None, falls, False, tuple(self.trials))
            assessment = self._at(good.value, good.gap).run()
            if assessment.verdict == STANDING and not falls:
                # The suspect stands at both ends, but another case may fall at the other.
                other = self._at(far := sum(self.ends) - good.value, good.gap).run()
                if other.verdict == FALLING:
                    assessment, good = other, replace(good, value=far)
            if assessment.verdict == STANDING:
                close = falls is not None and self._are_close(good.value, falls.value)
                return Threshold(End(good.value, assessment), falls, close, tuple(self.trials))
            suspect = assessment.worst() or suspect
            onwards = [it for it in self.ends if not bad or (it - good.value) * (good.value - bad.value) >= 0]
            self._own, candidates = [], [it for it in onwards if it != good.value]
            self._note(Trial(good.value, assessment.cases[suspect], good.gap))
        return Threshold(None, falls, False, tuple(self.trials))

    def _at(self, value: float, gap: float) -> Verification:
        try:
            changed = self.problem.changed({self.key: round(value) if self.whole else value})
            (verification := Verification(changed, self.solver, gap)).find_times()
            return verification
        except InputError as error:
            raise self._refusal(value, error) from None

    def _refusal(self, value: float, error: InputError) -> InputError:
        return InputError(f"at {self.key} = {value:g}: {error}")

    def _first_suspect(self) -> Place:
        """The situation that seems the worst on first meshes, in the middle of the range."""
        if isinstance(self.problem.analysis.times, TimeSpan):
            return 0, 0
        middle = self._at(value := self._rounded(sum(self.ends) / 2), _GAPS[1])
        if len(middle.situations) == 1:
            return 0, 0
        firsts = [middle.request((index, 0)) for index in range(len(middle.situations))]
        glances = [it._replace(goal=replace(it.goal, enough=0.0)) for it in firsts]
        try:
            trials = {index: Trial(value, case, _GAPS[1]) for index, case in self.solver.solve(glances)}
        except InputError as error:
            raise self._refusal(value, error) from None
        index = min(sorted(trials), key=lambda at: trials[at].case.judged.high / firsts[at].situation.needed)
        self._note(trials[index])
        return index, 0

    def _try(self, suspect: Place, *values: float, gap: float) -> None:
        requests = []
        for value in values:
            verification = self._at(value, gap)
            requests.append(verification.request(verification.place_for(suspect)))
        try:
            for index, case in sorted(self.solver.solve(requests), key=lambda pair: pair[0]):
                self._note(Trial(values[index], case, gap))
        except InputError as error:
            if len(values) == 1:
                raise self._refusal(values[0], error) from None
            for value in values:
                self._try(suspect, value, gap=gap)

    def _note(self, trial: Trial) -> None:
        self._own = [*(it for it in self._own if it.value != trial.value), trial]
        self.trials.append(trial)
        situation, bounds = trial.case.situation, trial.case.stated.over(trial.case.situation.resistance)
        found = f"{situation.title} {_VERBS[trial.case.verdict]} ({reach_words(bounds)})"
        self.solver.options.say(f"{self.key} = {trial.value:g}: {found}")

    def _settle(self, suspect: Place) -> None:
        """Refine the undecided trials, while a verdict of either kind is lacking."""
        while {STANDING, FALLING} - {it.case.verdict for it in self._own}:
            if not (open_ := [it for it in self._own if it.case.verdict == UNDECIDED and not it.is_hopeless]):
                return
            if open_[0].gap < self.tolerance / 4:
                return
            self._try(suspect, open_[0].value, gap=open_[0].gap / 4)

    def _nearest_ends(self) -> tuple[Trial | None, Trial | None]:
        """The closest pair that stands and falls, or else the one nearest to the other verdict."""
        good, bad = ([it for it in self._own if it.case.verdict == each] for each in (STANDING, FALLING))
        if good and bad:
            return min(((a, b) for a in good for b in bad), key=lambda it: abs(it[0].value - it[1].value))
        return (
            min(good, key=lambda it: it.case.judged.high, default=None),
            max(bad, key=lambda it: it.case.judged.high, default=None),
        )

    def _close_in(self, suspect: Place) -> tuple[Trial | None, Trial | None]:
        widths: list[float] = []
        for _ in range(_MOST_TRIALS):
            good, bad = self._nearest_ends()
            if good is None or bad is None or self._are_close(good.value, bad.value):
                break
            widths.append(abs(good.value - bad.value))
            stalled = len(widths) > 3 and widths[-1] > widths[-4] / 2
            if (step := self._next(good, bad, stalled)) is None:
                break
            self._try(suspect, step[0], gap=step[1])
        return self._nearest_ends()

    def _next(self, good: Trial, bad: Trial, stalled: bool) -> tuple[float, float] | None:
        """The value to try between two ends, and its gap. None if no trial could bring them closer."""
        low, high = sorted((good.value, bad.value))
        between = [it for it in self._own if low < it.value < high]
        if hopeless := [it.value for it in between if it.is_hopeless]:
            # Only the edges of the stretch that can't be decided are left to find.
            pair = max((low, min(hopeless)), (max(hopeless), high), key=lambda it: it[1] - it[0])
            return None if self._are_close(*pair, 0.5) else (self._rounded(sum(pair) / 2), _GAPS[0])
        root, slope = self._estimate(low, high)
        room = self._room(root)
        if not slope or (stalled and not between):
            value, root = (low + high) / 2, root if slope else low
        elif min(root - low, high - root) < _KEPT * room:
            # One end is near enough, so the other goes as far from it as it may.
            value = low + 2 * _OFFSET * room if root - low < high - root else high - 2 * _OFFSET * room
        else:
            value = root + _OFFSET * room * (1 if high - root > root - low else -1)
        step = 1 if self.whole else min(room, high - low) / 10
        value = self._rounded(float(np.clip(value, low + step, high - step)))
        gap = _GAP_PER_MARGIN * slope * max(abs(value - root), _OFFSET * room / 2) if slope else _GAPS[1]
        # Each trial nearby that was left undecided calls for a closer look.
        gap = min(
            [gap, *(it.gap / 2 for it in between if abs(it.value - value) < _OFFSET * room / 2 or not slope)]
        )
        return value, float(f"{np.clip(gap, *_GAPS):.2g}")

    def _estimate(self, low: float, high: float) -> tuple[float, float]:
        """Where the suspect just reaches its target, and how fast its excess changes there, or else 0."""
        known = sorted(
            (it for it in self._own if it.excess[1] < inf), key=lambda it: abs(it.excess[0]) + it.excess[1]
        )
        # A capacity goes more nearly as a power of a size than in proportion to it.
        scaled = low * high > 0 and all(it.value * low > 0 for it in known)
        for other in known[1:]:
            (rise, spread), (other_rise, other_spread) = known[0].excess, other.excess
            # Two trials whose brackets overlap say nothing of the slope.
            if abs(rise - other_rise) > spread + other_spread:
                start, share = known[0].value, rise / (rise - other_rise)
                ratio = other.value / start if scaled else 1.0
                root = (
                    start * ratio ** np.clip(share, -9, 9)
                    if scaled
                    else start + share * (other.value - start)
                )
                run = abs(root * log(ratio)) if scaled else abs(other.value - start)
                if low - self._room(low) < root < high + self._room(high):
                    return float(np.clip(root, low, high)), abs(rise - other_rise) / run
        return (low + high) / 2, 0.0

    def _room(self, value: float) -> float:
        """How far apart two ends may be, about a value."""
        size = max(abs(value), _LEAST_SIZE * (self.ends[1] - self.ends[0]))
        return max(self.tolerance * size, self.whole)

    def _are_close(self, one: float, other: float, share: float = 1.0) -> bool:
        return abs(one - other) <= max(share * self._room((one + other) / 2), self.whole)

    def _rounded(self, value: float) -> float:
        """A value with no more figures than the tolerance can tell."""
        return round(value) if self.whole else round(value, -floor(log10(self._room(value) / 25))) + 0.0

    def _proved(self, trial: Trial, suspect: Place) -> Assessment:
        """The result at a value that falls. One case is enough to show that."""
        verification = self._at(trial.value, trial.gap)
        verification.cases[verification.place_for(suspect)] = trial.case
        return verification.assessment()


def is_whole(problem: Problem, key: str) -> bool:
    """Whether a key holds a whole number. It must hold some number that matters, or else be free to."""
    try:
        steps, value = looked_up(problem._numbers(), key)
    except InputError:
        # Setting it will say what is wrong, unless it only lacks its table.
        steps, value = key.lower().split("."), None
    if steps[0] in ("analysis", "mesh", "format") or isinstance(value, str | bool | list | dict):
        raise InputError("must be one number of the model", key=key)
    if steps[0] == "parameters" and steps[-1] in unused_parameters(problem):
        raise InputError("no formula uses it, so it changes nothing", key=key)
    return isinstance(value, int) and steps[0] != "stages"
