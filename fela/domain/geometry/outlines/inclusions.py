"""Joints, drains and reinforcement lie inside the ground, and their paths and plates are fitted to it."""

from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array, norm
from fela.base.errors import InputError
from fela.domain.geometry.outlines import surface
from fela.domain.geometry.outlines.symmetry import mirrored_ends
from fela.domain.geometry.plane.segments import segments_of
from fela.domain.geometry.plane.tolerances import LargestMove
from fela.problem.model import Problem
from fela.problem.tables.reinforcements import Reinforcing

Paths = dict[str, list[Array]]


@dataclass
class Inclusions:
    """An end that misses a line by under the `tolerance` is set on it. Under `least`, joining does that."""

    problem: Problem
    ground: Any
    tolerance: float
    least: float
    moves: LargestMove

    def _onto(self, point: Array, target: Any) -> Array:
        if not self.least / 10 < (miss := target.distance(shapely.Point(point))) <= self.tolerance:
            return point
        self.moves.record(point[None].copy(), np.array([miss]))
        return np.array(shapely.shortest_line(target, shapely.Point(point)).coords[0])

    def joints(self, paths: Paths) -> Paths:
        """Clip them to the ground. An end just short of the boundary or a joint would leave a bridge."""
        joints = {
            key: [line.astype(float) for line in paths[key]] for key in paths if key.startswith("joints")
        }
        for key, lines in joints.items():
            others = [shapely.LineString(line) for other in joints if other != key for line in joints[other]]
            for line, end in product(lines, (0, -1)):
                line[end] = self._onto(line[end], shapely.GeometryCollection([self.ground.boundary, *others]))
        return {key: self._clipped(key, lines) for key, lines in joints.items()}

    def drains(self) -> Paths:
        lines = {key: np.array(each.path) for key, each in self.problem.line_drains.items()}
        return {
            key: self._clipped(key, [np.array([self._onto(point, self.ground.boundary) for point in line])])
            for key, line in lines.items()
        }

    def _clipped(self, key: str, lines: list[Array]) -> list[Array]:
        pieces = shapely.get_parts([shapely.LineString(line) & self.ground for line in lines])
        if not (found := [shapely.get_coordinates(piece) for piece in pieces if piece.length > self.least]):
            raise InputError("isn't in the ground", key=f"{key}.path")
        return found

    def reinforcements(self, paths: Paths) -> Paths:
        """Give each from its head to its tail, and its plate under "plates" with the same number."""
        members = enumerate(self.problem.reinforcements)
        found = {
            f"reinforcements.{at}": [self._member(f"reinforcements.{at}", it, paths)] for at, it in members
        }
        heads = np.array([lines[0][0] for lines in found.values()])
        tensile = list(self.problem.tensile_members)
        supports = {
            key: np.concatenate([np.empty((0, 2, 2)), *map(segments_of, paths[key])])
            for key in self.problem.support_types(paths)
        }
        for index, member in self.problem.tensile_members.items():
            key, (x, y) = f"reinforcements.{index}", heads[index]
            mirrored = mirrored_ends(self.problem, member, found[key][0], supports, self.least)[0]
            if member.has_plate and not mirrored:
                if self.ground.boundary.distance(shapely.Point(x, y)) > self.least:
                    raise InputError(
                        f"its head at ({x:.9g}, {y:.9g}) isn't on the surface, where a plate "
                        "could bear; the path runs from the head to the tail",
                        key=f"{key}.path",
                    )
                width = member.plate_width or _wrapped_width(found[key][0], heads[tensile], self.ground)
                if width > self.ground.length / 2:
                    raise InputError("is over half of the whole boundary", key=f"{key}.plate_width")
                found[f"plates.{index}"] = [surface.around(self.ground, (x, y), width, self.least, key)]
        return found

    def _member(self, key: str, member: Reinforcing, paths: Paths) -> Array:
        head, tail = member.ends
        if member.wall is None:
            head = self._onto(head, self.ground.boundary)
        else:
            wall = shapely.LineString(paths[f"walls.{self.problem.wall_index(member.wall)}"][0])
            if (miss := wall.distance(shapely.Point(head := self._onto(head, wall)))) > self.least:
                raise InputError(
                    f"its head, which comes first, is {miss:.3g} from its wall", key=f"{key}.path"
                )
        line = np.array([head, self._onto(tail, self.ground.boundary)])
        if (outside := shapely.LineString(line) - self.ground.buffer(self.least)).length:
            x, y = shapely.get_parts(outside)[0].centroid.coords[0]
            raise InputError(f"is outside the ground at ({x:.6g}, {y:.6g})", key=f"{key}.path")
        return line


def _wrapped_width(line: Array, others: Array, ground: Any) -> float:
    """Measure the face that a geogrid with no plate wraps: half way to the next head, or to a corner."""
    length = float(norm(line[1] - line[0]))
    corners = shapely.get_coordinates(shapely.simplify(ground.boundary, length / 100))
    apart = np.append(norm(others - line[0]), 2 * norm(corners - line[0]))
    return float(apart[apart > length / 1e3].min(initial=length / 3))
