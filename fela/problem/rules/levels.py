"""A tie's or a point load's `level` must be that of one point of its wall, which gives its height."""

from typing import Any

import numpy as np

from fela.base.arrays import Array, norm
from fela.base.errors import Fault, InputError
from fela.problem.definition import Definition
from fela.problem.tables.structures import OnWall

# Two formulas for one level may differ by this share of the wall's length.
_ROUNDING = 1e-9


def with_heights(problem: Definition) -> dict[str, tuple[Any, ...]]:
    """Give the ties and the loads, with a height wherever they have a level."""
    tables = {"ties": list[Any](problem.ties), "loads": list[Any](problem.loads)}
    faults = []
    for table, entries in tables.items():
        for index, entry in enumerate(entries):
            # The rule for names reports a wall that isn't there.
            if isinstance(entry, OnWall) and (wall := problem.wall_index(entry.wall)) is not None:
                try:
                    entries[index] = _placed(entry, problem.walls[wall].path)
                except ValueError as error:
                    faults.append(Fault(f"{table}.{index}.level", f"the wall '{entry.wall}' {error}"))
    if faults:
        raise InputError.of(faults)
    return {table: tuple(entries) for table, entries in tables.items()}


def _placed(entry: OnWall, path: Any) -> OnWall:
    if entry.level is None:
        return entry
    if path is None:
        raise ValueError("is given by a 'group', which takes no 'level'; give a 'height'")
    return entry.model_copy(update={"height": _height(np.array(path), entry.level)})


def _height(path: Array, level: float) -> float:
    along = np.append(0, np.cumsum(norm(np.diff(path, axis=0))))
    rise = path[:, 1] - level
    rise[np.abs(rise) <= _ROUNDING * along[-1]] = 0
    before, after, lengths = rise[:-1], rise[1:], np.diff(along)
    if np.any((before == 0) & (after == 0) & (lengths > 0)):
        raise ValueError(f"runs level at y = {level:g}, so that is no one point; give a 'height'")
    cut = before * after < 0
    between = along[:-1][cut] + lengths[cut] * before[cut] / (before - after)[cut]
    heights = np.union1d(along[rise == 0], between)
    if len(heights) > 1:
        raise ValueError(f"reaches y = {level:g} more than once; give a 'height'")
    if not len(heights):
        low, high = path[:, 1].min(), path[:, 1].max()
        raise ValueError(f"lies between y = {low:.12g} and {high:.12g}, and doesn't reach {level:.12g}")
    return float(heights[0])
