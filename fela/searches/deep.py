"""The deep slips of the ground as given that a hold hides.

The firmer a hold, the deeper its slip, and the higher that slip's factor. So each hold is eased until its
slip is only just deep. The mechanism is sought on the held ground, but only cohesion differs, so it obeys
the flow rule of the ground as given. If it runs there too, the trial factor is an upper bound.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from fela.arrays import Array
from fela.body.fields import Evidence, Mechanism
from fela.body.patch import Patch
from fela.check.bounds import falls
from fela.check.claims import SMALLEST_FACTOR
from fela.check.mechanisms import Balance
from fela.claims.extent import Extent, extent_of, is_deep, least_depth, moving
from fela.geometry.layout import Hold
from fela.geometry.mesh import Mesh
from fela.mesh.subdivide import bisect
from fela.refinement.job import Job
from fela.searches.margin import Lure, falling, further_factor

# The first steps in a hold's strength: on a first mesh, and on a finer one, where it is nearly known.
_LEAP, _STEP = 3.0, 1.2
# A hold with under this share of its cohesion makes no difference.
_SLIGHT = 0.02
# No first mesh has overstated a slip by as much as this, so a place that seems that much safer is left.
_COARSE = 0.15
_MOST_TRIALS, _MOST_MESHES, _MOST_PARTS = 8, 4, 3
# Each finer mesh splits the triangles that hold this share of the straining.
_SPLIT = 0.9
# In least depths: a slip that is far deeper than need be, and a stretch of surface too short for a deep one.
_FAR, _SHORT = 1.4, 3
# Another mesh changes a slip's depth by less than this share.
_SAME = 0.2


@dataclass(frozen=True)
class Trial:
    """A mechanism with a `share` of the hold's cohesion. It runs on the ground as given at about `factor`.

    The holds raise that by a ratio of `lift`. At that higher factor, the same slip takes the share `needed`.
    """

    share: float
    mechanism: Mechanism
    extent: Extent | None
    deep: bool
    factor: float
    lift: float
    needed: float

    @property
    def held(self) -> float:
        return self.factor * self.lift


@dataclass(eq=False)
class Place:
    """The ground in an `area`, with the rest still. The holds are eased where they are `loose`.

    A mechanism is drawn down as far as the `deepest`.
    """

    job: Job
    mesh: Mesh
    area: Any
    holds: tuple[Hold, ...]
    loose: Any
    deepest: float = np.inf

    @cached_property
    def patch(self) -> Patch:
        return Patch.of(
            self.job.body(self.mesh), shapely.intersects(self.area, shapely.polygons(self.mesh.corners))
        )

    def added(self, share: float) -> Array:
        """[element of the patch]: the holds' cohesion."""
        centres, found = self.patch.body.mesh.centres, np.zeros(len(self.patch.body.mesh))
        for hold in self.holds:
            found = np.maximum(found, hold.cohesion * shapely.contains_xy(hold.area, centres))
        return found * np.where(shapely.contains_xy(self.loose, centres), share, 1)

    def refined(self, mechanisms: list[Mechanism]) -> "Place":
        """With more triangles where these mechanisms of the patch strain."""
        mine, chosen = np.flatnonzero(self.patch.chosen), np.zeros(len(self.mesh), dtype=bool)
        for mechanism in mechanisms:
            strain = np.zeros(len(mine))
            for zone in Balance(self.patch.body, mechanism).zones:
                strain += np.bincount(zone.elements, zone.straining.sum(axis=1), len(mine))
            order = np.argsort(-strain)
            chosen[mine[order[: 1 + np.searchsorted(strain[order].cumsum(), _SPLIT * strain.sum())]]] = True
        centres = np.array([corner.point for corner in self.job.corners]).reshape(-1, 2)
        return replace(self, mesh=bisect(self.mesh, chosen, centres))


