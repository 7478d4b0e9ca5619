"""Sparse Cholesky factorisation of one matrix: the only module that knows CHOLMOD."""

from collections.abc import Callable

import numpy as np
from cvxopt import cholmod, matrix, spmatrix
from scipy.sparse import triu

from fela.base.arrays import Array, Sparse

# The diagonal is raised by the first of these shares that succeeds. The least is enough to hold a rigid-body
# motion or a dependent row still; callers that need more iterate.
_SHIFTS = 10.0 ** np.arange(-14, -6)


def factorise(symmetric: Sparse) -> Callable[[Array], Array]:
    """Give the solver of a positive semidefinite system, for right sides that are consistent."""
    above, diagonal = triu(symmetric, 1, format="coo"), symmetric.diagonal()
    rows, columns = (matrix(np.append(each, np.arange(len(diagonal)))) for each in above.coords)
    for shift in _SHIFTS:
        values = np.append(above.data, np.where(diagonal > 0, diagonal * (1 + shift), 1.0))
        # CHOLMOD transposes an upper triangle once, and a lower one twice.
        upper = spmatrix(matrix(values), rows, columns, symmetric.shape)
        try:
            cholmod.numeric(upper, factor := cholmod.symbolic(upper, uplo="U"))
            break
        except ArithmeticError:
            if shift == _SHIFTS[-1]:
                raise

    def solve(right: Array) -> Array:
        cholmod.solve(factor, vector := matrix(right.astype(float)))
        return np.array(vector)[:, 0]

    return solve
