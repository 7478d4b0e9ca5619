"""The deep slips of the ground as given that a hold hides.

The firmer a hold, the deeper its slip, and the higher that slip's factor. So each hold is eased until its
slip is only just deep. The mechanism is sought on the held ground, but only cohesion differs, so it obeys
the flow rule of the ground as given. If it runs there too, the trial factor is an upper bound.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from fela.analysis.refinement.job import Job
from fela.analysis.searches.factor import MOST_STEP
from fela.analysis.searches.holding import is_redrawn
from fela.analysis.searches.neighbourhood import GENTLE, Neighbourhood, SlipTrial, ground_of
from fela.analysis.searches.spare_strength import Deepening, falling, further_factor
from fela.base.process.partner import both
from fela.domain.body.body import Body
from fela.domain.body.evidence import Evidence, Mechanism
from fela.domain.geometry.layout import Hold
from fela.domain.mesh import Mesh
from fela.proof.check.bounds import falls
from fela.proof.claims import FALLS, SMALLEST_FACTOR
from fela.proof.quantities.extent import Extent, extent_of, is_deep, least_depth

# The first steps in a hold's strength: on a first mesh, and on a finer one, where it is nearly known.
_LEAP, _STEP = 3.0, 1.2
# A hold with under this share of its cohesion makes no difference.
_SLIGHT = 0.02
# No first mesh has overstated a slip by as much as this, so a place that seems that much safer is left.
_COARSE = 0.15
# Only an upper bound is sought, so the effort is capped: the trials on one mesh, the meshes of one place, the
# parts of one hold that are eased in turn, the bands that guide one slip, and the tries to make it run.
_MOST_TRIALS, _MOST_MESHES, _MOST_PARTS, _MOST_BANDS, _MOST_RUNS = 8, 5, 3, 3, 4
# So few triangles solve in a moment, and may hide a weaker slip even if the last splitting gained nothing.
_FEW = 250
# Factors are resolved to half the gap, within these. Any closer would take too long, and any rougher mislead.
_RESOLUTIONS = 0.003, 0.01
# In least depths: a slip that is far deeper than need be, and a stretch of surface too short for a deep one.
_FAR, _SHORT = 1.4, 3
# Under a hold that lifts a factor by over this ratio, a finer mesh shows its gain only on a guided slip.
_HARSH = 1.5
# The ground that may move reaches the first number of least depths beyond a slip that is known. For a proof
# it is the second, since ground that stands still is slow to make exact.
_ROOM, _TIGHT = 1.5, 0.3
# A slip that then falls short of the least depth by this share lacks room, and not a firmer hold.
_CRAMPED = 0.05
# A first look has misled the search of the other holds if no slip is proved within this share of it.
_MISLED = 0.015

# The nearest trials on each side of the least depth: the shallow one, and the deep one.
_Sides = tuple[SlipTrial | None, SlipTrial | None]


class _Site(NamedTuple):
    """A hold, the `face` of the ground in it, and the `place` in which it is eased."""

    hold: Hold
    face: Any
    place: Neighbourhood

    @classmethod
    def of(cls, hold: Hold, holds: tuple[Hold, ...], body: Body, surface: Any, depth: float) -> "_Site":
        _, bottom, _, top = (face := hold.area & surface).bounds
        area = hold.area.buffer(2 * depth + np.nan_to_num(top - bottom))
        # A slip would dodge under a thin skin or round a short one, and pass over the depths that are sought.
        skin = Hold(hold.area | (surface & area).buffer(2 * depth), hold.cohesion)
        others = tuple(each for each in holds if each is not hold)
        return cls(hold, face, Neighbourhood(body, area, others, (skin,), depth))


class DeepSlipSearch:
    """The search for the lowest deep slip of the ground of `job`, which has no holds. `best` is proved.

    Only slips under the `ceiling` are sought.
    """

    def __init__(self, job: Job, best: Evidence, ceiling: float = np.inf) -> None:
        # It tells nothing, and so can be sent to the other process.
        self.job = replace(job, on_round=None, on_step=None)
        self.best, self._ceiling, self.depth = best, ceiling, least_depth(job.problem, job.layout)
        # Two factors that are within this share of each other are as good as one.
        self.near = float(np.clip(job.problem.analysis.gap / 2, *_RESOLUTIONS))
        # The slips that need no more refining, and the deep trials whose factors are still only estimates.
        self._resolved: list[Extent] = []
        self._unproved: list[SlipTrial] = []
        # Each hold that has been searched round, and what was found.
        self._searched: dict[Hold, SlipTrial | None] = {}
        self._built: Body | None = None

    def around(self, holds: tuple[Hold, ...], mesh: Mesh, overall: Mechanism) -> dict[Hold, SlipTrial]:
        """Search round each hold that is new, from a coarse mesh. Gives their just-deep slips.

        The `overall` mechanism is left to `within`.
        """
        self._resolved += filter(None, [extent_of(self.job.layout, overall)])
        known = {hold: next((it for it in self._searched if is_redrawn(it, hold)), hold) for hold in holds}
        if new := sorted(
            (it for it in holds if known[it] not in self._searched), key=lambda it: -it.cohesion
        ):
            body = self._body(mesh)
            sites = [_Site.of(hold, holds, body, self.job.layout.surface, self.depth) for hold in new]
            self._searched.update(zip(new, self._at_once(*sites), strict=True))
        return {hold: trial for hold in holds if (trial := self._searched[known[hold]])}

    def within(self, overall: Evidence, holds: tuple[Hold, ...], mesh: Mesh) -> dict[Hold, float]:
        """Search where a mechanism of the held ground moves, since it may cross holds or go round them.

        Gives those holds, with a share of them that would hardly raise its factor. The coarse `mesh` shows
        that, and the mechanism's own is solved only if there is something to gain.
        """
        # Holds lift a mechanism that only crosses them by little, so it can't match a slip that is far lower.
        if not overall.mechanism or GENTLE * self._bar < overall.value:
            return {}
        area = ground_of(overall.mechanism).buffer(2 * self.depth)
        if not (near := [hold for hold in holds if hold.area.intersects(area)]):
            return {}
        place, deep, share = Neighbourhood(self._body(mesh), area, (), holds), None, 1 / _LEAP
        while _SLIGHT < share <= 1:
            trial = self._try(place, share, deep.factor if deep else self._bar)
            if trial and not (trial.deep or deep):
                share *= _LEAP
            elif not (trial and trial.deep) or (deep := trial).lift < 1 + self.near / 2 or share == 1:
                break
            else:
                share /= _LEAP
        if deep is None:
            return dict.fromkeys(near, 0.0)
        harmless = deep.share * self.near / 2 / max(deep.lift - 1, 1e-9)
        if harmless < 1 or self._promises(deep, _COARSE):
            fine = replace(place, body=self._body(overall.mesh))
            for share in deep.share, min(deep.share * _LEAP, 1):
                trial = self._try(fine, share, min(deep.factor, self._bar))
                if not trial or trial.deep or share == 1:
                    break
        self._prove()
        return dict.fromkeys(near, harmless)

    def _body(self, mesh: Mesh) -> Body:
        """The ground on a mesh, which is mostly the one last asked for."""
        if self._built is None or self._built.mesh is not mesh:
            self._built = self.job.body(mesh)
        return self._built

    def _at_once(self, firmest: _Site, *others: _Site) -> list[SlipTrial | None]:
        """Search round the firmest hold here, and round the others in the other process.

        The weakest slip is likely to be the firmest's, so a first look at that spares refining the others.
        """
        first = self._first_look(firmest.place, 1.0)
        if not others:
            return [self._around(firmest, first)]
        ceiling = min(self._lowest, first[1].likely * (1 + self.near) if first[1] else np.inf)
        aside = DeepSlipSearch(self.job, self.best, ceiling)
        aside._resolved = self._resolved
        (trials, best), trial = both(
            partial(aside._in_turn, others), partial(self._around, firmest, first), self.job.parallel
        )
        self.best = min(self.best, best, key=lambda it: it.value)
        if self.best.value > ceiling * (1 + _MISLED):
            trials, _ = self._in_turn(others)
        return [trial, *trials]

    def _in_turn(self, sites: Sequence[_Site]) -> tuple[list[SlipTrial | None], Evidence]:
        """Search round each of these holds. Gives their trials, and the best slip."""
        return [self._around(site, self._first_look(site.place, 1.0)) for site in sites], self.best

    def _around(self, site: _Site, first: _Sides) -> SlipTrial | None:
        """From a `first` look, find the trial with the least of a hold that keeps all its slips deep.

        What needs the most may be one small part, such as a load's edge. That is then left firm, and the
        rest eased further.
        """
        hold, face, place = site
        shallow, deep = self._search(place, *first)
        for _ in range(_MOST_PARTS - 1):
            if shallow is None:
                break
            part = Hold(shallow.ground.buffer(self.depth), hold.cohesion * shallow.share * _LEAP)
            place, face = replace(place, firm=(*place.firm, part)), face - part.area
            if face.length < _SHORT * self.depth:
                break
            shallow, _ = self._search(place, *self._first_look(place, shallow.share))
        return deep

    def _first_look(self, place: Neighbourhood, share: float) -> _Sides:
        """Ease the place on its coarse mesh, from under this share."""
        return self._ease(place, share / _LEAP, self._bar, _LEAP, _COARSE)

    def _search(self, place: Neighbourhood, shallow: SlipTrial | None, deep: SlipTrial | None) -> _Sides:
        """Refine while the place's slip might be the lowest. Gives the last shallow and deep trials."""
        gain = _COARSE
        for _ in range(_MOST_MESHES * self.job.problem.analysis.refine):
            latest = [it for it in (shallow, deep) if it and it.place.body is place.body]
            promising = [it for it in latest if self._promises(it, gain)]
            if not (deep and promising) or (gain < self.near and len(deep.mechanism.mesh) > _FEW):
                break
            place = self._refined(place.round_about(latest, _ROOM * self.depth), promising)
            blocking, deeper = self._ease(place, deep.share, self._next_factor(deep, deep), _STEP, gain / 2)
            if not deeper:
                break
            # What is left to gain is about what was just gained, unless that was small by chance.
            gain = max(min(1.5 * (deep.factor / deeper.factor - 1), _COARSE), gain / 6)
            shallow, deep = blocking or shallow, deeper
        self._prove()
        return shallow, deep

    @property
    def _bar(self) -> float:
        """The factor that a new slip has to be under."""
        return min(self.best.value, self._ceiling)

    @property
    def _lowest(self) -> float:
        """The lowest factor at which a deep slip has run, though it may not have been made exact yet."""
        return min([self._bar, *(it.tried for it in self._unproved if it.runs)])

    def _promises(self, trial: SlipTrial, gain: float) -> bool:
        """Whether a new slip might be the lowest deep one, with this `gain` from a finer mesh.

        A local one may only need room to go deeper. Its factor then grows about as its depth, at the most.
        """
        if trial.extent is None or any(map(trial.is_like, self._resolved)):
            return False
        reached = min(trial.reach, 1)
        return reached > 1 / _FAR and trial.factor * (1 + self.near) < reached * self._lowest * (1 + gain)

    def _ease(self, place: Neighbourhood, share: float, factor: float, step: float, gain: float) -> _Sides:
        """Close in on the share at which the slip turns deep. Gives the nearest trials on each side."""
        shallow = deep = None
        for _ in range(_MOST_TRIALS):
            if not (trial := self._try(place, share, factor)):
                break
            shallow, deep = (shallow, trial) if trial.deep else (trial, deep)
            # A deeper slip has a higher factor still, and a finer mesh would lower it by the `gain` at most.
            if not trial.deep and trial.factor > max(factor, self._lowest * (1 + gain)):
                break
            factor = self._next_factor(trial, deep)
            if shallow and deep:
                if self._leave_no_room(shallow, deep):
                    break
                place = place.round_about((shallow, deep), _ROOM * self.depth)
                share = self._between(shallow, deep)
            elif not _SLIGHT < share < _LEAP:
                break
            else:
                share, step = share * step if shallow else share / step, min(step * step, _LEAP)
        return shallow, deep

    def _next_factor(self, last: SlipTrial, deep: SlipTrial | None) -> float:
        """The factor to try: the lowest deep slip's, unless that is so low as to distort the mechanism."""
        if last.place.proving:
            return min(last.factor * (1 + self.near / 5), self._bar)
        lowest = min(deep.factor if deep else np.inf, self._lowest)
        return max(lowest, last.held_factor / GENTLE) if last.factor < GENTLE * self._lowest else lowest

    def _between(self, shallow: SlipTrial, deep: SlipTrial) -> float:
        """The share at which the slip should be just deep. If another slip takes over, it is the middle."""
        part = (1 + self.near - shallow.reach) / (deep.reach - shallow.reach) if deep.reach < _FAR else 0.5
        return float(shallow.share * (deep.share / shallow.share) ** np.clip(part, 1 / 3, 2 / 3))

    def _leave_no_room(self, shallow: SlipTrial, deep: SlipTrial) -> bool:
        """Whether two trials leave no room between them for a deep slip that is much lower."""
        # A slip that is far deeper won't shrink to the least depth: another takes over from it.
        close = _STEP if deep.reach > _FAR else 1 + 6 * self.near
        just = deep.reach < 1 + 2 * self.near and not deep.place.proving
        return just or deep.factor < shallow.factor * (1 + self.near) or deep.share < close * shallow.share

    def _prove(self) -> None:
        """Try to prove the two likeliest trials, whose factors are estimates until a mechanism runs at them.

        That of the finest mesh is the likeliest, but another may have reached the depth more cheaply.
        """
        trials = sorted(self._unproved, key=lambda each: (-len(each.place.body.mesh), each.factor))
        if trials and trials[0].factor * (1 + self.near / 5) < self._bar:
            self._run(self._guided(trials[0]))
        other = min(trials[1:], key=lambda each: each.likely, default=None)
        if other and (other.likely * (1 + self.near) < self._bar or other.beats(trials[0], self.near)):
            self._run(self._guided(other))
        # Failing those, a mechanism that ran at the factor tried has only to be made exact.
        ran = min((it for it in self._unproved if it.runs), key=lambda it: it.tried, default=None)
        if ran and ran.tried * (1 + self.near / 2) < self._bar:
            self._try(ran.place, ran.share, ran.tried, claim=True)
        self._unproved = []

    def _guided(self, trial: SlipTrial) -> SlipTrial:
        """The same slip with less of the hold, which stays firm round its band, until that is gentle.

        A finer mesh has a narrower band, which leaves a local slip less room and so needs less of the hold.
        """
        for _ in range(_MOST_BANDS):
            if trial.lift <= GENTLE or trial.factor > self._bar * (1 + self.near):
                break
            known, banded = len(self._unproved), trial.along_band().round_about([trial], _ROOM * self.depth)
            if harsh := trial.lift > _HARSH and self.job.problem.analysis.refine:
                banded = self._refined(banded, [trial])
            self._ease(banded, 1 / _LEAP, min(trial.likely, self._bar), _LEAP, 0.0)
            last, found = trial, self._unproved[known:] + [trial] * trial.place.proving
            trial = min(found, key=lambda each: each.factor, default=trial)
            # Another band would only repeat these trials, unless this one gained or the mesh is to change.
            idle = last.place.proving and trial.factor * (1 + self.near) > last.factor
            if idle or trial is last or (trial.share > 1 / 2 and not harsh):
                break
        return trial

    def _refined(self, place: Neighbourhood, trials: list[SlipTrial]) -> Neighbourhood:
        """The same place, with more triangles where these slips strain."""
        mesh = self.job.mesher.split(place.body.mesh, np.any([each.band for each in trials], axis=0))
        return replace(place, body=self.job.body(mesh))

    def _run(self, deep: SlipTrial) -> None:
        """Try just over a trial's factor. With the rest still, no other slip can take over there."""
        place = replace(deep.place.round_about([deep], _TIGHT * self.depth), proving=True)
        share, factor, before, misses = deep.share, deep.factor, self.best, 0
        for count in range(1, _MOST_RUNS + 1):
            # After each miss it goes further over, from a tenth of the resolution to more than all of it.
            aim = factor * (1 + (1 + misses) ** 2 * self.near / 10)
            if self.best is not before or aim > self._bar:
                return
            if not (trial := self._try(place, share, aim, claim=True)):
                return
            if trial.deep:
                factor, misses = max(trial.factor, aim), misses + 1
            elif count == 1 and trial.reach < 1 - _CRAMPED:
                place = replace(deep.place, proving=True)
            else:
                share *= _STEP ** (count / 2)

    def _try(
        self, place: Neighbourhood, share: float, factor: float, claim: bool = False
    ) -> SlipTrial | None:
        """Solve once, with a share of the loose holds.

        To `claim` a deep slip, its mechanism is made exact, which costs several solves. If that runs on the
        ground as given, it becomes the best.
        """
        if self.job.remaining <= 0:
            return None
        factor = float(max(factor, SMALLEST_FACTOR))
        plan = self.job.plan(10 * self.near, timed=True)
        deepening = Deepening(place.added(share) / factor, place.deepest, claim)
        attempt = falling(place.patch.body.reduced(factor), plan, deepening)
        proved = attempt.claims[FALLS].mechanism if attempt.claims else None
        if not (attempt.solved and (mechanism := proved or attempt.mechanism())):
            return None
        extent = extent_of(self.job.layout, mechanism)
        reach = extent.depth / self.depth if extent else np.inf
        if reach >= 1 and proved:
            whole, ground = place.patch.in_whole(proved), place.body.reduced(factor)
            if falls(ground, whole) and is_deep(self.job.layout, whole, self.depth):
                self.best = Evidence(factor, mechanism=whole)
        further = [attempt.estimate, further_factor(*attempt.solved[1:])]
        given, held = np.clip(further, 1 / MOST_STEP, MOST_STEP).tolist()
        lift = held / given
        # Near its own factor, the mechanism changes against each step, the more so the firmer it is held.
        given = 1 + (given - 1) / lift if place.proving else given
        trial = SlipTrial(
            place, float(share), factor, mechanism, extent, reach, factor * given, lift, float(share) * held
        )
        self._unproved += [trial] * trial.deep
        return trial
