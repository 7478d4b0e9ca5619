"""Each support, structure and joint is placed here on the sides of a mesh that it lies along."""

from dataclasses import replace

import numpy as np
import shapely

from fela.base.arrays import Array, largest, norm
from fela.base.errors import InputError
from fela.domain.body.body import FIXED, FREE, ROLLER
from fela.domain.body.reinforcing import Reinforcer
from fela.domain.body.structures import HELD_MOTIONS, HostNode, Link, Member, RigidFooting, Structure
from fela.domain.body.weak import weak_lines
from fela.domain.geometry.junctions import Junction, fixed_together, junctions
from fela.domain.geometry.layout import Layout
from fela.domain.geometry.plane.segments import project
from fela.domain.geometry.plane.tolerances import RESOLUTION
from fela.domain.mesh import Mesh
from fela.problem.model import Problem
from fela.problem.tables.loads import Footing

# A wall that stands clear of the ground gets nodes this close, as a share of its length, to hinge at.
CLEAR_SPAN = 1 / 24
# A roller whose normal has at least this cosine with a footing's continues its line, and guides nothing.
IN_LINE = 0.99
# A roller that leans by less than this, in radians, is upright.
_UPRIGHT = 1e-3
# A force with under this share across a roller is along it, but for the digits that were typed.
ALONG = 1e-4


def boundary_sides(layout: Layout, mesh: Mesh, key: str) -> tuple[Array, Array]:
    """The sides under a path that must lie wholly on the boundary, and the segment that holds each."""
    path = layout.paths[key]
    sides, segment = mesh.sides_on(path, layout.tolerance)
    outer = mesh.twins[sides] < 0
    found = np.bincount(segment[outer], mesh.lengths[sides[outer]], len(path))
    if len(missed := path[np.abs(found - norm(path[:, 1] - path[:, 0])) > 10 * layout.tolerance]):
        start, end = map(layout.where, missed[0])
        cause = f"from {start} to {end} it isn't on the boundary, or runs over itself"
        raise InputError(cause, key=f"{key}.path")
    return sides[outer], segment[outer]


def leading(loads: dict[str, Footing]) -> tuple[str, Footing]:
    """The first of the loads on one footing, with its key. The rest must describe the footing alike."""
    key, footing = next(iter(loads.items()))
    for other, load in loads.items():
        for name in ("roughness", "rotation", "separation", "guided"):
            if getattr(load, name) != getattr(footing, name):
                raise InputError(f"must be that of {key}, whose footing it shares", key=f"{other}.{name}")
    return key, footing


def _fixed(walls: list[Member], index: int, met: list[Junction]) -> Member:
    """A wall with an unlimited force each way, and a moment, wherever it is fixed to an earlier one."""
    wall, fixings = walls[index], []
    for each in (each for each in met if each.fixed and each.second == index):
        point, host = np.array(each.point), walls[each.first]
        on = HostNode(host.key, host.node_near(point))
        fixings += [Link(wall.node_near(point), wrench, host=on) for wrench in np.eye(3)]
    bearing = np.concatenate([walls[at].sides for at in sorted(fixed_together(met, index))])
    if not len(bearing):
        raise InputError(
            "doesn't touch the ground, and isn't fixed to a wall that does", key=f"{wall.key}.path"
        )
    return replace(wall, fixings=tuple(fixings), borne=None if len(wall.sides) else bearing)


def _supports(problem: Problem, layout: Layout, mesh: Mesh) -> Array:
    """[side]: FREE, ROLLER or FIXED."""
    support = np.full(mesh.side_count, FREE)
    for key, kind in problem.support_types(layout.paths).items():
        sides, _ = boundary_sides(layout, mesh, key)
        # The axis comes last. It is a line, which nothing can grip.
        before = support[sides] * (key != "supports.axis")
        support[sides] = np.maximum(before, FIXED if kind == "fixed" else ROLLER)
    return support


