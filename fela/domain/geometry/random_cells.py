"""A random field is constant in each cell of a grid, whose sides every mesh follows."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from fela.base import limits
from fela.base.arrays import Array
from fela.base.errors import InputError
from fela.domain.geometry.plane.areas import clipped
from fela.problem.model import Problem
from fela.problem.tables import random_numbers
from fela.problem.text.names import match

# A cell is this share of the correlation length, which puts the variance of a long average 2 % too high;
# and at most the second share of the model, so that the field varies across any mechanism.
_OF_THE_LENGTH, _OF_THE_MODEL = 0.5, 0.1
# A cell's side that is within this share of a cell from a vertex is moved to it.
_NEAR = 0.25
# The steepest friction that a draw is let have, in degrees.
_STEEPEST = 80.0


@dataclass(frozen=True, eq=False)
class CellGrid:
    """In these cells a `key` of the used `material` at that place varies. `sides` has their x, then y."""

    material: int
    key: str
    sides: tuple[Array, ...]

    def at(self, points: Array) -> tuple[Array, ...]:
        """Give the column and the row of each point."""
        return tuple(np.searchsorted(each[1:-1], points[..., axis]) for axis, each in enumerate(self.sides))

    def fewest_triangles(self, area: Any) -> int:
        """Count two for each cell that is all in an area, and one for any other whose centre is."""
        x, y = np.meshgrid(*self.sides)
        bounds = np.array([x[:-1, :-1], y[:-1, :-1], x[1:, 1:], y[1:, 1:]])
        shapely.prepare(area)
        met = bounds[:, shapely.contains_xy(area, *(bounds[:2] + bounds[2:]) / 2)]
        return int((1 + shapely.covers(area, shapely.box(*met))).sum())


def cells_of(problem: Problem, regions: list[Any]) -> tuple[CellGrid, ...]:
    """Give each random field's grid. Each covers the whole model, so that correlated ones share cells."""
    if problem.realisation is None:
        return ()
    vertices, found = shapely.get_coordinates(regions), []
    low, high = vertices.min(axis=0), vertices.max(axis=0)
    for index, entry in enumerate(problem.random):
        sizes = entry.cell_size or np.minimum(
            _OF_THE_LENGTH * np.array(entry.correlation_length), _OF_THE_MODEL * (high - low)
        )
        counts, material = (
            np.ceil((high - low) / sizes - 1e-9).clip(1, 1e12),
            match(entry.steps[1], list(problem.used_materials)) or 0,
        )
        share = shapely.area(regions)[problem.region_materials == material].sum() / np.prod(high - low)
        if (count := counts.prod() * max(share, 0.01)) > limits.FIELD_CELLS:
            raise InputError(
                f"its field needs {count:.3g} cells, over the "
                f"limit of {limits.FIELD_CELLS:,}; give a smaller model, or a cell_size of up to that length",
                key=f"random.{index}.correlation_length",
            )
        sides = (_sides(low[axis], high[axis], int(counts[axis]), vertices[:, axis]) for axis in (0, 1))
        found.append(CellGrid(material, entry.steps[2].lower(), tuple(sides)))
    return tuple(found)


def _sides(low: float, high: float, count: int, marks: Array) -> Array:
    even = np.linspace(low, high, count + 1)
    nearest = marks[np.abs(marks - even[:, None]).argmin(axis=1)]
    return np.where(np.abs(nearest - even) <= _NEAR * (high - low) / count, nearest, even)


def cell_guides(problem: Problem, regions: list[Any], grids: tuple[CellGrid, ...]) -> list[Array]:
    found = []
    for cells in grids:
        x, y = cells.sides
        lines = [np.array([[at, y[0]], [at, y[-1]]]) for at in x[1:-1]]
        lines += [np.array([[x[0], at], [x[-1], at]]) for at in y[1:-1]]
        found += clipped(lines, _area_of(problem, regions, cells))
    return found


def fewest_triangles(problem: Problem, regions: list[Any], grids: tuple[CellGrid, ...]) -> int:
    """Give a number that no mesh of these grids' cells is under. One material's fields may share theirs."""
    counts = np.zeros(len(problem.used_materials), dtype=int)
    for cells in grids:
        own = cells.fewest_triangles(_area_of(problem, regions, cells))
        counts[cells.material] = max(counts[cells.material], own)
    return int(counts.sum())


def _area_of(problem: Problem, regions: list[Any], cells: CellGrid) -> Any:
    return shapely.union_all(np.array(regions)[problem.region_materials == cells.material])


def drawn_fields(problem: Problem, grids: tuple[CellGrid, ...]) -> list[tuple[Array, Array]]:
    """Draw each random field's values [column, row], and say which were moved into the allowed range."""
    if not grids or problem.realisation is None:
        return []
    mixing, found = (
        random_numbers.mixing(random_numbers.correlation_matrix(problem.random, problem.correlations)),
        [],
    )
    for entry, cells, shares in zip(problem.random, grids, mixing, strict=True):
        centres = [(each[1:] + each[:-1]) / 2 for each in cells.sides]
        white = np.zeros(tuple(map(len, centres)))
        for other in np.flatnonzero(np.abs(shares) > 1e-12):
            white += shares[other] * random_numbers.normals(problem.realisation, int(other) + 1, white.shape)
        mean = getattr(list(problem.used_materials.values())[cells.material], cells.key)
        values = entry.values(
            mean, random_numbers.exponential(white, centres, entry.correlation_length or (1, 1))
        )
        if cells.key == "cohesion":
            found.append((values.clip(0), values < 0))
        else:
            step = random_numbers.FRICTION_STEP
            found.append(
                (step * np.round(values.clip(step, _STEEPEST) / step), (values < step) | (values > _STEEPEST))
            )
    return found
