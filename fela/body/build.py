"""Laying a problem on a mesh."""

from dataclasses import replace

import numpy as np
import shapely

from fela.arrays import Array, norm
from fela.body.body import FIXED, FREE, ROLLER, Body
from fela.body.geostatic import overburden, water_depth
from fela.body.loading import Loading
from fela.body.structures import Beam, Structure, beam, block
from fela.errors import InputError
from fela.mesh.layout import Layout
from fela.mesh.mesh import Mesh
from fela.mesh.noding import project
from fela.model.loads import Footing, PointLoad, SurfaceLoad
from fela.model.problem import Problem


def build(problem: Problem, layout: Layout, mesh: Mesh) -> Body:
    return _Builder(problem, layout, mesh).body()


def unit_weights(problem: Problem) -> Array:
    """Each region's unit weight, as factored."""
    weights = np.array([material.unit_weight for material in problem.used_materials.values()])
    return problem.partial_factors.unit_weight * weights[problem.region_materials]


def boundary_sides(layout: Layout, mesh: Mesh, key: str) -> tuple[Array, Array]:
    """The sides under a path that must lie wholly on the boundary, and the segment that holds each."""
    path = layout.paths[key]
    sides, segment = mesh.sides_on(path, layout.tolerance)
    outer = mesh.twins[sides] < 0
    found = np.bincount(segment[outer], mesh.lengths[sides[outer]], len(path))
    if len(missed := path[np.abs(found - norm(path[:, 1] - path[:, 0])) > 10 * layout.tolerance]):
        start, end = map(layout.where, missed[0])
        raise InputError(f"{key}.path: from {start} to {end} it isn't on the boundary, or runs over itself")
    return sides[outer], segment[outer]


def _alike(first: Structure, second: Structure) -> bool:
    return all(
        np.array_equal(getattr(first, name), getattr(second, name))
        for name in ("roughness", "separation", "freedom")
    )


