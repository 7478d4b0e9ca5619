"""Pore pressure from head lines, a grid or computed heads is made piecewise linear.

Suction is kept, so that the line of zero pressure can be placed.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import shapely
from scipy.spatial import Delaunay

from fela.base.arrays import Array, cross, norm, turned
from fela.domain.geometry.plane.columns import Columns
from fela.domain.geometry.plane.piecewise import PiecewiseLinear
from fela.domain.geometry.plane.tolerances import RESOLUTION
from fela.domain.geometry.plane.vertical_strips import endless, halves, levels, strips_of
from fela.domain.mesh import Mesh, tidy
from fela.problem.model import Problem

# The pressure is between these, which are one or two.
PorePressure = tuple[PiecewiseLinear, ...]

# A regular grid has two Delaunay triangulations in each cell. Leaning it settles which is taken.
LEAN = np.array([[1.0, 0.0], [1e-5, 1.0]])
# The two sets of triangles about a curved head may differ by this share of the ground's height times the gap.
_SLACK = 0.05
# Any more would cost more time than the gap is worth.
_MOST_CUTS = 40


class Account(NamedTuple):
    """What a run that stores water says of one time: its flow, its water balance, and its error in head."""

    flow: float
    imbalance: float
    error: float
    inflow: float
    outflow: float
    runoff: float


@dataclass(frozen=True, eq=False)
class Heads:
    """The total head [element, corner] that a seepage analysis found, about the layout's origin."""

    mesh: Mesh
    head: Array
    account: Account | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return Heads, (self.mesh, self.head, self.account)

    def pressure(self, unit_weight: float, extent: float) -> PiecewiseLinear:
        """Their pressure. Every layout that has these heads shares it, with its creases and its trees."""
        if (key := (unit_weight, extent)) not in self._pressures:
            self._pressures[key] = _pressure(self.mesh.corners, self.head, *key)
        return self._pressures[key]

    @cached_property
    def _pressures(self) -> dict[tuple[float, float], PiecewiseLinear]:
        return {}


def _pressure(corners: Array, head: Array, unit_weight: float, extent: float) -> PiecewiseLinear:
    return PiecewiseLinear.of(corners, unit_weight * (head - corners[..., 1]), RESOLUTION * extent)


def pores_of(
    problem: Problem,
    ground: Any,
    columns: Callable[[], Columns],
    table: Array,
    origin: Array,
    extent: float,
    heads: Heads | None,
) -> tuple[PorePressure, ...]:
    """Give each used material's pressure. It has none where the table, `ru` or a drawdown gives that."""
    water, general = problem.water, PorePressure()
    if water is None:
        return ((),) * len(problem.used_materials)

    def pressure(corners: Array, head: Array) -> PiecewiseLinear:
        return _pressure(corners, head, water.unit_weight, extent)

    def between(pairs: list[tuple[Any, Any]], table: Array) -> PorePressure:
        lines = [(endless(along, origin, extent), endless(line, origin, extent)) for along, line in pairs]
        both = _between(lines, table, ground, columns, problem.analysis.gap)
        return tuple(pressure(each[..., :2], each[..., 2]) for each in both)

    if heads:
        general = (heads.pressure(water.unit_weight, extent),)
    elif water.grid:
        general = (pressure(*_gridded(np.array(water.grid), water.unit_weight, origin, extent)),)
    elif water.references:
        general = between([(head.along, head.line) for head in water.references], table)
    own = {
        at: between([(head.line, head.line)], table[:0])
        for at, head in enumerate(water.heads)
        if head.materials
    }
    return tuple(general if at is None else own[at] for at in problem.material_heads)


def under_line(problem: Problem, line: Array, ground: Any, extent: float) -> PiecewiseLinear:
    """The pressure under a line about the origin, with the suction over it."""
    left, bottom, right, top = ground.bounds
    strips = strips_of([line], left, right)
    corners = halves(_cells(strips, [np.stack([levels(line, strips)] * 2, axis=-1)], bottom, top))
    return _pressure(corners[..., :2], corners[..., 2], problem.water_weight, extent)


