"""A function of position that is given in pieces of its own."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fela.base.arrays import Array
from fela.domain.enclosures.enclosure import Creased, Enclosure
from fela.domain.geometry.plane.piecewise import PiecewiseLinear
from fela.domain.mesh import Mesh


@dataclass(frozen=True, eq=False)
class GivenInPieces(Creased):
    """The positive part of the pieces' values. With `other` pieces, it is somewhere between the two."""

    facets: PiecewiseLinear
    other: PiecewiseLinear | None = None

    @property
    def resolution(self) -> float:
        return self.facets.resolution

    @property
    def creases(self) -> Array:
        return self.facets.creases[..., :2]

    @property
    def steepest(self) -> float:
        return self.facets.steepest

    @property
    def crease_tree(self) -> Any:
        return self.facets.crease_tree

    def at(self, points: Array, centres: Array) -> Array:
        return self.facets.at(points, centres).clip(0)

    def on_creases(self, creases: Array, shares: Array) -> Array:
        start, end = self.facets.creases[..., 2].T.take(creases, axis=1)
        return start + shares * (end - start)

    def about(
        self, values: Array, mesh: Mesh, elements: Array, surface: Array, room: Array | None = None
    ) -> Enclosure:
        one = super().about(values, mesh, elements, surface, room)
        if self.other is None:
            return one
        second = GivenInPieces(self.other)
        other = second.about(second.at_corners(mesh, elements), mesh, elements, surface, room)
        return Enclosure.between(np.minimum(one.low, other.low), np.maximum(one.high, other.high))
