"""Each of a problem's loads, as a `Loading` on a mesh."""

from dataclasses import replace

import numpy as np

from fela.base.arrays import Array, norm
from fela.base.errors import InputError
from fela.domain.body.body import FIXED, ROLLER
from fela.domain.body.loading import Loading, initial_stress
from fela.domain.body.placing import Placement, boundary_sides
from fela.domain.body.structures import Member, of_kind
from fela.domain.body.water import in_weak_lines, met
from fela.domain.enclosures.column import Column
from fela.domain.enclosures.depths import free_depths
from fela.domain.enclosures.materials import laid, pore_pressures, unit_weights, zones_of
from fela.domain.geometry.plane.segments import project, segments_of
from fela.domain.mesh import Mesh
from fela.problem.tables.loads import Footing, PointLoad, SurfaceLoad


def unsupported(mesh: Mesh, support: Array, traction: Array) -> Array:
    """The part of a traction that is on the boundary, and that no support takes."""
    traction = traction * ((mesh.twins < 0) & (support != FIXED))[:, None, None]
    rollers = support == ROLLER
    tangents = mesh.frames[rollers, 1:, None]
    traction[rollers] = ((traction[rollers, None] * tangents).sum(axis=-1, keepdims=True) * tangents).sum(
        axis=1
    )
    return traction


