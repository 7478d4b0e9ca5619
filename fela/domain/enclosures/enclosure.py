"""A function of position, such as a cohesion or a pore pressure, and how it is enclosed on a mesh.

It is linear between its creases. So on a triangle it differs most from the plane through its corner
values where a crease ends or leaves the triangle. Tilting that plane just past those points, once up and
once down, gives two linear polynomials that enclose it. They are exact wherever the mesh follows
the creases, and each bound takes the one that is safe for it.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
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

    def on_creases(self, creases: Array, shares: Array) -> Array | None:
        """The values at these shares of the way along these creases, if they carry their own."""
        return None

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
        if not len(self.creases):
            return Enclosure(values, 0 * values)
        rounding = _ROUNDING * largest(values)
        owner, places, misses = self._misses(values, mesh, elements, rounding)
        buried = ~np.isin(mesh.triangles[elements], surface)
        raised = 1.0 * (buried & (np.abs(values) > rounding)) if room is None else room.copy()
        lifts = _blended(raised, owner, places)
        # A miss on a side that is held at both ends can only be covered by letting go.
        for looser in (buried, np.ones_like(buried)):
            if len(stuck := owner[lifts < 1e-9]):
                raised[stuck] = looser[stuck]
                lifts = _blended(raised, owner, places)
        needed, (above, below) = misses / lifts, np.zeros((2, len(values)))
        np.maximum.at(above, owner, needed)
        np.maximum.at(below, owner, -needed)
        return Enclosure(
            values + raised * (above - below)[:, None] / 2, raised * (above + below)[:, None] / 2
        )

    def _misses(self, values: Array, mesh: Mesh, elements: Array, rounding: float) -> tuple[Array, ...]:
        """The crossings at which it isn't on the plane of the `values`: their owners, places and misses."""
        corners, centres = mesh.corners[elements], mesh.centres[elements]
        owner, places, creases, shares = _crossings(mesh, elements, self)
        exact = self.on_creases(creases, shares)
        if exact is None:
            exact = self.at(_blended(corners, owner, places).T[:, None], centres[owner])[:, 0]
        misses = exact - _blended(values, owner, places)
        kept = np.abs(misses) > rounding
        # A point that is one with a corner has its value, unless the function jumps there.
        slight = np.flatnonzero(kept & (np.abs(misses) <= rounding + 10 * self.resolution * self.steepest))
        points = _blended(corners, owner[slight], places[:, slight])
        offsets = corners.T.take(owner[slight], axis=-1) - points[:, None]
        kept[slight] = np.sqrt((offsets**2).sum(axis=0).min(axis=0)) > self.resolution
        return owner[kept], places.compress(kept, axis=1), misses[kept]


def _blended(at_corners: Array, owner: Array, places: Array) -> Array:
    """[..., point]: what is linear in each owner, from [owner, corner, ...], at `places` [corner, point]."""
    return (at_corners.T.take(owner, axis=-1) * places).sum(axis=-2)


def _crossings(mesh: Mesh, elements: Array, function: Creased) -> tuple[Array, ...]:
    """The ends of each piece of a crease inside a triangle.

    Each has its triangle's place in `elements`, its barycentrics, its crease, and how far along that it is.
    There are many, so they run along the last axis, where NumPy is several times as fast.
    """
    corners, gradients = mesh.corners.T.take(elements, axis=-1), mesh.gradients[elements]
    boxes = shapely.box(*corners.min(axis=1), *corners.max(axis=1))
    owner, crease = function.crease_tree.query(boxes)
    x, y = function.creases.T.take(crease, axis=-1) - mesh.centres[elements].T.take(owner, axis=-1)[:, None]
    by_x, by_y = gradients.T.take(owner, axis=-1)
    start, end = (1 / 3 + (by_x * x[at] + by_y * y[at]) for at in (0, 1))
    near = np.flatnonzero((np.maximum(start, end) > 0).all(axis=0))
    owner, crease, start, end = (each.take(near, axis=-1) for each in (owner, crease, start, end))
    step = end - start
    meets = -start / (step + (step == 0))
    shares = np.array([(meets * (start < 0)).max(axis=0), np.where(end < 0, meets, 1).min(axis=0)])
    middles = start + shares.mean(axis=0) * step
    clear = (middles > function.resolution * norm(gradients).T.take(owner, axis=-1)).all(axis=0)
    inside = np.flatnonzero(clear & (shares[0] < shares[1]))
    owner, crease, start, step, shares = (
        each.take(inside, axis=-1) for each in (owner, crease, start, step, shares)
    )
    ends = start[:, None] + shares * step[:, None]
    return np.tile(owner, 2), ends.reshape(3, -1).clip(0, 1), np.tile(crease, 2), shares.ravel()
