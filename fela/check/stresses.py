"""Whether a stress field is in equilibrium and within yield.

Every residual here is a Bernstein field, so its largest control value bounds it everywhere.
"""

from collections.abc import Callable

import numpy as np

from fela.arrays import Array, largest, norm
from fela.body.body import ROLLER, Body
from fela.body.fields import Stresses
from fela.body.loading import Loading
from fela.check import structures
from fela.elements import bernstein
from fela.model.criteria import Criterion

# A stress-free point is judged against this share of the applied stress.
FLOOR = 1e-2


def tractions(stresses: Stresses) -> Array:
    """[side, control, direction]: the force per unit length that acts on each triangle."""
    x, y, shear = np.moveaxis(bernstein.traces(stresses.stress), -1, 0)
    nx, ny = stresses.mesh.normals.T[..., None]
    return np.stack([x * nx + shear * ny, shear * nx + y * ny], axis=-1)


def by_material(
    body: Body, elements: Array, measure: Callable[[Criterion, Array], Array], shape: tuple[int, ...]
) -> Array:
    """A measure taken on each material's share of a list of elements."""
    result = np.zeros(shape)
    for index, criterion in enumerate(body.criteria):
        if (mine := body.material[elements] == index).any():
            result[mine] = measure(criterion, mine)
    return result


def imbalance(body: Body, loading: Loading, stresses: Stresses, scale: float) -> float:
    """The largest unbalanced stress, as a share of `scale`.

    Inside a triangle that is the residual body force times the triangle's thickness.
    """
    mesh, pulls = body.mesh, tractions(stresses)
    slopes = bernstein.gradient(stresses.stress, mesh.gradients)
    divergence = slopes[..., [0, 2], 0] + slopes[..., [2, 1], 1]
    thickness = 2 * mesh.areas / mesh.lengths.reshape(-1, 3).max(axis=1)
    inside = (divergence + loading.weight[:, None]) * thickness[:, None, None]
    across = pulls[body.joined] + pulls[mesh.twins[body.joined], ::-1]
    unloaded = pulls - bernstein.lattice(stresses.degree, 2) @ loading.traction
    rollers = body.support == ROLLER
    dragged = unloaded[rollers] @ mesh.frames[rollers, 1, :, None]
    on_structures = [
        structures.imbalance(structure, mesh, -unloaded[structure.sides], loading, ties)
        for structure, ties in zip(body.structures, stresses.ties, strict=True)
    ]
    residuals = inside, across, unloaded[body.exposed], dragged, np.array(on_structures)
    return largest(np.array([largest(residual) for residual in residuals])) / scale


def effective(body: Body, loading: Loading, stresses: Stresses) -> tuple[Array, Array]:
    """The effective stress and the cohesion at each control point."""
    lattice = bernstein.lattice(stresses.degree).T
    stress = stresses.stress + (loading.pore @ lattice)[..., None] * [1, 1, 0]
    return stress, (body.cohesion - loading.weakening) @ lattice


def overstress(body: Body, loading: Loading, stresses: Stresses, scale: float) -> Array:
    """[element]: the largest excess over yield, as a share of the stress and strength at that point.

    A contact or structure counts against the triangles that touch it.
    """
    mesh = body.mesh
    stress, cohesion = effective(body, loading, stresses)
    local = np.abs(cohesion) + norm(stress) + FLOOR * scale
    excess = by_material(
        body,
        np.arange(len(mesh)),
        lambda criterion, mine: criterion.excess(stress[mine], cohesion[mine]),
        local.shape,
    )
    worst = (excess / local).max(axis=1)
    if not body.structures:
        return np.asarray(worst)
    contact = tractions(Stresses(mesh, stress)) @ mesh.frames.mT
    unloaded = tractions(stresses) - bernstein.lattice(stresses.degree, 2) @ loading.traction
    cohesion, local = bernstein.traces(cohesion), bernstein.traces(local)
    for structure, ties in zip(body.structures, stresses.ties, strict=True):
        sides = structure.sides
        excess = _contact_excess(
            body, sides, contact[sides], cohesion[sides], structure.roughness, structure.separation
        )
        within = structures.overstress(structure, mesh, -unloaded[sides], loading, ties, scale)
        np.maximum.at(worst, sides // 3, np.maximum((excess / local[sides]).max(axis=1), within))
    return np.asarray(worst)


def _contact_excess(
    body: Body, sides: Array, traction: Array, cohesion: Array, roughness: float, separation: bool
) -> Array:
    if roughness == 0:
        scaled, least = traction * [1, 0], np.abs(traction[..., 1])
    else:
        scaled, least = traction / [1, roughness], np.full(cohesion.shape, -np.inf)

    def measure(criterion: Criterion, mine: Array) -> Array:
        return (criterion.parting() if separation else criterion).slip_excess(scaled[mine], cohesion[mine])

    return np.maximum(by_material(body, sides // 3, measure, cohesion.shape), least)
