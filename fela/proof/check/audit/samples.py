"""The points at which a body is compared with its problem, and which of them lie on each path."""

from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array
from fela.domain.body.body import FIXED, FREE, ROLLER, Body
from fela.domain.body.structures import Structure
from fela.domain.geometry.layout import Layout
from fela.domain.geometry.moves import ROUNDING
from fela.problem.model.problem import Problem
from fela.proof.check.audit.survey import Survey

# A triangle is sampled by its corners, by the middles of its sides and at its centre, always just inside.
INSIDE = np.vstack([np.eye(3), (1 - np.eye(3)) / 2, np.full(3, 1 / 3)]) * 0.97 + 0.01
ALONG = np.array([[0.99, 0.01], [0.5, 0.5], [0.01, 0.99]])
# What two routes to the same number may differ by, as a share of it.
SAME = 1e-9


class Samples:
    """`inside` has the points of each triangle and `along` those of each side."""

    def __init__(self, problem: Problem, layout: Layout, body: Body) -> None:
        self.problem, self.layout, self.body, self.survey = problem, layout, body, Survey(problem, layout)
        mesh = self.mesh = body.mesh
        self.inside, self.along, self.outer = INSIDE @ mesh.corners, ALONG @ mesh.ends, mesh.twins < 0
        # A point may be joined to a line that was itself joined, and so on, each time by the most allowed.
        self.joined = 4 * ROUNDING * layout.extent
        self.support = np.full(len(self.outer), FREE)
        for kind, name in ((ROLLER, "roller"), (FIXED, "fixed")):
            for key, given in problem.support_types(layout.paths).items():
                self.support[self.on(key) & (given == name)] = kind
        if "supports.axis" in layout.paths:
            self.support[self.on("supports.axis")] = ROLLER

    def line(self, key: str) -> Any:
        return shapely.multilinestrings(self.layout.paths[key])

    def on(self, key: str) -> Array:
        """[side]: whether it lies along a path, which only some kinds may do inside the ground."""
        line, on = self.line(key), self.outer | key.startswith(("walls", "joints", "reinforcements"))
        shapely.prepare(line)
        for sample in range(len(ALONG)):
            on[on] = shapely.dwithin(line, shapely.points(self.along[on, sample]), self.layout.tolerance)
        return on

    def structure(self, key: str) -> Structure | None:
        """The body's structure that touches exactly the sides along a path."""
        sides = np.flatnonzero(self.on(key))
        alike = (each for each in self.body.structures if len(sides) or each.key == key)
        return next((each for each in alike if np.array_equal(np.sort(each.sides), sides)), None)
