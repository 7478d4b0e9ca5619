"""All that an analysis knows of meshing, in any number of dimensions."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from fela.base.arrays import Array
from fela.domain.mesh import Mesh
from fela.problem.model import Problem

# [side]: whether the velocity may jump across it. It must pickle.
Slipping = Callable[[Mesh], Array]


@dataclass(frozen=True)
class ErrorEstimate:
    """Each element's part of the `error`, and in the same units the plastic `work` done in it.

    `elastic` is the part of the error that is elastic, and so has no plastic work to be measured against.
    `changes` [bound, element, axis, axis] says in which direction each bound's field changes, lower first.
    `lower_share` is the part of each element's error that is thought to be the lower bound's.
    """

    error: Array
    work: Array
    elastic: Array
    changes: Array | None = None
    lower_share: Array | float = 0.5

    @classmethod
    def alone(cls, error: Array) -> "ErrorEstimate":
        """Make an estimate of which nothing more is known than each element's error."""
        return cls(error, np.zeros_like(error), error)


class Mesher(Protocol):
    """A mesher makes the meshes of one layout. It never changes, so several runs may share one."""

    @property
    def noun(self) -> str:
        """Messages call its elements this, in the plural."""

    @property
    def slipping(self) -> Slipping:
        """This marks the sides of its meshes that are worth making slip surfaces."""

    def first(self, elements: float) -> Mesh:
        """Make the mesh to start on: the user's own or of their size, or else of about so many elements."""

    def coarsest(self) -> Mesh:
        """Make a mesh with no more elements than the layout itself calls for."""

    def forced(self, elements: int) -> float:
        """Estimate how many of a mesh's elements are there for the layout's detail, and needn't grow."""

    def finer(self, mesh: Mesh, errors: ErrorEstimate, elements: float) -> tuple[Mesh, list[str]]:
        """Make a mesh of about so many elements that spreads the errors evenly, and give any warnings."""

    def split(self, mesh: Mesh, chosen: Array) -> Mesh:
        """Divide the elements that are `chosen`, a mask. Every new element lies inside an old one."""

    def divided(self, mesh: Mesh, chosen: Array) -> Mesh:
        """Divide the `chosen` elements into like ones of half the size. Each new element is in an old one."""

    def starred(self, mesh: Mesh, chosen: Array) -> Mesh:
        """Divide the `chosen` elements about their centres, which gives stress more room at every corner."""

    def after(self, mesh: Mesh, errors: ErrorEstimate) -> "Mesher":
        """Give a mesher that also knows the singular points that these errors reveal."""

    def for_variant(self, problem: Problem) -> "Mesher":
        """Give a mesher with the same singular points, for a problem with this layout and other values."""