class _Builder:
    def __init__(self, problem: Problem, layout: Layout, mesh: Mesh) -> None:
        self.problem, self.layout, self.mesh = problem, layout, mesh
        self.materials = list(problem.used_materials.values())
        self.material = problem.region_materials[mesh.region]
        self.support = self._supports()
        self.footings: dict[str, int] = {}
        self.structures = self._structures()
        self.none = Loading.none(
            len(mesh), sum(len(structure.joints) for structure in self.structures.values())
        )

    def body(self) -> Body:
        problem, analysis = self.problem, self.problem.analysis
        strengths = [
            material.strength(analysis.plane, problem.partial_factors) for material in self.materials
        ]
        table = np.array([(strength.cohesion, strength.gradient, strength.datum) for strength in strengths])
        base, gradient, datum = table[self.material].T[..., None]
        cohesion = base + gradient * np.maximum(datum - self.layout.origin[1] - self.mesh.corners[..., 1], 0)

        loads = [self._load(index) for index in range(len(problem.loads))]
        multiply = None if analysis.type == "safety" else analysis.multiply
        gravity, seismic = self._gravity(), self._seismic()
        # Seismic forces are a share of the weight, so they grow with it.
        parts = [(gravity, multiply == "gravity"), (seismic, multiply in ("gravity", "seismic"))]
        parts += [(self._confinement(), False)]
        parts += [
            (loading, multiply == "loads" and not load.fixed)
            for load, loading in zip(problem.loads, loads, strict=True)
        ]
        fixed = sum((loading for loading, grows in parts if not grows), self.none)
        multiplied = sum((loading for loading, grows in parts if grows), self.none)
        criteria = tuple(strength.criterion for strength in strengths)
        structures = tuple(self.structures.values())
        return Body(
            self.mesh,
            criteria,
            self.material,
            cohesion,
            self.support,
            structures,
            fixed,
            multiplied,
            tuple(loads),
        )

    def _supports(self) -> Array:
        support = np.full(3 * len(self.mesh), FREE)
        for index, entry in enumerate(self.problem.supports):
            sides, _ = boundary_sides(self.layout, self.mesh, f"supports.{index}")
            support[sides] = np.maximum(support[sides], FIXED if entry.type == "fixed" else ROLLER)
        return support

    def _structures(self) -> dict[str, Structure]:
        problem, layout, mesh = self.problem, self.layout, self.mesh
        found: dict[str, Structure] = {}
        joints = 0
        for index, load in enumerate(problem.loads):
            if isinstance(load, Footing):
                key, rollers = f"loads.{index}", np.flatnonzero(self.support == ROLLER)
                footing = block(key, load, mesh, boundary_sides(layout, mesh, key)[0], rollers, joints)
                same = next(
                    (other for other in found.values() if np.array_equal(other.sides, footing.sides)), None
                )
                if same is None:
                    found[key], joints = footing, joints + 1
                elif not _alike(same, footing):
                    raise InputError(
                        f"{key}: shares its footing with {same.key}, so needs the same 'roughness', 'rotation' and 'separation'"
                    )
                self.footings[key] = (same or footing).first_joint
        for index, wall in enumerate(problem.walls):
            key = f"walls.{index}"
            ties = tuple(tie for tie in problem.ties if problem.wall_index(tie.wall) == index)
            path = layout.paths[key]
            if (
                not shapely.LineString([*path[:, 0], path[-1, 1]]).is_simple
                or (path[0, 0] == path[-1, 1]).all()
            ):
                raise InputError(f"{key}.path: a wall can't cross or meet itself")
            found[key] = beam(key, wall, ties, path, mesh, layout.tolerance, joints)
            joints += len(found[key].joints)
        taken = np.where(self.support == FREE, "", "a support").astype(object)
        for key, structure in found.items():
            if not len(structure.sides):
                raise InputError(f"{key}.path: doesn't touch the ground")
            if len(clash := structure.sides[taken[structure.sides] != ""]):
                where = layout.where(mesh.ends[clash[0]].mean(axis=0))
                raise InputError(f"{key}.path: lies on {taken[clash[0]]} at {where}")
            taken[structure.sides] = key
        return found

    def _load(self, index: int) -> Loading:
        load, key, factors = self.problem.loads[index], f"loads.{index}", self.problem.partial_factors
        traction, forces = self.none.traction.copy(), self.none.forces.copy()
        if isinstance(load, SurfaceLoad):
            traction = self._spread(load, key)
        elif isinstance(load, Footing):
            forces[self.footings[key]] = *load.force, load.moment
        elif isinstance(load, PointLoad):
            wall = self.structures[f"walls.{self.problem.wall_index(load.wall)}"]
            assert isinstance(wall, Beam)
            forces[wall.first_joint + wall.joint_at(load.height)] = *load.force, load.moment
        factor = factors.fixed_loads if load.fixed else factors.variable_loads
        return replace(self.none, traction=traction, forces=forces) * factor

    def _spread(self, load: SurfaceLoad, key: str) -> Array:
        mesh, path = self.mesh, self.layout.paths[key]
        sides, segment = boundary_sides(self.layout, mesh, key)
        lengths = norm(path[:, 1] - path[:, 0])
        within = project(mesh.ends[sides], path[segment, None])[0]
        along = (np.cumsum(lengths)[segment, None] - (1 - within) * lengths[segment, None]) / lengths.sum()
        traction = self.none.traction.copy()
        traction[sides] = load.traction(mesh.normals[sides, None], along)
        lost = norm(traction - self._unsupported(traction)).max(axis=1) > 1e-9 * np.abs(traction).max()
        if lost.any():
            where = self.layout.where(mesh.ends[lost][0].mean(axis=0))
            raise InputError(f"{key}.path: lies on a support at {where}, which would take the load")
        return traction

    def _unsupported(self, traction: Array) -> Array:
        """The part of a traction that is on the boundary, and that no support takes."""
        traction = traction * ((self.mesh.twins < 0) & (self.support != FIXED))[:, None, None]
        rollers = self.support == ROLLER
        tangents = self.mesh.frames[rollers, 1, None]
        traction[rollers] = (traction[rollers] * tangents).sum(axis=-1, keepdims=True) * tangents
        return traction

    def _gravity(self) -> Loading:
        mesh, weights = self.mesh, unit_weights(self.problem)
        pore, traction = self.none.pore, self.none.traction
        if water := self.problem.water:
            pore = water.unit_weight * water_depth(self.layout, mesh)
            traction = self._unsupported(-mesh.at_side_ends(pore)[..., None] * mesh.normals[:, None])
        ratios = np.array([np.nan if material.ru is None else material.ru for material in self.materials])
        if not np.isnan(ratios).all():
            ratio = ratios[self.material, None]
            pore = np.where(np.isnan(ratio), pore, ratio * overburden(self.layout, mesh, weights))
        drained = np.array([material.drained for material in self.materials])[self.material, None]
        return replace(
            self.none, weight=np.outer(weights[mesh.region], [0, -1]), traction=traction, pore=pore * drained
        )

    def _seismic(self) -> Loading:
        if (seismic := self.problem.seismic) is None:
            return self.none
        weights = unit_weights(self.problem)[self.mesh.region]
        return replace(self.none, weight=np.outer(weights, [seismic.kh, seismic.kv]))

    def _confinement(self) -> Loading:
        if (initial := self.problem.initial_stress) is None:
            return self.none
        x, y, shear = initial.uniform
        traction = self.mesh.normals @ np.array([[x, shear], [shear, y]])
        return replace(self.none, traction=self._unsupported(np.stack([traction, traction], axis=1)))
