"""The checks on a rigid footing, which has restraints but no capacity."""

from collections.abc import Mapping

import numpy as np

from fela.base.arrays import Array, cross, largest, turned
from fela.domain.body.loading import Loading
from fela.domain.body.structures import RigidFooting
from fela.domain.elements import bernstein
from fela.domain.mesh import Mesh
from fela.domain.simplex import LINE
from fela.proof.check.structures.motion import Motion


def imbalance(footing: RigidFooting, mesh: Mesh, pulls: Array, loading: Loading, ties: Array) -> float:
    """The resultant of its loads and of the ground's pulls, on the motions that it is free to make."""
    lengths, arms = mesh.lengths[footing.sides], mesh.ends[footing.sides] - footing.nodes[0]
    weights = bernstein.products(1, pulls.shape[1] - 1, LINE)
    moment = np.einsum("s,ec,sec", lengths, weights, cross(arms[:, :, None], pulls[:, None]))
    resultant = loading.forces[footing.first_node] + np.append(lengths @ pulls.mean(axis=1), moment)
    return largest(footing.freedom @ (resultant / [1, 1, footing.size])) / footing.size


def overstress(
    footing: RigidFooting, mesh: Mesh, pulls: Array, loading: Loading, ties: Array, scale: float
) -> float:
    return -np.inf


def motion(
    footing: RigidFooting, mesh: Mesh, values: Array, degree: int, hosts: Mapping[str, Motion]
) -> Motion:
    """Its motion, from its (vx, vy, spin)."""
    allowed = footing.freedom.T @ (footing.freedom @ values)
    arms = bernstein.lattice(degree, LINE) @ mesh.ends[footing.sides] - footing.nodes[0]
    forbidden = np.abs(values - allowed) @ [1, 1, footing.size] * footing.size
    return Motion(
        values[:2] + values[2] * turned(arms), values[None], np.zeros((1, 2, 2)), 0.0, float(forbidden)
    )
