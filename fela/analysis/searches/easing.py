"""Searching the held ground again, with holds that are no stronger than they need be."""

from dataclasses import replace

from fela.analysis.refinement.job import Job
from fela.analysis.searches.deep import SlipTrial
from fela.analysis.searches.safety import SafetySearch
from fela.domain.geometry.layout import Hold
from fela.proof.claims import LOWER

# A hold keeps the first times what it seems to need, since a finer mesh finds weaker local slips. It gets the
# second times more if one comes back.
_SPARE, _FIRMER = 1.15, 2.0
# Each try is a whole search, and after two the holds are nearly as firm as they were.
_MOST_TRIES = 2
# Easing a hold to over this share of its cohesion isn't worth another search.
_HARDLY = 0.7
# A try has failed if it needs the first times the triangles, or proves under the second times the deep slip.
_GROWTH, _FLOOR = 4, 0.9


def eased(
    firm: SafetySearch, trials: dict[Hold, SlipTrial | None], harmless: dict[Hold, float], deep: float
) -> SafetySearch | None:
    """A search that closes with weaker holds than the `firm` one's, if there is one.

    `trials` are each hold's just-deep slip, and `deep` is the lowest deep slip's factor. A hold is eased if
    its slip would then govern. Failing that, one that is in the way of the firm mechanism is eased, but no
    further than the share of it that is `harmless` to that mechanism.
    """
    gap, lower = firm.job.problem.analysis.gap, firm.value(LOWER) or 0
    found = {hold: trial for hold, trial in trials.items() if trial}
    # A trial's thick skin raises its factor about twice as much as the hold's own would.
    governing = [hold for hold, it in found.items() if (it.factor + it.held_factor) / 2 < (1 - gap) * lower]
    shares = {hold: _SPARE * found[hold].needed for hold in governing} or {
        hold: max(_SPARE * it.needed, harmless[hold]) for hold, it in found.items() if hold in harmless
    }
    for _ in range(_MOST_TRIES):
        if min(shares.values(), default=1) > _HARDLY or firm.job.remaining <= 0:
            break
        job = _job_with(shares, firm)
        # If the same mechanism will govern, the firm search's last mesh suits it already.
        start = job if governing else job.starting_from(firm.guide.mesh, firm.mesher)
        search = SafetySearch(start, deep, _FLOOR * deep)
        # So little cohesion may leave the ground as good as bare.
        if search.bare.factors.min(initial=deep) >= deep:
            search.run()
        if search.claims and not search.local and search.gap <= max(firm.gap, gap):
            return search
        shares = {hold: _FIRMER * share for hold, share in shares.items()}
    return None


def _job_with(shares: dict[Hold, float], firm: SafetySearch) -> Job:
    """The job of the firm search's ground, with these shares of its holds' cohesion."""
    job = firm.job
    holds = tuple(Hold(it.area, it.cohesion * min(shares.get(it, 1), 1)) for it in job.layout.holds)
    most = min(_GROWTH * firm.history[-1].elements, job.most_elements)
    problem = job.problem.changed({"analysis.max_elements": most})
    return job.aside("Holds eased", replace(job.layout, holds=holds), problem)
