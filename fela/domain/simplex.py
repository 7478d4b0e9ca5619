"""The reference simplices, whose tables fix how corners, sides and control values are numbered."""

from dataclasses import dataclass
from functools import cache, cached_property
from itertools import combinations, permutations
from math import comb

import numpy as np

from fela.base.arrays import Array


@dataclass(frozen=True)
class Simplex:
    """A simplex is a point, a line, a triangle or a tetrahedron. Its facets are called its sides.

    `sides` lists the corners of each. A triangle's sides run anticlockwise round it, and a tetrahedron's
    have their corners anticlockwise as seen from outside.
    """

    name: str
    sides: tuple[tuple[int, ...], ...]

    @property
    def corners(self) -> int:
        return len(self.sides)

    @property
    def dimension(self) -> int:
        return self.corners - 1

    @property
    def facet(self) -> "Simplex":
        """The simplex that each side is."""
        return SIMPLICES[self.corners - 1]

    @cached_property
    def opposite(self) -> Array:
        """[corner]: the side that doesn't touch it."""
        return np.array([[k in side for side in self.sides] for k in range(self.corners)]).argmin(axis=1)

    @cached_property
    def permutations(self) -> Array:
        """[permutation, corner]: every order of the corners, starting with their own."""
        return np.array(list(permutations(range(self.corners))))

    @cached_property
    def mirroring(self) -> Array:
        """[permutation]: whether it turns the simplex over."""
        swaps = [sum(a > b for a, b in combinations(order, 2)) for order in self.permutations]
        return np.array(swaps) % 2 == 1

    def count(self, degree: int) -> int:
        """The number of control values in a polynomial of this degree."""
        return comb(degree + self.dimension, self.dimension)

    def degree_of(self, controls: int) -> int:
        """The degree of a polynomial that has this many control values."""
        for degree in range(controls):
            if self.count(degree) == controls:
                return degree
        raise ValueError(f"no polynomial on a {self.name} has {controls} control values")

    def exponents(self, degree: int) -> Array:
        """[control, corner]: the powers of the barycentric coordinates, from the first corner to the last."""
        return _exponents(self.corners, degree)

    def control_at(self, powers: Array, degree: int) -> Array:
        """The control that has each row of powers."""
        return (powers[..., None, :] == self.exponents(degree)).all(axis=-1).argmax(axis=-1)


POINT = Simplex("point", ((),))
LINE = Simplex("line", ((0,), (1,)))
TRIANGLE = Simplex("triangle", ((0, 1), (1, 2), (2, 0)))
TETRAHEDRON = Simplex("tetrahedron", ((0, 2, 1), (0, 1, 3), (1, 2, 3), (0, 3, 2)))
SIMPLICES = {simplex.corners: simplex for simplex in (POINT, LINE, TRIANGLE, TETRAHEDRON)}


@cache
def _exponents(corners: int, degree: int) -> Array:
    if corners == 1:
        return np.array([[degree]])
    firsts = range(degree, -1, -1)
    return np.array([(first, *rest) for first in firsts for rest in _exponents(corners - 1, degree - first)])


@cache
def permuted_controls(simplex: Simplex, degree: int) -> Array:
    """[permutation, control]: each control's number, once every corner k is called `permutation[k]`."""
    powers = simplex.exponents(degree)
    return np.array(
        [simplex.control_at(powers[:, order.argsort()], degree) for order in simplex.permutations]
    )
