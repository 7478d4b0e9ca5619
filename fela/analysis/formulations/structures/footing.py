"""A rigid footing has one row for each motion that it is free to make, the same in both bounds.

On that motion, the traction that the footing puts on the ground does the same power as its loads.
"""

import numpy as np

from fela.analysis.formulations.base import Formulation, Moving
from fela.base.arrays import Array, norm
from fela.domain.body.structures import RigidFooting
from fela.domain.elements import bernstein

# A smooth footing slides freely. A power under this share of the greatest is rounding in its normals, which
# mustn't seem to hold it.
_NO_HOLD = 1e-10
# Nor must the water on it seem to push it that way, by under this share of the water's forces.
_NO_PUSH = 1e-13


class FootingRows:
    """The rows of one footing in one formulation."""

    def __init__(self, footing: RigidFooting, owner: Formulation) -> None:
        self.footing, self.owner = footing, owner

    def balance(self, contact: Array, on_ground: Array) -> tuple[Array, Array]:
        body, degree, sides = self.owner.body, self.owner.degree, self.footing.sides
        shares = body.mesh.side_areas[sides, None, None] / self.owner.per_side
        shares = shares * body.measure.at_controls(degree, sides)[1][..., None]
        applied = [shares * traction for traction in self.owner.applied(sides)]
        self._rows(
            bernstein.centroids(degree, self.owner.simplex.facet),
            contact,
            shares[..., None] * on_ground,
            applied,
        )
        return np.empty(0, dtype=int), np.empty(0)

    def move(self, contact: Array, pulls: Array) -> Moving:
        freedom, applied = self.footing.freedom, self.owner.applied(self.footing.sides)
        rows = self._rows(
            bernstein.lattice(self.owner.degree, self.owner.simplex.facet), contact, pulls, applied
        )
        return Moving(lambda velocities: velocities[rows] @ freedom)

    def _rows(self, places: Array, contact: Array, pulls: Array, applied: list[Array]) -> Array:
        """Add the rows. `places` says where along a side the force of each control value acts."""
        footing, owner = self.footing, self.owner
        motions = footing.motion_at(places @ owner.body.mesh.side_corners[footing.sides]) @ footing.freedom.T
        rows = owner.assembly.rows(len(footing.freedom))
        owner.nodes[footing.key] = rows[None]
        powers = motions.mT @ pulls
        least_speeds = _NO_HOLD * np.abs(motions).max(axis=(0, 1, 2))[:, None]
        powers[np.abs(powers) < least_speeds * np.abs(pulls[..., :1]).max(axis=2, keepdims=True)] = 0
        owner.assembly.add(rows[:, None], contact, powers)
        weight, loads = owner.body.measure.weight(footing.nodes[0]), []
        for loading, forces in zip(owner.loadings, applied, strict=True):
            load = weight * footing.freedom @ loading.forces[footing.first_node]
            load += np.einsum("scd,scdm->m", forces, motions)
            sizes = np.einsum("sc,scdm->m", norm(forces), np.abs(motions))
            load[~powers.any(axis=(0, 1, 3)) & (np.abs(load) < _NO_PUSH * sizes)] = 0
            loads.append(load)
        owner.assembly.load(rows, loads)
        return rows
