"""A drawn solid is made of prisms, each a region or a dig."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array

# The region of a dig, and of the air.
AIR = -1
# As shares of the extent: nothing may be thinner than the first, and points within the second are one.
THINNEST, NEAR = 1e-5, 1e-9
# The axes of the two views.
SECTION, PLAN = [0, 1], [0, 2]


@dataclass(frozen=True, eq=False)
class Prism:
    """A prism has the points that are in its `section`, an area in (x, y), and in its `plan`, one in (x, z).

    The section is a box if it is `upright`, and otherwise the plan is. One that is `laid_over` the earlier
    ones takes their place.
    """

    key: str
    region: int
    section: Any
    plan: Any
    upright: bool = False
    laid_over: bool = True

    @property
    def outlines(self) -> list[list[Array]]:
        """[piece][ring][point, coordinate]: its first end. Each piece has a closed ring, and any holes'."""
        area, other, axis = (self.plan, self.section, 1) if self.upright else (self.section, self.plan, 2)
        return [
            [
                np.insert(np.array(ring.coords), axis, other.bounds[1], axis=1)
                for ring in shapely.get_rings(it)
            ]
            for it in shapely.get_parts(area.simplify(1e-12 * area.length))
        ]

    @property
    def sweep(self) -> Array:
        """The step from its first end to its other."""
        _, start, _, end = (self.section if self.upright else self.plan).bounds
        return (end - start) * np.eye(3)[1 if self.upright else 2]
