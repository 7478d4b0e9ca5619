"""What an element stands for: itself, a slice of a long body, or a ring about an axis.

A measure gives the programs their weights, their divergence and their strain. The checker shares only the
weights, and differentiates for itself in `proof/check/calculus.py`.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fela.base.arrays import Array
from fela.domain.elements import bernstein, rings, stiffness
from fela.domain.elements.tensors import CARTESIAN, PLANE_WITH_Z, StressLayout
from fela.domain.mesh import Mesh
from fela.domain.simplex import TRIANGLE, Simplex


class Divergence(NamedTuple):
    """Equilibrium inside the elements, along some `directions`, has a row at each of several controls.

    controls      [row, term]                                 the stress control that each term takes
    coefficients  [element, row, direction, term, component]  which sum to the divergence
    weights       [element, row]                              what multiplies the body force
    real          [element, row]                              whether the row is off the axis
    """

    directions: list[int]
    controls: Array
    coefficients: Array
    weights: Array
    real: Array


class InternalPower(NamedTuple):
    """The power that a stress at each control of the strain rate does on the velocity.

    controls      [point, term]                                 the velocity control that each term takes
    coefficients  [element, point, term, direction, component]  integrated over the point's share
    """

    controls: Array
    coefficients: Array


class ElasticStrain(NamedTuple):
    """The strain of a continuous displacement, whose stress has one degree less.

    operator  [element, strain control and component, displacement control and direction]
    products  [element, strain control, strain control]  the mean product of their basis functions
    works     [element, strain control, stress control]  the same, of a strain's with a stress's
    """

    operator: Array
    products: Array
    works: Array


@dataclass(frozen=True, eq=False)
class Measure(ABC):
    """Each method is for the elements, or else for the `sides` given. Its arrays broadcast over those."""

    mesh: Mesh

    @property
    @abstractmethod
    def stress_layout(self) -> StressLayout:
        """The stresses that equilibrium involves."""

    @abstractmethod
    def weight(self, points: Array) -> Array:
        """What a unit of the mesh's volume counts for at each point."""

    @abstractmethod
    def at_controls(self, degree: int, sides: Array | None = None) -> tuple[Array, Array]:
        """The places [control, corner] and weights of the controls of a stress or a velocity."""

    @abstractmethod
    def basis(self, degree: int, elements: Array, places: Array) -> Array:
        """[..., control]: each control's share of a stress or a velocity, at places in these elements."""

    @abstractmethod
    def strain_degree(self, velocity_degree: int) -> int:
        """The degree of the polynomial that holds a velocity's strain rate."""

    @abstractmethod
    def at_strains(self, degree: int) -> tuple[Array, Array]:
        """The places at which a linear field works on each control of a strain rate, and their weights."""

    @abstractmethod
    def means(self, degree: int, stress: int, sides: Array | None = None) -> Array:
        """[control, stress control]: the mean stress that works on each control of a strain rate or jump."""

    @abstractmethod
    def squares(self, degree: int) -> Array:
        """[control, control]: the weighted mean of the product of two stresses."""

    @abstractmethod
    def divergence(self, degree: int) -> list[Divergence]:
        """The equations of equilibrium for a stress of this degree."""

    @abstractmethod
    def internal_power(self, degree: int) -> InternalPower:
        """The power of a stress on a velocity of this degree."""

    @abstractmethod
    def elastic_strain(self, degree: int) -> ElasticStrain:
        """The strain of a displacement of this degree."""


class Cartesian(Measure):
    """In a solid, or a slice of a long body, everything has a weight of 1."""

    @property
    def stress_layout(self) -> StressLayout:
        return CARTESIAN[self.mesh.simplex.dimension]

    def _simplex(self, sides: Array | None) -> Simplex:
        return self.mesh.simplex if sides is None else self.mesh.simplex.facet

    def weight(self, points: Array) -> Array:
        return np.ones(points.shape[:-1])

    def at_controls(self, degree: int, sides: Array | None = None) -> tuple[Array, Array]:
        return bernstein.lattice(degree, self._simplex(sides)), np.ones((1, 1))

    def basis(self, degree: int, elements: Array, places: Array) -> Array:
        return bernstein.basis(degree, places)

    def strain_degree(self, velocity_degree: int) -> int:
        return velocity_degree - 1

    def at_strains(self, degree: int) -> tuple[Array, Array]:
        return bernstein.centroids(degree, self.mesh.simplex), np.ones((1, 1))

    def means(self, degree: int, stress: int, sides: Array | None = None) -> Array:
        products = bernstein.products(degree, stress, self._simplex(sides))
        return len(products) * products

    def squares(self, degree: int) -> Array:
        return bernstein.products(degree, degree, self.mesh.simplex)

    def divergence(self, degree: int) -> list[Divergence]:
        simplex = self.mesh.simplex
        raised = bernstein.raised(degree, simplex)
        coefficients = degree * self.stress_layout.acting_on(self.mesh.gradients).swapaxes(1, 2)[:, None]
        weights = np.ones((1, len(raised)))
        return [Divergence(list(range(simplex.dimension)), raised, coefficients, weights, weights > 0)]

    def internal_power(self, degree: int) -> InternalPower:
        raised = bernstein.raised(degree, self.mesh.simplex)
        shares = self.mesh.volumes[:, None, None, None] / len(raised)
        power = self.stress_layout.acting_on(self.mesh.gradients) * degree * shares
        return InternalPower(raised, power[:, None])

    def elastic_strain(self, degree: int) -> ElasticStrain:
        products = self.squares(degree - 1)
        return ElasticStrain(stiffness.strain_operator(self.mesh, degree), products, products)


