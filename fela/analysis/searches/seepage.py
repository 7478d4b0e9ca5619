"""Finding the seepage, on finer and finer meshes, before any stability is asked about."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fela.analysis.refinement.job import Job
from fela.analysis.searches.transient import followed
from fela.analysis.warnings.searching import left_out
from fela.analysis.warnings.seepage import (
    SEEPAGE_CUT_SHORT,
    boundary_warnings,
    not_converged,
    sealed_off,
    stopped_short,
)
from fela.base import limits
from fela.base.arrays import Array
from fela.base.errors import InputError, OutOfTime
from fela.base.process.deadline import deadline, seconds_left
from fela.domain.body.placing import boundary_sides
from fela.domain.geometry.layout import lay_out
from fela.domain.geometry.water.pore_pressure import Heads
from fela.domain.seepage.adapt import children, first_mesh, flipped, refined
from fela.domain.seepage.course import Course
from fela.domain.seepage.network import Network
from fela.domain.seepage.newton import HeadSolver
from fela.domain.seepage.quantities import faults_of, is_balanced
from fela.problem.tables.settings import Analysis

# The triangles of the first mesh, and of the largest. Only a singular junction of materials gets that far.
_FIRST, _MOST = 150, 60_000
# A size can halve in each round, so this many reach far below what any accuracy needs.
_MOST_ROUNDS = 16
# A round isn't worth its time if no triangle should halve in size, and under this share should be split.
_LITTLE = 0.03
# A triangle halves in size if it becomes the first so many, and is split if it should be over the second.
_HALVED, _SPLIT = 4, 1.3
# A mesh that will be refined again needs no closer balance.
_ROUGHLY = 5e-4
# A finer mesh may mend a failure, but not after so many in a row.
_MOST_FAILURES = 4
# Rough heads are balanced in a few steps and then laid out. Each may take so many seconds past the deadline.
_LAST_STEPS = 1.0


class Moment(NamedTuple):
    """A seepage's heads at one time, if they were found; why their refinement stopped; and any warnings."""

    heads: Heads | None
    stopped: str
    warnings: tuple[str, ...] = ()

    @classmethod
    def of(cls, course: Course, time: float) -> "Moment":
        heads = course.heads(time)
        return cls(
            heads,
            "gap" if course.is_close else "max_elements" if heads else "seepage",
            tuple(course.warnings),
        )


def course_of(job: Job) -> Course:
    """The seepage of a problem that holds water, at all its times."""
    # It starts from the boundaries of time 0.
    first = replace(
        job,
        problem=job.problem.model_copy(update={"analysis": _from_zero(job.problem.analysis)}),
        warnings=[],
    )
    if job.problem.time:
        first = replace(first, ground=lay_out(first.problem, job.source))
    network = _first_network(first)
    course = followed(network, job.tell)
    course.warnings += [*first.warnings, *boundary_warnings(network, network.level)]
    return course


def _from_zero(analysis: Analysis) -> Analysis:
    return (
        analysis
        if analysis.time is None
        else analysis.model_copy(update={"time": None, "times": (analysis.time,)})
    )


def with_seepage(job: Job, known: Moment | None = None) -> tuple[Job, str]:
    """The job with heads in its layout, if any are known or found, and pass; and why refining stopped."""
    try:
        if known is None:
            known = (
                Moment.of(course_of(job), job.problem.time) if job.problem.holds_water else _find_heads(job)
            )
        heads, stopped, warnings = known
        job.warn(*warnings)
        if heads is None:
            return job, stopped
        with deadline(max(seconds_left(), _LAST_STEPS)):
            layout = lay_out(job.problem, job.source, heads=heads)
    except KeyboardInterrupt:
        return job, "interrupted"
    except OutOfTime:
        job.warn(SEEPAGE_CUT_SHORT)
        return job, "time_limit"
    if faults := faults_of(job.problem, layout):
        job.warn(left_out("seepage", "; ".join(faults)))
        return job, "seepage"
    return replace(job, ground=layout), stopped


