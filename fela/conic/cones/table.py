"""A program's cones, with a row for each."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from fela.base.arrays import Array, Sparse
from fela.conic.cones.algebra import Algebra
from fela.conic.cones.blocks import algebra_of


@dataclass(frozen=True, eq=False)
class Cones:
    """The conditions that  strength − matrix · x[point] − λ load  lies in a cone, one for each row.

    kind      a `ConeKind`
    size      the number of its components. The arrays are padded with zeros to the largest
    surface   shared by cones that differ only in `load`: they are one condition at several load vertices
    face      the unit ray that its slack is known to lie on, zero for its apex, and otherwise NaN
    friction  how it narrows when strength is divided, or NaN if it doesn't
    """

    point: Array
    kind: Array
    size: Array
    surface: Array
    matrix: Array
    strength: Array
    load: Array
    face: Array
    friction: Array

    def __len__(self) -> int:
        return len(self.point)

    @property
    def algebra(self) -> Algebra:
        return algebra_of(self.kind, self.size)

    @property
    def axis(self) -> Array:
        """The unit vector along the axis of every cone."""
        return np.eye(self.strength.shape[1])[0]

    def outside(self, slack: Array) -> Array:
        """[cone]: how far each slack [cone, component] would have to rise along its axis to be inside."""
        return self.algebra.least_axis(slack.T) - slack[:, 0]

    def slack(self, values: Array, multiplier: float) -> Array:
        return (
            self.strength - np.einsum("cmd,cd->cm", self.matrix, values[self.point]) - multiplier * self.load
        )

    def narrowing(self, factor: float) -> Array:
        """[cone]: what is left of the axis when strength is divided by a factor."""
        return np.nan_to_num(np.hypot(1, self.friction) / np.hypot(factor, self.friction), nan=1.0)

    def reduced(self, factor: float) -> "Cones":
        """These cones with the strength divided by a factor."""
        matrix, strength, left = self.matrix.copy(), self.strength.copy(), self.narrowing(factor)
        matrix[:, 0] *= left[:, None]
        strength[:, 0] *= left
        return replace(self, matrix=matrix, strength=strength, friction=self.friction / factor)

    def loss(self, flows: Array, axes: Array, factor: float = 1.0) -> float:
        """What λ loses to a further relative rise in the factor, from each cone's flow and slack axis."""
        return float(np.nansum(flows * axes / (1 + (self.friction / factor) ** 2)))

    def sparse(self, points: int) -> Sparse:
        """The matrices as one, with a row for each padded component of each cone."""
        per_point = self.matrix.shape[-1]
        columns = np.broadcast_to(
            per_point * self.point[:, None, None] + np.arange(per_point), self.matrix.shape
        )
        starts = np.arange(0, self.matrix.size + 1, per_point)
        matrix = csr_array(
            (self.matrix.flatten(), columns.flatten(), starts), (self.strength.size, per_point * points)
        )
        matrix.eliminate_zeros()
        return matrix