class Actions:
    """This lays a problem's loads, weight, water and initial stress on the mesh of a placement."""

    def __init__(self, placement: Placement) -> None:
        self.problem, self.layout, self.mesh = placement.problem, placement.layout, placement.mesh
        self.support, self.surface, self.weak = placement.support, placement.surface, placement.weak
        self.structures, self.walls = placement.structures, of_kind(placement.structures.values(), Member)
        self.none = Loading.zero(self.mesh, placement.nodes, sum(len(line.sides) for line in self.weak))

    def load(self, index: int) -> Loading:
        """One of the problem's loads, with its partial factor."""
        load, key, factors = self.problem.loads[index], f"loads.{index}", self.problem.partial_factors
        traction, forces = self.none.traction, self.none.forces.copy()
        if isinstance(load, SurfaceLoad):
            traction = self._spread(load, key)
        elif isinstance(load, Footing):
            footing = self.structures[key]
            # A ring's force is laid as so much for each unit of its mean circumference.
            ring = 2 * np.pi * (footing.nodes[0, 0] + self.layout.origin[0])
            forces[footing.first_node] = *load.force, load.moment
            forces /= ring if self.problem.analysis.axisymmetric else 1
        elif isinstance(load, PointLoad):
            wall = next(it for it in self.walls if it.key == f"walls.{self.problem.wall_index(load.wall)}")
            forces[wall.first_node + wall.node_at(load.height)] = *load.force, load.moment
        factor = factors.fixed_loads if load.fixed else factors.variable_loads
        return replace(self.none, traction=traction, forces=forces) * (factor * load.factor)

    def _spread(self, load: SurfaceLoad, key: str) -> Array:
        """The traction of a load that is spread along a path."""
        mesh, path = self.mesh, self.layout.paths[key]
        sides, segment = boundary_sides(self.layout, mesh, key)
        if (
            self.problem.analysis.axisymmetric
            and (path[..., 0].max(axis=1) + self.layout.origin[0] <= self.layout.tolerance).any()
        ):
            raise InputError(
                "runs along the axis, which has no area to carry it; use a pressure on a disc", key=key
            )
        lengths = norm(path[:, 1] - path[:, 0])
        within = project(mesh.ends[sides], path[segment, None])[0]
        along = (np.cumsum(lengths)[segment, None] - (1 - within) * lengths[segment, None]) / lengths.sum()
        traction = self.none.traction.copy()
        traction[sides] = load.traction(mesh.normals[sides, None], along)
        lost = (
            norm(traction - unsupported(mesh, self.support, traction)).max(axis=1)
            > 1e-9 * np.abs(traction).max()
        )
        if lost.any():
            where = self.layout.where(mesh.ends[lost][0].mean(axis=0))
            raise InputError(f"lies on a support at {where}, which would take the load", key=f"{key}.path")
        return traction

    def gravity(self) -> Loading:
        """The weight of ground and walls, the water's pressure in pores and joints, and the free water's."""
        problem, layout, mesh = self.problem, self.layout, self.mesh
        loading = self._free_water() * problem.water_weight if layout.pools else self.none
        self._refuse_ponded_ru()
        pore = laid(pore_pressures(problem, layout), mesh, zones_of(problem, layout, mesh), self.surface)
        middle = (
            pore.middle
            if layout.saturated_ground is None and not any(layout.pores)
            else met(mesh, pore.middle, loading.traction)
        )
        weight = np.outer(unit_weights(problem, layout, mesh), [0, -1])
        joint_pressure = in_weak_lines(problem, layout, mesh, self.weak, self.surface)
        return replace(
            loading,
            weight=weight,
            spread=loading.spread + self._wall_weights() * [0, -1],
            pore=middle,
            pore_margin=pore.margin,
            joint_pressure=joint_pressure.middle,
            joint_pressure_margin=joint_pressure.margin,
        )

    def _wall_weights(self) -> Array:
        """[node, 1, 1]: the factored weight of each unit of length of the span above it."""
        weights = np.zeros((len(self.none.spread), 1, 1))
        for wall, given in zip(self.walls, self.problem.walls, strict=True):
            weights[wall.node_places][:-1] = given.weight
        return weights * self.problem.partial_factors.unit_weight

    def _refuse_ponded_ru(self) -> None:
        problem, layout, mesh = self.problem, self.layout, self.mesh
        ratios = {
            index: name
            for index, (name, it) in enumerate(problem.used_materials.items())
            if it.ru is not None
        }
        if not (ratios and (water := Column(problem, layout, factored=False).water())):
            return
        for index, name in ratios.items():
            mine = problem.region_materials[mesh.region] == index
            pond = water.at(mesh.corners[mine], mesh.centres[mine]).max(initial=0)
            # Any shallower is a water table that was drawn along the surface.
            if pond > 1e-4 * layout.extent * problem.water_weight:
                raise InputError(
                    "can't stand for the pore pressure under ponded water", key=f"materials.{name}.ru"
                )

    def _free_water(self) -> Loading:
        """Per unit weight of water: its pressure on the outer boundary, and on walls that stand clear."""
        layout, mesh = self.layout, self.mesh

        def push(ends: Array, normals: Array) -> Array:
            return -free_depths(layout, ends, normals)[..., None] * normals[:, None]

        traction, spread, outer = self.none.traction.copy(), self.none.spread.copy(), mesh.twins < 0
        for typed in (each for pool in layout.pools for each in pool.typed.values()):
            outer[mesh.sides_on(typed, 2 * layout.tolerance)[0]] = False
        traction[outer] = push(mesh.ends[outer], mesh.normals[outer])
        for wall in self.walls:
            clear = np.setdiff1d(np.arange(len(wall.lengths)), wall.spans)
            ends, left = segments_of(wall.nodes)[clear], wall.frames[clear, 1]
            spread[wall.first_node + clear] = push(ends, left) + push(ends, -left)
        return replace(self.none, traction=unsupported(mesh, self.support, traction), spread=spread)

    def seismic(self) -> Loading:
        """The pseudo-static body forces, which are shares of the weight."""
        if (seismic := self.problem.seismic) is None:
            return self.none
        weights, shares = unit_weights(self.problem, self.layout, self.mesh), [seismic.kh, seismic.kv]
        spread = self.none.spread + self._wall_weights() * shares
        return replace(self.none, weight=np.outer(weights, shares), spread=spread)

    def confinement(self) -> Loading:
        """The boundary tractions that a uniform initial stress needs."""
        x, y, shear, _ = initial_stress(self.problem)
        traction = self.mesh.normals @ np.array([[x, shear], [shear, y]])
        return replace(
            self.none, traction=unsupported(self.mesh, self.support, np.stack([traction, traction], axis=1))
        )
