"""What the solvers need of a kind of cone.

Vectors are [component, cone]. In every kind the first component lies along the cone's axis, so that
(1, 0, …) has all its eigenvalues 1, and the cone is its own dual under the plain dot product.
"""

from collections.abc import Callable
from typing import Protocol

import numpy as np

from fela.base.arrays import Array

# A step that goes no nearer the surface than this share of the way can be taken without limit.
LEAST_SHARE = 1e-12


class Scaling(Protocol):
    """The Nesterov–Todd scaling W of a slack and a flow, for which W⁻ᵀ slack = W flow = `point`."""

    point: Array

    def of_slack(self, vector: Array) -> Array:
        """W⁻ᵀ vector, for vectors [..., component, cone]."""

    def to_flow(self, vector: Array) -> Array:
        """W⁻¹ vector, which undoes the scaling of a flow."""

    def divide(self, vector: Array) -> Array:
        """The x for which point ∘ x = vector."""

    def reach(self, step: Array) -> float:
        """How many times a scaled step can be taken from `point` before it leaves a cone."""


class Algebra(Protocol):
    """The Jordan algebra of one kind of cone, applied to many cones at once."""

    def least_axis(self, vector: Array) -> Array:
        """[cone]: the least first component with which the vector would lie in its cone."""

    def product(self, first: Array, second: Array) -> Array:
        """The Jordan product, first ∘ second."""

    def inverse(self, vector: Array) -> Array:
        """The x for which vector ∘ x is the axis."""

    def mapped(self, vector: Array, function: Callable[[Array], Array]) -> Array:
        """The vector with a function applied to each of its eigenvalues."""

    def reach(self, vector: Array, step: Array) -> Array:
        """[cone]: how many times a step can be taken from a vector inside it before it leaves."""

    def scaling(self, slack: Array, flow: Array) -> Scaling:
        """The scaling of two vectors that are strictly inside their cones."""


def dot(first: Array, second: Array) -> Array:
    """[..., cone]: the dot product in each cone."""
    return np.einsum("...mc,mc->...c", first, second)
