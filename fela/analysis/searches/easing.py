"""Searching the held ground again, with holds that are no stronger than they need be."""

from dataclasses import replace

from fela.analysis.refinement.job import Job
from fela.analysis.searches.deep import Trial
from fela.analysis.searches.safety import Safety
from fela.domain.geometry.layout import Hold

# A hold keeps the first times what it seems to need, since a finer mesh finds weaker local slips. It gets the
# second times more if one comes back.
_SPARE, _FIRMER = 1.15, 2.0
_MOST_TRIES = 2
# Easing a hold to over this share of its cohesion isn't worth another search.
_HARDLY = 0.7
# A try has failed if it needs the first times the triangles, or proves under the second times the deep slip.
_GROWTH, _FLOOR = 4, 0.9


def eased(
    firm: Safety, trials: dict[Hold, Trial | None], harmless: dict[Hold, float], deep: float
) -> Safety | None:
    """A search that closes with weaker holds than the `firm` one's, if there is one.

    `trials` are each hold's just-deep slip. A hold is eased if that slip would then govern. One that is in
    the way of the firm mechanism is eased too, but no further than the share that is `harmless` to that.
    """
    lower = firm.value("lower") or 0
    found = {hold: trial for hold, trial in trials.items() if trial}
    # A trial's thick skin raises its factor about twice as much as the hold's own would.
    governing = [
        hold
        for hold, it in found.items()
        if (it.factor + it.held) / 2 < (1 - firm.job.problem.analysis.gap) * lower
    ]
    shares, mesh = {hold: _SPARE * found[hold].needed for hold in governing}, None
    if not governing:
        shares = {
            hold: max(_SPARE * it.needed, harmless[hold]) for hold, it in found.items() if hold in harmless
        }
        mesh = firm.guide[0]
    for _ in range(_MOST_TRIES):
        if min(shares.values(), default=1) > _HARDLY or firm.job.remaining <= 0:
            break
        job = _job(firm, shares)
        if mesh:
            job.first_mesh, job.corners = mesh, firm.job.corners
        search = Safety(job, deep, _FLOOR * deep)
        # So little cohesion may leave the ground as good as bare.
        if search.bare.factors.min(initial=deep) >= deep:
            search.run()
        if search.claims and not search.local and search.gap <= max(firm.gap, job.problem.analysis.gap):
            return search
        shares = {hold: _FIRMER * share for hold, share in shares.items()}
    return None


def _job(firm: Safety, shares: dict[Hold, float]) -> Job:
    job = firm.job
    holds = tuple(Hold(it.area, it.cohesion * min(shares.get(it, 1), 1)) for it in job.layout.holds)
    most = min(_GROWTH * firm.history[-1].elements, job.most_elements)
    problem, layout = job.problem.changed({"analysis.max_elements": most}), replace(job.layout, holds=holds)
    return replace(job, problem=problem, layout=layout, warnings=[], heading="Holds eased")
