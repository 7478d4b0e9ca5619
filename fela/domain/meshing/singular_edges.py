"""The edges of a solid round which stress fans out: the rims of loads and rigid bodies, and toes."""

import numpy as np

from fela.base.arrays import Array
from fela.domain.mesh import Mesh
from fela.domain.solid.solid import Solid
from fela.domain.solid.splitting import EDGES, SIDE_EDGES, edges_of
from fela.problem.model import Problem
from fela.problem.tables.loads import Traction

# Ground that wraps further round an edge than the first is at a toe. A load's rim needs a fan only where
# the ground is wider than the second, since a square corner has a simple field.
_TOE, _WIDE = np.radians(195), np.radians(100)
# Under shear it has none, so that needs a fan down to this angle.
_SHEARED = np.radians(60)
# A surface that turns by less is flat.
_FLAT = 1e-7
# [edge, 2]: the corners that aren't on each edge.
OFF_EDGE = EDGES[::-1]


def dihedral_angles(mesh: Mesh) -> Array:
    """[element, edge]: the angle between the two sides that meet there."""
    normals = mesh.normals.reshape(len(mesh), 4, 3)[:, mesh.simplex.opposite[OFF_EDGE]]
    return np.arccos(np.clip(-(normals[:, :, 0] * normals[:, :, 1]).sum(axis=-1), -1, 1))


def fan_edges(mesh: Mesh, hubs: Array) -> Array:
    """[element, edge]: whether it is one of the `hubs`, which are pairs of nodes in order."""
    numbering = [len(mesh.nodes), 1]
    return np.isin(np.sort(mesh.elements[:, EDGES], axis=-1) @ numbering, hubs @ numbering)


def singular_edges(problem: Problem, solid: Solid, mesh: Mesh) -> tuple[Array, Array]:
    """[edge, end]: the nodes of each of a mesh's singular edges, and then of each where its surface bends."""
    edges, of_elements = edges_of(mesh)
    yields = np.array([each.yields for each in problem.used_materials.values()])
    yields = yields[problem.region_materials[mesh.region]]
    angles = np.bincount(of_elements.ravel(), (dihedral_angles(mesh) * yields[:, None]).ravel())
    every, of_sides = np.arange(mesh.side_count), of_elements[:, SIDE_EDGES].reshape(-1, 3)
    against_rigid = (mesh.twins >= 0) & ~yields[mesh.neighbour(every)]
    outer = yields[mesh.owner(every)] & ((mesh.twins < 0) | against_rigid)

    def count(sides: Array) -> Array:
        """[edge]: how many of these sides of yielding ground meet there."""
        return np.bincount(of_sides[every[sides][outer[sides]]].ravel(), minlength=len(edges))

    counts = {key: count(sides) for key, sides in patches_of(problem, solid, mesh).items()}
    rims = np.any([each == 1 for each in (count(against_rigid), *counts.values())], axis=0)
    held = sum((counts[key] for key in solid.supports), np.zeros(len(edges)))
    tractions = [f"loads.{at}" for at, load in enumerate(problem.loads) if isinstance(load, Traction)]
    sheared = np.any([np.zeros(len(edges)), *(counts[key] == 1 for key in tractions)], axis=0)
    wide = (count(every) > 0) & (held < 2) & (angles > np.where(sheared, _SHEARED, _WIDE))
    return edges[wide & (rims | (angles > _TOE))], edges[wide & (np.abs(angles - np.pi) > _FLAT)]


def patches_of(problem: Problem, solid: Solid, mesh: Mesh) -> dict[str, Array]:
    """The sides of each load and support."""
    keys = *(f"loads.{index}" for index in range(len(problem.loads))), *solid.supports
    return {key: solid.sides_on(mesh, key) for key in keys}
