"""Following a seepage through time, on ever finer meshes with shorter steps, until two runs agree."""

from collections.abc import Callable
from itertools import chain

import numpy as np

from fela.analysis.warnings.seepage import rough_in_time, stays_saturated, unsolved_in_time
from fela.base import limits
from fela.base.arrays import Array, largest
from fela.base.errors import InputError, OutOfTime
from fela.domain.seepage.adapt import refined
from fela.domain.seepage.course import Course
from fela.domain.seepage.march import March, UnsolvedError
from fela.domain.seepage.network import Network
from fela.domain.seepage.richards import Richards
from fela.problem.tables.settings import TimeSpan

# The first run's tolerance on each step. Each later run has the second times the triangles, and less by the
# third.
_TOLERANCE, _GROWTH, _TIGHTER = 0.02, 3.0, 3.0
# Rain acts in a thin skin, so the first mesh is halved there until its sides are this share of the height.
_SKIN = 0.03
# An error of this share of the height moves a factor of safety by about as large a share.
_TELLING = 0.4
# Over the gap, the nodes times the steps that a third or later run may take. At 1 % it is some seconds.
_WORK = 2e4
_MOST_RUNS, _MOST_TRIANGLES = 7, 100_000


def followed(network: Network, tell: Callable[[str], None]) -> Course:
    """A seepage's course, from its first mesh. It keeps the times asked for, or else some of a span."""
    analysis = network.problem.analysis
    _require_a_start(network)
    network, start = _with_skin(network)
    span = isinstance(analysis.times, TimeSpan)
    times = (
        [analysis.times.end]
        if isinstance(analysis.times, TimeSpan)
        else list(analysis.times or [network.problem.time])
    )
    most = min((not analysis.kind.mechanical and analysis.max_elements) or _MOST_TRIANGLES, limits.ELEMENTS)
    best: Course | None = None
    for run in range(_MOST_RUNS):
        tell(f"following the seepage on {len(network.mesh):,} triangles")
        try:
            course, steady = _run(network, start, times, _TOLERANCE / _TIGHTER**run, thinned=span and not run)
        except OutOfTime:
            if best is None:
                raise
            break
        if best and course.failed is not None and best.failed is None:
            # A coarser run that reached the end is worth more.
            best.warnings.append(
                f"On a finer mesh the seepage didn't converge after time {course.failed:.6g}."
            )
            break
        course.is_close, best = best is not None and _compare(best, course), course
        times = sorted({*times, *course.states})
        costly = run and _GROWTH * np.sqrt(_TIGHTER) * network.count * course.steps > _WORK / analysis.gap
        fixed = not (analysis.refine or analysis.kind.mechanical)
        if (
            fixed
            or course.is_close
            or costly
            or (run and course.failed is not None)
            or _GROWTH * len(network.mesh) > most
        ):
            break
        network, start = _finer(network, steady, course.roughness)
    assert best
    best.warnings += stays_saturated(best)
    if best.failed is not None:
        best.warnings.append(unsolved_in_time(network, best.failed))
    elif not best.is_close:
        best.warnings.append(rough_in_time(max(best.errors.values(), default=None)))
    return best


def _require_a_start(network: Network) -> None:
    for key in network.problem.boundaries if network.problem.is_transient else ():
        if network.unreached[network.mesh.owner(np.flatnonzero(network.stretches[key]))].any():
            raise InputError("is on ground whose water nothing sets at time 0; give that a head", key=key)


def _run(
    network: Network, start: Array, times: list[float], tolerance: float, thinned: bool
) -> tuple[Course, Array]:
    """One run from heads at the mesh's nodes, and its steady heads."""
    course, head = Course(Richards(network)), np.zeros(network.count)
    head[network.labels] = start[network.mesh.triangles]
    try:
        march, wanted = March(course.equations, head, tolerance), set(times)
        head = march.state.head
        for state in chain([march.state], march.through(times)):
            if thinned or state.time in wanted:
                course.keep(state, thinned)
            # A front moves little in a few steps.
            if state.time in wanted or march.steps % 4 == 0:
                course.watch(state.head)
            course.steps = max(march.steps, 10)
    except UnsolvedError as error:
        course.failed = error.time
    if thinned and course.states:
        course.thin()
    return course, head


def _compare(coarse: Course, fine: Course) -> bool:
    """Give the finer run their differences as its errors, and say whether those are small enough."""
    problem, network = fine.network.problem, fine.network
    if coarse.failed is not None or fine.failed is not None:
        return False
    # A node on a wall is looked up from its own side.
    inside = np.zeros((network.count, 2))
    inside[network.labels] = network.mesh.corners + 1e-6 * (
        network.mesh.centres[:, None] - network.mesh.corners
    )
    sucks = not problem.analysis.kind.mechanical or any(
        it.has_suction for it in problem.used_materials.values()
    )
    for state, pressure in zip(fine.states.values(), coarse.pressures(inside), strict=True):
        one, other = (
            fine.felt(it).clip(-np.inf if sucks else 0) for it in (state.head, pressure + network.level)
        )
        fine.errors[state.time] = float(np.sqrt(fine.weights @ (one - other) ** 2))
    gap, height = problem.analysis.gap, fine.equations.height
    if max(fine.errors.values()) > _TELLING * gap * height:
        return False
    if problem.analysis.kind.mechanical or not problem.piezometers:
        return True
    points = np.array([each.at for each in problem.piezometers]) - network.layout.origin
    old, new = coarse.pressures(points), fine.pressures(points)
    # A reading that passes through zero is measured against the others.
    return bool(
        (np.abs(new - old) <= gap * np.maximum(np.abs(new), 0.05 * largest(new) + 1e-4 * height)).all()
    )


def _with_skin(network: Network) -> tuple[Network, Array]:
    """The first network, and saturated heads at its mesh's nodes, from which it is easy to drain."""
    problem, top = network.problem, max(network.highest, network.level.max())
    fed = [key for key, each in problem.boundaries.items() if each.type in ("rain", "flux")]
    # A long, low model would need too many.
    size = max(_SKIN * np.ptp(network.level), network.layout.extent / 100)
    # This only halves the obtuse sides.
    wanted = np.ones(len(network.mesh))
    network = Network(problem, network.layout, refined(network, np.full(network.count, top), wanted)[0])
    while (
        fed
        and (
            long := np.any([network.stretches[key] for key in fed], axis=0)
            & (network.mesh.lengths > 1.5 * size)
        ).any()
    ):
        wanted = np.where(long.reshape(-1, 3).any(axis=1), 4, 1)
        network = Network(problem, network.layout, refined(network, np.full(network.count, top), wanted)[0])
    return network, np.full(len(network.mesh.nodes), top)


def _finer(network: Network, head: Array, roughness: Array) -> tuple[Network, Array]:
    """A network that spreads the errors evenly, and the heads at its nodes. It halves twice at most."""
    # A triangle's squared error falls as the square of the number that it is cut into.
    shares, old = np.cbrt(roughness + 1e-300), network.mesh
    scales = np.geomspace(1e-2, 1e3, 200) / shares.mean()
    counts = np.array([(scale * shares).clip(1, 16).sum() for scale in scales])
    sizes = old.areas / (scales[np.abs(counts - _GROWTH * len(old)).argmin()] * shares).clip(1, 16)
    for least in (1.3, 2.0):
        wanted = network.mesh.areas / sizes[old.locate(network.mesh.centres)[0]]
        mesh, start = refined(network, head, np.where(wanted > least, wanted, 1))
        network = Network(network.problem, network.layout, mesh)
        head = np.zeros(network.count)
        head[network.labels] = start[mesh.triangles]
    return network, start
