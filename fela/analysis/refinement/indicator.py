"""Where on a mesh the gap between the bounds comes from."""

import numpy as np

from fela.analysis.refinement.attempts import KinematicAttempt, StaticAttempt
from fela.base.arrays import Array, largest, norm
from fela.domain.body.body import Body
from fela.domain.body.evidence import Mechanism, Stresses
from fela.domain.elements import bernstein
from fela.domain.elements.tensors import SOLID
from fela.domain.meshing.mesher import ErrorEstimate
from fela.domain.simplex import LINE
from fela.problem.criteria.solid import DEVIATOR
from fela.proof.check.mechanisms import strain_rates
from fela.proof.check.stresses import tractions
from fela.proof.check.structures.member import deformation, sections, slips

# The lower bound's own flow counts double, since it alone finds that bound's weak spots.
_STATIC_WEIGHT = 2.0
# Structures that seem to lose under this share of what is left of the gap lose only rounding. Scaling that
# up to the whole of it would refine the mesh at random.
_TRACE = 1e-3
# Where the shear stress is under this share of its triangle's greatest, its direction is noise.
_FAINT = 1e-3
# For each dimension, [component, shear]: what takes a stress, and then a strain, to its deviator.
_SHEARS = {
    2: (np.array([[0.5, 0], [-0.5, 0], [0, 1]]), np.array([[1, 0], [-1, 0], [0, 1]])),
    3: (DEVIATOR.T, (DEVIATOR * SOLID.shear_times(0.5)).T),
}


def indicator(lower: StaticAttempt, upper: KinematicAttempt) -> ErrorEstimate | None:
    """How far the lower bound's stress is from suiting each program's plastic flow.

    On the kinematic flow its shares add up to the gap. Alone they stall on weak spots of the stress field
    that the mechanism doesn't pass through. Those show on its own flow, as the strength that it leaves
    unused between its control values. What the ground's shares leave of the gap is in the walls' hinges
    and the reinforcement.
    """
    if not (upper.solved and upper.status == "optimal" and lower.stresses):
        return None if lower.rates is None else ErrorEstimate.alone(lower.rates)
    power, program, solution = upper.solved
    before = program.cones.slack(solution.values, solution.multiplier)
    # Both stresses are within the strength that the lower bound was solved at.
    program = program.reduced(lower.factor / upper.factor)
    slack = program.cones.slack(solution.values, solution.multiplier)
    gap = solution.multiplier + np.vdot(solution.flows, slack - before) - lower.multiplier
    static_flows = np.zeros_like(slack)
    if lower.flows is not None:
        inner = program.cones.point < power.interior.size // program.stress_components
        static_flows[inner, : lower.flows.shape[1]] = _STATIC_WEIGHT * lower.flows
    room = power.slack_at(program, lower.stresses, lower.multiplier)

    def lost_on(flows: Array) -> Array:
        """[element]: the power that a flow would do on the strength that the lower bound leaves unused."""
        return power.by_element(program, np.einsum("cm,cm->c", flows, room))

    kinematic, mechanism = lost_on(solution.flows), power.mechanism(solution.velocities)
    structures = power.beside_hinges(program, solution)
    structures += largest(solution.velocities) * _beside_bars(power.body, lower.stresses, mechanism)
    if (rest := gap - kinematic.sum()) > 0 and structures.sum() > _TRACE * rest:
        kinematic += rest * structures / structures.sum()
    static = lost_on(static_flows) if lower.unused is None else _STATIC_WEIGHT * lower.unused
    work = power.by_element(program, (solution.flows + static_flows)[:, 0] * slack[:, 0])
    error, changes = kinematic.clip(0) + static.clip(0), _changes(lower.stresses, mechanism)
    return ErrorEstimate(error, work.clip(0), np.zeros_like(work), changes, static.clip(0) / (error + 1e-300))


def _beside_bars(body: Body, stresses: Stresses, mechanism: Mechanism) -> Array:
    """[element]: what the spans beside it dissipate, less the power of the lower bound's forces there."""
    found, degree = np.zeros(len(body.mesh)), mechanism.degree
    for bar in body.bars:
        ties, values = stresses.ties[body.place_of(bar.key)], mechanism.motions[body.place_of(bar.key)]
        forces = sections(bar, -tractions(stresses)[bar.sides], body.fixed, ties)
        (stretch, rotation), past = deformation(bar, values, degree), slips(bar, values, degree)
        grip = np.where(bar.slips[:, None], bar.grip[1], 0)
        # The rate, the limit and the force of stretching, of bending, and of slipping through the ground.
        parts = (
            (stretch.clip(0), np.full((1, 2), bar.tension or 0), forces.axial),
            (rotation, np.full((1, 2), bar.moment or 0), forces.moment),
            (past * bar.lengths[:, None] / (degree + 1), grip, forces.load[..., bar.slip_axis]),
        )
        for rates, limits, carried in parts:
            places = bernstein.lattice(rates.shape[1] - 1, LINE)
            unused = limits @ places.T - np.abs(carried @ bernstein.basis(carried.shape[1] - 1, places).T)
            lost = (np.abs(rates) * unused.clip(0)).sum(axis=1)
            # Each span has a triangle on either face.
            found += np.bincount(body.mesh.owner(bar.sides), lost[bar.spans], len(found)) / 2
    return found


def _changes(stresses: Stresses, mechanism: Mechanism) -> Array:
    """[bound, element, axis, axis]: the squared gradients of the stress's direction, and of the shear rate.

    A stress that turns puts its control values outside yield, and a shear band is steep only across itself.
    """
    mesh, dimension = stresses.mesh, stresses.mesh.simplex.dimension
    of_stress, of_strain = _SHEARS[dimension]
    shear = stresses.in_plane @ of_stress
    direction = shear / (norm(shear) + _FAINT * norm(shear).max(axis=1, keepdims=True) + 1e-300)[..., None]
    fields = direction, strain_rates(mechanism) @ of_strain
    slopes = [bernstein.gradient(each, mesh.gradients).reshape(len(each), -1, dimension) for each in fields]
    return np.array([each.mT @ each for each in slopes])


def blend(*indicators: ErrorEstimate | None) -> ErrorEstimate | None:
    """The sum of those indicators that say anything, each scaled to a total error of 1."""
    parts = [each for each in indicators if each and 0 < each.error.sum() < np.inf]
    scaled = [np.array([each.error, each.work, each.elastic]) / each.error.sum() for each in parts]
    return ErrorEstimate(*np.sum(scaled, axis=0)) if scaled else None
