"""The normal matrix A D Aᵀ, where D has a symmetric 3 × 3 block for each point."""

import numpy as np
from scipy.sparse import csc_array

from fela.arrays import Array, Sparse
from fela.solvers.cholesky import Cholesky

PAIRS = (0, 0), (0, 1), (0, 2), (1, 1), (1, 2), (2, 2)


class NormalMatrix:
    """The pattern never changes, so the linear map from the blocks to the nonzeros is built once."""

    def __init__(self, matrix: Sparse) -> None:
        size, points = matrix.shape[0], matrix.shape[1] // 3
        blocks = matrix.T.tocsr().tobsr((3, 1))
        blocks.sort_indices()
        counts = np.diff(blocks.indptr)
        keys, weights = [np.arange(size) * (size + 1)], []
        # Points that touch equally many rows are handled together.
        self._groups = [np.flatnonzero(counts == count) for count in np.unique(counts[counts > 0])]
        for group in self._groups:
            places = blocks.indptr[group, None] + np.arange(counts[group[0]])
            first, second = np.triu_indices(places.shape[1])
            rows, entries = (
                blocks.indices[places].astype(np.int64),
                blocks.data[places, :, 0].transpose(2, 0, 1),
            )
            keys.append((rows[:, first] * size + rows[:, second]).ravel())
            weights.append((entries[:, :, first], entries[:, :, second]))
        pattern, slots = np.unique(np.concatenate(keys), return_inverse=True)
        self._maps = []
        start = size
        for left, right in weights:
            _, members, pairs = left.shape
            data = np.stack(
                [left[i] * right[j] + left[j] * right[i] if i != j else left[i] * right[i] for i, j in PAIRS]
            )
            targets = np.tile(slots[start : start + members * pairs].astype(np.int32), len(PAIRS))
            starts = np.arange(0, data.size + 1, pairs, dtype=np.int32)
            self._maps.append(
                csc_array((data.ravel(), targets, starts), (len(pattern), len(PAIRS) * members))
            )
            self._maps[-1].eliminate_zeros()
            start += members * pairs
        from scipy.sparse import hstack

        self._map = hstack(self._maps, format="csc") if self._maps else csc_array((len(pattern), 0))
        self._source = np.concatenate(
            [
                np.empty(0, dtype=int),
                *((points * np.arange(len(PAIRS))[:, None] + group).ravel() for group in self._groups),
            ]
        )
        del self._maps
        self.cholesky = Cholesky(pattern % size, pattern // size, size)

    def factor(self, blocks: Array) -> None:
        """`blocks` is [pair, point], with the entries listed in `PAIRS`."""
        self.cholesky.factor(self._map @ blocks.ravel()[self._source])
