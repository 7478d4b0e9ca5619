"""A function of position, such as a cohesion or a pore pressure, and how it is enclosed on a mesh.

It is linear between its creases. So on a triangle it differs most from the plane through its corner
values where a crease ends or leaves the triangle. Tilting that plane just past those points, once up and
once down, gives two linear polynomials that enclose it. They are exact wherever the mesh follows
the creases, and each bound takes the one that is safe for it.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array, largest, norm
from fela.domain.mesh import Mesh

# A difference under this share of the function's largest value is rounding.
_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class Enclosure:
    """All over each triangle, the function is within `margin` of `middle`. Both are [element, corner]."""

    middle: Array
    margin: Array

    @classmethod
    def between(cls, low: Array, high: Array) -> "Enclosure":
        return cls((low + high) / 2, (high - low) / 2)

    @property
    def low(self) -> Array:
        return self.middle - self.margin

    @property
    def high(self) -> Array:
        return self.middle + self.margin


class Enclosed(ABC):
    """A function of position that can be enclosed on a mesh."""

    @abstractmethod
    def on(self, mesh: Mesh, elements: Array, surface: Array) -> Enclosure:
        """The enclosure on some triangles, as tight as it can be at the `surface` nodes."""


class Creased(Enclosed):
    """A function that is linear between its creases.

    Unless it says how steep it is, it may jump only where meshes have an edge.
    """

    @property
    @abstractmethod
    def resolution(self) -> float:
        """Lines this close are one line."""

    @abstractmethod
    def at(self, points: Array, centres: Array) -> Array:
        """[owner, point]: the values. At a jump, each owner's are those on the side of its centre."""

    @property
    @abstractmethod
    def creases(self) -> Array:
        """[segment, end, coordinate]: where it may kink. Two cross only at an end, or on the mesh's edges."""

    @property
    def steepest(self) -> float:
        """A bound on its gradient. Only one that may jump inside a triangle needs to give it."""
        return np.inf

    @property
    def crease_tree(self) -> Any:
        return shapely.STRtree(shapely.linestrings(self.creases))

    def on_creases(self, creases: Array, shares: Array, points: Array, centres: Array) -> Array:
        """The values at points that are these shares of the way along these creases."""
        return self.at(points[:, None], centres)[:, 0]

    def at_corners(self, mesh: Mesh, elements: Array) -> Array:
        return self.at(mesh.corners[elements], mesh.centres[elements])

    def on(self, mesh: Mesh, elements: Array, surface: Array) -> Enclosure:
        return self.about(self.at_corners(mesh, elements), mesh, elements, surface)

    def about(
        self, values: Array, mesh: Mesh, elements: Array, surface: Array, room: Array | None = None
    ) -> Enclosure:
        """The enclosure, from the `values` at the corners, with a margin that goes as the `room` at each.

        Cohesionless ground has no strength to spare at its surface. So with no room given, the margin
        vanishes where it can at the `surface` nodes, and wherever the function does.
        """
        corners, centres = mesh.corners[elements], mesh.centres[elements]
        if not len(self.creases):
            return Enclosure(values, 0 * values)
        owner, places, creases, shares = _crossings(mesh, elements, self)
        exact = self.on_creases(creases, shares, (places[:, None] @ corners[owner])[:, 0], centres[owner])
        misses, rounding = exact - (places * values[owner]).sum(axis=1), _ROUNDING * largest(values)
        # A point that is one with a corner has its value, unless the function jumps there.
        apart = norm(corners[owner] - places[:, None] @ corners[owner]).min(axis=1) > self.resolution
        kept = np.abs(misses) > np.where(apart, rounding, rounding + 10 * self.resolution * self.steepest)
        owner, places, misses = owner[kept], places[kept], misses[kept]

        buried = ~np.isin(mesh.triangles[elements], surface)
        raised = 1.0 * (buried & (np.abs(values) > rounding)) if room is None else room.copy()
        # A miss on a side that is held at both ends can only be covered by letting go.
        for looser in (buried, np.ones_like(buried)):
            stuck = owner[(places * raised[owner]).sum(axis=1) < 1e-9]
            raised[stuck] = looser[stuck]
        needed, (above, below) = misses / (places * raised[owner]).sum(axis=1), np.zeros((2, len(values)))
        np.maximum.at(above, owner, needed)
        np.maximum.at(below, owner, -needed)
        return Enclosure(
            values + raised * (above - below)[:, None] / 2, raised * (above + below)[:, None] / 2
        )


def _crossings(mesh: Mesh, elements: Array, function: Creased) -> tuple[Array, ...]:
    """The ends of each piece of a crease inside a triangle.

    Each has its triangle's place in `elements`, its barycentrics, its crease, and how far along that it is.
    """
    corners, creases, resolution = mesh.corners[elements], function.creases, function.resolution
    boxes = shapely.box(*corners.min(axis=1).T, *corners.max(axis=1).T)
    owner, crease = function.crease_tree.query(boxes)
    gradients = mesh.gradients[elements[owner]]
    from_centre = creases[crease] - mesh.centres[elements[owner], None]
    start, end = (1 / 3 + from_centre @ gradients.mT).swapaxes(0, 1)
    step = end - start
    meets = -start / np.where(step == 0, 1, step)
    first = reduce(np.maximum, np.where(step > 0, meets, 0).T, np.zeros(len(owner)))
    last = reduce(np.minimum, np.where(step < 0, meets, 1).T, np.ones(len(owner)))
    met = first < last
    owner, crease, start, step, gradients = (each[met] for each in (owner, crease, start, step, gradients))
    shares = np.column_stack([first[met], last[met]])
    ends = start[:, None] + shares[..., None] * step[:, None]
    inside = ((ends[:, 0] + ends[:, 1]) / 2 > resolution * norm(gradients)).all(axis=1)
    owner, crease = (np.repeat(each[inside], 2) for each in (owner, crease))
    return owner, ends[inside].reshape(-1, 3).clip(0, 1), crease, shares[inside].ravel()