class Placement:
    """A placement has all that lies along the sides of one mesh, where no side holds two things.

    support     [side]: FREE, ROLLER or FIXED
    surface     the mesh's nodes on those sides of the boundary that have no support
    structures  each by its key, with the footing loads on one path sharing one footing
    nodes       the number of nodes on all the structures
    weak        the joints and cracks
    """

    def __init__(self, problem: Problem, layout: Layout, mesh: Mesh) -> None:
        self.problem, self.layout, self.mesh = problem, layout, mesh
        self.support = _supports(problem, layout, mesh)
        self.surface = np.unique(mesh.side_nodes[(mesh.twins < 0) & (self.support == FREE)])
        self.structures: dict[str, Structure] = {}
        self.nodes = 0
        self._taken = np.where(self.support == FREE, "", "a support").astype(object)
        # Stored results have the structures in this order, in which a host comes before what pulls on it.
        self._add_footings()
        self._add_walls()
        self._add_reinforcements()
        self.weak = weak_lines(problem, layout, mesh, self._taken)

    def _add_footings(self) -> None:
        shared: dict[bytes, dict[str, Footing]] = {}
        for index, load in self.problem.footings.items():
            sides, _ = boundary_sides(self.layout, self.mesh, f"loads.{index}")
            shared.setdefault(sides.tobytes(), {})[f"loads.{index}"] = load
        for loads in shared.values():
            self._add(self._footing(loads), *loads)

    def _add_walls(self) -> None:
        walls = []
        for index in range(len(self.problem.walls)):
            walls.append(self._wall(index))
            self._add(walls[-1], f"walls.{index}")
        met = junctions(self.problem, self.layout)
        self.structures |= {wall.key: _fixed(walls, index, met) for index, wall in enumerate(walls)}

    def _add_reinforcements(self) -> None:
        for key in (key for key in self.layout.paths if key.startswith("plates")):
            self._add(self._plate(key), key)
        reinforcer = Reinforcer(self.problem, self.layout, self.mesh, self.structures)
        for index, given in enumerate(self.problem.reinforcements):
            key = f"reinforcements.{index}"
            self._add(reinforcer.bar(self._embedded(key), given), key)

    def _add(self, structure: Structure, *keys: str) -> None:
        if len(clash := structure.sides[self._taken[structure.sides] != ""]):
            where = self.layout.where(self.mesh.ends[clash[0]].mean(axis=0))
            subject = structure.key + ".path"
            if structure.key.startswith("plates"):
                subject = structure.key.replace("plates", "reinforcements") + ".plate_width"
            raise InputError(f"lies on {self._taken[clash[0]]} at {where}", key=subject)
        self._taken[structure.sides] = structure.key.replace("plates", "the plate of reinforcements")
        self.structures |= dict.fromkeys(keys, structure)
        self.nodes += len(structure.nodes)

    def _footing(self, loads: dict[str, Footing]) -> RigidFooting:
        """The one footing of the loads on a path, with its node at the centroid."""
        mesh, (key, footing) = self.mesh, leading(loads)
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
        rollers = rollers[np.abs(mesh.normals[rollers] @ mesh.normals[sides].T).min(axis=1) < IN_LINE]
        if guided and not len(rollers):
            raise InputError("the footing doesn't end on a roller", key=f"{key}.guided")
        if guided is False or not len(rollers):
            return None
        normal, tangent = mesh.frames[rollers[0]]
        along = all(
            not load.moment and abs(normal @ load.force) <= ALONG * largest(np.array(load.force))
            for load in loads
        )
        if guided and not along:
            raise InputError("the roller would take the moment, or the force across it", key=f"{key}.guided")
        upright = abs(tangent[0]) < _UPRIGHT
        if guided is None and upright and not along:
            raise InputError(
                "the footing ends on a vertical roller, as half of a symmetric one would, but its "
                "load isn't symmetric; model the whole footing, or set guided = false",
                key=key,
            )
        return tangent if guided or upright else None

    def _plate(self, key: str) -> RigidFooting:
        """The plate of a reinforcement, which is rough, and turns freely about the head."""
        sides, _ = boundary_sides(self.layout, self.mesh, key)
        head = self.layout.paths[key.replace("plates", "reinforcements")][:1, 0]
        return RigidFooting(
            key, sides, 1.0, True, head, self.nodes, self.mesh.lengths[sides].sum(), np.eye(3)
        )

    def _embedded(self, key: str) -> Member:
        """The line of a reinforcement. Its path runs from the head, and a member from the toe."""
        line = self._line(key, self.layout.paths[key][::-1, ::-1])
        for span in np.flatnonzero(np.bincount(line.spans, minlength=len(line.lengths)) != 2)[:1]:
            where = self.layout.where(line.nodes[span : span + 2].mean(axis=0))
            raise InputError(f"needs ground on both sides, which it lacks at {where}", key=f"{key}.path")
        return line

    def _wall(self, index: int) -> Member:
        problem, wall = self.problem, self.problem.walls[index]
        return replace(
            self._line(f"walls.{index}", self.layout.paths[f"walls.{index}"], heavy=wall.weight > 0),
            roughness=wall.roughness,
            separation=wall.separation,
            tension=wall.axial_capacity,
            compression=wall.axial_capacity,
            moment=wall.plastic_moment,
            held=HELD_MOTIONS[wall.toe],
            ties=tuple(tie for tie in problem.ties if problem.wall_index(tie.wall) == index),
        )

    def _line(self, key: str, path: Array, heavy: bool = False) -> Member:
        """A member of no strength, with a node at each vertex of its path, and wherever the mesh has one."""
        mesh = self.mesh
        line = shapely.LineString([*path[:, 0], path[-1, 1]])
        if not line.is_simple or line.is_closed:
            raise InputError("a wall can't cross or meet itself", key=f"{key}.path")
        sides, segment = mesh.sides_on(path, self.layout.tolerance)
        lengths = norm(path[:, 1] - path[:, 0])
        starts = np.append(0, np.cumsum(lengths))
        ends = (
            starts[segment, None] + project(mesh.ends[sides], path[segment, None])[0] * lengths[segment, None]
        )
        heights = np.concatenate([starts, ends.ravel()])
        extra = self._clear_nodes(line, heights, np.sort(ends, axis=1), heavy)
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

    def _clear_nodes(self, line: shapely.LineString, taken: Array, touched: Array, heavy: bool) -> Array:
        """The heights of more nodes where a clear wall is `heavy` or wet, one wherever the pressure kinks.

        `taken` has the heights of its other nodes, and `touched` the two ends of each side along it.
        """
        table = self.layout.table
        if not (heavy or len(table) or self.problem.seepage):
            return np.empty(0)
        kinks, closely = [shapely.LineString(table)], self.layout.conventions.allows_for_kinks
        if closely:
            kinks += [
                shapely.LineString([top, top - [0, abs(top[1]) + 2 * self.layout.extent]]) for top in table
            ]
        crossings = shapely.points(shapely.get_coordinates(shapely.intersection(line, kinks)))
        found = np.empty(0)
        # A new node needs this much room from any other, as a share of the length.
        for heights, room in (
            (np.unique(line.project(crossings)), RESOLUTION if closely else 1e-4),
            (np.arange(0, 1, CLEAR_SPAN) * line.length, CLEAR_SPAN / 3),
        ):
            apart = np.abs(heights[:, None] - np.append(taken, found)).min(axis=1) > room * line.length
            buried = ((heights[:, None] > touched[:, 0]) & (heights[:, None] < touched[:, 1])).any(axis=1)
            found = np.append(found, heights[apart & ~buried])
        return found
