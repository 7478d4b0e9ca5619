"""The points at which a body is compared with its problem, and which of them lie on each path."""

from functools import cached_property
from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array
from fela.domain.body.body import FIXED, FREE, ROLLER, Body
from fela.domain.body.structures import Laid, Member
from fela.domain.geometry.layout import Layout
from fela.domain.geometry.plane.tolerances import ROUNDING
from fela.problem.model import Problem
from fela.proof.check.audit.survey import Survey

# A triangle is sampled by its corners, by the middles of its sides and at its centre, always just inside.
INSIDE = np.vstack([np.eye(3), (1 - np.eye(3)) / 2, np.full(3, 1 / 3)]) * 0.97 + 0.01
# A side is sampled at its middle and just inside its ends.
ALONG = np.array([[0.99, 0.01], [0.5, 0.5], [0.01, 0.99]])
# What two routes to the same number may differ by, as a share of it.
SAME = 1e-9


class Samples:
    """These are the sample points of one body: `inside` each triangle, and `along` each side.

    `outer` marks the sides on the boundary, and `support` has what the problem puts on each. `joined` is how
    far the joining of near misses may have moved a point.
    """

    def __init__(self, problem: Problem, layout: Layout, body: Body) -> None:
        self.problem, self.layout, self.body, self.survey = problem, layout, body, Survey(problem, layout)
        mesh = self.mesh = body.mesh
        self.inside, self.along, self.outer = INSIDE @ mesh.corners, ALONG @ mesh.ends, mesh.twins < 0
        # A point may be joined to a line that was itself joined, and so on, each time by the most allowed.
        self.joined = 4 * ROUNDING * layout.extent
        self._on: dict[str, Array] = {}
        self.support = np.full(len(self.outer), FREE)
        for kind, name in ((ROLLER, "roller"), (FIXED, "fixed")):
            for key, given in problem.support_types(layout.paths).items():
                self.support[self.on(key) & (given == name)] = kind
        if "supports.axis" in layout.paths:
            self.support[self.on("supports.axis")] = ROLLER

    def line(self, key: str) -> Any:
        """The path of a key, as a Shapely geometry."""
        return shapely.multilinestrings(self.layout.paths[key])

    def on(self, key: str) -> Array:
        """[side]: whether it lies along a path, which only some kinds may do inside the ground."""
        if key not in self._on:
            line, on = self.line(key), self.outer | key.startswith(("walls", "joints", "reinforcements"))
            shapely.prepare(line)
            (x, y), tolerance = self.along[:, 0].T, self.layout.tolerance
            # Few sides are in the path's box, and only those need the slower question.
            left, bottom, right, top = np.array(line.bounds) + 2 * tolerance * np.array([-1, -1, 1, 1])
            on &= (left <= x) & (x <= right) & (bottom <= y) & (y <= top)
            for sample in range(len(ALONG)):
                on[on] = shapely.dwithin(line, shapely.points(self.along[on, sample]), tolerance)
            self._on[key] = on
        return self._on[key].copy()

    def structure(self, key: str, kind: type[Laid]) -> Laid | None:
        """The body's structure that touches exactly the sides along a path, if it is of just this class."""
        sides = np.flatnonzero(self.on(key))
        for each in self.body.structures:
            if (len(sides) or each.key == key) and np.array_equal(np.sort(each.sides), sides):
                return each if type(each) is kind else None
        return None

    @cached_property
    def walls(self) -> list[Member | None]:
        """What the body has for each of the problem's walls."""
        return [self.structure(f"walls.{index}", Member) for index in range(len(self.problem.walls))]

    def wall(self, name: str) -> Member | None:
        """What the body has for the wall of this name."""
        index = self.problem.wall_index(name)
        return None if index is None else self.walls[index]
