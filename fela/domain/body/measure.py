"""What a triangle stands for: a slice of a long body, or a ring about an axis.

Each method is for the triangles, or else for the `sides` given. Its arrays broadcast over those owners.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from fela.base.arrays import Array
from fela.domain.elements import bernstein, rings
from fela.domain.mesh import Mesh


class Planar:
    """Everything has a weight of 1."""

    def weight(self, points: Array) -> Array:
        return np.ones(points.shape[:-1])

    def at_controls(self, degree: int, sides: Array | None = None) -> tuple[Array, Array]:
        """The places [control, corner] and weights of the controls of a stress or a velocity."""
        return bernstein.lattice(degree, 3 if sides is None else 2), np.ones((1, 1))

    def at_strains(self, degree: int) -> tuple[Array, Array]:
        """The places at which a linear field works on each control of a strain rate, and their weights."""
        return bernstein.centroids(degree), np.ones((1, 1))

    def means(self, degree: int, stress: int, sides: Array | None = None) -> Array:
        """[control, stress control]: the mean stress that works on each control of a strain rate or jump."""
        products = bernstein.products(degree, stress, 3 if sides is None else 2)
        return len(products) * products

    def squares(self, degree: int) -> Array:
        """[control, control]: the weighted mean of the product of two stresses."""
        return bernstein.products(degree, degree)


@dataclass(frozen=True, eq=False)
class Axisymmetric(Planar):
    """The axis is at x = `axis`. A weight is a radius, as a share of the largest."""

    mesh: Mesh
    axis: float
    _products: dict[tuple[int, ...], Array] = field(default_factory=dict)

    @cached_property
    def radius(self) -> float:
        return float(self.mesh.nodes[:, 0].max() - self.axis)

    def weight(self, points: Array) -> Array:
        share = (points[..., 0] - self.axis) / self.radius
        # Any less is what rounding has left of a point on the axis.
        return np.where(share > 1e-13, share, 0.0)

    def radii(self, sides: Array | None = None) -> Array:
        return self.weight(self.mesh.corners if sides is None else self.mesh.ends[sides])

    def at_controls(self, degree: int, sides: Array | None = None) -> tuple[Array, Array]:
        return rings.at_controls(self.radii(sides), degree)

    def at_strains(self, degree: int) -> tuple[Array, Array]:
        """The controls are those of r² ε, so each stands for its basis function over r."""
        moments, real = self.products(degree, 1), self.at_controls(degree)[1] > 0
        totals = moments.sum(axis=-1)
        return moments / totals[..., None], bernstein.count(degree) * totals * real

    def means(self, degree: int, stress: int, sides: Array | None = None) -> Array:
        weights = self.at_controls(stress, sides)[1][:, None]
        products = (
            self.products(degree, stress, 2)
            if sides is None
            else rings.products(self.radii(sides), degree, stress)
        )
        return products * weights / ((products * weights).sum(axis=-1, keepdims=True) + 1e-300)

    def squares(self, degree: int) -> Array:
        weights = self.at_controls(degree)[1]
        return self.products(degree, degree) * weights[:, None] * weights[..., None]

    def products(self, first: int, second: int, power: int = 1) -> Array:
        if (key := (first, second, power)) not in self._products:
            self._products[key] = rings.products(self.radii(), *key)
        return self._products[key]

    def strain_operator(self, degree: int) -> Array:
        return rings.strain_operator(self.radii(), self.mesh.gradients, self.radius, degree)


def sampled(field: Array, places: Array) -> Array:
    """[owner, control]: a linear field [owner, corner] at places that either of these gives."""
    return field @ places.T if places.ndim == 2 else (places @ field[..., None])[..., 0]
