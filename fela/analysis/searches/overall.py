"""Going on past a local slip: hold it, search again, and repeat until the mechanism isn't local."""

import numpy as np
import shapely

from fela.analysis.refinement.job import Job
from fela.analysis.searches.deep import DeepSlips
from fela.analysis.searches.easing import eased
from fela.analysis.searches.holding import merged, on_bare_slips, on_mechanism
from fela.analysis.searches.safety import Safety
from fela.base.errors import FelaError
from fela.domain.body.evidence import Evidence
from fela.domain.geometry.layout import Hold, lay_out
from fela.problem.readers.source import Source
from fela.proof.quantities.extent import moving

# Each search holds every slip that it has seen, so few sections need half of these.
MOST_SEARCHES = 10


class Overall:
    """`best` is the last search that proved anything, and `slips` are those held and the lowest deep one."""

    def __init__(self, first: Safety, source: Source | None) -> None:
        self.first, self.source, self.job = first, source, first.job
        self.searches: list[Safety] = []
        self.slips: list[Evidence] = []
        self._deep: DeepSlips | None = None

    @property
    def best(self) -> Safety | None:
        return next((search for search in self.searches[::-1] if search.claims), None)

    def run(self) -> None:
        if not self.first.local:
            return
        try:
            if not self.first.flows:
                self._hold()
                self._look_under()
        finally:
            self._conclude()

    def _hold(self) -> None:
        search, job = self.first, self.job
        try:
            while search.local and job.remaining > 0 and len(self.searches) < MOST_SEARCHES:
                # Whatever can't stand at all is held from the start.
                factor = max(search.expected, 1.0)
                layout = lay_out(
                    job.problem, self.source, holds=self._holds(search, factor), heads=job.layout.heads
                )
                held = Job(
                    job.problem, layout, None, job.parallel, job.started, [], job.stage, "Local slips held"
                )
                held.tell("meshing")
                self.searches.append(search := search.after_holding(held, factor))
                search.run()
        except FelaError as error:
            job.warn(f"A local slip couldn't be held, so there may be no overall factor of safety. {error}")
        if (self.best or self.first).local and (job.remaining <= 0 or len(self.searches) == MOST_SEARCHES):
            cause = "time_limit" if job.remaining <= 0 else "many tries"
            job.warn(f"A local slip was still unheld after {cause}, so the deeper slip hasn't been found.")

    def _lowest_deep(self) -> Evidence | None:
        """A mechanism that runs on held ground runs on the ground as given too."""
        searches = [
            each for each in (self.first, *self.searches) if "upper" in each.claims and not each.shallow
        ]
        found = [each.claims["upper"] for each in searches] + ([self._deep.best] if self._deep else [])
        return min(found, key=lambda each: each.value, default=None)

    def _look_under(self) -> None:
        """Find the deep slips that the holds hide, and ease the holds that raise the overall factor."""
        job, best, lowest = self.job, self.best, self._lowest_deep()
        if not (best and lowest and (slip := best.claims.get("upper")) and slip.mechanism):
            return
        job.tell("looking for deep slips at the held places", *self.first.shown)
        self._deep, holds = DeepSlips(job, lowest), best.job.layout.holds
        try:
            harmless = self._deep.within(slip.mechanism, holds)
            trials = {hold: self._deep.around(hold, holds, best.job.first_mesh) for hold in holds}
            if self._deep.best.value < (best.value("lower") or 0) and (
                search := eased(best, trials, harmless, self._deep.best.value)
            ):
                self.searches.append(search)
        except FelaError as error:
            job.warn(f"The search for deep slips failed, so a held place may have a lower one. {error}")
        if job.remaining <= 0:
            job.warn("time_limit cut short the search for deep slips, so a held place may have a lower one.")

    def _conclude(self) -> None:
        """Every slip that was found is one of the ground as given, and so bounds that too."""
        if (best := self.best) and (deep := self._lowest_deep()):
            self.slips.append(deep)
        self.job.warn(*(best.job.warnings if best else ()))
        meshes = [each.mesh for each in best.claims.values()] if best else []
        self.first.learn(self.slips, [self.job.first_mesh, *meshes])

    def _holds(self, search: Safety, factor: float) -> tuple[Hold, ...]:
        """Those so far, with one on each bare slip that is weak enough, or else on the mechanism."""
        layout, depth, bare = self.job.layout, search.depth, self.first.bare
        slip, holds = search.claims["upper"], list(search.job.layout.holds)
        weakest = min(search.bare.factors.min(initial=np.inf), slip.value)
        limit = max(0.95 * factor, 1, 1.02 * weakest, slip.value * (bool(holds) and not search.shallow))
        holds += on_bare_slips(layout, bare, bare.factors < limit, depth, factor)
        if search.shallow and slip.mechanism:
            self.slips.append(slip)
            points, moves = moving(slip.mechanism)
            weak = shapely.linestrings(search.bare.ends[search.bare.factors < limit])
            if not shapely.dwithin(shapely.multipoints(points[moves]), weak, 1e-6 * depth).any():
                body, rough = search.job.body(slip.mesh), len(self.slips) > 1
                holds += on_mechanism(body, slip.mechanism, search.job.layout.holds, depth, factor, rough)
        found = merged(holds, layout, depth)
        if sum((hold.area & layout.whole).area for hold in found) > layout.whole.area / 2:
            raise FelaError("It would take most of the ground: lower analysis.min_depth.")
        return found
