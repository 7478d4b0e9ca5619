"""Whether a stress field is in equilibrium and within yield.

Every residual here is a Bernstein field, so its largest control value bounds it everywhere.
"""

import numpy as np

from fela.base.arrays import Array, largest
from fela.domain.body.body import ROLLER, Body
from fela.domain.body.evidence import Stresses
from fela.domain.body.loading import Loading
from fela.domain.body.measure import Axisymmetric, sampled
from fela.domain.body.structures import Structure
from fela.domain.body.weak import WeakLine
from fela.domain.elements import bernstein
from fela.domain.elements.tensors import unit_tension
from fela.domain.mesh import Mesh
from fela.problem.criteria import Criterion
from fela.proof.check import structures
from fela.proof.check.standards import Standard


def tractions(stresses: Stresses) -> Array:
    """[side, control, direction]: the force per unit length that acts on each triangle."""
    x, y, shear = np.moveaxis(bernstein.traces(stresses.in_plane), -1, 0)
    nx, ny = stresses.mesh.normals.T[..., None]
    return np.stack([x * nx + shear * ny, shear * nx + y * ny], axis=-1)


def _structure_scale(structure: Structure, loading: Loading, scale: Array, standard: Standard) -> float:
    forces = loading.forces[structure.node_places] / [1, 1, structure.size] / structure.size
    applied = max(largest(forces), largest(loading.spread[structure.node_places]))
    return standard.structure(scale[structure.bearing // 3], applied)


def _divergence(stress: Array, mesh: Mesh) -> Array:
    slopes = bernstein.gradient(stress[..., :3], mesh.gradients)
    return slopes[..., [0, 2], 0] + slopes[..., [2, 1], 1]


def _body_force(body: Body, loading: Loading, stresses: Stresses) -> Array:
    """[element, control, direction]: what is left unbalanced.

    On a ring it is multiplied by r², which makes it a polynomial, and divided by the triangle's greatest r².
    """
    mesh, measure, degree = body.mesh, body.measure, stresses.degree
    if not isinstance(measure, Axisymmetric):
        return _divergence(stresses.stress, mesh) + loading.weight[:, None]
    lattice = bernstein.lattice(degree)
    radii = (measure.radii() @ lattice.T)[..., None]
    weighted = radii * stresses.stress
    slopes = bernstein.basis(degree - 1, lattice) @ _divergence(weighted, mesh)
    left = radii * (slopes + radii * loading.weight[:, None])
    left[..., :1] -= bernstein.basis(degree, lattice) @ weighted[..., 3:] / measure.radius
    return bernstein.through(left) / radii.max(axis=1, keepdims=True) ** 2


def _on(body: Body, structure: Structure, pulls: Array) -> Array:
    """The force along a structure's sides, per unit length of the circle through its first joint."""
    weights = body.measure.at_controls(pulls.shape[1] - 1, structure.sides)[1]
    return pulls[structure.sides] * weights[..., None] / body.measure.weight(structure.nodes[0])


def imbalance(body: Body, loading: Loading, stresses: Stresses, scale: Array, standard: Standard) -> float:
    """The largest unbalanced stress, as a share of the `scale` of the triangles that meet there.

    Inside a triangle that is the residual body force times the triangle's thickness.
    """
    mesh, pulls, loading = body.mesh, tractions(stresses), body.with_reactions(loading, stresses.ties)
    scale = mesh.most_nearby(scale)
    thickness = 2 * mesh.areas / mesh.lengths.reshape(-1, 3).max(axis=1)
    inside = _body_force(body, loading, stresses) * (thickness / scale)[:, None, None]
    places, weights = body.measure.at_controls(stresses.degree, np.arange(len(pulls)))
    pulls, applied = (each * (weights > 0)[..., None] for each in (pulls, places @ loading.traction))
    beside, twins = np.repeat(scale, 3)[:, None, None], mesh.twins[body.joined]
    across = (pulls[body.joined] + pulls[twins, ::-1]) / np.maximum(beside[body.joined], beside[twins])
    unloaded = pulls - applied
    rollers = body.support == ROLLER
    dragged = unloaded[rollers] @ mesh.frames[rollers, 1, :, None] / beside[rollers]
    on_structures = [
        structures.imbalance(structure, mesh, _on(body, structure, -unloaded), loading, ties)
        / _structure_scale(structure, loading, scale, standard)
        for structure, ties in zip(body.structures, stresses.ties, strict=True)
    ]
    residuals = inside, across, (unloaded / beside)[body.exposed], dragged, np.array(on_structures)
    return largest(np.array([largest(residual) for residual in residuals]))


def effective(body: Body, loading: Loading, stresses: Stresses) -> tuple[Array, Array]:
    """The effective stress and the cohesion at each control point, both at their worst."""
    places = body.measure.at_controls(stresses.degree)[0]
    pore = sampled(loading.pore + loading.pore_margin, places)
    cohesion = sampled(body.cohesion - body.cohesion_margin - loading.weakening, places)
    return stresses.stress + pore[..., None] * unit_tension(body.stress_components), cohesion


def overstress(body: Body, loading: Loading, stresses: Stresses, scale: Array, standard: Standard) -> Array:
    """[element]: the largest excess over yield, as a share of the strength there.

    A contact, a weak line or a structure counts against the triangles that touch it.
    """
    mesh = body.mesh
    stress, cohesion = effective(body, loading, stresses)
    local = standard.strength(scale[:, None], stress, cohesion)
    excess = body.by_material(
        np.arange(len(mesh)),
        lambda criterion, mine: criterion.excess(
            stress[mine, :, : criterion.stress_components], cohesion[mine]
        ),
        local.shape,
    )
    worst = (excess / local).max(axis=1)
    for line in body.weak:
        beside = np.maximum(scale[line.sides // 3], scale[mesh.twins[line.sides] // 3])
        np.maximum.at(
            worst, line.sides // 3, _weak_excess(body, line, loading, stresses).max(axis=1) / beside
        )
    if not body.structures:
        return worst
    loading = body.with_reactions(loading, stresses.ties)
    contact = tractions(Stresses(mesh, stress)) @ mesh.frames.mT
    unloaded = tractions(stresses) - bernstein.lattice(stresses.degree, 2) @ loading.traction
    cohesion, local = bernstein.traces(cohesion), bernstein.traces(local)
    for structure, ties in zip(body.structures, stresses.ties, strict=True):
        sides = structure.sides
        excess = _contact_excess(
            body, sides, contact[sides], cohesion[sides], structure.roughness, structure.separation
        )
        excess = np.where(body.measure.at_controls(stresses.degree, sides)[1] > 0, excess, -np.inf)
        within = structures.overstress(
            structure,
            mesh,
            -unloaded[sides],
            loading,
            ties,
            _structure_scale(structure, loading, scale, standard),
        )
        np.maximum.at(worst, sides // 3, (excess / local[sides]).max(axis=1))
        np.maximum.at(worst, structure.bearing // 3, within)
    return worst


def _weak_excess(body: Body, line: WeakLine, loading: Loading, stresses: Stresses) -> Array:
    places, weights = body.measure.at_controls(stresses.degree, line.sides)
    traction = tractions(stresses)[line.sides] @ body.mesh.frames[line.sides].mT
    traction[..., 0] += sampled((loading.joint_pressure + loading.joint_pressure_margin)[line.places], places)
    cohesion = line.cohesion - sampled(loading.joint_cohesion_loss[line.places], places)
    excess = line.criterion.slip_excess(traction, cohesion)
    excess = excess if line.roughness else np.maximum(excess, np.abs(traction[..., 1]))
    return np.where(weights > 0, excess, -np.inf)


def _contact_excess(
    body: Body, sides: Array, traction: Array, cohesion: Array, roughness: float, separation: bool
) -> Array:
    if roughness == 0:
        scaled, least = traction * [1, 0], np.abs(traction[..., 1])
    else:
        scaled, least = traction / [1, roughness], np.full(cohesion.shape, -np.inf)

    def measure(criterion: Criterion, mine: Array) -> Array:
        criterion = criterion.facing(body.mesh.normals[sides[mine], None])
        return (criterion.parting() if separation else criterion).slip_excess(scaled[mine], cohesion[mine])

    return np.maximum(body.by_material(sides // 3, measure, cohesion.shape), least)
