"""Which times of a seepage's course are worth solving.

Water drives a mechanism with a power that is linear in its pressure. So a mechanism found at one time
is tried on every other for next to nothing, and the time that drives it hardest is solved next. This proves
nothing: it only chooses the times.
"""

import numpy as np

from fela.base.arrays import Array
from fela.domain.body.evidence import Mechanism
from fela.domain.elements import bernstein
from fela.domain.enclosures.suction import counted
from fela.domain.seepage.course import Course
from fela.problem.materials import PartialFactors
from fela.proof.quantities.findings import Findings
from fela.proof.quantities.overall import deep_findings, held_findings
from fela.proof.quantities.shown import collapse_claim

# The first times cut the water's whole change into so many equal parts.
_PARTS = 4
# A time is solved only if it drives a mechanism harder than any solved one, by this share of their range.
_HARDER = 0.01


def first_times(course: Course) -> list[float]:
    """Some that are spread over the water's change, and those when the ground and its top are wettest."""
    if not (times := list(course.states)):
        return []
    felt = np.array([course.felt(each.head) for each in course.states.values()])
    along = np.cumsum(np.sqrt(np.diff(felt, axis=0, prepend=felt[:1]) ** 2 @ course.weights))
    spread = np.abs(along - np.linspace(0, along[-1], _PARTS + 1)[1:-1, None]).argmin(axis=1)
    wettest = [(felt @ weights).argmax() for weights in (course.weights, course.network.rained)]
    return [times[at] for at in (*spread, *wettest)]


def worse_times(course: Course, findings: Findings, solved: list[float]) -> list[float]:
    """For each mechanism of a result, the time that drives it hardest, if no solved one nearly does."""
    times, found = np.array(list(course.states)), []
    for each in filter(None, (findings, held_findings(findings), deep_findings(findings))):
        if (claim := collapse_claim(each)) and (mechanism := each.claims[claim].mechanism):
            powers = _powers(course, mechanism)
            if powers.max() - powers[np.isin(times, solved)].max() > _HARDER * np.ptp(powers):
                found.append(float(times[powers.argmax()]))
    return found


def _powers(course: Course, mechanism: Mechanism) -> Array:
    """[state]: the power of −∇u in the ground, and of any suction on its surface, as a pressure."""
    problem, mesh = course.network.problem, mechanism.mesh
    inside = mesh.corners + 1e-3 * (mesh.centres[:, None] - mesh.corners)
    pressure = problem.water_weight * course.pressures(inside.reshape(-1, 2)).reshape(-1, len(mesh), 3)
    acting, hosts = pressure.clip(0), problem.region_materials[mesh.region]
    for host, material in enumerate(problem.used_materials.values()):
        if material.has_suction:
            strength, mine = material.strength("strain", PartialFactors()), hosts == host
            share = strength.suction / strength.criterion.friction
            acting[:, mine] -= share * counted(problem, material, (-pressure[:, mine]).clip(0))
    flux = np.einsum("e,ed,ecd->ec", mesh.areas, mechanism.velocity.mean(axis=1), mesh.gradients)
    weights = np.zeros((len(mesh), 3))
    if mechanism.degree:
        outwards = (bernstein.traces(mechanism.velocity, mesh.simplex).mean(axis=1) * mesh.normals).sum(
            axis=1
        )
        halves = (outwards * mesh.lengths * (mesh.twins < 0) / 2).reshape(-1, 3)
        weights = halves + np.roll(halves, 1, axis=1)
    return (acting.clip(max=0) * weights - acting * flux).sum(axis=(1, 2))
