"""The normal matrix B Bᵀ, where B is the rows' matrix times a small block at each point.

`kernels/fronts.c` factors it straight from the points, so it is never formed.
"""

import numpy as np
from scipy.sparse import csr_array

from fela.base.arrays import Array, Sparse
from fela.base.process.deadline import heed_deadline
from fela.base.process.memory import require_memory
from fela.conic.kernels import Struct, call, indices, numbers
from fela.conic.solvers.ordering import NONE, Fronts, best_fronts

# The numbers in one of the kernel's vectors.
_LANES = 8
# The diagonal is raised by the first share, and by more in steps of the second, up to the third.
_LEAST_SHIFT, _STEP, _MOST_SHIFT = 1e-15, 10, 1e-8
# The operations in a spell, which take about a tenth of a second.
_SPELL = 4 * 10**9


class NormalMatrix:
    """Its factors L Lᵀ, for any blocks. The pattern never changes, so it is analysed once.

    `by_point` is that pattern [row, point] as CSC, and `entries` has each of its entries' values. It raises
    `TooLargeError` unless the factors fit in memory, with so many bytes `besides`.
    """

    def __init__(
        self, matrix: Sparse, per_point: int, runs: tuple[int, int] = (0, 1), besides: int = 0
    ) -> None:
        self.rows, self._shift = matrix.shape[0], _LEAST_SHIFT
        blocks = matrix.tobsr((1, per_point))
        places = np.arange(len(blocks.indices), dtype=np.int32)
        by_row = csr_array((places, blocks.indices, blocks.indptr), (self.rows, matrix.shape[1] // per_point))
        self.by_point = by_row.tocsc()
        self.entries = numbers(blocks.data[:, 0].take(self.by_point.data, axis=0))
        fronts = best_fronts(by_row, self.by_point, runs)
        self.heavy = fronts.heavy
        self._tree, count = _tree(fronts, by_row, blocks.data[:, 0]), len(fronts.parent)
        pattern = indices(by_row.indptr), indices(by_row.indices)
        call("list_rows", self._tree, *pattern, fronts.of_point, np.zeros(count, np.int32))
        sizes = np.zeros(3, np.int64)
        call("place_rows", self._tree, np.empty(self.rows, np.int32), np.empty(count, np.int32), sizes)
        require_memory(8 * _LANES * int(sizes.sum()) + besides)
        self._sizes = sizes[2], sizes[0] + sizes[1]
        self.forget()
        self._scratch = _vectors((2 + per_point) * (fronts.height.max(initial=0) + 1))

    def forget(self) -> None:
        """Give the factors' memory back, until the next factorisation."""
        self._factor, self._work = map(_vectors, self._sizes)

    def factor(self, blocks: Array) -> None:
        """`blocks` is [point, row, column], of which the upper triangles are read.

        Dependent rows make a pivot vanish, so the diagonal is raised by as little as succeeds.
        """
        while not self._factored(blocks):
            if self._shift > _MOST_SHIFT:
                raise ArithmeticError("the normal matrix isn't positive")
            self._shift *= _STEP

    def _factored(self, blocks: Array) -> bool:
        """The kernel comes back after each spell, to let a deadline or Ctrl-C in."""
        reached, room = np.zeros(2, np.int64), (self._factor, self._work, self._scratch)
        while (done := call("factorise", self._tree, blocks, self._shift, _SPELL, reached, *room)) == NONE:
            heed_deadline()
        return bool(done)

    def forward(self, vector: Array) -> Array:
        """L⁻¹ vector"""
        return self._solved("forward", vector)

    def backward(self, vector: Array) -> Array:
        """L⁻ᵀ vector"""
        return self._solved("backward", vector)

    def _solved(self, kernel: str, vector: Array) -> Array:
        right, result = numbers(vector).reshape(self.rows), np.empty(self.rows)
        call(kernel, self._tree, self._factor, right, result, self._scratch)
        return result


def _tree(fronts: Fronts, by_row: Sparse, entries: Array) -> Struct:
    """The kernel's `Tree`, with rows and points in their fronts' order. `by_row` numbers the entries."""
    (rows, points), count = by_row.shape, len(fronts.parent)
    original, point_list = (np.argsort(each, kind="stable") for each in (fronts.of_row, fronts.of_point))
    listed = by_row[original].tocsc()[:, point_list]

    def starts(sizes: Array) -> Array:
        return indices(np.append(0, np.cumsum(sizes)))

    return Struct(
        rows=rows,
        points=points,
        fronts=count,
        per_point=entries.shape[1],
        original=indices(original),
        parent=fronts.parent,
        first_pivot=starts(np.bincount(fronts.of_row, minlength=count)),
        row_start=starts(fronts.height),
        row_list=np.empty(fronts.height.sum(), np.int32),
        in_parent=np.empty(fronts.height.sum(), np.int32),
        point_start=starts(np.bincount(fronts.of_point, minlength=count)),
        point_list=indices(point_list),
        entry_start=indices(listed.indptr),
        entry_row=indices(listed.indices),
        in_front=np.empty(listed.nnz, np.int32),
        entries=numbers(entries.take(listed.data, axis=0)),
        last_child=np.full(count, NONE, np.int32),
        sibling=np.full(count, NONE, np.int32),
        at_work=np.empty(count, np.int64),
        at_factor=np.empty(count + 1, np.int64),
        reciprocal=np.empty(rows),
        diagonal=np.empty(rows),
        permuted=np.empty(rows),
    )


def _vectors(count: int) -> Array:
    """Room for so many vectors, each within one line of the processor's cache."""
    room = np.empty(_LANES * (count + 1))
    return room[-room.ctypes.data // room.itemsize % _LANES :][: _LANES * count]
