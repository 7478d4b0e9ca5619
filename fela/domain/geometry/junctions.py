"""Walls meet at junctions, where they may be fixed together."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
import shapely

from fela.base.arrays import Array
from fela.base.errors import InputError
from fela.domain.geometry.layout import Layout
from fela.problem.model import Problem


@dataclass(frozen=True)
class Junction:
    """A junction is a point that two walls share, the `first` being the earlier in the problem."""

    first: int
    second: int
    point: tuple[float, float]
    fixed: bool


def junctions(problem: Problem, layout: Layout) -> list[Junction]:
    """Find them all. The layout is noded, so walls that touch or cross have a vertex in common."""
    paths: list[Array] = [layout.paths[f"walls.{index}"] for index in range(len(problem.walls))]
    vertices = [set(map(tuple, path.reshape(-1, 2).tolist())) for path in paths]
    hosts = [None if wall.fixed_to is None else problem.wall_index(wall.fixed_to) for wall in problem.walls]
    for index, host in enumerate(hosts):
        if host is not None and not vertices[index] & vertices[host]:
            link = shapely.shortest_line(*(shapely.multilinestrings(paths[at]) for at in (index, host)))
            raise InputError(
                f"it doesn't meet '{problem.walls[host].name}', but passes "
                f"{link.length:.3g} from it at {layout.where(np.array(link.coords[0]))}",
                key=f"walls.{index}.fixed_to",
            )
    return [
        Junction(first, second, point, hosts[first] == second or hosts[second] == first)
        for first, second in combinations(range(len(paths)), 2)
        for point in sorted(vertices[first] & vertices[second])
    ]


def fixed_together(found: list[Junction], index: int) -> set[int]:
    """Give a wall, and every other that these junctions fix to it, directly or not."""
    walls, pairs = {index}, [{each.first, each.second} for each in found if each.fixed]
    for _ in pairs:
        walls = walls.union(*(pair for pair in pairs if pair & walls))
    return walls
