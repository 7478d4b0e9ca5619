"""The `Algebra` of 3 × 3 positive semidefinite matrices.

A vector holds a matrix's six components in `BASIS`: its mean eigenvalue, and then its deviator. The dot
product of two vectors is a third of the trace of their matrices' product.
"""

import math
from collections.abc import Callable

import numpy as np

from fela.base.arrays import Array
from fela.conic.cones.algebra import LEAST_SHARE
from fela.conic.kernels import call, numbers

_DIAGONAL = [np.diag(entries) for entries in ([1, 1, 1], [1, -1, 0], [1, 1, -2])]
_SHEAR = [1 - np.eye(3) - np.add.outer(normal, normal) * (1 - np.eye(3)) for normal in np.eye(3)]
BASIS = np.array([each * np.sqrt(3 / np.vdot(each, each)) for each in (*_DIAGONAL, *_SHEAR)])


def as_matrices(vector: Array) -> Array:
    """[cone, 3, 3] from [component, cone]."""
    return np.einsum("mc,mij->cij", vector, BASIS)


def as_vector(matrices: Array) -> Array:
    """[component, ...]: the symmetric part of matrices [..., 3, 3]."""
    return np.einsum("...ij,mij->m...", matrices, BASIS) / 3


def least_axis(vector: Array) -> Array:
    deviator = np.array(vector, dtype=float, order="C")
    deviator[0] = 0
    return -_least_eigenvalue(np.ones_like(deviator[:3]), deviator)


def product(first: Array, second: Array) -> Array:
    result = np.empty(first.shape)
    call("multiply_matrices", first.shape[1], numbers(first), numbers(second), result)
    return result


def inverse(vector: Array) -> Array:
    return mapped(vector, np.reciprocal)


def mapped(vector: Array, function: Callable[[Array], Array]) -> Array:
    values, axes = _decomposed(vector)
    return _transformed(axes.swapaxes(0, 1), _diagonal(function(values)))


def reach(vector: Array, step: Array) -> Array:
    values, axes = _decomposed(vector)
    return _reach(1 / np.sqrt(values), _transformed(axes, step))


def scaling(slack: Array, flow: Array) -> "_Congruence":
    return _Congruence(slack, flow)


class _Congruence:
    """The scaling takes a slack S to T S Tᵀ, with T chosen to make `point` diagonal.

    With S = A Aᵀ, the flow B Bᵀ and Bᵀ A = U Λ Vᵀ, that is T = Λ^(−½) Uᵀ Bᵀ, and `point` is Λ.
    """

    def __init__(self, slack: Array, flow: Array) -> None:
        count = slack.shape[1]
        self._turn, self._values = np.empty((3, 3, count)), np.empty((3, count))
        call("scale_matrices", count, numbers(slack), numbers(flow), self._turn, self._values)
        self.point, self._weights = _diagonal(self._values), 1 / np.sqrt(self._values)

    def of_slack(self, vector: Array) -> Array:
        return _transformed(self._turn, vector)

    def to_flow(self, vector: Array) -> Array:
        return _transformed(self._turn.swapaxes(0, 1), vector)

    def divide(self, vector: Array) -> Array:
        result = np.empty(vector.shape)
        call("divide_matrices", vector.shape[1], self._values, numbers(vector), result)
        return result

    def reach(self, step: Array) -> float:
        return float(_reach(self._weights, step).min())


def _diagonal(values: Array) -> Array:
    """The vector of matrices with these diagonals [3, cone]."""
    return np.diagonal(BASIS, axis1=1, axis2=2) / 3 @ values


def _decomposed(vector: Array) -> tuple[Array, Array]:
    """The eigenvalues [3, cone], and the eigenvectors [3, axis, cone]."""
    count = vector.shape[1]
    values, axes = np.empty((3, count)), np.empty((3, 3, count))
    call("decompose_matrices", count, numbers(vector), values, axes)
    return values, axes


def _transformed(turn: Array, vectors: Array) -> Array:
    """T X Tᵀ, for T [row, column, cone] and vectors [..., component, cone]."""
    result, count = np.empty(vectors.shape), math.prod(vectors.shape[:-2])
    call("transform_matrices", turn.shape[-1], count, numbers(turn), numbers(vectors), result)
    return result


def _reach(weights: Array, step: Array) -> Array:
    """[cone]: how many times a step can be added to the diagonal matrix of 1 / `weights`²."""
    return 1 / np.maximum(-_least_eigenvalue(weights, step), LEAST_SHARE)


def _least_eigenvalue(weights: Array, vector: Array) -> Array:
    """[cone]: that of the matrix with its rows and columns times the weights."""
    call("weighted_eigenvalues", weights.shape[1], weights, numbers(vector), values := np.empty_like(weights))
    return values.min(axis=0)