def _find_heads(job: Job) -> Moment:
    """The heads under a sharp free surface."""
    newton, head, wanted, stopped = _refine(job, _first_network(job))
    with deadline(max(seconds_left(), _LAST_STEPS)):
        network, head = newton.network, newton.solve(head)
    if not is_balanced(network, head):
        job.warn(not_converged(network, head))
        return Moment(None, "seepage")
    job.warn(*boundary_warnings(network, head))
    if stopped in ("seepage", "stalled", "max_elements", "time_limit"):
        job.warn(stopped_short(network, int(wanted.argmax()), stalled=stopped == "stalled"))
    return Moment(Heads(network.mesh, head[network.labels]), "stalled" if stopped == "seepage" else stopped)


def _refine(job: Job, network: Network) -> tuple[HeadSolver, Array, Array, str]:
    """The last mesh's solver, its rough heads, the triangles that each should become, and why it is last.

    The settings for the mesh are those of the stability analysis, so they count only if there is none.
    """
    analysis, alone = job.problem.analysis, not job.problem.analysis.kind.mechanical
    most = min((alone and analysis.max_elements) or _MOST, limits.ELEMENTS)
    start = np.full(len(network.mesh.nodes), max(network.highest, network.level.max()))
    failures = 0
    for count in range(1, _MOST_ROUNDS + 1):
        job.tell(f"solving the seepage on {len(network.mesh):,} triangles")
        try:
            newton, head = _roughly(network, start)
        except OutOfTime:
            if count == 1:
                raise
            stopped = "time_limit"
            break
        wanted, failures = children(network, head), 0 if is_balanced(network, head) else failures + 1
        reasons = {
            "seepage": failures == _MOST_FAILURES,
            "gap": wanted.max() < _HALVED and np.mean(wanted > _SPLIT) < _LITTLE,
            "refine": alone and not analysis.refine,
            "time_limit": job.remaining <= 0,
            "stalled": count == _MOST_ROUNDS,
        }
        if stopped := next((reason for reason, holds in reasons.items() if holds), ""):
            break
        finer, start = refined(network, head, wanted)
        if len(finer) > most:
            stopped = "max_elements"
            break
        network = Network(job.problem, job.layout, finer)
    return newton, head, wanted, stopped


def _roughly(network: Network, start: Array) -> tuple[HeadSolver, Array]:
    """A network's solver, and the rough heads that it finds from those at the mesh's nodes."""
    newton, head = HeadSolver(network), np.zeros(network.count)
    head[network.labels] = start[network.mesh.triangles]
    return newton, newton.solve(head, _ROUGHLY)


def _first_network(job: Job) -> Network:
    """The seepage equations on a first mesh. A problem in which nothing sets the water's level is refused."""
    problem, layout, alone = job.problem, job.layout, not job.problem.analysis.kind.mechanical
    if layout.given is not None or (alone and (problem.mesh.size or not problem.analysis.refine)):
        mesh = job.first_mesh
    else:
        mesh = first_mesh(layout, _FIRST)
    for key in problem.boundaries:
        # This refuses a path that isn't on the boundary.
        boundary_sides(layout, mesh, key)
    network = Network(problem, layout, mesh)
    if not network.permeability.any():
        raise InputError(
            "no head reaches pervious ground; it must be at or above some of its path"
            + " at time 0, unless some rain falls then" * problem.is_transient,
            key="seepage.boundaries",
        )
    outlets = network.pieces[network.faces | ~np.isnan(network.given)]
    for point in network.points[(network.supply != 0) & ~np.isin(network.pieces, outlets)][:1]:
        raise InputError(
            f"the flux at {layout.where(point)} is on ground that is sealed off from "
            "every head and face, so nothing sets its water's level",
            key="seepage.boundaries",
        )
    job.warn(*sealed_off(network))
    return Network(problem, layout, flipped(network, mesh))
