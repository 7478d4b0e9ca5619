"""Going on past a local slip: hold it, search again, and repeat until the mechanism isn't local."""

from dataclasses import replace

import numpy as np

from fela.analysis.refinement.job import Job
from fela.analysis.searches.deep import DeepSlipSearch
from fela.analysis.searches.easing import eased, governing, likely_factor
from fela.analysis.searches.holding import merged, moves_any, on_bare_slips, on_mechanism
from fela.analysis.searches.safety import SafetySearch
from fela.analysis.warnings.searching import DEEP_SLIPS_CUT_SHORT, deep_slips_failed, not_held, still_unheld
from fela.base.errors import FelaError
from fela.domain.body.body import Body
from fela.domain.body.evidence import Evidence, Mechanism
from fela.domain.geometry.layout import Hold, Layout, lay_out
from fela.proof.check.bare_slips import bare_slips
from fela.proof.claims import BARE, LOWER, SMALLEST_FACTOR, UPPER
from fela.proof.proof import Proof

# Each search holds every slip that it has seen, so few sections need half of these.
_MOST_SEARCHES = 10
# A bare slip over this share of the factor expected may not govern, since that is only a guess. It is left.
_MAY_STAND = 0.95
# One within this ratio of the weakest slip would take over as soon as that was held, so both are held.
_AS_WEAK = 1.02
# With more than this share of the ground held, the overall factor would be that of the holds.
_MOST_HELD = 0.5
# A bracket that is wider than this doesn't show whether a hold's own slip would govern.
_TELLING = 0.25


