"""Finding the sides of a mesh that each support, structure and joint lies on."""

from dataclasses import replace

import numpy as np
import shapely

from fela.base.arrays import Array, largest, norm
from fela.base.errors import InputError
from fela.domain.body.body import FIXED, FREE, ROLLER
from fela.domain.body.reinforcing import Reinforcer
from fela.domain.body.structures import Link, Member, RigidFooting, Structure
from fela.domain.body.weak import weak_lines
from fela.domain.geometry.junctions import Junction, fixed_together, junctions
from fela.domain.geometry.layout import Layout
from fela.domain.geometry.moves import RESOLUTION
from fela.domain.geometry.noding import project
from fela.domain.mesh import Mesh
from fela.problem.model.loads import Footing
from fela.problem.model.problem import Problem

# A wall that stands clear of the ground gets joints this close, as a share of its length, to hinge at.
CLEAR_SPAN = 1 / 24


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


def _fixed(walls: list[Member], index: int, met: list[Junction]) -> Member:
    """A wall with an unlimited force each way, and a moment, wherever it is fixed to an earlier one."""
    wall, fixings = walls[index], []
    for each in (each for each in met if each.fixed and each.second == index):
        point, host = np.array(each.point), walls[each.first]
        on = host.key, host.joint_near(point)
        fixings += [Link(wall.joint_near(point), wrench, None, None, on) for wrench in np.eye(3)]
    bearing = np.concatenate([walls[at].sides for at in sorted(fixed_together(met, index))])
    if not len(bearing):
        raise InputError(f"{wall.key}.path: doesn't touch the ground, and isn't fixed to a wall that does")
    return replace(wall, fixings=tuple(fixings), borne=None if len(wall.sides) else bearing)


