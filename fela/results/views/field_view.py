"""A stress, velocity or head over a mesh, seen as named quantities that can be read at any point."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fela.base.arrays import Array
from fela.domain.body.measure import Measure
from fela.domain.elements import bernstein
from fela.domain.mesh import Mesh
from fela.domain.simplex import SIMPLICES

# Each quantity by name, such as "stress_xx".
Values = dict[str, Array]
# It takes triangles [...] and barycentric coordinates [..., 3], which broadcast against each other.
Sampler = Callable[[Array, Array], Values]


def evaluate(controls: Array, elements: Array, barycentric: Array, measure: Measure | None = None) -> Array:
    """The value [..., component] of a Bernstein field [element, control, component] at some points.

    A stress or velocity needs its body's `measure`, since in axisymmetry its controls are weighted by radius.
    """
    # A point has one barycentric coordinate for each corner of its simplex.
    degree = SIMPLICES[barycentric.shape[-1]].degree_of(controls.shape[1])
    basis = measure.basis(degree, elements, barycentric) if measure else bernstein.basis(degree, barycentric)
    return (basis[..., None, :] @ controls[elements])[..., 0, :]


def interpolate(at_corners: Array, elements: Array, barycentric: Array) -> Array:
    """The value at some points of a scalar that is linear in each triangle, [element, corner]."""
    return (at_corners[elements] * barycentric).sum(axis=-1)


def positions(mesh: Mesh, elements: Array, barycentric: Array) -> Array:
    """The coordinates [..., (x, y)] of points that are given within their triangles."""
    return (barycentric[..., None, :] @ mesh.corners[elements])[..., 0, :]


def with_z(vectors: Array) -> Array:
    """Plane points or vectors with a third coordinate of zero, as VTK needs them."""
    return np.pad(vectors, ((0, 0), (0, 1)))


@dataclass(frozen=True, eq=False)
class FieldView:
    """The quantities that are shown of one field, with a caption that says what it is.

    For display, each side of each triangle is cut into `divisions`, so that a curved field looks smooth.
    `material` is each triangle's.
    """

    caption: str
    mesh: Mesh
    material: Array
    divisions: int
    sample: Sampler

    @cached_property
    def _lattice(self) -> Array:
        return bernstein.lattice(self.divisions, self.mesh.simplex)

    @cached_property
    def points(self) -> Array:
        """The display points. None is shared between the mesh's triangles, so that jumps stay sharp."""
        return (self._lattice @ self.mesh.corners).reshape(-1, 2)

    @cached_property
    def triangles(self) -> Array:
        """The display triangles, as indices into `points`."""
        first = len(self._lattice) * np.arange(len(self.mesh))
        return (first[:, None, None] + bernstein.lattice_triangles(self.divisions)).reshape(-1, 3)

    @cached_property
    def areas(self) -> Array:
        """The area that each of `points` stands for."""
        count = len(self._lattice)
        return np.repeat(self.mesh.areas / count, count)

    @cached_property
    def values(self) -> Values:
        """Each quantity at `points`."""
        found = self.sample(np.arange(len(self.mesh))[:, None], self._lattice[None])
        return {name: array.reshape(-1, *array.shape[2:]) for name, array in found.items()}

    def at(self, points: Array) -> Values:
        """Each quantity at any points: NaN outside the body."""
        elements, barycentric = self.mesh.locate(points)
        outside = elements < 0
        barycentric[outside] = 1 / 3
        found = self.sample(elements, barycentric)
        for array in found.values():
            array[outside] = np.nan
        return found
