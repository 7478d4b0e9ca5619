"""The yield conditions that every formulation puts on its points."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fela.base.arrays import Array, norm
from fela.conic.assembly import Assembly
from fela.conic.cones.blocks import ConeKind
from fela.domain.body.body import Body
from fela.domain.body.measure import sampled
from fela.domain.body.weak import WeakLine
from fela.domain.elements.tensors import StressLayout, widened
from fela.problem.criteria import Criterion, SolidMohrCoulomb, Surface

# Cones that stand in for a curved criterion lie inside it for a lower bound, and outside it for an upper one.
INSIDE, OUTSIDE = -1, 1


@dataclass(frozen=True)
class Points:
    """These are stress points [owner, control] of elements, or traction points of sides, as `layout` says.

    `places` takes a linear function from the owner's corners to its points. `pins` has, where it is known,
    the effective stress that each point's must be a multiple of. Only the `real` ones, which are off the
    axis, are held within yield. In a solid, `unstressed` takes the place of `pins`: see `solid_pins.py`.
    """

    layout: StressLayout
    columns: Array
    owners: Array
    places: Array
    pins: Array | None = None
    real: Array | bool = True
    unstressed: Array | None = None


def constrain(
    assembly: Assembly,
    body: Body,
    fit: int,
    points: Points,
    varying: Sequence[Array] = (),
    separation: bool = False,
) -> None:
    """Keep the effective stress at each point within its material's criterion. `fit` is INSIDE or OUTSIDE.

    A traction point holds its shear divided by the roughness, so one cone serves every contact from smooth
    to rough. Each of `varying` is a stress that is added, times λ, at one load vertex.
    """
    mesh, guess, on_sides = body.mesh, body.guess, points.layout.on_sides

    def sample(values: Array) -> Array:
        return sampled((mesh.at_side_corners(values) if on_sides else values)[points.owners], points.places)

    def expected(mine: Array) -> Array | None:
        if guess.stress is None:
            return None
        return np.stack([sample(component)[mine] for component in np.moveaxis(guess.stress, -1, 0)], -1)

    material = body.material[mesh.owner(points.owners) if on_sides else points.owners]
    criteria = []
    for index in np.unique(material):
        mine = np.broadcast_to((material == index)[:, None] & points.real, points.columns.shape[:2])
        criterion = body.criteria[index].parting() if separation else body.criteria[index]
        if criterion.curved:
            criterion = criterion.near(expected(mine), fit, guess.loss)
        if on_sides:
            criterion = criterion.facing(mesh.normals[points.owners[np.nonzero(mine)[0]]])
        criteria.append((criterion, mine))
    losses = (values for it in (body.fixed, body.multiplied) for values in (it.weakening, it.pore))
    _within(assembly, points, criteria, [sample(values) for values in (body.cohesion, *losses)], varying)


def constrain_line(
    assembly: Assembly, body: Body, line: WeakLine, points: Points, varying: Sequence[Array] = ()
) -> None:
    """Keep the effective traction at each point of a weak line within its own criterion."""
    losses = [
        each[line.places]
        for it in (body.fixed, body.multiplied)
        for each in (it.joint_cohesion_loss, it.joint_pressure)
    ]
    values = [sampled(each, points.places) for each in (np.full_like(losses[0], line.cohesion), *losses)]
    _within(
        assembly, points, [(line.criterion, np.broadcast_to(points.real, values[0].shape))], values, varying
    )


def _within(
    assembly: Assembly,
    points: Points,
    criteria: list[tuple[Criterion, Array]],
    values: Sequence[Array],
    varying: Sequence[Array],
) -> None:
    """Add the cones of each of the `criteria`, which comes with a mask of its points.

    `values` are the cohesion at the points, and the cohesion lost and the water's pressure of each loading.
    """
    cohesion, fixed, multiplied = values[0], values[1:3], values[3:]
    components = points.layout.components
    extras = 0 if points.layout.on_sides else assembly.stress_components - components
    isotropic = np.append(points.layout.unit_tension, np.ones(extras))
    assembly.pressed(points.columns[..., np.flatnonzero(isotropic)])
    strengthless = (cohesion == 0) & (fixed[0] == 0) & (multiplied[0] == 0)
    for surfaces, mine in (each for pair in criteria for each in _surfaces(points, *pair, strengthless)):
        for surface in surfaces:
            matrix = widened(surface.matrix, len(isotropic))
            axis, second = np.eye(2, matrix.shape[-2])
            per_cohesion = np.multiply.outer(surface.weight, axis) + np.multiply.outer(surface.lean, second)
            spent, growing = (
                loss[mine, None] * per_cohesion + pressure[mine, None] * (matrix @ isotropic)
                for loss, pressure in (fixed, multiplied)
            )
            unloaded = np.multiply.outer(surface.constant, axis) + cohesion[mine, None] * per_cohesion
            on_stress = matrix[..., :components]
            loads = [
                growing + (on_stress @ stress[mine].reshape(-1, components, 1))[..., 0] for stress in varying
            ]
            face = _pinned_faces(points, mine, matrix, unloaded, cohesion[mine])
            face = np.zeros_like(face) if surface.at_apex else face
            kind = ConeKind.SEMIDEFINITE if surface.semidefinite else ConeKind.SECOND_ORDER
            added = np.array(loads or [growing])
            matrices = [_at_vertex(matrix, components, at, len(added)) for at in range(len(added))]
            assembly.cones(
                points.columns[mine], matrices, unloaded - spent, added, face, surface.friction, kind
            )


def _surfaces(
    points: Points, criterion: Criterion, mine: Array, strengthless: Array
) -> Iterator[tuple[list[Surface], Array]]:
    """A criterion's surfaces with the mask of their points. In a solid, pinned points have their own."""
    if points.unstressed is None or not (
        isinstance(criterion, SolidMohrCoulomb) and criterion.extra_unknowns
    ):
        yield criterion.slip_surfaces() if points.layout.on_sides else criterion.surfaces(), mine
        return
    pinned = points.unstressed.any(axis=(2, 3))
    fluid = strengthless & (pinned | (criterion.friction == 0))
    for chosen, is_fluid in ((mine & fluid, True), (mine & pinned & ~fluid, False)):
        if chosen.any():
            yield criterion.pinned_surfaces(points.unstressed[chosen], is_fluid), chosen
    yield criterion.surfaces(), mine & ~pinned & ~fluid


