"""What every yield criterion provides.

A criterion describes itself twice. Its cones go into the programs; its closed forms serve the
checker. A slip in either shows as a failed check.

Stresses are effective and tension-positive: (σx, σy, τ) in the body, and (σn, τ) on a slip line.
Their work conjugates are (εx, εy, γ) and the velocity jump (opening, sliding). Cohesion is an
argument, since it varies from point to point.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from fela.base.arrays import Array


@dataclass(frozen=True)
class Surface:
    """The condition (constant + cohesion × weight, cohesion × lean, …) − matrix · stress ∈ second-order cone.

    Where it differs from point to point, each part has a first axis for that.
    """

    matrix: Array
    weight: Array | float = 0.0
    constant: Array | float = 0.0
    # Dividing the strength by k scales the cone's axis by √((1 + f²) / (k² + f²)) for this f, or not if NaN.
    friction: Array | float = np.nan
    lean: Array | float = 0.0
    # Whether the cone is instead that of the positive semidefinite matrices, given by mean and deviator.
    semidefinite: bool = False
    # Whether it is known to be at its apex, which makes each of its rows an equation.
    at_apex: bool = False


@dataclass(frozen=True)
class PlasticFlow:
    """The power dissipated at a strain rate, and by how much that rate breaks the flow rule."""

    dissipation: Array
    violation: Array


NO_TENSION = Surface(np.array([[1.0, 0.0]]))


class Criterion(ABC):
    """A convex set of admissible stresses, as cones for the programs and as closed forms for the checker."""

    # How many stresses it depends on. They are those of `domain/elements/tensors.py`.
    stress_components = 3
    # How many unknowns of their own its cones have at each point. They are normal stresses, and come last.
    extra_unknowns = 0
    # The shear strength gained per unit of pressure: at zero stress, unless it is `curved`, and then typical.
    friction: float = 0.0
    # The largest tensile stress, where that is limited apart from the shear.
    cutoff: float | None = None
    # Whether its cones only stand in for a curve.
    curved = False
    # Whether dividing its strength only narrows its cones, so that a solver can do that itself.
    narrows = True

    @abstractmethod
    def surfaces(self) -> list[Surface]:
        """The cones that hold the stress."""

    @abstractmethod
    def slip_surfaces(self) -> list[Surface]:
        """Cones that hold the traction of every admissible stress. A larger set is still safe."""

    @abstractmethod
    def excess(self, stress: Array, cohesion: Array) -> Array:
        """How far each stress lies outside the yield surface: negative inside."""

    @abstractmethod
    def slip_excess(self, traction: Array, cohesion: Array) -> Array:
        """How far each traction lies outside those that a slip line can carry."""

    @abstractmethod
    def flow(self, strain: Array, cohesion: Array) -> PlasticFlow:
        """The most power that an admissible stress does on each strain rate."""

    @abstractmethod
    def slip_flow(self, jump: Array, cohesion: Array) -> PlasticFlow:
        """The most power that a traction within `slip_surfaces` does on each jump."""

    @abstractmethod
    def parting(self) -> "Criterion":
        """This criterion for a contact, whose slip line carries no tension."""

    @abstractmethod
    def utilisation(self, stress: Array, cohesion: Array) -> Array:
        """The share of the strength in use: 1 at yield."""

    @property
    def crumbles(self) -> bool:
        """Whether, where it has no cohesion, it bears no stress at all beside a plane with no traction."""
        return bool(self.surfaces())

    def about(self, stress: float) -> "Criterion":
        """This criterion for a body whose stresses are of about this size. Its strength is the same."""
        return self

    def facing(self, normals: Array) -> "Criterion":
        """This criterion for slip lines with these normals, which broadcast against their tractions."""
        return self

    def near(self, stress: Array | None, side: int, loss: float) -> "Criterion":
        """Cones for a curve: inside it for the lower bound, -1, and outside for the upper, 1.

        About each `stress` that is expected, they are within a share `loss` of it. There are as many on one
        side as on the other, since refinement compares the two bounds cone by cone.
        """
        return self

    def reduced(self, factor: float) -> "Criterion":
        """This criterion with its friction divided by a factor. The caller divides the cohesion."""
        return self

    def recession(self) -> "Criterion":
        """With zero cohesion, this holds the stresses that can be added without limit."""
        return self
