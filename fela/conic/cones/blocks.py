"""Cones of several kinds as one `Algebra`, in which each block of one kind has its own."""

from collections.abc import Callable, Sequence
from enum import IntEnum
from itertools import pairwise
from typing import Any, Generic, TypeVar

import numpy as np

from fela.base.arrays import Array
from fela.conic.cones import second_order, semidefinite
from fela.conic.cones.algebra import Algebra, Scaling

Part = TypeVar("Part")
# A run of cones of one kind is copied many times faster than scattered ones, but each run costs a call.
_MOST_RUNS = 32


class ConeKind(IntEnum):
    """A second-order cone has any size, 1 being an inequality. A semidefinite one has six components."""

    SECOND_ORDER = 0
    SEMIDEFINITE = 1


_ALGEBRAS: dict[int, Algebra] = {ConeKind.SECOND_ORDER: second_order, ConeKind.SEMIDEFINITE: semidefinite}


def algebra_of(kind: Array, size: Array) -> Algebra:
    """The algebra of cones with these kinds and sizes."""
    if not kind.any():
        return second_order
    edges = [0, *(np.flatnonzero(np.diff(kind)) + 1).tolist(), len(kind)]
    blocks: list[Any] = [slice(*ends) for ends in pairwise(edges)]
    if len(blocks) > _MOST_RUNS:
        blocks = [np.flatnonzero(kind == each) for each in np.unique(kind)]
    places = [np.s_[..., : size[cones].max(), cones] for cones in blocks]
    return _BlockAlgebra([_ALGEBRAS[kind[cones][0]] for cones in blocks], places)


class _Blocks(Generic[Part]):
    """One part for each block, and the `places` of its components and cones in a vector."""

    def __init__(self, parts: Sequence[Part], places: Sequence[Any]) -> None:
        self.parts, self.places = parts, places

    def each(self, function: Callable[..., Any], *vectors: Array) -> list[Any]:
        """The function of each part and its share of the vectors."""
        pairs = zip(self.parts, self.places, strict=True)
        return [function(part, *(vector[place] for vector in vectors)) for part, place in pairs]

    def joined(self, function: Callable[..., Array], *vectors: Array) -> Array:
        """The same as one vector."""
        result = np.zeros(vectors[0].shape)
        for place, found in zip(self.places, self.each(function, *vectors), strict=True):
            result[place] = found
        return result


class _BlockAlgebra(_Blocks[Algebra]):
    def least_axis(self, vector: Array) -> Array:
        return self.joined(lambda part, own: part.least_axis(own), vector)[0]

    def product(self, first: Array, second: Array) -> Array:
        return self.joined(lambda part, *own: part.product(*own), first, second)

    def inverse(self, vector: Array) -> Array:
        return self.joined(lambda part, own: part.inverse(own), vector)

    def mapped(self, vector: Array, function: Callable[[Array], Array]) -> Array:
        return self.joined(lambda part, own: part.mapped(own, function), vector)

    def reach(self, vector: Array, step: Array) -> Array:
        return self.joined(lambda part, *own: part.reach(*own), vector, step)[0]

    def scaling(self, slack: Array, flow: Array) -> Scaling:
        scalings = self.each(lambda part, *own: part.scaling(*own), slack, flow)
        return _BlockScaling(scalings, self.places, slack)


class _BlockScaling(_Blocks[Scaling]):
    def __init__(self, parts: Sequence[Scaling], places: Sequence[Any], slack: Array) -> None:
        super().__init__(parts, places)
        self.point = self.joined(lambda part, _: part.point, slack)

    def of_slack(self, vector: Array) -> Array:
        """A stack of vectors goes one at a time, which keeps its copies small."""
        result = np.zeros(vector.shape)
        for each in np.ndindex(vector.shape[:-2]):
            for part, place in zip(self.parts, self.places, strict=True):
                result[each][place] = part.of_slack(vector[each][place])
        return result

    def to_flow(self, vector: Array) -> Array:
        return self.joined(lambda part, own: part.to_flow(own), vector)

    def divide(self, vector: Array) -> Array:
        return self.joined(lambda part, own: part.divide(own), vector)

    def reach(self, step: Array) -> float:
        return float(np.min(self.each(lambda part, own: part.reach(own), step)))
