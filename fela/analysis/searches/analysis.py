"""Running an analysis from start to finish."""

import time
from collections.abc import Callable
from dataclasses import replace

from fela.analysis.refinement.job import Job
from fela.analysis.refinement.loop import Search
from fela.analysis.searches.elastic import Elastic
from fela.analysis.searches.limit import Limit
from fela.analysis.searches.overall import Overall
from fela.analysis.searches.rolling import Rolling
from fela.analysis.searches.safety import Safety
from fela.analysis.searches.seepage import find_seepage
from fela.analysis.searches.shakedown import Shakedown
from fela.analysis.warnings.idle import idle_on
from fela.analysis.warnings.result import remarks
from fela.analysis.warnings.water import water_remarks
from fela.base.errors import FelaError, InputError
from fela.domain.geometry.layout import lay_out
from fela.domain.seepage.quantities import faults_of
from fela.problem.model.problem import Problem
from fela.problem.model.readings import file_warnings
from fela.problem.readers.source import Source
from fela.proof.check.bounds import Verdict
from fela.proof.check.claims import prove_all
from fela.proof.check.restraint import unrestrained
from fela.proof.quantities.findings import Findings, Proof, Round, Stage, worst_violations
from fela.proof.quantities.numbers import quantities
from fela.proof.quantities.overall import prove_held

_SEARCHES: dict[str, Callable[[Job], Search]] = {
    "limit": Limit,
    "safety": Safety,
    "shakedown": Shakedown,
    "elastic": Elastic,
}


def analyse(
    problem: Problem,
    source: Source | None,
    progress: Callable[[Round], None] | None,
    parallel: bool,
    stage: Callable[[Stage], None] | None = None,
) -> Findings:
    """After Ctrl-C, this gives what is proved so far, with `stopped` set to "interrupted"."""
    started = time.monotonic()
    job = Job(problem, lay_out(problem, source), progress, parallel, started, stage=stage)
    job.warn(*file_warnings(problem), *job.layout.warnings, *idle_on(problem, job.layout))
    if problem.seepage:
        stopped = seep(job, source)
        if problem.analysis.type == "seepage" or job.layout.heads is None:
            return _without_claims(job, source, stopped)
    search = (Rolling if problem.rolling else _SEARCHES[problem.analysis.type])(job)
    overall = Overall(search, source) if isinstance(search, Safety) else None
    try:
        job.tell("meshing")
        if problem.rolling or supported(job):
            search.run()
            search.finish()
            if overall:
                overall.run()
        else:
            search.stopped = "unsupported"
    except KeyboardInterrupt:
        search.stopped = "interrupted"

    job.tell("checking", *search.shown)
    # The solvers' answers were checked as they came. This is the check that `fela check` repeats.
    verdicts = prove_all(problem, job.layout, search.claims)
    for name in [name for name, verdict in verdicts.items() if not verdict]:
        job.warn(f"The {name} field was left out, because the checker found that {verdicts.pop(name)}.")
    claims = {name: search.claims[name] for name in verdicts}
    if len(claims) < len(search.claims):
        search.retract(claims)
    found = quantities(problem, claims, search.stopped)
    ends = found.collapse or found
    if ends.lower is not None and ends.upper is not None and ends.lower > ends.upper:
        raise FelaError(
            f"the lower bound {ends.lower} exceeds the upper bound {ends.upper}, so neither is reported"
        )
    proof, held = _with_overall(job, Proof(source, job.layout, claims), overall)
    job.warn(*remarks(job, proof, found))
    return Findings(
        **vars(found),
        problem=problem,
        elements=search.history[-1].elements if search.history else 0,
        seconds=job.seconds,
        stopped=search.stopped,
        checks=worst_violations(verdicts | held),
        history=tuple(search.history),
        warnings=tuple(job.warnings),
        proof=proof,
    )


def seep(job: Job, source: Source | None) -> str:
    """Give the job's layout its heads, if they can be found. Says what stopped their refinement."""
    try:
        found = find_seepage(job)
    except KeyboardInterrupt:
        return "interrupted"
    if found.heads:
        layout = lay_out(job.problem, source, heads=found.heads)
        if faults := faults_of(job.problem, layout):
            job.warn(f"The seepage was left out, because the checker found that {'; '.join(faults)}.")
            return "seepage"
        job.layout = layout
    return found.stopped


def _without_claims(job: Job, source: Source | None, stopped: str) -> Findings:
    heads = job.layout.heads
    job.warn(*(water_remarks(job.problem, job.layout) if heads else ()))
    history = (Round(len(heads.mesh), None, None, job.seconds),) if heads else ()
    return Findings(
        **vars(quantities(job.problem, {}, stopped)),
        problem=job.problem,
        elements=len(heads.mesh) if heads else 0,
        seconds=job.seconds,
        stopped=stopped,
        checks=worst_violations({}),
        history=history,
        warnings=tuple(job.warnings),
        proof=Proof(source, job.layout, {}),
    )


def _with_overall(job: Job, proof: Proof, overall: Overall | None) -> tuple[Proof, dict[str, Verdict]]:
    """The proof with whatever the checker accepts of the overall search, and its verdicts on that."""
    if overall is None or overall.best is None:
        return proof, {}
    held = Proof(proof.source, overall.best.job.layout, overall.best.claims)
    verdicts = prove_held(job.problem, replace(proof, held=held, slips=tuple(overall.slips)))
    for name, verdict in verdicts.items():
        if not verdict:
            job.warn(f"The {name} field was left out, because the checker found that {verdict}.")
    claims = {name: each for name, each in held.claims.items() if verdicts[f"overall {name}"]}
    if not claims:
        return proof, {}
    slips = tuple(each for index, each in enumerate(overall.slips) if verdicts[f"slip {index}"])
    passed = {name: verdict for name, verdict in verdicts.items() if verdict}
    return replace(proof, held=replace(held, claims=claims), slips=slips), passed


def supported(job: Job) -> bool:
    problem, body = job.problem, job.first_body
    loadings, heated = [] if problem.analysis.type == "safety" else [body.multiplied], False
    if problem.analysis.type in ("shakedown", "elastic"):
        loadings = [body.combined(vertex) for vertex in problem.load_vertices()]
        heated = bool(problem.load_vertices()[:, problem.heated].any())
    if loadings and not any(loadings) and not heated:
        raise InputError("loads: the multiplied loads are all zero, or cancel each other")
    return not unrestrained(body, [body.fixed, *loadings])
