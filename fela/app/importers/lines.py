"""These polylines give a level at each x."""

import numpy as np

from fela.app.importers.records import Record
from fela.app.importers.words import Notes
from fela.base.arrays import Array


def profile(record: Record, name: str, notes: Notes) -> Array:
    """Return a record's points from left to right. There are at least two."""
    points = record.points()
    if not len(points):
        raise record.fault("Points", "there are none")
    points = points if points[0, 0] <= points[-1, 0] else points[::-1]
    onward = np.maximum.accumulate(points[:, 0])
    if (back := onward - points[:, 0]).any():
        notes.changed.append(
            f"The {name} turns back by {back.max():.3g} m at x = {onward[back.argmax()]:g}, and is made "
            "to step there."
        )
    if onward[0] == onward[-1]:
        notes.changed.append(f"The {name} has no width, and is taken as level at y = {points[0, 1]:g}.")
        return points[0] + np.array([[0, 0], [1, 0]])
    return np.column_stack([onward, points[:, 1]])


def level(line: Array, x: Array | float) -> Array:
    """Return a line's level at each x. The line goes on level past its ends."""
    return np.asarray(np.interp(x, line[:, 0], line[:, 1]))


def between_lines(y: Array, levels: Array, above: Array, below: Array) -> Array:
    """Return at each point a value that is linear in y between lines, and constant beyond the outermost.

    The lines' `levels`, and the values just `above` and `below` them, are [line, point]. A level is NaN where
    its line is absent, and so is the value where all are. Of two lines that coincide the first is the upper.
    """
    points, rises = np.arange(len(y)), levels - y
    ups, downs = np.where(rises >= 0, rises, np.inf), np.where(rises < 0, -rises, np.inf)
    upper, lower = len(levels) - 1 - ups[::-1].argmin(axis=0), downs.argmin(axis=0)
    # Weights by nearness are linear interpolation, in which a line that isn't there has no say.
    weights = 1 / np.maximum([ups[upper, points], downs[lower, points]], 1e-12)
    total = weights[0] * below[upper, points] + weights[1] * above[lower, points]
    return total / np.where(weights.any(axis=0), weights.sum(axis=0), np.nan)
