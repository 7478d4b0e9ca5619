"""The normal matrix A D Aᵀ, where D has a symmetric block for each point."""

from itertools import combinations_with_replacement

import numpy as np
from scipy.sparse import coo_array, csc_array, eye_array, hstack

from fela.base.arrays import Array, Sparse
from fela.conic.solvers.cholesky import Cholesky


class NormalMatrix:
    """The pattern never changes, so the linear map from the blocks to the nonzeros is built once."""

    def __init__(self, matrix: Sparse, per_point: int) -> None:
        size, points = matrix.shape[0], matrix.shape[1] // per_point
        self.pairs = list(combinations_with_replacement(range(per_point), 2))
        self._diagonal = [self.pairs.index((each, each)) for each in range(per_point)]
        blocks = matrix.T.tocsr().tobsr((per_point, 1))
        blocks.sort_indices()
        # Each point joins every pair of the rows that it touches. These lists are a solve's peak memory.
        owner = np.repeat(np.arange(points, dtype=np.int32), np.diff(blocks.indptr))
        partners = np.arange(len(owner), dtype=np.int32) - blocks.indptr[owner] + 1
        second = np.repeat(np.arange(len(owner), dtype=np.int32), partners)
        first = np.arange(len(second), dtype=np.int32)
        first += second - np.repeat(np.cumsum(partners, dtype=np.int32) - 1, partners)
        rows, entries = blocks.indices, np.ascontiguousarray(blocks.data[..., 0].T)
        pattern = coo_array(
            (np.ones(len(first), dtype=bool), (rows[second], rows[first])), (size, size)
        ).tocsr()
        pattern += eye_array(size, dtype=bool, format="csr")
        pattern.data = np.arange(pattern.nnz, dtype=np.int32)
        slots = pattern[rows[second], rows[first]] if len(first) else first
        maps = []
        for i, j in self.pairs:
            weights = entries[i, first] * entries[j, second]
            if i != j:
                weights += entries[j, first] * entries[i, second]
            kept = np.flatnonzero(weights)
            starts = np.append(0, np.bincount(owner[second[kept]], minlength=points).cumsum()).astype(
                np.int32
            )
            maps.append(csc_array((weights[kept], slots[kept], starts), (pattern.nnz, points)))
        self._map = hstack(maps, format="csc")
        del maps, slots, first, second, weights, kept
        self.cholesky = Cholesky(pattern.indices, np.repeat(np.arange(size), np.diff(pattern.indptr)), size)

    def factor(self, blocks: Array) -> None:
        """`blocks` is [pair, point], with the entries listed in `pairs`."""
        # A row along a block's stiffest direction would get rounding error for its diagonal, of either sign.
        blocks[self._diagonal] += np.finfo(float).eps * blocks[self._diagonal].sum(axis=0)
        self.cholesky.factor(self._map @ blocks.ravel())
