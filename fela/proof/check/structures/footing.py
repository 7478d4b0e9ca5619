"""Checks on a rigid footing."""

from collections.abc import Mapping

import numpy as np

from fela.base.arrays import Array, cross, largest, turned
from fela.domain.body.loading import Loading
from fela.domain.body.structures import RigidFooting
from fela.domain.elements import bernstein
from fela.domain.mesh import Mesh
from fela.proof.check.structures.motion import Motion


def imbalance(block: RigidFooting, mesh: Mesh, pulls: Array, loading: Loading, ties: Array) -> float:
    lengths, arms = mesh.lengths[block.sides], mesh.ends[block.sides] - block.nodes[0]
    weights = bernstein.products(1, pulls.shape[1] - 1, 2)
    moment = np.einsum("s,ec,sec", lengths, weights, cross(arms[:, :, None], pulls[:, None]))
    resultant = loading.forces[block.first_node] + np.append(lengths @ pulls.mean(axis=1), moment)
    return largest(block.freedom @ (resultant / [1, 1, block.size])) / block.size


def overstress(
    block: RigidFooting, mesh: Mesh, pulls: Array, loading: Loading, ties: Array, scale: float
) -> float:
    return -np.inf


def motion(
    block: RigidFooting, mesh: Mesh, values: Array, degree: int, hosts: Mapping[str, Motion]
) -> Motion:
    allowed = block.freedom.T @ (block.freedom @ values)
    arms = bernstein.lattice(degree, 2) @ mesh.ends[block.sides] - block.nodes[0]
    forbidden = np.abs(values - allowed) @ [1, 1, block.size] * block.size
    return Motion(
        values[:2] + values[2] * turned(arms), values[None], np.zeros((1, 2, 2)), 0.0, float(forbidden)
    )
