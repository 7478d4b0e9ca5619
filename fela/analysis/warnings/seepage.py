"""Warnings about a seepage: boundaries that don't act as they were typed, and heads that weren't found."""

from collections.abc import Iterator

import numpy as np

from fela.base.arrays import Array
from fela.domain.seepage.course import Course
from fela.domain.seepage.network import Network, sides_along

_CONFINED = "If the ground is saturated whatever its pressure, set seepage.confined = true."
_OVERDRAWN = " More may be drawn off than the ground can supply."
SEEPAGE_CUT_SHORT = "time_limit ran out before the seepage was found, so nothing is proved."


def boundary_warnings(network: Network, head: Array) -> Iterator[str]:
    """A warning for each boundary that does nothing, or less than its type says."""
    problem, layout, mesh = network.problem, network.layout, network.mesh
    reached = (
        (mesh.twins < 0) & np.repeat(network.permeability[:, 0] > 0, mesh.simplex.corners) & ~network.walls
    )
    held = ~np.isnan(network.given)
    for key, boundary in problem.boundaries.items():
        nodes = network.ends[sides_along(mesh, layout, [key], reached)]
        if boundary.type == "head":
            depths = boundary.value_at(problem.time) - layout.origin[1] - layout.paths[key][..., 1]
            # A level stretch at the head's own level is a drain, on which it holds.
            holds = depths.max() > layout.tolerance or (depths >= -layout.tolerance).all(axis=1).any()
            if not (holds or problem.confined or isinstance(boundary.value, tuple)):
                yield f"{key} is a head that is nowhere above its path, so it is only a face. {_CONFINED}"
        elif not len(nodes):
            yield f"{key} has no effect, since no water can reach it."
        elif held[nodes].all() and not problem.is_transient:
            yield f"{key} has no effect, since a head holds all along it."
    wetted = np.intersect1d(network.ends[reached], np.flatnonzero(held))
    heads, pieces = network.given[wetted], network.pieces[wetted]
    differ = any(np.ptp(heads[pieces == piece]) > layout.tolerance for piece in np.unique(pieces))
    if differ and not problem.holds_water and not network.balance(head)[0]:
        yield f"No water flows between the heads, since the ground that joins them is dry. {_CONFINED}"


def sealed_off(network: Network) -> Iterator[str]:
    """A warning for the first ground that no head reaches."""
    for centre in network.mesh.centres[network.unreached][:1]:
        where = network.layout.where(centre)
        taken = "has no pore pressure" if network.problem.confined else "is taken as dry"
        yield f"No head reaches the ground at {where}, which is sealed off, so it {taken}."


def not_converged(network: Network, head: Array) -> str:
    imbalance, worst = network.balance(head)[1], np.abs(network.unbalanced(head)).argmax()
    drawn = _OVERDRAWN * bool((network.supply < 0).any())
    return (
        "The seepage didn't converge, so no bound is given: its flow is out of balance by "
        f"{imbalance:.2g} of itself, most of all at {network.layout.where(network.points[worst])}.{drawn}"
    )


def stopped_short(network: Network, worst: int, stalled: bool) -> str:
    """The warning for a mesh that is still too coarse, most of all in its `worst` triangle."""
    return (
        f"The seepage mesh stopped at {len(network.mesh):,} triangles, short of its usual accuracy, most of "
        f"all at {network.layout.where(network.mesh.centres[worst])}."
        + " Flow may squeeze through a point there, where a wall or a zone only touches tight ground."
        * stalled
    )


def unsolved_in_time(network: Network, time: float) -> str:
    when = (
        f"after time {time:.6g}, so no later time has a result"
        if time
        else "at its start, so there is no result"
    )
    fluxes = (each.value for each in network.problem.boundaries.values() if each.type == "flux")
    drawn = any(np.min(np.array(each or 0.0, ndmin=2)[:, -1]) < 0 for each in fluxes)
    return f"The seepage didn't converge {when}.{_OVERDRAWN * drawn}"


def rough_in_time(error: float | None) -> str:
    size = "isn't known" if error is None else f"is about {error:.2g} in head, and more at a wetting front"
    return f"The seepage stopped short of the accuracy that analysis.gap calls for: its error {size}."


def stays_saturated(course: Course) -> Iterator[str]:
    """A warning if ground with no retention curve is ever under suction."""
    network, equations = course.network, course.equations
    least = np.min(
        [0 * equations.pores, *(equations.pressure(it.head) for it in course.states.values())], axis=0
    )
    sucked = (least < -0.01 * equations.height) & (equations.pores == 0) & (not network.problem.confined)
    for node in equations.nodes[sucked][:1]:
        yield (
            f"The ground at {network.layout.where(network.points[node])} has no 'retention', so it stays "
            "saturated under suction, gives up no water from its pores, and conducts as well as ever."
        )
