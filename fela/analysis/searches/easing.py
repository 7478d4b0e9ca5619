"""Searching the held ground again, with holds that are no stronger than they need be."""

from dataclasses import replace

import numpy as np

from fela.analysis.refinement.job import Job
from fela.analysis.searches.holding import under_loads
from fela.analysis.searches.neighbourhood import SlipTrial
from fela.analysis.searches.safety import SafetySearch
from fela.domain.geometry.layout import Hold
from fela.domain.mesh import Mesh
from fela.domain.meshing.mesher import Mesher
from fela.proof.claims import UPPER

# A hold keeps the first times what it seems to need, since a finer mesh finds weaker local slips. It gets the
# second times more if one comes back.
_SPARE, _FIRMER = 1.15, 2.0
# Each try is a whole search, and after two the holds are nearly as firm as they were.
_MOST_TRIES = 2
# Easing a hold to over this share of its cohesion isn't worth another search.
_HARDLY = 0.7
# A try has failed if it needs the first times the triangles, or proves under the second times the deep slip.
_GROWTH, _FLOOR = 4, 0.9
# It has also failed after so many idle rounds: a local slip that its mechanisms don't show is in the way.
_MOST_IDLE = 2
# On a coarse mesh of a survey, about this share of the gap is the lower bound's error.
_LOWER_ERROR = 0.75


def likely_factor(search: SafetySearch) -> float:
    """The lower bound with which a search is likely to close."""
    lower, upper = search.bounds
    if not (lower and upper):
        return 0.0
    return max(lower, lower + _LOWER_ERROR * (upper - lower) - search.job.problem.analysis.gap * upper / 2)


def governing(firm: SafetySearch, trials: dict[Hold, SlipTrial]) -> dict[Hold, SlipTrial]:
    """The holds whose own slips would govern if they were eased, being under a `firm` search's factor."""
    least = (1 - firm.job.problem.analysis.gap) * likely_factor(firm)
    # A trial's thick skin raises its factor about twice as much as the hold's own would.
    return {hold: it for hold, it in trials.items() if (it.factor + it.held_factor) / 2 < least}


def eased(
    job: Job,
    given: SafetySearch,
    firm: SafetySearch,
    trials: dict[Hold, SlipTrial],
    harmless: dict[Hold, float],
    deep: float,
) -> SafetySearch | None:
    """A search that closes with weaker holds than the `job`'s, if there is one.

    `firm` has searched with the holds as they are, or has at least begun to. `trials` are each hold's
    just-deep slip, and `deep` is the lowest deep slip's factor. A hold is eased if its slip would then
    govern. Failing that, one that is in the way of the firm mechanism is eased, but no further than the
    share of it that is `harmless` to that mechanism. Each keeps enough for any load that ends on the bare
    ground as `given`.
    """
    weak = governing(firm, trials)
    shares = {hold: _SPARE * it.needed for hold, it in weak.items()} or {
        hold: max(_SPARE * it.needed, harmless[hold]) for hold, it in trials.items() if hold in harmless
    }
    factor, body = (
        min([firm.claims[UPPER].value, *(it.held_factor for it in weak.values())]),
        given.job.first_body,
    )
    for hold, share in shares.items():
        shares[hold] = max(share, _SPARE * under_loads(body, given.bare, hold, factor) / hold.cohesion)
    if min(shares.values(), default=1) > _HARDLY or job.remaining <= 0:
        return None
    mesh, mesher, guess = _start(job, firm, weak)
    # It must do as well as the firm search did, or else close if that one might yet.
    gap = max(job.problem.analysis.gap, firm.gap if firm.stopped and not firm.local else 0)
    # The firm search would close with no fewer triangles than this.
    closing = firm.history[-1].elements * np.sqrt(max(firm.gap / job.problem.analysis.gap, 1))
    most = int(min(_GROWTH * max(closing, len(mesh)), job.most_elements))
    for _ in range(_MOST_TRIES):
        search = SafetySearch(_job_with(shares, job, most).starting_from(mesh, mesher), guess, _FLOOR * deep)
        # So little cohesion may leave the ground as good as bare.
        if search.bare.factors.min(initial=deep) >= deep:
            for _ in search.rounds():
                if search.idle >= _MOST_IDLE:
                    search.stopped = "stalled"
                    break
        if search.claims and not search.local and (search.gap <= gap or search.decided):
            return search
        shares = {hold: _FIRMER * share for hold, share in shares.items()}
        if min(shares.values()) > _HARDLY or job.remaining <= 0:
            break
    return None


def _start(job: Job, firm: SafetySearch, weak: dict[Hold, SlipTrial]) -> tuple[Mesh, Mesher, float]:
    """A mesh that suits the slip that will govern, its mesher, and a guess at that slip's factor."""
    if not weak:
        return firm.guide.mesh, firm.mesher, firm.expected
    slip = min(weak.values(), key=lambda it: it.held_factor)
    mesh = slip.carried_to(job.first_mesh, job.mesher)
    return (
        mesh if len(mesh) <= job.most_elements else job.first_mesh,
        job.mesher,
        min(slip.held_factor, firm.expected),
    )


def _job_with(shares: dict[Hold, float], job: Job, most: int) -> Job:
    """The job with these shares of its holds' cohesion, and at most so many elements."""
    holds = tuple(Hold(it.area, it.cohesion * min(shares.get(it, 1), 1)) for it in job.layout.holds)
    problem = job.problem.changed({"analysis.max_elements": most})
    return job.aside("Holds eased", replace(job.layout, holds=holds), problem)
