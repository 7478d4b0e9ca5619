"""How a stress is stored as a vector, and the matrices that act on that vector."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fela.base.arrays import Array


@dataclass(frozen=True)
class StressLayout:
    """A layout lists the entries (i, j) of the stress tensor that a vector holds, on a mesh of a dimension.

    A traction is the tensor's first row in a side's own frame, so it is the layout `on_sides`.
    The work conjugate of a stress has the same layout, with engineering shear strains.
    """

    dimension: int
    entries: tuple[tuple[int, int], ...]
    on_sides: bool = False

    @staticmethod
    def of(dimension: int, components: int) -> "StressLayout":
        """The layout of a stress that has so many components."""
        for layout in (PLANE, PLANE_WITH_Z, SOLID):
            if (layout.dimension, layout.components) == (dimension, components):
                return layout
        raise ValueError(f"no stress in {dimension} dimensions has {components} components")

    @property
    def components(self) -> int:
        return len(self.entries)

    @property
    def acting(self) -> int:
        """The number of components that act on the mesh's sides. They come first."""
        return sum(max(entry) < self.dimension for entry in self.entries)

    @cached_property
    def unit_tension(self) -> Array:
        """An all-round tension of 1."""
        return np.array([float(i == j) for i, j in self.entries])

    @property
    def traction(self) -> "StressLayout":
        """The normal stress on a side, and then the shear along each of its tangents."""
        return StressLayout(self.dimension, tuple((0, j) for j in range(self.dimension)), on_sides=True)

    def shear_times(self, factor: float) -> Array:
        """[component]: the factor for each shear, and 1 for each normal stress."""
        return np.where(self.unit_tension, 1.0, factor)

    def acting_on(self, directions: Array) -> Array:
        """[..., i, acting component]: the matrix that gives σ · direction. Its transpose gives a strain."""
        matrix = np.zeros((*directions.shape, self.acting))
        for component, (i, j) in enumerate(self.entries[: self.acting]):
            matrix[..., i, component], matrix[..., j, component] = directions[..., j], directions[..., i]
        return matrix

    def traction_operator(self, frames: Array) -> Array:
        """[side, axis, acting component]: the matrix that gives the traction in each side's frame."""
        return frames @ self.acting_on(frames[:, 0])


# (σx, σy, τxy), then σz or a ring's hoop stress, then (τyz, τxz). Each layout starts with the one before.
PLANE = StressLayout(2, ((0, 0), (1, 1), (0, 1)))
PLANE_WITH_Z = StressLayout(2, (*PLANE.entries, (2, 2)))
SOLID = StressLayout(3, (*PLANE_WITH_Z.entries, (1, 2), (0, 2)))
# The stresses that equilibrium involves in Cartesian coordinates, for each dimension.
CARTESIAN = {2: PLANE, 3: SOLID}


def widened(values: Array, components: int) -> Array:
    """The values, with zeros added along the last axis."""
    return np.pad(values, [(0, 0)] * (values.ndim - 1) + [(0, components - values.shape[-1])])
