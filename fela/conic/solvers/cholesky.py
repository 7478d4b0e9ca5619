"""Sparse Cholesky factorisation: the only module that knows CHOLMOD."""

import numpy as np
from cvxopt import cholmod, matrix, spmatrix

from fela.base.arrays import Array

_FORWARD, _BACKWARD, _PERMUTE = 4, 5, 7


class Cholesky:
    """Factors L Lᵀ of positive semidefinite matrices that share one pattern.

    `rows` and `columns` list the upper triangle by column and then by row, with the whole diagonal.
    CHOLMOD transposes that once for each factorisation, and a lower triangle twice.
    """

    def __init__(self, rows: Array, columns: Array, size: int) -> None:
        self._diagonal = np.flatnonzero(rows == columns)
        self._matrix = spmatrix(
            1.0, matrix(rows.astype(np.int64)), matrix(columns.astype(np.int64)), (size, size)
        )
        self._factor = cholmod.symbolic(self._matrix, uplo="U")
        self._values, self._vector = matrix(0.0, (len(rows), 1)), matrix(0.0, (size, 1))
        self._order: Array | None = None
        self._shift = 1e-15

    def factor(self, values: Array) -> None:
        """Dependent rows make a pivot vanish, so the diagonal is raised by as little as succeeds."""
        view = np.asarray(self._values)[:, 0]
        view[:] = values
        diagonal = values[self._diagonal]
        while True:
            view[self._diagonal] = np.where(diagonal > 0, diagonal * (1 + self._shift), 1.0)
            self._matrix.V = self._values
            try:
                cholmod.numeric(self._matrix, self._factor)
                break
            except ArithmeticError:
                if self._shift > 1e-8:
                    raise
                self._shift *= 10
        if self._order is None:
            self._order = self._apply(np.arange(len(diagonal)), _PERMUTE).astype(int)

    def _apply(self, vector: Array, system: int) -> Array:
        view = np.asarray(self._vector)[:, 0]
        view[:] = vector
        cholmod.solve(self._factor, self._vector, sys=system)
        return view.copy()

    def forward(self, vector: Array) -> Array:
        """L⁻¹ vector"""
        return self._apply(vector[self._order], _FORWARD)

    def backward(self, vector: Array) -> Array:
        """L⁻ᵀ vector"""
        result = np.empty_like(vector)
        result[self._order] = self._apply(vector, _BACKWARD)
        return result
