"""A tree of boxes finds which shapes in space are near which, as Shapely's trees do in the plane."""

from collections.abc import Iterator

import numpy as np

from fela.base.arrays import Array

# Shapes looked up at a time, which bounds the memory that their pairs take.
_BATCH = 4096


class BoxTree:
    """The tree holds the bounding boxes of some shapes, [shape, corner, coordinate]."""

    def __init__(self, shapes: Array) -> None:
        count, depth = len(shapes), max(len(shapes) - 1, 0).bit_length()
        # Empty boxes fill the tree up to a power of two. They sort last, and meet nothing.
        low, high = np.full((2, 2**depth, shapes.shape[-1]), np.nan)
        low[:count], high[:count] = shapes.min(axis=1), shapes.max(axis=1)
        self._order = np.arange(2**depth)
        for level in range(depth):
            branches = self._order.reshape(2**level, -1)
            centres, rows = (low + high)[branches], np.arange(2**level)
            widest = (np.fmax.reduce(centres, axis=1) - np.fmin.reduce(centres, axis=1)).argmax(axis=1)
            self._order = branches[rows[:, None], centres[rows, :, widest].argsort(axis=1)].ravel()
        # With its upper corner negated, a box takes in another by one minimum, and meets one by one test.
        self._levels = [np.hstack([low, -high])[self._order]]
        for _ in range(depth):
            self._levels.insert(0, np.fmin(self._levels[0][::2], self._levels[0][1::2]))

    def near(self, shapes: Array, margin: Array | float) -> Iterator[tuple[Array, Array]]:
        """Give batches of pairs: one of these shapes, and one in the tree whose box is within its margin."""
        reach = np.hstack([shapes.max(axis=1), -shapes.min(axis=1)]) + np.reshape(margin, (-1, 1))
        for start in range(0, len(shapes), _BATCH):
            asked = np.arange(start, min(start + _BATCH, len(shapes)))
            found: Array = np.zeros_like(asked)
            for level, boxes in enumerate(self._levels):
                if level:
                    asked, found = asked.repeat(2), (2 * found[:, None] + [0, 1]).ravel()
                meet = (boxes.take(found, axis=0) <= reach.take(asked, axis=0)).all(axis=1)
                asked, found = asked[meet], found[meet]
            yield asked, self._order[found]
