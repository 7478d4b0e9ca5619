"""The weight, cohesion and water pressure of a solid's ground, at the corners of its tetrahedra."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fela.base.arrays import Array, largest
from fela.base.errors import InputError
from fela.domain.body.solids.placing import SolidPlacement
from fela.domain.body.solids.table import ROUNDING, WaterTable
from fela.domain.body.solids.voids import first_tops, heights_to, round_voids
from fela.domain.enclosures.column import region_weights
from fela.domain.enclosures.consolidation import ConsolidatedCohesion
from fela.domain.enclosures.enclosure import Enclosed, Enclosure
from fela.domain.enclosures.materials import laid
from fela.domain.mesh import Mesh
from fela.problem.materials import Strength

# [point, corner]: a tetrahedron's corners, and then the points at which a column is tested for being linear.
_PROBES = np.vstack([np.eye(4), 0.04 + 0.84 * np.eye(4), 0.32 - 0.28 * np.eye(4), np.full(4, 0.25)])


@dataclass(frozen=True, eq=False)
class AtCorners(Enclosed):
    """A function that is linear in each element, with these `values` [element, corner]."""

    values: Array

    def on(self, mesh: Mesh, elements: Array, surface: Array) -> Enclosure:
        return Enclosure(self.values[elements], 0 * self.values[elements])


class SolidGround:
    """What each material is and holds on one mesh.

    depths  [element, corner]  under the water table
    hosts   [element]          its place in the problem's `used_materials`
    """

    def __init__(self, placement: SolidPlacement) -> None:
        self.placement, self.table = placement, WaterTable(placement.problem, placement.solid)
        problem, mesh = self.problem, self.mesh = placement.problem, placement.mesh
        self.solid, self.depths = placement.solid, self.table.depths(mesh.corners, mesh.centres)
        self.hosts, self.wet = problem.region_materials[mesh.region], self.depths.any(axis=1)

    @property
    def unit_weights(self) -> Array:
        """[element]: its factored unit weight."""
        return region_weights(self.problem, factored=True)[self.wet.astype(int), self.mesh.region]

    @cached_property
    def free_depths(self) -> Array:
        """[side, corner]: the depth of the free water on it."""
        return self._outside * ~self._voids[:, None] if self.table else self._outside

    @cached_property
    def _outside(self) -> Array:
        """[side, corner]: the depth under the table, just outside the boundary."""
        mesh, outer = self.mesh, self.mesh.twins < 0
        corners, depths = mesh.side_corners[outer], np.zeros(mesh.side_nodes.shape)
        beside = corners.mean(axis=1) + 3 * self.solid.tolerance * mesh.normals[outer]
        depths[outer] = self.table.depths(corners, beside)
        return depths

    @cached_property
    def _voids(self) -> Array:
        return round_voids(self.placement, self._outside.max(axis=1) > 0)

    @property
    def pore(self) -> Array:
        """[element, corner]: the pore pressure, where the ground is drained."""
        drained = np.array([each.drained for each in self.problem.used_materials.values()])[self.hosts]
        return self._pressure(factored=True) * drained[:, None]

    def _pressure(self, factored: bool) -> Array:
        """The same, drained or not. A share of a weight has its factor."""
        found = self.problem.water_weight * self.depths
        for host, (name, material) in enumerate(self.problem.used_materials.items()):
            if material.ru is not None and (mine := self.hosts == host).any():
                key = f"materials.{name}.ru"
                # Any shallower is a water table that was drawn along the surface.
                if largest(self._ponds(mine)) > 1e-4 * self.solid.extent:
                    raise InputError("can't stand for the pore pressure under ponded water", key=key)
                found[mine] = material.ru and material.ru * self._linear(
                    self._weight_above(mine, factored), mine, key
                )
        return found

    def cohesion(self, strengths: list[Strength]) -> Enclosure:
        """[element, corner]: the cohesion, given each used material's strength."""
        each: list[Enclosed] = []
        for host, (strength, name) in enumerate(zip(strengths, self.problem.used_materials, strict=True)):
            if strength.consolidation:
                stress = self._effective_stress(self.hosts == host, f"materials.{name}")
                each.append(ConsolidatedCohesion(strength.consolidation, AtCorners(stress)))
            else:
                each.append(AtCorners(self._growing(strength, self.hosts == host)))
        return laid(each, self.mesh, self.hosts, np.empty(0, dtype=int))

    def _growing(self, strength: Strength, mine: Array) -> Array:
        """A cohesion that grows with depth below a level, which these elements mustn't cross."""
        depths, slack = (
            strength.datum - self.solid.origin[1] - self.mesh.corners[..., 1],
            self.solid.tolerance,
        )
        under = depths.max(axis=1) > 10 * slack
        if strength.gradient and (mine & under & (depths.min(axis=1) < -10 * slack)).any():
            raise ValueError(f"the mesh doesn't follow the level {strength.datum:g}, where a cohesion kinks")
        return strength.cohesion + strength.gradient * self._rounded(depths).clip(0)

    def _effective_stress(self, mine: Array, key: str) -> Array:
        """[element, corner]: σ′v in some elements, with no factor, since none may add to a strength."""
        total, pore = np.zeros(self.depths.shape), self._pressure(factored=False)
        if mine.any():
            column = self._weight_above(mine, factored=False) + self.problem.water_weight * self._ponds(mine)
            total[mine] = self._linear(column, mine, key)
        return np.where(np.abs(total - pore) > ROUNDING * largest(total), total - pore, 0)

    @property
    def vertical_stress(self) -> Array:
        """[element, corner]: the factored weight of the column above, with the free water on its top."""
        every = np.ones(len(self.mesh), dtype=bool)
        return (self._weight_above(every, factored=True) + self.problem.water_weight * self._ponds(every))[
            :, :4
        ]

    def _weight_above(self, mine: Array, factored: bool) -> Array:
        """[element, probe]: that of the ground in its column."""
        thicknesses = self.solid.above(_PROBES @ self.mesh.corners[mine], self.mesh.centres[mine])
        return np.einsum("eprw,wr->ep", self._rounded(thicknesses), region_weights(self.problem, factored))

    def _ponds(self, mine: Array) -> Array:
        """[element, probe]: the depth of the free water on the top of its column."""
        mesh, centres = self.mesh, self.mesh.centres[mine]
        points = _PROBES @ mesh.corners[mine]
        if not (self.table and self.free_depths.any()):
            return np.zeros(points.shape[:-1])
        # The top may step over a corner, so each takes the one that is over a point just inside.
        inside = points + 1e-4 * (centres[:, None] - points)
        tops = first_tops(mesh, (mesh.twins < 0) & ~self._voids, inside.reshape(-1, 3))
        rise = heights_to(mesh, tops.reshape(points.shape[:-1]), points)
        return self._rounded(self.table.under(points, centres) - rise).clip(0)

    def _linear(self, values: Array, mine: Array, key: str) -> Array:
        """The values at the corners, from those at all the probes, which must lie on their plane."""
        scale = self.solid.extent * region_weights(self.problem, factored=False).max()
        misses = np.abs(values - values[:, :4] @ _PROBES.T).max(axis=1)
        for centre in self.mesh.centres[mine][misses > 1e-7 * scale][:1]:
            raise InputError(
                f"needs the weight above to be linear in each tetrahedron, and at {self.solid.where(centre)} "
                "it isn't; the mesh must follow the verticals under each kink and step in the ground",
                key=key,
            )
        return values[:, :4]

    def _rounded(self, lengths: Array) -> Array:
        """Ground that starts with no strength has exactly none there, whatever rounding did to its level."""
        return np.where(np.abs(lengths) > ROUNDING * self.solid.extent, lengths, 0)
