"""What an elastic analysis needs besides the body: compliances, and the stress that it starts from."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag

from fela.base.arrays import Array, norm
from fela.domain.body.beyond import beyond_of
from fela.domain.body.body import ROLLER, Body
from fela.domain.body.evidence import Stresses
from fela.domain.body.loading import initial_stress
from fela.domain.body.solids.ground import SolidGround
from fela.domain.body.solids.placing import SolidPlacement
from fela.domain.elements.tensors import PLANE, PLANE_WITH_Z, SOLID, widened
from fela.domain.enclosures.column import Column
from fela.domain.geometry.layout import Layout
from fela.domain.ground import Ground
from fela.domain.solid.solid import Solid
from fela.problem.materials.elasticity import Orthotropic
from fela.problem.model import Problem
from fela.problem.tables.loads import Temperature

# Stiffer changes no stress to four figures, and costs the factorisation digits.
RIGID_RATIO = 1e4


def compliances(problem: Problem, stress_components: int = 3) -> Array:
    """[material, strain, stress]. A rigid material with no constants is far stiffer than the rest."""
    plane, given = problem.analysis.plane, [each.elasticity for each in problem.used_materials.values()]

    def compliance(constants: Orthotropic) -> Array:
        if stress_components == PLANE.components:
            return constants.compliance(plane)
        # A solid is isotropic, so its other two shears are like the first.
        shears = np.eye(stress_components - PLANE_WITH_Z.components) / constants.shear_modulus
        return block_diag(constants.spatial_compliance(), shears)

    found = [compliance(each) if each else None for each in given]
    # A load at the middle of a span L bends it by about L³ / 50 EI.
    spans = [(norm(np.diff(it.path or [(0, 0), (1, 0)], axis=0)).sum(), it.stiffness) for it in problem.walls]
    bending = min((length**3 / 50 / stiffness for length, stiffness in spans if stiffness), default=1.0)
    least = min((matrix[2, 2] for matrix in found if matrix is not None), default=bending)
    rigid = np.diag([0.5, 0.5, 1, 0.5, 1, 1][:stress_components]) * least / RIGID_RATIO
    return np.array([rigid if matrix is None else matrix for matrix in found])


class Flexibility(NamedTuple):
    """A member's 1 / EA and 1 / EI for each unit out of the plane, and each tie's stretch per force."""

    axial: float
    bending: float
    ties: tuple[float, ...] = ()


def flexibilities(problem: Problem) -> dict[str, Flexibility]:
    """Those of each wall and reinforcement, by its key. What has no stiffness given doesn't give."""

    def of(member: object, name: str, spacing: float = 1.0) -> float:
        return spacing / (getattr(member, name, None) or np.inf)

    found = {}
    for index, wall in enumerate(problem.walls):
        ties = (of(tie, "axial_stiffness") for tie in problem.ties if problem.wall_index(tie.wall) == index)
        found[f"walls.{index}"] = Flexibility(of(wall, "axial_stiffness"), of(wall, "stiffness"), tuple(ties))
    for index, each in enumerate(problem.reinforcements):
        gives = (of(each, name, each.spacing) for name in ("axial_stiffness", "stiffness"))
        found[f"reinforcements.{index}"] = Flexibility(next(gives), next(gives))
    return found


def solved_compliances(problem: Problem, body: Body) -> Array:
    """[element, …], on the stresses that equilibrium involves: a ring's hoop stress is one."""
    return compliances(problem, body.measure.stress_layout.components)[body.material]


def cycled(problem: Problem, ground: Ground, body: Body) -> Body:
    """The body for a shakedown or elastic analysis, in which σz and temperature count.

    Endless ground is held still far away, where its elastic stress has faded.
    """
    if isinstance(ground, Solid):
        return replace(body, locked=np.zeros((len(body.loads), *body.cohesion.shape, SOLID.components)))
    analysis, factors, body = problem.analysis, problem.partial_factors, replace(body, beyond=None)
    if analysis.plane == "strain" and analysis.out_of_plane and ground.conventions.counts_out_of_plane:
        strengths = [each.strength("strain", factors, True) for each in problem.used_materials.values()]
        body = replace(body, criteria=tuple(each.criterion for each in strengths))
    stressed = PLANE if analysis.plane == "stress" else PLANE_WITH_Z
    expansions = np.array([each.expansion or 0.0 for each in problem.used_materials.values()])
    per_degree = -expansions[:, None] * (
        np.linalg.inv(compliances(problem, stressed.components)) @ stressed.unit_tension
    )
    locked = np.zeros((len(problem.loads), len(body.mesh), 3, 4))
    for stress, load in zip(locked, problem.loads, strict=True):
        if isinstance(load, Temperature):
            degrees = load.value + (body.mesh.corners + ground.origin) @ load.gradient
            degrees *= factors.fixed_loads if load.fixed else factors.variable_loads
            stress[..., : stressed.components] = degrees[..., None] * per_degree[body.material, None]
    return replace(body, locked=locked[..., : body.stress_components])


def settling(problem: Problem, layout: Layout, body: Body) -> Body:
    """Endless ground under its fixed loads. Weight doesn't fade, so the ground beside the box sinks too."""
    beyond, support = beyond_of(problem, layout, body.mesh), body.support.copy()
    for flank in beyond.flanks if beyond else ():
        support[flank.sides] = ROLLER
    return replace(body, support=support)


def starts(problem: Problem, ground: Ground, body: Body) -> list[Stresses]:
    """The total stress at zero strain: of the fixed loads, and then of each multiplied one.

    It need not be in equilibrium: the body relaxes from it.
    """
    mesh, initial, pore = body.mesh, problem.initial_stress, body.fixed.pore
    corners = widened(initial_stress(problem), SOLID.components) - pore[..., None] * SOLID.unit_tension
    if initial and initial.k0 is not None:
        if isinstance(ground, Solid):
            vertical = SolidGround(SolidPlacement(problem, ground, mesh)).vertical_stress
        else:
            vertical = Column(problem, ground, factored=True).stress(mesh.corners, mesh.centres)
        corners -= (vertical - pore)[..., None] * [initial.k0, 1.0, 0.0, initial.k0, 0.0, 0.0]
    fixed = np.array([load.fixed for load in problem.loads])
    every = (
        corners[..., : body.stress_components] + body.locked[fixed].sum(axis=0),
        *(body.locked.T * ~fixed).T,
    )
    no_ties = tuple(np.empty(0) for _ in body.structures)
    places = body.measure.at_controls(problem.analysis.order)[0]
    return [Stresses(mesh, places @ each, no_ties) for each in every]


def with_third(in_plane: Array, start: Array, compliance: Array) -> Array:
    """[owner, point, stress]: with the σz that leaves no strain out of the plane, if only `start` has one."""
    if start.shape[-1] == in_plane.shape[-1]:
        return in_plane
    change = (in_plane - start[..., :3]) @ compliance[:, :3, 3:] / compliance[:, 3:, 3:]
    return np.concatenate([in_plane, start[..., 3:] - change], axis=-1)


@dataclass(frozen=True, eq=False)
class Response:
    """Equilibrated elastic stress: under the fixed loads, and from each multiplied load alone.

    A fixed load's place in `loads` holds zeros.
    """

    fixed: Stresses
    loads: tuple[Stresses, ...]

    def combined(self, factors: Array) -> Stresses:
        return sum(
            (load * factor for load, factor in zip(self.loads, factors, strict=True) if factor),
            self.fixed * 0,
        )
