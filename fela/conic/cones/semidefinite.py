"""The `Algebra` of 3 × 3 positive semidefinite matrices.

A vector holds a matrix's six components in `BASIS`: its mean eigenvalue, and then its deviator. The dot
product of two vectors is a third of the trace of their matrices' product.
"""

from collections.abc import Callable

import numpy as np

from fela.base.arrays import Array
from fela.conic.cones.algebra import LEAST_SHARE, dot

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
    return -_least_eigenvalue(np.einsum("mc,mij->cij", vector[1:], BASIS[1:]))


def product(first: Array, second: Array) -> Array:
    return as_vector(as_matrices(first) @ as_matrices(second))


def inverse(vector: Array) -> Array:
    return mapped(vector, np.reciprocal)


def mapped(vector: Array, function: Callable[[Array], Array]) -> Array:
    values, axes = np.linalg.eigh(_finite(as_matrices(vector)))
    return as_vector(axes * function(values)[:, None] @ axes.mT)


def reach(vector: Array, step: Array) -> Array:
    values, axes = np.linalg.eigh(_finite(as_matrices(vector)))
    return _reach(values, axes.mT @ as_matrices(step) @ axes)


def scaling(slack: Array, flow: Array) -> "_Congruence":
    return _Congruence(slack, flow)


class _Congruence:
    """The scaling takes a slack S to T S Tᵀ, with T chosen to make `point` diagonal.

    With S = A Aᵀ, the flow B Bᵀ and Bᵀ A = U Λ Vᵀ, that is T = Λ^(−½) Uᵀ Bᵀ, and `point` is Λ.
    """

    def __init__(self, slack: Array, flow: Array) -> None:
        slack_root, flow_root = _root(slack), _root(flow)
        left, self._values, _ = np.linalg.svd(_finite(flow_root.mT @ slack_root))
        turn = (flow_root @ left).mT / np.sqrt(self._values)[..., None]
        # [column, row, cone]: the same map, on a vector's components.
        self._map = np.ascontiguousarray(as_vector(turn @ BASIS[:, None] @ turn.mT).swapaxes(0, 1))
        self.point = as_vector(self._values[..., None] * np.eye(3))

    def of_slack(self, vector: Array) -> Array:
        return np.einsum("nmc,...nc->...mc", self._map, vector)

    def to_flow(self, vector: Array) -> Array:
        return dot(self._map, vector)

    def divide(self, vector: Array) -> Array:
        return as_vector(2 * as_matrices(vector) / (self._values[:, None] + self._values[..., None]))

    def reach(self, step: Array) -> float:
        return float(_reach(self._values, as_matrices(step)).min())


def _root(vector: Array) -> Array:
    """[cone, 3, 3]: a factor A for which A Aᵀ is the vector's matrix."""
    values, axes = np.linalg.eigh(_finite(as_matrices(vector)))
    return axes * np.sqrt(values)[:, None]


def _reach(diagonal: Array, steps: Array) -> Array:
    """[cone]: how many times each matrix of `steps` can be added to a diagonal one."""
    roots = np.sqrt(diagonal)
    return 1 / np.maximum(-_least_eigenvalue(steps / (roots[:, None] * roots[..., None])), LEAST_SHARE)


def _least_eigenvalue(matrices: Array) -> Array:
    return np.linalg.eigvalsh(_finite(matrices))[:, 0]


def _finite(matrices: Array) -> Array:
    """LAPACK would refuse a NaN with an error that the solvers don't take for a failed step."""
    if not np.isfinite(matrices).all():
        raise FloatingPointError("rounding took a matrix out of its cone")
    return matrices
