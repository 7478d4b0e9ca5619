"""Whether a stress field is in equilibrium and within yield.

Every residual here is a Bernstein field, so its largest control value bounds it everywhere.
"""

import numpy as np

from fela.base.arrays import Array, largest, norm
from fela.domain.body.body import ROLLER, Body, Face
from fela.domain.body.evidence import Stresses
from fela.domain.body.loading import Loading
from fela.domain.body.measure import sampled
from fela.domain.body.structures import Structure
from fela.domain.body.weak import WeakLine
from fela.domain.elements import bernstein
from fela.domain.mesh import Mesh
from fela.problem.criteria import Criterion
from fela.proof.check import structures
from fela.proof.check.calculus import across, calculus, identity, stress_on_sides
from fela.proof.check.standards import Standard


def tractions(stresses: Stresses) -> Array:
    """[side, control, direction]: the traction that acts on each element."""
    return stress_on_sides(stresses.mesh, stresses.stress)


def _structure_scale(
    mesh: Mesh, structure: Structure, loading: Loading, scale: Array, standard: Standard
) -> float:
    forces = loading.forces[structure.node_places] / structure.levers / structure.area
    applied = max(largest(forces), largest(loading.spread[structure.node_places]))
    return standard.structure(scale[mesh.owner(structure.bearing)], applied)


def imbalance(body: Body, loading: Loading, stresses: Stresses, scale: Array, standard: Standard) -> float:
    """The largest unbalanced stress, as a share of the `scale` of the elements that meet there.

    Inside an element that is the residual body force times the element's thickness.
    """
    mesh, loading = body.mesh, body.with_reactions(loading, stresses.ties)
    scale, sides, joined = mesh.most_nearby(scale), np.arange(mesh.side_count), body.joined
    thickness = mesh.simplex.dimension * mesh.volumes / mesh.side_areas.reshape(len(mesh), -1).max(axis=1)
    inside = calculus(body.measure).unbalanced_force(stresses.stress, loading.weight)
    inside *= (thickness / scale)[:, None, None]

    places, weights = body.measure.at_controls(stresses.degree, sides)
    pulls, applied = (
        it * (weights > 0)[..., None] for it in (tractions(stresses), places @ loading.traction)
    )
    beside, unloaded = scale[mesh.owner(sides), None, None], pulls - applied
    between = (pulls[joined] + across(mesh, pulls, joined)) / np.maximum(
        beside[joined], beside[mesh.twins[joined]]
    )
    rollers = body.support == ROLLER
    dragged = unloaded[rollers] @ mesh.frames[rollers, 1:].mT / beside[rollers]

    def on_structure(structure: Structure, ties: Array) -> float:
        # A ring's forces are per unit length of the circle through its first node.
        shares = body.measure.at_controls(stresses.degree, structure.sides)[1][..., None]
        forces = -unloaded[structure.sides] * shares / body.measure.weight(structure.nodes[0])
        size = _structure_scale(mesh, structure, loading, scale, standard)
        return structures.imbalance(structure, mesh, forces, loading, ties) / size

    on_structures = np.array(
        [on_structure(*pair) for pair in zip(body.structures, stresses.ties, strict=True)]
    )
    residuals = inside, between, (unloaded / beside)[body.exposed], dragged, on_structures
    return largest(np.array([largest(residual) for residual in residuals]))


def effective(body: Body, loading: Loading, stresses: Stresses) -> tuple[Array, Array]:
    """The effective stress and the cohesion at each control point, both at their worst."""
    places = body.measure.at_controls(stresses.degree)[0]
    pore = sampled(loading.pore + loading.pore_margin, places)
    cohesion = sampled(body.cohesion - body.cohesion_margin - loading.weakening, places)
    return stresses.stress + pore[..., None] * identity(body.stress_components), cohesion


def overstress(
    body: Body,
    loading: Loading,
    stresses: Stresses,
    scale: Array,
    standard: Standard,
    ground: Stresses | None = None,
) -> Array:
    """[element]: the largest excess over yield, as a share of the strength there.

    A contact, a weak line or a structure counts against the elements that touch it. If another stress
    is given for the `ground`, that stands for it everywhere but in what the structures carry.
    """
    mesh, ground = body.mesh, ground or stresses
    stress, cohesion = effective(body, loading, ground)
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
        beside = np.maximum(scale[mesh.owner(line.sides)], scale[mesh.neighbour(line.sides)])
        excess = _weak_excess(body, line, loading, ground)
        np.maximum.at(worst, mesh.owner(line.sides), excess.max(axis=1) / beside)
    if not body.contacts:
        return worst
    loading = body.with_reactions(loading, stresses.ties)
    contact = stress_on_sides(mesh, stress) @ mesh.frames.mT
    unloaded = tractions(stresses) - bernstein.lattice(stresses.degree, mesh.simplex.facet) @ loading.traction
    cohesion, local = (bernstein.traces(each, mesh.simplex) for each in (cohesion, local))
    for each in body.contacts:
        sides = each.sides
        excess = _contact_excess(body, each, contact[sides], cohesion[sides])
        excess = np.where(body.measure.at_controls(stresses.degree, sides)[1] > 0, excess, -np.inf)
        np.maximum.at(worst, mesh.owner(sides), (excess / local[sides]).max(axis=1))
    for structure, ties in zip(body.structures, stresses.ties, strict=True):
        sides, size = structure.sides, _structure_scale(mesh, structure, loading, scale, standard)
        within = structures.overstress(structure, mesh, -unloaded[sides], loading, ties, size)
        np.maximum.at(worst, mesh.owner(structure.bearing), within)
    return worst


def _weak_excess(body: Body, line: WeakLine, loading: Loading, stresses: Stresses) -> Array:
    """[side, control]: the excess over a weak line's strength. A crack may have no shear at all."""
    places, weights = body.measure.at_controls(stresses.degree, line.sides)
    traction = tractions(stresses)[line.sides] @ body.mesh.frames[line.sides].mT
    traction[..., 0] += sampled((loading.joint_pressure + loading.joint_pressure_margin)[line.places], places)
    cohesion = line.cohesion - sampled(loading.joint_cohesion_loss[line.places], places)
    excess = line.criterion.slip_excess(traction, cohesion)
    excess = excess if line.roughness else np.maximum(excess, norm(traction[..., 1:]))
    return np.where(weights > 0, excess, -np.inf)


def _contact_excess(body: Body, contact: Structure | Face, traction: Array, cohesion: Array) -> Array:
    """[side, control]: the excess over a contact's strength. A smooth one may have no shear at all."""
    sides, roughness = contact.sides, contact.roughness
    scaled = np.concatenate([traction[..., :1], traction[..., 1:] / (roughness or np.inf)], axis=-1)

    def excess(criterion: Criterion, mine: Array) -> Array:
        criterion = criterion.facing(body.mesh.normals[sides[mine], None])
        criterion = criterion.parting() if contact.separation else criterion
        return criterion.slip_excess(scaled[mine], cohesion[mine])

    found = body.by_material(body.mesh.owner(sides), excess, cohesion.shape)
    return found if roughness else np.maximum(found, norm(traction[..., 1:]))
