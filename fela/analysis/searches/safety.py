"""The factor of safety of a plane section, which may have local slips.

A slip is local if it is shallower than the least depth. A bare slip is the local one that cohesionless ground
has at its very surface, whose factor is known in closed form before any mesh shows it.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from fela.analysis.refinement.job import Job, Plan
from fela.analysis.refinement.remeshing import Guide
from fela.analysis.searches import flaws
from fela.analysis.searches.bracketing import FactorSearch
from fela.analysis.searches.factor import prove_factor
from fela.analysis.searches.holding import moves_any
from fela.analysis.searches.spare_strength import falling
from fela.base.arrays import Array, norm
from fela.domain.body.body import Body
from fela.domain.body.patch import Patch
from fela.domain.mesh import Mesh
from fela.domain.meshing.mesher import ErrorEstimate
from fela.problem.definition import TOKEN_COHESION
from fela.proof.check.bare_slips import BareSlips, bare_slips
from fela.proof.claims import LOWER, SMALLEST_FACTOR, UPPER, Claims
from fela.proof.numbers import relative_gap
from fela.proof.quantities.extent import is_deep, least_depth

# No first mesh has overstated a deep slip by as much as the first, and a lower bound that is within the
# second of a bare slip leaves no room for a weaker one.
_CLEARLY, _NEARLY = 0.75, 0.03
# From a first mesh under the first to one under the second, narrowing a local slip's bracket takes seconds.
_SMALL, _CHEAP = 500, 1000
# A lower bound that hasn't reached a bare slip in so many rounds is held back by something else.
_FEW = 4
# So many triangles take in a fan and its surroundings, and are solved in a moment. Any factor there will do,
# so its margin is wide.
_PATCH, _PATCH_MARGIN = 120, 0.01
# A coarse mesh's upper bound is a little high, by about this ratio.
_OVERSTATED = 0.95

# A flaw in the skin takes in up to so many triangles. More are a slip, which refinement follows better.
_FLAW = 30
# From the first times the gap asked for, mending can close it. It aims at the second share of that gap.
_REACH, _CLOSING = 4, 0.85
# Mending that would multiply the triangles by more than this is chasing a factor that the ground hasn't got.
_MOST_MENDING = 3


class SafetySearch(FactorSearch):
    """The search for the factor of safety of one layout. It stops at a local slip.

    For the ground as given, it first goes on for as long as that is cheap. A lower bound under the `floor` is
    taken for the sign of a local slip that the mesh doesn't show yet.
    """

    def __init__(self, job: Job, guess: float = 1.0, floor: float = 0.0) -> None:
        super().__init__(job, guess)
        self.least_depth = least_depth(job.problem, job.layout)
        # Whether the upper bound's mechanism is shallower than that.
        self.shallow = False
        self._floor = floor

    def mended(self, body: Body, plan: Plan) -> Body:
        analysis, expected = self.job.problem.analysis, self._limits[1]
        # A first mesh that has a weak bare slip is only there to show it.
        if not analysis.refine or (not self.history and self._weakest_bare < _CLEARLY * expected):
            return body
        # The lower bound needn't come nearer to either than the gap.
        factor = min(expected, self._weakest_bare) * (1 - analysis.gap / 2)
        return self._mended(body, flaws.skin(body), factor, plan, _FLAW)

    def nested_mesh(self, guide: Guide) -> Mesh | None:
        """A mesh whose lower bound fell back is mended, if that may close the gap, and not made afresh.

        It has rival slips, and a new mesh would follow the last of them and neglect the others.
        """
        wanted, (lower, upper), mesh = self.job.problem.analysis.gap, self.bounds, self.guide.mesh
        if lower and upper and self._limits[0] < lower and self.gap < _REACH * wanted:
            factor = min(upper, self._weakest_bare) * (1 - _CLOSING * wanted)
            plan = self.job.plan(self.gap, timed=True, mesher=self.mesher)
            everywhere = np.ones(len(mesh), dtype=bool)
            if len(finer := self._mended(self._body_on(mesh), everywhere, factor, plan).mesh) > len(mesh):
                return finer
        return super().nested_mesh(guide)

    def _mended(self, body: Body, suspect: Array, factor: float, plan: Plan, largest: int = 0) -> Body:
        """Split the flaws in the suspect ground as far as there is room, and leave any over the `largest`."""
        most = min(self.job.most_elements, _MOST_MENDING * len(body.mesh))

        def split(mesh: Mesh, flawed: Array) -> Body | None:
            finer = self.mesher.starred(mesh, flaws.in_small_groups(mesh, flawed, largest or len(mesh)))
            return self._body_on(finer) if len(mesh) < len(finer) <= most else None

        return flaws.mended(body, suspect, max(factor, SMALLEST_FACTOR), plan, split, self.job.parallel)

    def advance(self, body: Body, plan: Plan) -> ErrorEstimate | None:
        first = not self.history and self.job.problem.analysis.refine
        if first and (len(body.mesh) >= _SMALL or self.flows) and self._is_local_at_a_glance(body, plan):
            return None
        return super().advance(body, plan)

    def _first_guesses(self, low: float, high: float) -> tuple[float, float]:
        return float(np.clip(self._weakest_bare, SMALLEST_FACTOR, low)), high

    def _is_local_at_a_glance(self, body: Body, plan: Plan) -> bool:
        """Whether the ground round the weakest bare slip falls alone, which spares solving all the rest."""
        # The slip at a load's edge is too small for a first mesh to show, so it comes last.
        factors = np.where(self.bare.load > 0, 0.99 * _CLEARLY, self.bare.factors)
        if not self.least_depth or body.structures or body.weak or factors.min(initial=1) >= _CLEARLY:
            return False
        distances = norm(body.mesh.centres - self.bare.ends[factors.argmin()].mean(axis=0))
        patch = Patch(body, distances <= np.sort(distances)[_PATCH])
        attempt = prove_factor(
            falling, UPPER, patch.body, replace(plan, slipping=None), _CLEARLY, _PATCH_MARGIN
        )
        if (found := attempt.claims.get(UPPER)) and found.mechanism and found.value < 1:
            self.keep({UPPER: replace(found, mechanism=patch.in_whole(found.mechanism))})
        return self.local

    def keep(self, claims: Claims) -> None:
        super().keep(claims)
        if self.least_depth and UPPER in claims and (mechanism := self.claims[UPPER].mechanism):
            self.shallow = not is_deep(self.job.layout, mechanism, self.least_depth)

    def after_holding(self, job: Job, guess: float) -> "SafetySearch":
        """The search on ground with more held. A first look at a deep slip isn't taken twice."""
        if len(self.history) != 1 or self.shallow or (self.value(LOWER) or 0) <= _CLEARLY * guess:
            return SafetySearch(job, guess)
        mesher = job.mesher.after(*self.guide)
        search = SafetySearch(job.starting_from(self.next_mesh(job, mesher, self.guide), mesher))
        search.history, search._limits = self.history[:], self._limits
        return search

    @property
    def expected(self) -> float:
        """A guess at the factor once the local slips are held."""
        return _OVERSTATED * (self.value(UPPER) or 1.0)

    @property
    def local(self) -> bool:
        return self.shallow or self._bare_slip_governs or (self.value(LOWER) or 0) < self._floor

    @property
    def abandoned(self) -> bool:
        if self.job.goal and self.job.goal.as_given and not self.job.layout.holds:
            # Its verdict hangs on the local slip, unless a bare one is sure to fall.
            return (
                self.local
                and bare_slips(self.job.first_body).factors.min(initial=np.inf) < self.job.goal.needed
            )
        cheap = self.history[0].elements < _SMALL and self.history[-1].elements < _CHEAP
        # A bare slip will give the upper bound, so a lower one that is nearly there is worth a round or two.
        short = relative_gap(self.value(LOWER), bare_slips(self.job.first_body).factors.min(initial=np.inf))
        nearly = self.job.problem.analysis.gap < short < 2 * _NEARLY and len(self.history) < _FEW
        return self.local and not ((cheap or nearly) and LOWER in self.claims and not self.job.layout.holds)

    @cached_property
    def bare(self) -> BareSlips:
        """The bare slips of its ground, counting that which has only a token cohesion."""
        return bare_slips(self.job.first_body, TOKEN_COHESION)

    @property
    def flows(self) -> bool:
        """Whether a face has no strength at all. It then slips at any depth, and there is nothing to hold."""
        return bool(self.job.problem.fluids and (self.bare.resisting + self.bare.load == 0).any())

    @property
    def _weakest_bare(self) -> float:
        return self.bare.factors.min(initial=np.inf)

    @property
    def _bare_slip_governs(self) -> bool:
        """Whether a bare slip is clearly the weakest thing, though the mesh may not show it yet."""
        least, (lower, upper) = self._weakest_bare, self.bounds
        if not self.least_depth or upper is None:
            return False
        if least > upper * (1 - self.job.problem.analysis.gap):
            return not self.job.layout.holds and self._mechanism_is_bare(upper)
        # Once some are held, one more is better held now than after the rounds that would show it.
        weaker = 1 - _NEARLY if self.job.layout.holds else _CLEARLY
        return bool(least < weaker * upper or (lower or 0) > (1 - _NEARLY) * least)

    def _mechanism_is_bare(self, upper: float) -> bool:
        """Whether the mechanism is a bare slip, and only as thick as the mesh makes it."""
        faces, mechanism = self.bare.ends[self.bare.factors <= upper], self.claims[UPPER].mechanism
        return bool(len(faces) and mechanism and moves_any(mechanism, faces, self.least_depth))
