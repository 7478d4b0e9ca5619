"""A solid is to three dimensions what a layout is to two."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field

import numpy as np

from fela.base.arrays import Array
from fela.domain.mesh import Mesh

# The keys of the supports at z = 0 and at z = width.
ENDS = "solid.ends.0", "solid.ends.1"


@dataclass(frozen=True, eq=False)
class Grading:
    """Elements are to have this `size`, falling to `near` at some `edges` [edge, end, coordinate]."""

    size: float
    near: float = np.inf
    edges: Array = field(default_factory=lambda: np.empty((0, 2, 3)))


@dataclass(frozen=True, eq=False, kw_only=True)
class Solid(ABC):
    """A solid is a problem's ground, checked, with all coordinates relative to `origin`.

    A region is a place in `problem.parts`. A patch is the part of the boundary that a support or a load lies
    on, under a key such as "loads.0". `supports` has the type of each patch that is one, by its key.
    """

    origin: Array
    extent: float
    supports: dict[str, str]
    warnings: tuple[str, ...]

    @property
    def tolerance(self) -> float:
        """A node may lie this far from a face and still be on it."""
        return 2e-8 * self.extent

    @property
    def given(self) -> Mesh | None:
        """The user's mesh, if there is one."""
        return None

    @abstractmethod
    def mesh(self, grading: Grading) -> Mesh:
        """Make a mesh that `fits`. A user's own is only cut where it must be, whatever the grading.

        It follows the edges of every patch, the water table with the verticals at its kinks, and each level
        at which a cohesion starts to grow. If a material follows its overburden, `above` is linear in each
        of its elements.
        """

    @abstractmethod
    def fits(self, mesh: Mesh) -> bool:
        """Whether a mesh fills each region exactly once, and covers each patch with whole sides."""

    @abstractmethod
    def region_at(self, points: Array) -> Array:
        """Give the region at each point, or -1."""

    @abstractmethod
    def sides_on(self, mesh: Mesh, key: str) -> Array:
        """Give the sides of a mesh that make up a patch."""

    @abstractmethod
    def followed(self, mesh: Mesh) -> Array:
        """Give some inner sides of a mesh, among which are all that follow the water or a strength."""

    @abstractmethod
    def along(self, key: str, points: Array, beside: Array) -> Array:
        """[side, point]: the share of the way along a load's path, on sides that have these centres."""

    @abstractmethod
    def above(self, points: Array, beside: Array) -> Array:
        """[element, point, region, (dry, wet)]: the thickness of each region in the column above each point.

        Where that jumps, it is the limit from the side of each element's centre, which is in `beside`.
        """

    def where(self, point: Array) -> str:
        """Write a point in the user's coordinates, to about a millionth of the model."""
        rounded = np.round(point + self.origin, 6 - int(np.log10(self.extent))) + 0.0
        return f"({', '.join(f'{each:.12g}' for each in rounded)})"