class Placement:
    """`structures` has each by its key. Footing loads on the same path share one structure.

    `surface` lists the nodes of the sides on the boundary that have no support.
    """

    def __init__(self, problem: Problem, layout: Layout, mesh: Mesh) -> None:
        self.problem, self.layout, self.mesh = problem, layout, mesh
        self.support = np.full(3 * len(mesh), FREE)
        for key, kind in problem.support_types(layout.paths).items():
            sides, _ = boundary_sides(layout, mesh, key)
            # The axis comes last. It is a line, which nothing can grip.
            before = self.support[sides] * (key != "supports.axis")
            self.support[sides] = np.maximum(before, FIXED if kind == "fixed" else ROLLER)
        self.surface = np.unique(mesh.side_nodes[(mesh.twins < 0) & (self.support == FREE)])
        self.structures: dict[str, Structure] = {}
        self.nodes = 0
        self._taken = np.where(self.support == FREE, "", "a support").astype(object)
        shared: dict[bytes, dict[str, Footing]] = {}
        for index, load in enumerate(problem.loads):
            if isinstance(load, Footing):
                sides, _ = boundary_sides(layout, mesh, f"loads.{index}")
                shared.setdefault(sides.tobytes(), {})[f"loads.{index}"] = load
        for loads in shared.values():
            self._add(self._block(loads), *loads)
        walls = []
        for index in range(len(problem.walls)):
            walls.append(self._wall(index))
            self._add(walls[-1], f"walls.{index}")
        met = junctions(problem, layout)
        self.structures |= {wall.key: _fixed(walls, index, met) for index, wall in enumerate(walls)}
        for key in (key for key in layout.paths if key.startswith("plates")):
            self._add(self._plate(key), key)
        reinforcer = Reinforcer(problem, layout, mesh)
        for key in (key for key in layout.paths if key.startswith("reinforcements")):
            self._add(reinforcer.bar(self._embedded(key), self.structures), key)
        self.weak = weak_lines(problem, layout, mesh, self._taken)

    def _add(self, structure: Structure, *keys: str) -> None:
        if len(clash := structure.sides[self._taken[structure.sides] != ""]):
            where = self.layout.where(self.mesh.ends[clash[0]].mean(axis=0))
            subject = structure.key + ".path"
            if structure.key.startswith("plates"):
                subject = structure.key.replace("plates", "reinforcements") + ".plate_width"
            raise InputError(f"{subject}: lies on {self._taken[clash[0]]} at {where}")
        self._taken[structure.sides] = structure.key.replace("plates", "the plate of reinforcements")
        self.structures |= dict.fromkeys(keys, structure)
        self.nodes += len(structure.nodes)

    def _block(self, loads: dict[str, Footing]) -> RigidFooting:
        mesh, (key, footing) = self.mesh, next(iter(loads.items()))
        for other, load in loads.items():
            for name in ("roughness", "rotation", "separation", "guided"):
                if getattr(load, name) != getattr(footing, name):
                    raise InputError(f"{other}.{name}: must be that of {key}, whose footing it shares")
        sides, _ = boundary_sides(self.layout, mesh, key)
        width = mesh.lengths[sides].sum()
        centre = mesh.lengths[sides] @ mesh.ends[sides].mean(axis=1) / width
        axisymmetric = self.problem.analysis.axisymmetric
        guide = np.array([0.0, 1.0]) if axisymmetric else self._guide(key, sides, list(loads.values()))
        freedom = np.eye(3)[: 3 if footing.rotation else 2] if guide is None else np.append(guide, 0)[None]
        contact = footing.roughness, footing.separation
        return RigidFooting(key, sides, *contact, centre[None], self.nodes, width, freedom)

    def _guide(self, key: str, sides: Array, loads: list[Footing]) -> Array | None:
        """The one direction in which a footing can move, if it ends on a roller that guides it."""
        mesh, guided = self.mesh, loads[0].guided
        rollers = np.flatnonzero(
            (self.support == ROLLER) & np.isin(mesh.side_nodes, mesh.side_nodes[sides]).any(axis=1)
        )
        # A roller that only continues the footing's own line is no line of symmetry.
        rollers = rollers[np.abs(mesh.normals[rollers] @ mesh.normals[sides].T).min(axis=1) < 0.99]
        if guided and not len(rollers):
            raise InputError(f"{key}.guided: the footing doesn't end on a roller")
        if guided is False or not len(rollers):
            return None
        normal, tangent = mesh.frames[rollers[0]]
        along = all(
            not load.moment and abs(normal @ load.force) <= 1e-4 * largest(np.array(load.force))
            for load in loads
        )
        if guided and not along:
            raise InputError(f"{key}.guided: the roller would take the moment, or the force across it")
        upright = abs(tangent[0]) < 1e-3
        if guided is None and upright and not along:
            raise InputError(
                f"{key}: the footing ends on a vertical roller, as half of a symmetric one would, but its "
                "load isn't symmetric; model the whole footing, or set guided = false"
            )
        return tangent if guided or upright else None

    def _plate(self, key: str) -> RigidFooting:
        """It is rough, and turns freely about the head."""
        sides, _ = boundary_sides(self.layout, self.mesh, key)
        head = self.layout.paths[key.replace("plates", "reinforcements")][:1, 0]
        return RigidFooting(
            key, sides, 1.0, True, head, self.nodes, self.mesh.lengths[sides].sum(), np.eye(3)
        )

    def _embedded(self, key: str) -> Member:
        line = self._line(key, self.layout.paths[key][::-1, ::-1])
        for span in np.flatnonzero(np.bincount(line.spans, minlength=len(line.lengths)) != 2)[:1]:
            where = self.layout.where(line.nodes[span : span + 2].mean(axis=0))
            raise InputError(f"{key}.path: needs ground on both sides, which it lacks at {where}")
        return line

    def _wall(self, index: int) -> Member:
        problem, wall = self.problem, self.problem.walls[index]
        return replace(
            self._line(f"walls.{index}", self.layout.paths[f"walls.{index}"]),
            roughness=wall.roughness,
            separation=wall.separation,
            tension=wall.axial_capacity,
            compression=wall.axial_capacity,
            moment=wall.plastic_moment,
            held={"free": 0, "pinned": 2, "clamped": 3}[wall.toe],
            ties=tuple(tie for tie in problem.ties if problem.wall_index(tie.wall) == index),
        )

    def _line(self, key: str, path: Array) -> Member:
        """A member of no strength, with a joint at each vertex of its path and node of the mesh on it."""
        mesh = self.mesh
        line = shapely.LineString([*path[:, 0], path[-1, 1]])
        if not line.is_simple or line.is_closed:
            raise InputError(f"{key}.path: a wall can't cross or meet itself")
        sides, segment = mesh.sides_on(path, self.layout.tolerance)
        lengths = norm(path[:, 1] - path[:, 0])
        starts = np.append(0, np.cumsum(lengths))
        ends = (
            starts[segment, None] + project(mesh.ends[sides], path[segment, None])[0] * lengths[segment, None]
        )
        heights = np.concatenate([starts, ends.ravel()])
        extra = self._clear_joints(line, heights, np.sort(ends, axis=1))
        points = np.vstack(
            [line.coords, mesh.ends[sides].reshape(-1, 2), shapely.get_coordinates(line.interpolate(extra))]
        )
        heights = np.append(heights, extra)
        order = np.argsort(heights, kind="stable")
        order = order[np.diff(heights[order], prepend=-np.inf) > self.layout.tolerance]
        spans = np.searchsorted(heights[order], ends.mean(axis=1)) - 1
        return Member(
            key=key,
            sides=sides,
            roughness=1.0,
            separation=False,
            nodes=points[order],
            first_node=self.nodes,
            size=starts[-1],
            spans=spans,
            forward=ends[:, 1] > ends[:, 0],
            tension=0.0,
            compression=0.0,
            moment=0.0,
            held=0,
            ties=(),
        )

    def _clear_joints(self, line: shapely.LineString, taken: Array, touched: Array) -> Array:
        """The heights of more joints where water presses on a clear wall, one wherever the pressure kinks."""
        table = self.layout.table
        if not (len(table) or self.problem.seepage):
            return np.empty(0)
        kinks, closely = [shapely.LineString(table)], self.layout.conventions.allows_for_kinks
        if closely:
            kinks += [
                shapely.LineString([top, top - [0, abs(top[1]) + 2 * self.layout.extent]]) for top in table
            ]
        crossings = shapely.points(shapely.get_coordinates(shapely.intersection(line, kinks)))
        found = np.empty(0)
        for heights, room in (
            (np.unique(line.project(crossings)), RESOLUTION if closely else 1e-4),
            (np.arange(0, 1, CLEAR_SPAN) * line.length, CLEAR_SPAN / 3),
        ):
            apart = np.abs(heights[:, None] - np.append(taken, found)).min(axis=1) > room * line.length
            buried = ((heights[:, None] > touched[:, 0]) & (heights[:, None] < touched[:, 1])).any(axis=1)
            found = np.append(found, heights[apart & ~buried])
        return found