@dataclass(frozen=True, eq=False)
class Axisymmetric(Measure):
    """The triangles are turned about x = `axis`. A weight is a radius, as a share of the largest.

    The polynomials are S = r σ and U = r v. See `elements/rings.py`.
    """

    axis: float
    _known_products: dict[tuple[int, ...], Array] = field(default_factory=dict)

    @property
    def stress_layout(self) -> StressLayout:
        return PLANE_WITH_Z

    @cached_property
    def radius(self) -> float:
        return float(self.mesh.nodes[:, 0].max() - self.axis)

    def weight(self, points: Array) -> Array:
        share = (points[..., 0] - self.axis) / self.radius
        # Any less is what rounding has left of a point on the axis.
        return np.where(share > 1e-13, share, 0.0)

    def radii(self, sides: Array | None = None) -> Array:
        """[owner, corner]: the weight of each corner."""
        return self.weight(self.mesh.corners if sides is None else self.mesh.ends[sides])

    def at_controls(self, degree: int, sides: Array | None = None) -> tuple[Array, Array]:
        return rings.at_controls(self.radii(sides), degree)

    def basis(self, degree: int, elements: Array, places: Array) -> Array:
        # On the axis itself, the value is its limit from inside the triangle.
        shares = bernstein.basis(degree, places + 1e-9) * self.at_controls(degree)[1][elements]
        return shares / shares.sum(axis=-1, keepdims=True)

    def strain_degree(self, velocity_degree: int) -> int:
        return velocity_degree

    def at_strains(self, degree: int) -> tuple[Array, Array]:
        """The controls are those of r² ε, so each stands for its basis function over r."""
        moments, real = self._products(degree, 1), self.at_controls(degree)[1] > 0
        totals = moments.sum(axis=-1)
        return moments / totals[..., None], TRIANGLE.count(degree) * totals * real

    def means(self, degree: int, stress: int, sides: Array | None = None) -> Array:
        if sides is None:
            products = self._products(degree, stress, 2)
        else:
            products = rings.products(self.radii(sides), degree, stress)
        weighted = products * self.at_controls(stress, sides)[1][:, None]
        # A side on the axis has no weight at all.
        return weighted / (weighted.sum(axis=-1, keepdims=True) + 1e-300)

    def squares(self, degree: int) -> Array:
        weights = self.at_controls(degree)[1]
        return self._products(degree, degree) * weights[:, None] * weights[..., None]

    def divergence(self, degree: int) -> list[Divergence]:
        """∂Sxy/∂x + ∂Sy/∂y + r by = 0, and r (∂Sx/∂x + ∂Sxy/∂y) − Sθ = 0. Body forces are vertical."""
        radii, weights = self.radii(), self.at_controls(degree)[1]
        slopes = rings.derivatives(self.mesh.gradients, degree) * weights[:, None, None]
        every = np.arange(weights.shape[1])[None]

        along, up = np.moveaxis(slopes, 1, 0)
        vertical = np.stack([np.zeros_like(up), up, along], axis=-1)[:, :, None]
        lower = sampled(radii, bernstein.lattice(degree - 1, TRIANGLE))

        along, up = np.moveaxis(rings.times_linear(radii, degree)[:, None] @ slopes, 1, 0)
        hoop = -np.eye(every.size) * (weights / self.radius)[..., None]
        radial = np.stack([along, np.zeros_like(up), up, hoop], axis=-1)[:, :, None]
        return [
            Divergence([1], every, vertical, lower, np.ones(lower.shape, dtype=bool)),
            Divergence([0], every, radial, 0 * weights, weights > 0),
        ]

    def internal_power(self, degree: int) -> InternalPower:
        power, count = self._strain_operator(degree), TRIANGLE.count(degree)
        # The quotient rule takes U / r off each derivative along r.
        power[:, :, 0, :, 0] -= power[:, :, 3, :, 0]
        power[:, :, 2, :, 1] -= power[:, :, 3, :, 0]
        shares = self.mesh.volumes[:, None] / count * self.at_strains(degree)[1]
        power *= (shares[..., None, None] * self.at_controls(degree)[1][:, None, None])[..., None]
        return InternalPower(np.arange(count)[None], np.moveaxis(power, 2, -1))

    def elastic_strain(self, degree: int) -> ElasticStrain:
        operator = self._strain_operator(degree).reshape(len(self.mesh), -1, 2 * TRIANGLE.count(degree))
        works = self._products(degree, degree - 1) * self.at_controls(degree - 1)[1][:, None]
        return ElasticStrain(operator, self._products(degree, degree), works)

    def _products(self, first: int, second: int, power: int = 1) -> Array:
        if (key := (first, second, power)) not in self._known_products:
            self._known_products[key] = rings.products(self.radii(), *key)
        return self._known_products[key]

    def _strain_operator(self, degree: int) -> Array:
        return rings.strain_operator(self.radii(), self.mesh.gradients, self.radius, degree)


def sampled(corner_values: Array, places: Array) -> Array:
    """[owner, control]: a linear function, given [owner, corner], at places that a measure gives."""
    return corner_values @ places.T if places.ndim == 2 else (places @ corner_values[..., None])[..., 0]
