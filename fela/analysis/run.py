"""Running an analysis from start to finish: lay it out, find its seepage, search, check, and warn."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import inf

from fela.analysis.progress import InterimProver
from fela.analysis.refinement.cell_mesh import refuse_too_many_cells, within_max_elements
from fela.analysis.refinement.goal import Goal
from fela.analysis.refinement.growing import Outgrown, grown, holds_back, starting_box
from fela.analysis.refinement.job import Job, Step
from fela.analysis.refinement.loop import Search
from fela.analysis.searches.bracketing import FactorSearch
from fela.analysis.searches.elastic import FirstYieldSearch
from fela.analysis.searches.limit import LimitSearch
from fela.analysis.searches.overall import OverallSearch
from fela.analysis.searches.rolling import RollingSearch
from fela.analysis.searches.seepage import Moment, with_seepage
from fela.analysis.searches.shakedown import ShakedownSearch
from fela.analysis.searches.wheel import WheelSearch
from fela.analysis.warnings.endless import going_on, held_back_by_the_box
from fela.analysis.warnings.idle import idle_on
from fela.analysis.warnings.result import result_warnings
from fela.analysis.warnings.searching import CUT_SHORT, left_out
from fela.analysis.warnings.water import water_warnings
from fela.base.errors import CrossedBoundsError, InputError, OutOfTime
from fela.base.process.deadline import deadline
from fela.base.process.partner import PARTNER, both
from fela.conic import kernels
from fela.domain.ground import ground_of
from fela.domain.solid.solid import Solid
from fela.problem.csv_notes import file_warnings
from fela.problem.kinds import KindName
from fela.problem.model import Problem
from fela.problem.readers.source import Source
from fela.proof.check.restraint import is_supported
from fela.proof.kinds import quantities
from fela.proof.numbers import Quantities
from fela.proof.proof import Proof
from fela.proof.prover import CheckedClaim, prove_all, sound_part, worst_violations
from fela.proof.quantities.findings import Findings, Round
from fela.proof.quantities.piezometers import require_in_ground

# The search of each kind of analysis that finds stresses.
SEARCHES: dict[KindName, type[Search]] = {
    "limit": LimitSearch,
    "safety": OverallSearch,
    "shakedown": ShakedownSearch,
    "elastic": FirstYieldSearch,
}
# A search ends its round at `time_limit`, and is given up so many seconds later, wherever it is. No run is
# given up before the second, so that a small problem has a bracket whatever its limit.
_OVERTIME, _LEAST_SECONDS = 0.3, 2.0
# What the second process needs before it can solve.
_SOLVING = __name__, "fela.conic.solvers.proofs", "fela.conic.solvers.cone"


def search_for(job: Job) -> Search:
    if isinstance(job.ground, Solid) and job.problem.analysis.kind.holds_local_slips:
        return FactorSearch(job)
    if load := job.problem.rolling:
        return WheelSearch(job) if load.is_round else RollingSearch(job)
    return SEARCHES[job.problem.analysis.type](job)


def analyse(
    problem: Problem,
    source: Source | None,
    parallel: bool,
    on_round: Callable[[Round], None] | None = None,
    on_step: Callable[[Step], None] | None = None,
    on_searched: Callable[[], None] = lambda: None,
    goal: Goal | None = None,
    on_findings: Callable[[Findings], None] | None = None,
    moment: Moment | None = None,
) -> Findings:
    """A problem's checked result. After Ctrl-C it is what is proved so far, and has stopped "interrupted".

    `on_findings` is given what is proved so far, after the first round and some later ones, but not the last.
    Its seepage is followed from time 0, unless the `moment` is given.
    """
    assert not problem.has_situations, "each corner of a situation is a problem of its own"
    if parallel and problem.analysis.kind.plastic:
        PARTNER.prepare(*_SOLVING)
    if problem.analysis.kind.plastic:
        # Compiling them, on a computer's first run, isn't charged to `time_limit`.
        kernels.library()
    try:
        started, ground = time.monotonic(), ground_of(problem, source, box=starting_box(problem))
    except InputError as error:
        # A layout counts each member of a row, where the file has one entry.
        raise InputError.of(problem._at_stated_keys(error.faults)) from None
    job = Job(
        problem,
        ground,
        source=source,
        parallel=parallel,
        on_round=on_round,
        on_step=on_step,
        started=started,
        goal=goal,
        may_grow=bool(problem.endless) and problem.analysis.kind.bounds_collapse,
    )
    refuse_too_many_cells(job)
    if problem.piezometers:
        require_in_ground(problem, job.layout)
    job.warn(*file_warnings(problem), *ground.warnings, *idle_on(problem, ground), *going_on(problem))
    with deadline(max((problem.analysis.time_limit or inf) + _OVERTIME, _LEAST_SECONDS) - job.seconds):
        if problem.seepage:
            job, stopped = with_seepage(job, moment)
            if not problem.analysis.kind.mechanical or job.layout.heads is None:
                return _without_claims(job, stopped)
        # If its first mesh is cut short, the search finds that out for itself.
        with suppress(OutOfTime):
            job = within_max_elements(job)
        search = _in_growing_boxes(job, on_findings)
    on_searched()
    return _checked(search)


def _in_growing_boxes(job: Job, on_findings: Callable[[Findings], None] | None) -> Search:
    """Carry a search out. In endless ground it starts again whenever it outgrows its box."""
    last: Search | None = None
    while True:
        search = search_for(job := replace(job, warnings=job.warnings[:]))
        given = job.warnings[:]
        try:
            _carry_out(search, InterimProver(search, on_findings) if on_findings else None)
        except Outgrown as outgrown:
            try:
                last, job = search, replace(grown(job, outgrown.shares), warnings=given)
            except (KeyboardInterrupt, OutOfTime) as stop:
                search.stopped = "time_limit" if isinstance(stop, OutOfTime) else "interrupted"
                return search
            continue
        # Cut short in a new box, it may not have caught up with the last.
        if last and search.stopped in ("time_limit", "interrupted") and last.gap < search.gap:
            last.stopped = search.stopped
            return last
        if search.stopped != "gap" and not search.conclusive and holds_back(search.cramped, search.gap):
            job.warn(held_back_by_the_box(job.problem, job.first_body, search.bounds[1]))
        return search


def _carry_out(search: Search, progress: InterimProver | None) -> None:
    try:
        if _refine(search, progress.after_round if progress else lambda: None):
            if progress and search.will_hold:
                progress.report()
            search.finish()
            # A solve that runs out of time only gives no answer.
            if search.job.remaining <= 0 and search.stopped == "gap":
                search.job.warn(CUT_SHORT)
    except KeyboardInterrupt:
        search.stopped = "interrupted"
    except OutOfTime:
        search.job.warn(CUT_SHORT)


def _refine(search: Search, between_rounds: Callable[[], None]) -> bool:
    """Run a search's rounds, and say whether there were any."""
    job = search.job
    try:
        job.tell("meshing")
        if job.problem.rolling or is_supported(job.problem, job.first_body):
            search.run(between_rounds)
        else:
            search.stopped = "unsupported"
    except OutOfTime:
        search.stopped = "time_limit"
    return bool(search.history)


