"""The deep slips of the ground as given that a hold hides.

The firmer a hold, the deeper its slip, and the higher that slip's factor. So each hold is eased until its
slip is only just deep. The mechanism is sought on the held ground, but only cohesion differs, so it obeys
the flow rule of the ground as given. If it runs there too, the trial factor is an upper bound.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from fela.analysis.refinement.job import Job
from fela.analysis.searches.factor import MOST_STEP
from fela.analysis.searches.neighbourhood import Neighbourhood
from fela.analysis.searches.spare_strength import Deepening, falling, further_factor
from fela.domain.body.evidence import Evidence, Mechanism
from fela.domain.geometry.layout import Hold
from fela.domain.mesh import Mesh
from fela.proof.check.bounds import falls
from fela.proof.claims import FALLS, SMALLEST_FACTOR
from fela.proof.quantities.extent import Extent, extent_of, is_deep, least_depth, moving

# The first steps in a hold's strength: on a first mesh, and on a finer one, where it is nearly known.
_LEAP, _STEP = 3.0, 1.2
# A hold with under this share of its cohesion makes no difference.
_SLIGHT = 0.02
# No first mesh has overstated a slip by as much as this, so a place that seems that much safer is left.
_COARSE = 0.15
# Only an upper bound is sought, so the effort is capped: the trials on one mesh, the meshes of one place, the
# parts of one hold that are eased in turn, the bands that guide one slip, and the tries to make it run.
_MOST_TRIALS, _MOST_MESHES, _MOST_PARTS, _MOST_BANDS, _MOST_RUNS = 8, 4, 3, 3, 4
# Factors are resolved to half the gap, within these. Any closer would take too long, and any rougher mislead.
_RESOLUTIONS = 0.003, 0.01
# In least depths: a slip that is far deeper than need be, and a stretch of surface too short for a deep one.
_FAR, _SHORT = 1.4, 3
# Another mesh changes a slip's depth by less than this share.
_SAME = 0.2
# A hold that raises a factor by more than this ratio distorts the mechanism that is found at the lower one.
_GENTLE = 1.25
# Under such a hold, an estimate is too low by about this share of what the hold adds.
_HOPEFUL = 0.12


@dataclass(frozen=True)
class SlipTrial:
    """A mechanism with a `share` of the hold's cohesion. It runs on the ground as given at about `factor`.

    The holds raise that by a ratio of `lift`. At that higher factor, the same slip takes the share `needed`.
    """

    place: Neighbourhood
    share: float
    mechanism: Mechanism
    extent: Extent | None
    deep: bool
    factor: float
    lift: float
    needed: float

    @property
    def held_factor(self) -> float:
        """The factor at which it runs with the holds."""
        return self.factor * self.lift


class DeepSlipSearch:
    """The search for the lowest deep slip of the ground of `job`, which has no holds. `best` is proved."""

    def __init__(self, job: Job, best: Evidence) -> None:
        self.job, self.best, self.depth = job, best, least_depth(job.problem, job.layout)
        # Two factors that are within this share of each other are as good as one.
        self.near = float(np.clip(job.problem.analysis.gap / 2, *_RESOLUTIONS))
        # The slips that need no more refining, and the deep trials whose factors are still only estimates.
        self._resolved: list[Extent] = []
        self._unproved: list[SlipTrial] = []

    def within(self, mechanism: Mechanism, holds: tuple[Hold, ...]) -> dict[Hold, float]:
        """Search where a mechanism of the held ground moves, since it may cross holds or go round them.

        Gives those holds, with a share of them that would hardly raise its factor.
        """
        area = self._ground_of(mechanism, 2)
        self._resolved += filter(None, [extent_of(self.job.layout, mechanism)])
        if not (near := [hold for hold in holds if hold.area.intersects(area)]):
            return {}
        place = Neighbourhood(self.job, mechanism.mesh, area, (), holds)
        deep, share = None, 1 / _LEAP
        while _SLIGHT < share <= 1:
            trial = self._try(place, share, deep.factor if deep else self.best.value)
            if trial and not (trial.deep or deep):
                share *= _LEAP
            elif not (trial and trial.deep) or (deep := trial).lift < 1 + self.near / 2 or share == 1:
                break
            else:
                share /= _LEAP
        if deep is None:
            return dict.fromkeys(near, 0.0)
        self._resolved += filter(None, [deep.extent])
        self._prove()
        return dict.fromkeys(near, deep.share * self.near / 2 / max(deep.lift - 1, 1e-9))

    def around(self, hold: Hold, holds: tuple[Hold, ...], mesh: Mesh) -> SlipTrial | None:
        """Search round one of the holds. Gives the trial with the least of it that keeps all its slips deep.

        What needs the most may be one small part, such as a load's edge. That is then left firm, and the
        rest eased further.
        """
        surface = self.job.layout.surface
        _, bottom, _, top = (face := hold.area & surface).bounds
        area = hold.area.buffer(2 * self.depth + np.nan_to_num(top - bottom))
        # A slip would dodge under a thin skin or round a short one, and pass over the depths that are sought.
        skin = Hold(hold.area | (surface & area).buffer(2 * self.depth), hold.cohesion)
        others = tuple(each for each in holds if each is not hold)
        place, share, found = Neighbourhood(self.job, mesh, area, others, (skin,), self.depth), 1.0, []
        for _ in range(_MOST_PARTS):
            shallow, deep = self._search(place, share / _LEAP)
            found.append(deep)
            if shallow is None:
                break
            part = Hold(self._ground_of(shallow.mechanism, 1), hold.cohesion * shallow.share * _LEAP)
            place, share, face = replace(place, firm=(*place.firm, part)), shallow.share, face - part.area
            if face.length < _SHORT * self.depth:
                break
        return found[0]

    def _ground_of(self, mechanism: Mechanism, depths: float) -> Any:
        """The area that moves in a mechanism, and so many least depths round it."""
        points, moves = moving(mechanism)
        return shapely.multipoints(points[moves]).convex_hull.buffer(depths * self.depth)

    def _search(self, place: Neighbourhood, share: float) -> tuple[SlipTrial | None, SlipTrial | None]:
        """Refine while the place's slip might be the lowest. Gives the last shallow and deep trials."""
        (shallow, deep), gain = self._ease(place, share, self.best.value, _LEAP, _COARSE), _COARSE
        for _ in range(_MOST_MESHES * self.job.problem.analysis.refine):
            mechanisms = [
                it.mechanism
                for it in (shallow, deep)
                if it and it.place is place and self._promises(it, gain)
            ]
            if not (deep and mechanisms):
                break
            place = place.refined(mechanisms)
            blocking, deeper = self._ease(place, deep.share, self._next_factor(deep, deep), _STEP, gain / 2)
            if not deeper:
                break
            # What is left to gain is about what was just gained, unless that was small by chance.
            gain = max(min(1.5 * (deep.factor / deeper.factor - 1), _COARSE), gain / 5)
            shallow, deep = blocking or shallow, deeper
        self._prove()
        return shallow, deep

    def _promises(self, trial: SlipTrial, gain: float) -> bool:
        """Whether a new slip might be the lowest deep one, with this `gain` from a finer mesh.

        A local one may only need room to go deeper. Its factor then grows about as its depth, at the most.
        """
        if trial.extent is None or any(_alike(trial.extent, each) for each in self._resolved):
            return False
        reached = min(trial.extent.depth / self.depth, 1)
        return reached > 1 / _FAR and trial.factor * (1 + self.near) < reached * self.best.value * (1 + gain)

    def _ease(
        self, place: Neighbourhood, share: float, factor: float, step: float, gain: float
    ) -> tuple[SlipTrial | None, SlipTrial | None]:
        """Close in on the share at which the slip turns deep. Gives the nearest trials on each side."""
        shallow = deep = None
        for _ in range(_MOST_TRIALS):
            if not (trial := self._try(place, share, factor)):
                break
            shallow, deep = (shallow, trial) if trial.deep else (trial, deep)
            # A deeper slip has a higher factor still, and a finer mesh would lower it by the `gain` at most.
            if not trial.deep and trial.factor > max(factor, self.best.value * (1 + gain)):
                break
            factor = self._next_factor(trial, deep)
            if shallow and deep:
                if self._leave_no_room(shallow, deep):
                    break
                share = float(np.sqrt(shallow.share * deep.share))
            elif not _SLIGHT < share < _LEAP:
                break
            else:
                share, step = share * step if shallow else share / step, min(step * step, _LEAP)
        return shallow, deep

    def _next_factor(self, last: SlipTrial, deep: SlipTrial | None) -> float:
        """The factor to try: the lowest deep slip's, unless that is so low as to distort the mechanism."""
        if last.place.proving:
            return min(last.factor * (1 + self.near / 5), self.best.value)
        lowest = min(deep.factor if deep else np.inf, self.best.value)
        return max(lowest, last.held_factor / _GENTLE) if last.factor < _GENTLE * self.best.value else lowest

    def _leave_no_room(self, shallow: SlipTrial, deep: SlipTrial) -> bool:
        """Whether two trials leave no room between them for a deep slip that is much lower."""
        beyond = deep.extent.depth / self.depth if deep.extent else np.inf
        # A slip that is far deeper won't shrink to the least depth: another takes over from it.
        close = _STEP if beyond > _FAR else 1 + 6 * self.near
        just = beyond < 1 + 2 * self.near and not deep.place.proving
        return just or deep.factor < shallow.factor * (1 + self.near) or deep.share < close * shallow.share

    def _prove(self) -> None:
        """Try to prove the two likeliest trials, whose factors are estimates until a mechanism runs at them.

        That of the finest mesh is the likeliest, but another may have reached the depth more cheaply.
        """
        trials = sorted(self._unproved, key=lambda each: (-len(each.place.mesh), each.factor))
        for trial in [*trials[:1], *sorted(trials[1:], key=lambda each: each.factor)[:1]]:
            if trial.factor * (1 + self.near / (5 if trial is trials[0] else 1)) > self.best.value:
                continue
            self._run(self._guided(trial))
        self._unproved = []

    def _guided(self, trial: SlipTrial) -> SlipTrial:
        """The same slip with less of the hold, which stays firm round its band, until that is gentle."""
        for _ in range(_MOST_BANDS):
            if trial.lift <= _GENTLE or trial.factor > self.best.value * (1 + self.near):
                break
            self._unproved, banded = [], trial.place.along(trial.mechanism, trial.share)
            start = min(trial.factor + _HOPEFUL * (trial.held_factor - trial.factor), self.best.value)
            self._ease(banded, 1 / _LEAP, start, _LEAP, 0.0)
            if not self._unproved:
                break
            trial = min(self._unproved, key=lambda each: each.factor)
        return trial

    def _run(self, deep: SlipTrial) -> None:
        """Try just over a trial's factor. With the rest still, no other slip can take over there."""
        place = replace(deep.place, area=self._ground_of(deep.mechanism, 1) & deep.place.area, proving=True)
        share, factor, before = deep.share, deep.factor, self.best
        for count in range(1, _MOST_RUNS + 1):
            # Each try goes further over, from a tenth of the resolution to more than all of it.
            factor *= 1 + count**2 * self.near / 10
            if self.best is not before or factor > before.value:
                return
            if not (trial := self._try(place, share, factor)):
                return
            share, factor = (share, trial.factor) if trial.deep else (share * _STEP ** (count / 2), factor)

    def _try(self, place: Neighbourhood, share: float, factor: float) -> SlipTrial | None:
        """Solve once, with a share of the loose holds. A deep slip that runs as given becomes the best."""
        if self.job.remaining <= 0:
            return None
        factor = float(max(factor, SMALLEST_FACTOR))
        plan = self.job.plan(10 * self.near, timed=True)
        deepening = Deepening(place.added(share) / factor, place.deepest, factor < self.best.value)
        attempt = falling(place.patch.body.reduced(factor), plan, deepening)
        proved = attempt.claims[FALLS].mechanism if attempt.claims else None
        if not (attempt.solved and (mechanism := proved or attempt.mechanism())):
            return None
        extent = extent_of(self.job.layout, mechanism)
        deep = extent is None or extent.depth >= self.depth
        if deep and proved:
            whole, ground = place.patch.in_whole(proved), place.patch.whole.reduced(factor)
            if falls(ground, whole) and is_deep(self.job.layout, whole, self.depth):
                self.best = Evidence(factor, mechanism=whole)
        further = [attempt.estimate, further_factor(*attempt.solved[1:])]
        given, held = np.clip(further, 1 / MOST_STEP, MOST_STEP).tolist()
        lift = held / given
        # Near its own factor, the mechanism changes against each step, the more so the firmer it is held.
        given = 1 + (given - 1) / lift if place.proving else given
        trial = SlipTrial(
            place, float(share), mechanism, extent, deep, factor * given, lift, float(share) * held
        )
        self._unproved += [trial] * deep
        return trial


def _alike(one: Extent, other: Extent) -> bool:
    """Whether two extents are those of the same slip, on different meshes."""
    moved = np.abs(np.subtract(one.box, other.box)).max() / (other.box[2] - other.box[0] + other.depth)
    return bool(moved < _SAME / 2 and abs(one.depth - other.depth) < _SAME * other.depth)
