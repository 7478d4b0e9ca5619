"""Nested dissection: the points are halved again and again, and the rows that join two halves go after both.

Each halving is found on ever larger groups of points, and improved on the way back to the points themselves.
The inner loops are in `kernels/bisection.c`.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from fela.base.arrays import Array, Sparse
from fela.base.process.deadline import heed_deadline
from fela.conic.kernels import Struct, call, indices

# Parts of so few points are ordered as well by least fill.
_SMALL = 500
# The smaller half has at least this share of the points.
_LEAST_SHARE = 0.25
# Grouping ends at so many groups, and a half is grown from each of so many of them.
_FEWEST, _SEEDS = 100, 12
# A pass ends after so many moves that gain nothing.
_PATIENCE = 100
# The best few halvings are all carried back as far as so many groups, where that is still cheap.
_KEPT, _CHEAP = 4, 2000
# The first halvings set most of the work. A part with over so many points, and this share, gets more tries.
_LARGE, _LARGE_SHARE, _TRIES = 10_000, 0.1, 4
# The usual weight of a point, which is kept as a whole number.
_WEIGHT = 10


def stages(by_row: Sparse) -> Array:
    """[row]: its stage of elimination, for a pattern [row, point]. The first halving's rows are the last."""
    random, depth = np.random.default_rng(0), np.full(by_row.shape[0], -1)
    pattern = csr_array((np.ones(by_row.nnz), by_row.indices, by_row.indptr), by_row.shape)
    large = max(_LARGE, _LARGE_SHARE * by_row.shape[1])
    parts = [(pattern, np.arange(len(depth)), np.zeros(by_row.shape[1]), 0)]
    while parts:
        pattern, rows, border, level = parts.pop()
        if len(border) <= _SMALL or not pattern.nnz:
            continue
        shares = 1 / np.maximum(np.diff(pattern.indptr), 1)
        # The rows on a part's border are in all its large fronts, so they are shared out like its own.
        weights = np.sum([each / (each.mean() or 1) for each in (shares @ pattern, border)], axis=0)
        whole = _Groups(pattern, np.ones(len(rows)), 1 + _WEIGHT * weights, random)
        tries = [whole.halvings() for _ in range(_TRIES if len(border) > large else 1)]
        half = min(tries, key=lambda found: found.costs[0]).halves[0] == 1
        near, far = pattern @ ~half > 0, pattern @ half > 0
        depth[rows[near & far]] = level
        border = border + (shares * (near & far)) @ pattern
        for points, own in ((~half, near & ~far), (half, far & ~near)) if 0 < half.mean() < 1 else ():
            parts.append((pattern[own][:, points], rows[own], border[points], level + 1))
    return np.where(depth < 0, 0, depth.max(initial=0) + 1 - depth)


class _Halvings(NamedTuple):
    """The half that each group is in [try, group], and what each try costs. The cheapest is first."""

    halves: Array
    costs: Array


class _Groups:
    """A pattern [row, group of points], in which one row stands for all that join the same groups."""

    def __init__(self, pattern: Sparse, rows: Array, points: Array, random: np.random.Generator) -> None:
        joining = np.flatnonzero(np.diff(pattern.indptr) > 1)
        # Whole numbers add up to the same in any order.
        marks = (pattern @ random.integers(2**40, size=len(points)).astype(float))[joining]
        _, first, same = np.unique(marks, return_index=True, return_inverse=True)
        order = first.argsort()
        self._pattern, self._random = pattern[joining[first[order]]], random
        self._rows, self._points = indices(np.bincount(same, rows[joining])[order]), indices(points)
        by_point = self._pattern.tocsc()
        self._struct = Struct(
            rows=len(first),
            points=len(points),
            row_start=indices(self._pattern.indptr),
            row_points=indices(self._pattern.indices),
            point_start=indices(by_point.indptr),
            point_rows=indices(by_point.indices),
            row_weight=self._rows,
            point_weight=self._points,
        )

    def halvings(self) -> _Halvings:
        heed_deadline()
        count = len(self._points)
        group = self._grouped()
        if count <= _FEWEST or group.max() > 0.9 * count:
            halves = np.arange(count) == self._random.integers(count, size=(_SEEDS, 1))
        else:
            places = group[self._pattern.indices], self._pattern.indptr.copy()
            merged = csr_array((np.ones(self._pattern.nnz), *places), (len(self._rows), group.max() + 1))
            merged.sum_duplicates()
            merged.data[:] = 1
            larger = _Groups(merged, self._rows, np.bincount(group, self._points), self._random)
            halves = larger.halvings().halves[: _KEPT if count < _CHEAP else 1, group]
        halves, costs, leaves = indices(halves), np.empty(len(halves)), 1 << (count - 1).bit_length()
        room = np.zeros(4 * leaves, np.int64), np.empty(2 * (count + len(self._rows)), np.int32)
        call(
            "improve_halves", self._struct, len(halves), halves, costs, _PATIENCE, _LEAST_SHARE, leaves, *room
        )
        costs, best = np.unique(costs, return_index=True)
        return _Halvings(halves[best], costs)

    def _grouped(self) -> Array:
        """[group]: the larger group that it joins."""
        count = len(self._points)
        order, leader = indices(self._random.permutation(count)), np.arange(count, dtype=np.int32)
        heaviest = int(3 * self._points.sum() / _FEWEST)
        room = self._points.copy(), np.zeros(count), np.empty(count, np.int32)
        call("group_points", self._struct, order, heaviest, leader, *room)
        return (np.cumsum(leader == np.arange(count)) - 1)[leader]