class DeepSlips:
    """`best` is the lowest deep slip that is proved for the ground of `job`, which has no holds."""

    def __init__(self, job: Job, best: Evidence) -> None:
        self.job, self.best, self.depth = job, best, least_depth(job.problem, job.layout)
        # A closer look than this would be lost in the gap, or take too long.
        self.near = float(np.clip(job.problem.analysis.gap / 2, 0.003, 0.01))
        self._resolved: list[Extent] = []

    def within(self, mechanism: Mechanism, holds: tuple[Hold, ...]) -> dict[Hold, float]:
        """Search where a mechanism of the held ground moves, since it may cross holds or go round them.

        Gives those holds, with a share of them that would hardly raise its factor.
        """
        area = self._ground_of(mechanism, 2)
        self._resolved += filter(None, [extent_of(self.job.layout, mechanism)])
        if not (near := [hold for hold in holds if hold.area.intersects(area)]):
            return {}
        place = Place(self.job, mechanism.mesh, area, holds, shapely.union_all([it.area for it in near]))
        deep = None
        for share in _LEAP ** -np.arange(1, 4):
            trial = self._try(place, share, deep.factor if deep else self.best.value)
            if not (trial and trial.deep) or (deep := trial).lift < 1 + self.near / 2:
                break
        if deep is None:
            return dict.fromkeys(near, 0.0)
        self._resolved += filter(None, [deep.extent])
        self._prove(place, deep)
        return dict.fromkeys(near, deep.share * self.near / 2 / max(deep.lift - 1, 1e-9))

    def around(self, hold: Hold, holds: tuple[Hold, ...], mesh: Mesh) -> Trial | None:
        """Search round one of the holds. Gives the trial with the least of it that keeps all its slips deep.

        What needs the most may be one small part, such as a load's edge. That is then left firm, and the
        rest eased further.
        """
        surface = self.job.layout.surface
        _, bottom, _, top = (hold.area & surface).bounds
        # A slip would dodge under a thin skin, and so pass over the depths that are sought.
        thick = Hold(hold.area.buffer(self.depth), hold.cohesion)
        area = thick.area.buffer(self.depth + np.nan_to_num(top - bottom))
        place, share, found = Place(self.job, mesh, area, (*holds, thick), thick.area, self.depth), 1.0, []
        for _ in range(_MOST_PARTS):
            shallow, deep = self._search(place, share / _LEAP)
            found.append(deep)
            if shallow is None:
                break
            firm = self._ground_of(shallow.mechanism, 1)
            place, share = replace(place, loose=place.loose - firm), shallow.share
            if (place.loose & hold.area & surface).length < _SHORT * self.depth:
                break
        return found[0]

    def _ground_of(self, mechanism: Mechanism, depths: float) -> Any:
        """What moves, and so many least depths round it."""
        points, moves = moving(mechanism)
        return shapely.multipoints(points[moves]).convex_hull.buffer(depths * self.depth)

    def _search(self, place: Place, share: float) -> tuple[Trial | None, Trial | None]:
        """Refine for as long as the place's slip might be the lowest. Gives the last two of `_ease`."""
        (shallow, deep), gain = self._ease(place, share, _LEAP), _COARSE
        for _ in range(_MOST_MESHES * self.job.problem.analysis.refine):
            if not deep:
                break
            trials = [each for each in (shallow, deep) if each and self._promises(each, gain)]
            if not trials:
                break
            finer = place.refined([each.mechanism for each in trials])
            blocking, deeper = self._ease(finer, deep.share, _STEP)
            if not deeper:
                break
            # A finer mesh narrows a slip's shear band, and so it may have to go deeper.
            if deeper.factor > deep.factor:
                self._prove(place, deep)
            # What is left to gain is about what was just gained, unless that was small by chance.
            gain = max(1.5 * (deep.factor / deeper.factor - 1), gain / 5)
            place, shallow, deep = finer, blocking or shallow, deeper
        if deep:
            self._prove(place, deep)
        return shallow, deep

    def _promises(self, trial: Trial, gain: float) -> bool:
        """Whether a new slip might be the lowest deep one, with this `gain` from a finer mesh.

        A local one may only need room to go deeper. Its factor then grows about as its depth, at the most.
        """
        if trial.extent is None or any(_alike(trial.extent, each) for each in self._resolved):
            return False
        reached = min(trial.extent.depth / self.depth, 1)
        return reached > 1 / _FAR and trial.factor * (1 + self.near) < reached * self.best.value * (1 + gain)

    def _ease(self, place: Place, share: float, step: float) -> tuple[Trial | None, Trial | None]:
        """Close in on the share at which the slip turns deep. Gives the nearest trials on each side."""
        shallow = deep = None
        for _ in range(_MOST_TRIALS):
            if not (trial := self._try(place, share, deep.factor if deep else self.best.value)):
                break
            shallow, deep = (shallow, trial) if trial.deep else (trial, deep)
            if shallow and deep:
                share = float(np.sqrt(shallow.share * deep.share))
                # A slip that is far deeper won't shrink to the least depth: another takes over from it.
                leaps = deep.extent and deep.extent.depth > _FAR * self.depth
                if deep.factor < shallow.factor * (1 + self.near) or deep.share < shallow.share * (
                    _STEP if leaps else 1 + 4 * self.near
                ):
                    break
            elif not _SLIGHT < share < _LEAP:
                break
            else:
                share, step = share * step if shallow else share / step, min(step * step, _LEAP)
            # Any deeper slip has a higher factor still.
            if shallow and shallow.factor > self.best.value * (1 + _COARSE):
                break
        return shallow, deep

    def _prove(self, place: Place, deep: Trial) -> None:
        """A trial's factor is only an estimate, until a mechanism runs at it."""
        share, factor, before = deep.share, deep.factor, self.best
        for count in range(1, 5):
            attempt = factor * (1 + count**2 * self.near / 10)
            if self.best is not before or attempt * (1 + self.near / 10) > before.value:
                return
            if not (trial := self._try(place, share, attempt)):
                return
            share, factor = (
                (share, trial.factor) if trial.deep else (share * (1 + 3 * count * self.near), factor)
            )

    def _try(self, place: Place, share: float, factor: float) -> Trial | None:
        if self.job.remaining <= 0:
            return None
        factor = float(np.clip(factor, SMALLEST_FACTOR, self.best.value))
        plan = self.job.plan(10 * self.near, timed=True)
        attempt = falling(
            place.patch.body.reduced(factor), plan, Lure(place.added(share) / factor, place.deepest)
        )
        proved = attempt.claims["falls"].mechanism if attempt.claims else None
        if not (attempt.solved and (mechanism := proved or attempt.mechanism())):
            return None
        extent = extent_of(self.job.layout, mechanism)
        deep = extent is None or extent.depth >= self.depth
        if deep and proved and factor < self.best.value:
            whole = place.patch.in_whole(proved)
            if falls(place.patch.whole.reduced(factor), whole) and is_deep(
                self.job.layout, whole, self.depth
            ):
                self.best = Evidence(factor, mechanism=whole)
        given, held = np.clip([attempt.estimate, further_factor(*attempt.solved[1:])], 0.1, 10).tolist()
        return Trial(float(share), mechanism, extent, deep, factor * given, held / given, float(share) * held)


def _alike(one: Extent, other: Extent) -> bool:
    """Whether they are the same slip, on different meshes."""
    moved = np.abs(np.subtract(one.box, other.box)).max() / (other.box[2] - other.box[0] + other.depth)
    return bool(moved < _SAME / 2 and abs(one.depth - other.depth) < _SAME * other.depth)