class OverallSearch(SafetySearch):
    """The search for the factor of safety of the ground as given, which then goes on past its local slips.

    Its own claims are about the ground as given. The overall factor comes from searches of held ground.
    """

    def __init__(self, job: Job) -> None:
        super().__init__(job)
        self._held: list[SafetySearch] = []
        # The job of each held layout, with its coarse first mesh.
        self._jobs: dict[Layout, Job] = {}
        # The slips that were held, and in the end the lowest deep one.
        self._slips: list[Evidence] = []
        self._deep: DeepSlipSearch | None = None
        # The last layout whose holds have been eased, or have failed to be.
        self._easing: Layout | None = None

    @property
    def proof(self) -> Proof:
        best = self._best_held
        return replace(super().proof, held=best.proof, slips=tuple(self._slips)) if best else super().proof

    @property
    def _best_held(self) -> SafetySearch | None:
        """The last search of held ground that proved anything."""
        return next((search for search in self._held[::-1] if search.claims), None)

    @property
    def will_hold(self) -> bool:
        goal = self.job.goal if self.stopped == "decided" else None
        # Ground that is proved to stand as given needs no holds.
        return self.local and not (goal and (goal.as_given or (self.bounds[0] or 0) >= goal.needed))

    def finish(self) -> None:
        if not self.will_hold:
            return
        try:
            if not (self.flows or self._hold_local_slips()) and (best := self._best_held):
                self._look_under(self._jobs[best.job.layout], best, early=False)
        finally:
            if self._best_held and self.job.remaining <= 0:
                self.job.warn(DEEP_SLIPS_CUT_SHORT)
            # Even after Ctrl-C, what has been found bounds the ground as given.
            self._conclude()

    def _hold_local_slips(self) -> bool:
        """Search held ground until its slip isn't local. Says whether an eased search has cut that short."""
        job = self.job
        search: SafetySearch = self
        try:
            while (
                search.local
                and not (search is not self and search.decided)
                and job.remaining > 0
                and len(self._held) < _MOST_SEARCHES
            ):
                # Whatever can't stand at all is held from the start.
                factor = max(search.expected, 1.0)
                holds = self._holds_after(search, factor)
                layout = lay_out(job.problem, job.source, holds, job.layout.heads, box=job.layout.box)
                held = job.aside("Local slips held", layout)
                self._jobs[held.layout] = held
                held.tell("meshing")
                if search is not self and self._eases_early(held, search):
                    return True
                self._held.append(search := search.after_holding(held, factor))
                if any(self._eases_early(held, search) for _ in search.rounds()):
                    return True
        except FelaError as failure:
            job.warn(not_held(failure))
        finally:
            if (self._best_held or self).local and (job.remaining <= 0 or len(self._held) == _MOST_SEARCHES):
                job.warn(still_unheld(out_of_time=job.remaining <= 0))
        return False

    def _holds_after(self, search: SafetySearch, factor: float) -> tuple[Hold, ...]:
        """A search's holds, with one on each bare slip that is weak enough, or else on its mechanism."""
        layout, depth, before = self.job.layout, search.least_depth, search.job.layout.holds
        slip, limit = search.claims[UPPER], _factor_to_hold(search, factor)
        holds = [*before, *on_bare_slips(layout, self.bare, self.bare.factors < limit, depth, factor)]
        if search.shallow and slip.mechanism:
            self._slips.append(slip)
            if not moves_any(slip.mechanism, search.bare.ends[search.bare.factors < limit], depth):
                body, rough = search.job.body(slip.mesh), len(self._slips) > 1
                holds += on_mechanism(body, slip.mechanism, before, depth, factor, rough)
        found = merged(holds, layout, depth)
        if sum((hold.area & layout.whole).area for hold in found) > _MOST_HELD * layout.whole.area:
            raise FelaError("It would take most of the ground: lower analysis.min_depth.")
        return found

    def _lowest_deep(self) -> Evidence | None:
        """The lowest deep slip so far. A mechanism that runs on held ground runs on the ground as given."""
        found = [it.claims[UPPER] for it in (self, *self._held) if UPPER in it.claims and not it.shallow]
        return min(found + ([self._deep.best] if self._deep else []), key=lambda it: it.value, default=None)

    def _eases_early(self, held: Job, seen: SafetySearch) -> bool:
        """Whether an open bracket on a deep slip leads to eased holds, so that it needn't be closed."""
        telling = not seen.shallow and seen.gap < _TELLING and self._easing is not held.layout
        return telling and self._look_under(held, seen, early=True)

    def _look_under(self, held: Job, firm: SafetySearch, early: bool) -> bool:
        """Find the deep slips that a job's holds hide, and say whether any that raise its factor were eased.

        This is `early` if the `firm` search will go on unless they are.
        """
        job, holds, lowest = self.job, held.layout.holds, self._lowest_deep()
        if not (lowest and (slip := firm.claims.get(UPPER)) and slip.mechanism):
            return False
        job.tell("looking for deep slips at the held places", *self.shown_bounds)
        self._deep = deep = self._deep or DeepSlipSearch(
            job.starting_from(job.first_mesh, self.mesher), lowest
        )
        deep.best, search = lowest, None
        try:
            trials = deep.around(holds, held.first_mesh, slip.mechanism)
            if early and not governing(firm, trials):
                return False
            harmless = deep.within(slip, holds, held.first_mesh)
            # What failed early may still do better than a firm search that didn't close.
            worthwhile = self._easing is not held.layout or firm.stopped != "gap"
            if worthwhile and deep.best.value < (likely_factor(firm) if early else firm.value(LOWER) or 0):
                self._easing, search = held.layout, eased(held, self, firm, trials, harmless, deep.best.value)
                self._held += filter(None, [search])
        except FelaError as failure:
            job.warn(deep_slips_failed(failure))
        return search is not None

    def _conclude(self) -> None:
        """Lower the upper bound to that of any slip found since, each being one of the ground as given."""
        best, before = self._best_held, self.bounds
        if best and (deep := self._lowest_deep()):
            self._slips.append(deep)
        self.job.warn(*(best.job.warnings if best else ()))
        for slip in self._slips:
            self.keep({UPPER: slip})
        self._claim_bare_slip(self.job.first_body)
        for mesh in {id(it.mesh): it.mesh for it in (best.claims.values() if best else ())}.values():
            self._claim_bare_slip(self.job.body(mesh))
        if self.bounds != before:
            self.record(len(self.claims[UPPER].mesh))

    def _claim_bare_slip(self, body: Body) -> None:
        """Claim a body's weakest bare slip, if that is under the upper bound."""
        mesh, least = body.mesh, max(float(bare_slips(body).factors.min(initial=np.inf)), SMALLEST_FACTOR)
        if least < (self.bounds[1] or 0):
            self.keep({BARE: Evidence(least, mechanism=Mechanism.still(mesh))})


def _factor_to_hold(search: SafetySearch, expected: float) -> float:
    """The factor under which a bare slip is held after this search. It is never under 1."""
    upper = search.claims[UPPER].value
    weakest = min(search.bare.factors.min(initial=np.inf), upper)
    # Once a deep slip of held ground has been seen, every bare slip that is weaker is held.
    deep = upper if search.job.layout.holds and not search.shallow else 0.0
    return max(_MAY_STAND * expected, 1, _AS_WEAK * weakest, deep)
