"""A stress, velocity or head over a mesh, seen as named quantities that can be read at any point."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import permutations

import numpy as np

from fela.base.arrays import Array
from fela.domain.body.measure import Measure
from fela.domain.elements import bernstein
from fela.domain.mesh import Mesh
from fela.domain.simplex import SIMPLICES, TRIANGLE, Simplex

# Each quantity by name, such as "stress_xx".
Values = dict[str, Array]
# It takes elements [...] and barycentric coordinates [..., corner], which broadcast against each other.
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
    """The value at some points of a scalar that is linear in each element, [element, corner]."""
    return (at_corners[elements] * barycentric).sum(axis=-1)


def positions(mesh: Mesh, elements: Array, barycentric: Array) -> Array:
    """The coordinates [..., coordinate] of points that are given within their elements."""
    return (barycentric[..., None, :] @ mesh.corners[elements])[..., 0, :]


def with_z(vectors: Array) -> Array:
    """Points or vectors with three coordinates, as VTK needs them. In the plane, the third is zero."""
    return np.pad(vectors, ((0, 0), (0, 3 - vectors.shape[1])))


@cache
def _lattice_cells(divisions: int, simplex: Simplex) -> Array:
    """[cell, corner]: the simplices that join an element's lattice points, none of them inside out."""
    if simplex == TRIANGLE:
        return bernstein.lattice_triangles(divisions)
    # A tetrahedron is the part of a cube where n ≥ a ≥ b ≥ c ≥ 0, and each small cube is cut in the same way.
    steps = np.array([np.eye(4, 3, -1, dtype=int)[:, order].cumsum(0) for order in permutations(range(3))])
    cells = (np.array(list(np.ndindex((divisions,) * 3)))[:, None, None] + steps).reshape(-1, 4, 3)
    exponents = -np.diff(cells, prepend=divisions, append=0)
    exponents = exponents[(exponents >= 0).all(axis=(1, 2))]
    found = simplex.control_at(exponents, divisions)
    return np.where(np.linalg.det(exponents)[:, None] < 0, found[:, [1, 0, 2, 3]], found)


@dataclass(frozen=True, eq=False)
class FieldView:
    """The quantities that are shown of one field, with a caption that says what it is.

    For display, each edge of each element is cut into `divisions`, so that a curved field looks smooth.
    `material` is each element's.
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
        """The display points. None is shared between the mesh's elements, so that jumps stay sharp."""
        return (self._lattice @ self.mesh.corners).reshape(-1, self.mesh.simplex.dimension)

    @cached_property
    def cells(self) -> Array:
        """The display triangles or tetrahedra, as indices into `points`."""
        first = len(self._lattice) * np.arange(len(self.mesh))
        cells = _lattice_cells(self.divisions, self.mesh.simplex)
        return (first[:, None, None] + cells).reshape(-1, cells.shape[1])

    @cached_property
    def areas(self) -> Array:
        """The area, or in a solid the volume, that each of `points` stands for."""
        count = len(self._lattice)
        return np.repeat(self.mesh.volumes / count, count)

    @cached_property
    def values(self) -> Values:
        """Each quantity at `points`."""
        found = self.sample(np.arange(len(self.mesh))[:, None], self._lattice[None])
        return {name: array.reshape(-1, *array.shape[2:]) for name, array in found.items()}

    def at(self, points: Array) -> Values:
        """Each quantity at any points: NaN outside the body."""
        elements, barycentric = self.mesh.locate(points)
        outside = elements < 0
        barycentric[outside] = 1 / self.mesh.simplex.corners
        found = self.sample(elements, barycentric)
        for array in found.values():
            array[outside] = np.nan
        return found
