"""Symmetric positive semidefinite systems with a consistent right side."""

from collections.abc import Callable

import numpy as np
from scipy.sparse import eye_array, triu

from fela.base.arrays import Array, Sparse

# Enough to hold a rigid-body motion or a dependent row still; callers that need more iterate.
_SHIFT = 1e-14


def factorise(matrix: Sparse) -> Callable[[Array], Array]:
    from fela.conic.solvers.cholesky import Cholesky

    upper = triu(matrix + 1e-300 * eye_array(matrix.shape[0]), format="csc")
    upper.sort_indices()
    columns = np.repeat(np.arange(matrix.shape[0]), np.diff(upper.indptr))
    values = np.where(upper.data == 1e-300, 1.0, upper.data * (1 + _SHIFT * (upper.indices == columns)))
    cholesky = Cholesky(upper.indices, columns, matrix.shape[0])
    cholesky.factor(values)
    return lambda right: cholesky.backward(cholesky.forward(right))