def _at_vertex(matrix: Array, components: int, vertex: int, vertices: int) -> Array:
    """A surface's matrix, with its extra unknowns moved to those of one load vertex."""
    extras = matrix[..., components:]
    moved = np.roll(extras, vertex * extras.shape[-1] // vertices, axis=-1)
    return np.concatenate([matrix[..., :components], moved], axis=-1) if vertex else matrix


def _pinned_faces(points: Points, mine: Array, matrix: Array, strength: Array, cohesion: Array) -> Array:
    """[point, row]: the ray of its cone on which a pinned stress must lie, or NaN where it has room."""
    face = np.full_like(strength, np.nan)
    if points.pins is not None:
        # A pinned stress is on each surface in the plane that passes through zero stress.
        pins, through = points.pins[mine], strength[:, 0] == 0
        ray = -(matrix[..., : pins.shape[1]] @ pins[..., None])[..., 0]
        if matrix[..., pins.shape[1] :].any():
            # The stress out of the plane is pinned only where there is no strength at all.
            through &= (pins == 0).all(axis=1) & (cohesion == 0)
        face[through] = (ray / (norm(ray)[:, None] + 1e-300))[through]
    return face


def bounded(
    assembly: Assembly,
    shape: tuple[int, ...],
    capacities: tuple[float | None, float | None],
    unit: float,
    stress: float,
    divided: bool = False,
    where: Array | bool = True,
    varying: Sequence[Array] = (),
) -> tuple[Array, float]:
    """Columns for structural forces, and the force that a unit of each stands for.

    `capacities` are the most negative and the most positive force, as magnitudes, and None is unlimited.
    They hold only `where` it is said, and a factor of safety may have them `divided`.
    `unit` is the force per unit of stress. Small capacities shrink that scale instead of the cones, so
    that even capacities of zero leave the cones an interior. Each of `varying` is added, times λ, at one load
    vertex.
    """
    columns, (below, above) = assembly.points(*shape), capacities
    scale = unit if below is None or above is None else min(unit, max(below, above) / stress)
    # Only a cone about zero can be narrowed, so one of those stands for an upper limit too.
    limits = [] if below == above else [([[-1.0]], below)]
    limits.append(([[0.0], [1.0]] if divided or below == above else [[1.0]], above))
    chosen = np.broadcast_to(where, shape)
    held, added = columns[chosen], np.array([each[chosen] for each in varying or [np.zeros(shape)]])
    for matrix, capacity in limits:
        if capacity is not None:
            strength = np.outer(
                np.full(len(held), capacity / scale if scale else stress), np.eye(len(matrix))[0]
            )
            friction = 0.0 if divided and capacity else np.nan
            loads = np.multiply.outer(added / (scale or np.inf), np.ravel(matrix))
            assembly.cones(held, np.array(matrix), strength, loads, friction=friction)
    return columns[..., 0], scale


def gripped(
    assembly: Assembly, limits: Array, stress: float, divided: bool, varying: Sequence[Array] = ()
) -> tuple[Array, Array]:
    """Columns for forces per length, each within its own limit either way, and the scale of each."""
    columns, scales = assembly.points(*limits.shape), np.minimum(limits / stress, 1)
    strength = np.outer(np.maximum(limits, stress), [1, 0])
    added = np.array(varying or [0 * limits]) / np.where(scales > 0, scales, np.inf)
    loads = np.multiply.outer(added.reshape(len(added), -1), [0, 1])
    assembly.cones(columns, np.array([[0.0], [1.0]]), strength, loads, friction=0.0 if divided else np.nan)
    return columns[..., 0], scales