def _checked(search: Search) -> Findings:
    """The solvers' answers were checked as they came. This is the check that `fela check` repeats."""
    job, claimed = search.job, search.proof
    job.tell("checking", *search.shown_bounds)
    # Every claim nearly always passes, so the other core works out the warnings meanwhile.
    warnings, checked = both(
        _warnings_of(search, claimed), partial(prove_all, job.problem, claimed), job.parallel
    )
    job.warn(*(left_out(f"{each.name} field", str(each.verdict)) for each in checked if not each.verdict))
    proof, passed = sound_part(claimed, checked)
    if len(proof.claims) < len(search.claims):
        search.retract(proof.claims)
    if len(passed) < len(checked):
        warnings = _warnings_of(search, proof)()
    found = quantities(job.problem, proof.claims, search.stopped)
    ends = found.collapse or found
    if ends.lower is not None and ends.upper is not None and ends.lower > ends.upper:
        raise CrossedBoundsError(
            f"the lower bound {ends.lower} exceeds the upper bound {ends.upper}, so neither is reported"
        )
    job.warn(*warnings)
    return _findings(job, found, proof, passed, search.history, search.stopped)


def _warnings_of(search: Search, proof: Proof) -> "partial[list[str]]":
    """The task of finding a result's warnings, which another process can do."""
    job = search.job
    # A first mesh that was cut short mustn't be made now.
    meshed = not job.problem.rolling and bool(search.history or search.stopped == "unsupported")
    found = quantities(job.problem, proof.claims, search.stopped)
    return partial(result_warnings, job.problem, job.ground, proof, found, job.first_body if meshed else None)


def _without_claims(job: Job, stopped: str) -> Findings:
    """The result of a run that ends with its seepage, whether or not that was found."""
    heads, proof = job.layout.heads, Proof(job.source, job.layout, {})
    job.warn(*(water_warnings(job.problem, job.layout) if heads else ()))
    history = [Round(len(heads.mesh), None, None, job.seconds)] if heads else []
    return _findings(
        job, quantities(job.problem, {}, stopped, heads is not None), proof, [], history, stopped
    )


def _findings(
    job: Job, found: Quantities, proof: Proof, passed: list[CheckedClaim], history: list[Round], stopped: str
) -> Findings:
    return Findings(
        **vars(found),
        problem=job.problem,
        elements=history[-1].elements if history else 0,
        seconds=job.seconds,
        stopped=stopped,
        checks=worst_violations(passed),
        history=tuple(history),
        warnings=tuple(job.warnings),
        proof=proof,
    )