def _between(
    lines: list[tuple[Array, Array]], table: Array, ground: Any, uncut: Callable[[], Columns], gap: float
) -> list[Array]:
    """Give one or two sets of [triangle, corner, (x, y, head)], which the true head lies between.

    `lines` pairs each reference line with its head line. The head is linear in y from one to the next.
    """
    every, (left, bottom, right, top) = [each for pair in lines for each in pair], ground.bounds
    columns = uncut().cut([*every, table]) if len(table) else None
    strips = columns.strips if columns else strips_of(every, left, right)
    rows = [np.stack([levels(along, strips), levels(line, strips)], axis=-1) for along, line in lines]
    if columns:
        # The table is a reference line too, but under free water its head holds down to the ground.
        water = levels(table, strips)
        rows.append(np.stack([np.minimum(water, columns.tops[..., 1]), water], axis=-1))
    cut, cell = _cut(_cells(strips, rows, bottom, top), _SLACK * gap * (top - bottom))
    both = [halves(cut, rising) for rising in (True, False)[: 1 + (len(rows) > 1)]]
    if columns and columns.covered.any():
        return [_within(each, columns.outlines[cell.repeat(2) // (len(rows) + 1)]) for each in both]
    return both


def _cells(strips: Array, rows: list[Array], bottom: float, top: float) -> Array:
    """[cell, (top, bottom), (left, right), (x, y, head)], from each reference line and its head."""
    stack = np.stack(rows, axis=1)
    stack = np.take_along_axis(
        stack, np.argsort(-stack[..., 0].sum(axis=2), axis=1, kind="stable")[..., None, None], axis=1
    )
    stack = np.pad(stack, ((0, 0), (1, 1), (0, 0), (0, 0)), "edge")
    stack[:, 0, :, 0] = max(top, stack[..., 0].max()) + (top - bottom) / 10
    stack[:, -1, :, 0] = min(bottom, stack[..., 0].min()) - (top - bottom) / 10
    stack = np.concatenate([np.broadcast_to(strips[:, None, :, None], stack[..., :1].shape), stack], axis=-1)
    return np.stack([stack[:, :-1], stack[:, 1:]], axis=2).reshape(-1, 2, 2, 3)


def _cut(cells: Array, slack: float) -> tuple[Array, Array]:
    """Cut the cells until their two triangulations are within the slack, and say which each was part of.

    A head that is linear in y between two lines is a ruled surface, which lies between those two.
    """
    _, depths, falls = np.moveaxis(cells[:, 0] - cells[:, 1], -1, 0)
    twists = np.abs(cross(falls, depths)) / np.maximum(depths.sum(axis=1), 1e-3 * slack)
    cuts, found = np.ceil(np.sqrt(twists / slack)).clip(1, _MOST_CUTS).astype(int), []
    for count in np.unique(cuts):
        along = (np.arange(count)[:, None] + np.arange(2)) / count
        mine = cells[cuts == count]
        rows = mine[:, None, :1] + along[..., None, None] * (mine[:, 1] - mine[:, 0])[:, None, None]
        starts, steps = rows[:, :, None, :, :1], np.diff(rows, axis=3)[:, :, None]
        found.append((starts + along[:, None, :, None] * steps).reshape(-1, 2, 2, 3))
    order = np.argsort(cuts, kind="stable")
    return np.concatenate(found), order.repeat(cuts[order] ** 2)


def _within(triangles: Array, areas: Array) -> Array:
    """[triangle, corner, (x, y, head)]: the part of each that is in its own area, in triangles again."""
    whole = shapely.polygons(triangles[..., :2])
    kept = np.flatnonzero(shapely.area(whole) > 1e-12 * shapely.length(whole) ** 2)
    parts = shapely.intersection(whole[kept], shapely.convex_hull(areas[kept]))
    pieces, owner = shapely.get_parts(shapely.delaunay_triangles(parts), return_index=True)
    corners, given = shapely.get_coordinates(pieces).reshape(-1, 4, 2)[:, :3], triangles[kept[owner]]
    steps = given[:, 1:] - given[:, :1]
    heads = given[:, :1, 2:] + (corners - given[:, :1, :2]) @ np.linalg.solve(steps[..., :2], steps[..., 2:])
    return np.concatenate([corners, heads], axis=-1)


def _gridded(grid: Array, unit_weight: float, origin: Array, extent: float) -> tuple[Array, Array]:
    """Give the corners and heads of Delaunay's triangles. Beyond them it is that of their rim."""
    grid = np.unique(grid, axis=0)
    points = np.column_stack([grid[:, :2] - origin, grid[:, 1] - origin[1] + grid[:, 2] / unit_weight])
    mesh = tidy(points, Delaunay(points[:, :2] @ LEAN).simplices, np.empty(0))
    plane = Mesh(mesh.nodes[:, :2], mesh.triangles, mesh.region)
    rim = np.flatnonzero(plane.twins < 0)
    far = 4 * (extent + norm(points[:, :2]).max())
    outwards = np.pad(far * plane.normals[rim], ((0, 0), (0, 1)))
    sides = mesh.ends[rim]
    following = np.argsort(plane.side_nodes[rim, 0])
    following = following[np.searchsorted(plane.side_nodes[rim[following], 0], plane.side_nodes[rim, 1])]
    # Round each corner of the rim, in two steps so that no wedge is as wide as a half turn.
    middles = outwards + outwards[following]
    middles[:, :2] += far * turned(plane.normals[rim] - plane.normals[rim[following]])
    middles *= far / norm(middles)[:, None]
    wedges = [
        sides[:, 1:] + np.stack([0 * middles, *pair], axis=1)
        for pair in ((outwards, middles), (middles, outwards[following]))
    ]
    every = np.concatenate(
        [mesh.corners, halves(np.stack([sides, sides + outwards[:, None]], axis=1)), *wedges]
    )
    return every[..., :2], every[..., 2]
