"""The checker's own tensor calculus: σ n, divergence, strain, and which controls meet across a side.

The programs take theirs from the stress layout, the measure and the mesh's permutations. None of those
is used here, so a slip in either statement shows as a failed check.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from fela.base.arrays import Array
from fela.domain.body.measure import Axisymmetric, Measure
from fela.domain.elements import bernstein, rings
from fela.domain.mesh import Mesh
from fela.domain.simplex import TRIANGLE

# [i, j]: the component of a stored stress that is σij. A plane mesh has the first two rows and columns.
_COMPONENT = np.array([[0, 2, 5], [2, 1, 4], [5, 4, 3]])


def _components(mesh: Mesh) -> Array:
    return _COMPONENT[: mesh.simplex.dimension, : mesh.simplex.dimension]


def identity(components: int) -> Array:
    """The unit tensor, stored as a stress with so many components."""
    return np.isin(np.arange(components), _COMPONENT.diagonal()).astype(float)


def stress_on_sides(mesh: Mesh, stress: Array) -> Array:
    """[side, control, direction]: σ n, from a stress [element, control, component]."""
    along = bernstein.traces(stress, mesh.simplex)
    terms = [along[..., row] * mesh.normals[:, j, None, None] for j, row in enumerate(_components(mesh))]
    return sum(terms[1:], terms[0])


def divergence(mesh: Mesh, stress: Array) -> Array:
    """[element, control, direction]: ∂σij/∂xj."""
    components = _components(mesh)
    slopes = bernstein.gradient(stress[..., : components.max() + 1], mesh.gradients)
    terms = [slopes[..., row, j] for j, row in enumerate(components)]
    return sum(terms[1:], terms[0])


def strain(mesh: Mesh, motion: Array) -> Array:
    """[element, control, component]: the strain of a velocity or displacement, with engineering shears."""
    components, slopes = _components(mesh), bernstein.gradient(motion, mesh.gradients)
    found = np.zeros((*slopes.shape[:2], components.max() + 1))
    for (i, j), component in np.ndenumerate(components):
        found[..., component] += slopes[..., i, j]
    return found


def matched(mesh: Mesh, values: Array, sides: Array) -> Array:
    """[side, control, ...]: values given on the twins of these sides, put in these sides' own order.

    Two controls meet if they have the same power at every node. A key has those powers as its digits.
    """
    facet = mesh.simplex.facet
    degree = facet.degree_of(values.shape[1])

    def keys(nodes: Array) -> Array:
        ranks = sum(nodes > nodes[:, [corner]] for corner in range(facet.corners))
        return (degree + 1.0) ** ranks @ facet.exponents(degree).T

    ours, theirs = keys(mesh.side_nodes[sides]), keys(mesh.side_nodes[mesh.twins[sides]])
    return values[np.arange(len(sides))[:, None], (ours[..., None] == theirs[:, None]).argmax(axis=-1)]


def across(mesh: Mesh, values: Array, sides: Array) -> Array:
    """What these sides' twins hold of `values`, [every side, control, ...], in these sides' own order."""
    return matched(mesh, values[mesh.twins[sides]], sides)


class Calculus(ABC):
    """A calculus has the field equations of one system of coordinates. Each gives a Bernstein field."""

    @abstractmethod
    def unbalanced_force(self, stress: Array, weight: Array) -> Array:
        """div σ + b, for a body force [element, direction]."""

    @abstractmethod
    def strain_rates(self, velocity: Array) -> Array:
        """The strain rate whose controls the measure's `at_strains` weighs."""

    @abstractmethod
    def elastic_misfit(self, stress: Array, displacement: Array, moduli: Array) -> Array:
        """A stress, less the elastic stress of a displacement that has one degree more."""


@dataclass(frozen=True)
class _CartesianCalculus(Calculus):
    mesh: Mesh

    def unbalanced_force(self, stress: Array, weight: Array) -> Array:
        return divergence(self.mesh, stress) + weight[:, None]

    def strain_rates(self, velocity: Array) -> Array:
        return strain(self.mesh, velocity)

    def elastic_misfit(self, stress: Array, displacement: Array, moduli: Array) -> Array:
        return stress - strain(self.mesh, displacement) @ moduli


@dataclass(frozen=True)
class _RingCalculus(Calculus):
    """Products with the radius are formed at the lattice points, and then turned into control values."""

    measure: Axisymmetric

    def _radii(self, degree: int) -> Array:
        return (self.measure.radii() @ bernstein.lattice(degree, TRIANGLE).T)[..., None]

    def unbalanced_force(self, stress: Array, weight: Array) -> Array:
        """It is multiplied by r², which makes it a polynomial, and divided by the triangle's greatest r²."""
        degree = TRIANGLE.degree_of(stress.shape[1])
        lattice, radii = bernstein.lattice(degree, TRIANGLE), self._radii(degree)
        weighted = radii * stress
        slopes = bernstein.basis(degree - 1, lattice) @ divergence(self.measure.mesh, weighted)
        left = radii * (slopes + radii * weight[:, None])
        left[..., :1] -= bernstein.basis(degree, lattice) @ weighted[..., 3:] / self.measure.radius
        return bernstein.through(left, TRIANGLE) / radii.max(axis=1, keepdims=True) ** 2

    def _strain_times_radius(self, motion: Array) -> Array:
        """r (εx, εy, γ, εθ) of a polynomial motion, which has the motion's degree."""
        degree = TRIANGLE.degree_of(motion.shape[1])
        at_lattice = bernstein.basis(degree - 1, bernstein.lattice(degree, TRIANGLE))
        in_plane = self._radii(degree) * (at_lattice @ strain(self.measure.mesh, motion))
        hoop = motion[..., :1] / self.measure.radius
        return np.concatenate([bernstein.through(in_plane, TRIANGLE), hoop], axis=-1)

    def strain_rates(self, velocity: Array) -> Array:
        """They are multiplied by r², have the velocity's own degree, and include the hoop's."""
        weighted = velocity * self.measure.at_controls(TRIANGLE.degree_of(velocity.shape[1]))[1][..., None]
        rates = self._strain_times_radius(weighted)
        rates[..., [0, 2]] -= weighted / self.measure.radius
        return rates

    def elastic_misfit(self, stress: Array, displacement: Array, moduli: Array) -> Array:
        """It has the displacement's degree."""
        degree = TRIANGLE.degree_of(stress.shape[1])
        lower, higher = (self.measure.at_controls(degree + more)[1][..., None] for more in (0, 1))
        raised = rings.times_linear(np.ones((1, 3)), degree + 1) @ (lower * stress)
        misfit = raised - self._strain_times_radius(displacement) @ moduli
        return misfit / np.where(higher > 0, higher, np.inf)


def calculus(measure: Measure) -> Calculus:
    """The checker's statement of the field equations for a measure."""
    return _RingCalculus(measure) if isinstance(measure, Axisymmetric) else _CartesianCalculus(measure.mesh)
