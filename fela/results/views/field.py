"""Named quantities that can be read at any point of a mesh."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fela.base.arrays import Array
from fela.domain.body.measure import Axisymmetric, Planar
from fela.domain.elements import bernstein
from fela.domain.mesh import Mesh

Values = dict[str, Array]
# It takes triangles [...] and barycentric coordinates [..., 3], which broadcast against each other.
Sampler = Callable[[Array, Array], Values]


def evaluate(controls: Array, elements: Array, places: Array, measure: Planar | None = None) -> Array:
    """[..., component] from a Bernstein field [element, control, component], or a stress on a `measure`."""
    degree = bernstein.degree_of(controls.shape[1])
    if isinstance(measure, Axisymmetric):
        # On the axis itself, the stress is its limit from inside the triangle.
        basis = bernstein.basis(degree, places + 1e-9) * measure.at_controls(degree)[1][elements]
        basis = basis / basis.sum(axis=-1, keepdims=True)
    else:
        basis = bernstein.basis(degree, places)
    return (basis[..., None, :] @ controls[elements])[..., 0, :]


@dataclass(frozen=True, eq=False)
class Field:
    """Quantities on a mesh. For display, each side of each triangle is cut into `divisions`."""

    caption: str
    mesh: Mesh
    material: Array
    divisions: int
    sample: Sampler

    @cached_property
    def points(self) -> Array:
        """No point is shared between the mesh's triangles, so that jumps stay sharp."""
        return (bernstein.lattice(self.divisions) @ self.mesh.corners).reshape(-1, 2)

    @cached_property
    def triangles(self) -> Array:
        first = bernstein.count(self.divisions) * np.arange(len(self.mesh))
        return (first[:, None, None] + bernstein.lattice_triangles(self.divisions)).reshape(-1, 3)

    @cached_property
    def areas(self) -> Array:
        """The area that each of `points` stands for."""
        count = bernstein.count(self.divisions)
        return np.repeat(self.mesh.areas / count, count)

    @cached_property
    def values(self) -> Values:
        """Each quantity at `points`."""
        found = self.sample(np.arange(len(self.mesh))[:, None], bernstein.lattice(self.divisions)[None])
        return {name: array.reshape(-1, *array.shape[2:]) for name, array in found.items()}

    def at(self, points: Array) -> Values:
        """Each quantity at any points: NaN outside the body."""
        elements, places = self.mesh.locate(points)
        places[elements < 0] = 1 / 3
        found = self.sample(elements, places)
        for array in found.values():
            array[elements < 0] = np.nan
        return found
