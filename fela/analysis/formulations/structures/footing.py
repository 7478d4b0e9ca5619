"""A rigid footing: one row for each motion that it is free to make, the same in both bounds.

On that motion, the traction that the footing puts on the ground does the same power as its loads.
"""

import numpy as np

from fela.analysis.formulations.base import Formulation, Moving
from fela.base.arrays import Array, norm
from fela.domain.body.structures import RigidFooting
from fela.domain.elements import bernstein


def _rows(
    block: RigidFooting,
    owner: Formulation,
    places: Array,
    contact: Array,
    pulls: Array,
    applied: list[Array],
) -> Array:
    """`places` says where along a side the force of each control value acts."""
    motions = block.motion_at(places @ owner.body.mesh.ends[block.sides]) @ block.freedom.T
    rows = owner.assembly.rows(len(block.freedom))
    owner.nodes[block.key] = rows[None]
    powers = motions.mT @ pulls
    # A smooth footing slides freely, and rounding in its normals mustn't seem to hold it.
    powers[
        np.abs(powers)
        < 1e-10
        * np.abs(motions).max(axis=(0, 1, 2))[:, None]
        * np.abs(pulls[..., :1]).max(axis=2, keepdims=True)
    ] = 0
    owner.assembly.add(rows[:, None], contact, powers)
    weight = owner.body.measure.weight(block.nodes[0])
    loads = [
        weight * block.freedom @ loading.forces[block.first_node] + np.einsum("scd,scdm->m", forces, motions)
        for loading, forces in zip(owner.loadings, applied, strict=True)
    ]
    # Nor must it seem to be pushed that way by the water on it.
    for load, forces in zip(loads, applied, strict=True):
        sizes = np.einsum("sc,scdm->m", norm(forces), np.abs(motions))
        load[~powers.any(axis=(0, 1, 3)) & (np.abs(load) < 1e-13 * sizes)] = 0
    owner.assembly.load(rows, loads)
    return rows


def balance(
    block: RigidFooting, static: Formulation, contact: Array, on_ground: Array
) -> tuple[Array, Array]:
    shares = static.body.mesh.lengths[block.sides, None, None] / (static.degree + 1)
    shares = shares * static.body.measure.at_controls(static.degree, block.sides)[1][..., None]
    applied = [shares * traction for traction in static.applied(block.sides)]
    _rows(
        block, static, bernstein.centroids(static.degree, 2), contact, shares[..., None] * on_ground, applied
    )
    return np.empty(0, dtype=int), np.empty(0)


def move(block: RigidFooting, power: Formulation, contact: Array, pulls: Array) -> Moving:
    rows = _rows(block, power, bernstein.lattice(power.degree, 2), contact, pulls, power.applied(block.sides))
    return Moving(lambda velocities: velocities[rows] @ block.freedom)
