"""A solid's body beside its problem, with the points at which the two are compared."""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from fela.base.arrays import Array
from fela.domain.body.body import Body
from fela.domain.geometry.outlines.outline import tolerance_of
from fela.domain.geometry.plane.tolerances import RESOLUTION, ROUNDING
from fela.domain.mesh import Mesh
from fela.problem.model import Problem
from fela.problem.readers.source import Source


def _just_inside(corners: int) -> Array:
    """[sample, corner]: by each corner, by the middle of each edge, and last the centre."""
    ends = np.eye(corners)
    places = np.vstack(
        [ends, *((one + other) / 2 for one, other in combinations(ends, 2)), ends.mean(axis=0)]
    )
    return 0.97 * places + 0.03 / corners


IN_ELEMENT, ON_SIDE = _just_inside(4), _just_inside(3)


@dataclass(frozen=True, eq=False)
class Site:
    """A site has all that the audit reads. Its points are about the `origin`, as the mesh's are."""

    problem: Problem
    source: Source | None
    body: Body
    origin: Array
    extent: float

    @property
    def mesh(self) -> Mesh:
        return self.body.mesh

    @property
    def give(self) -> float:
        """Points that are this near are one."""
        return 3 * RESOLUTION * self.extent

    @property
    def joined(self) -> float:
        """How far the joining of near misses may have moved a point. A file's are never moved."""
        return self.give if self.source else 4 * ROUNDING * self.extent

    @property
    def tidied(self) -> float:
        """How far tidying may have moved a typed line: it may be thinned, and joined to another that was."""
        return 3 * tolerance_of(self.problem, self.extent) + self.joined

    @property
    def width(self) -> float:
        return self.problem.solid.width if self.problem.solid else np.inf

    @cached_property
    def inside(self) -> Array:
        """[element, sample, coordinate]"""
        return IN_ELEMENT @ self.mesh.corners

    @cached_property
    def outer(self) -> Array:
        """The sides on the boundary. An array over `[outer]` has an entry for each of these."""
        return np.flatnonzero(self.mesh.twins < 0)

    @cached_property
    def corners(self) -> Array:
        """[outer, corner, coordinate]"""
        return self.mesh.side_corners[self.outer]

    @cached_property
    def on_sides(self) -> Array:
        """[outer, sample, coordinate]"""
        return ON_SIDE @ self.corners

    @cached_property
    def normals(self) -> Array:
        """[outer, direction]"""
        return self.mesh.normals[self.outer]

    @cached_property
    def areas(self) -> Array:
        """[outer]"""
        return self.mesh.side_areas[self.outer]

    @cached_property
    def edges(self) -> Array:
        """[outer, edge]: a number, shared by the sides that meet along that edge."""
        nodes = self.mesh.side_nodes[self.outer].astype(np.int64)
        ends = np.sort([nodes, np.roll(nodes, 1, axis=1)], axis=0)
        return np.unique(ends[0] * len(self.mesh.nodes) + ends[1], return_inverse=True)[1].reshape(-1, 3)

    def in_plane(self, axis: int, level: float, near: float) -> Array:
        """[outer]: whether all its corners are near one level along an axis, as the user gives that."""
        return (np.abs(self.corners[..., axis] + self.origin[axis] - level) <= near).all(axis=1)

    def end(self, index: int) -> Array:
        """[outer]: whether it is in the end of a drawn-out solid at z = 0, or in the other."""
        return self.in_plane(2, index * self.width if self.problem.solid else np.inf, self.give)
