"""Warnings about water or a joint that may not be as it was meant, or that the ground can't hold down."""

from collections.abc import Iterator

import numpy as np
import shapely

from fela.base.arrays import largest, norm
from fela.domain.enclosures.column import Column
from fela.domain.enclosures.history import carried
from fela.domain.enclosures.materials import water_pressures
from fela.domain.enclosures.piecewise import GivenInPieces
from fela.domain.geometry.layout import Layout
from fela.domain.geometry.plane.areas import rings_of
from fela.domain.geometry.plane.segments import segments_of
from fela.problem.model import Problem

# A fall in the table is meant as a step, and a wall as its place, within this share of its height.
_STEEP = 0.1
# Ground is looked at on a grid of so many points, across and up, and just inside each outline.
_GRID = 150, 40
# Nearer the surface than this share of the ground's height, a gradient is that of a corner, and has no limit.
_SKIN = 0.01
# A joint that stops this share of its length short of the boundary was probably meant to reach it.
_BRIDGE = 0.02


def water_warnings(problem: Problem, layout: Layout) -> Iterator[str]:
    """Every warning about the water and the joints, as they are laid out."""
    if len(layout.table):
        yield from _tilted_pond(layout)
        yield from _missed_steps(problem, layout)
    if problem.water and problem.water.grid:
        yield from _beyond_the_grid(problem, layout)
    if problem.water and problem.water.drawdown_from:
        yield from _drained_at_once(problem)
    yield from _joints(problem, layout)
    if problem.water or problem.history:
        yield from _lifted(problem, layout)


def _tilted_pond(layout: Layout) -> Iterator[str]:
    """A warning for the first place at which the table slopes above the ground."""
    segments = segments_of(layout.water_line)
    tilted = segments[(np.ptp(segments, axis=1) > 1e-4 * layout.extent).all(axis=1)]
    # A table that is drawn along the ground's face is no pond.
    ground = shapely.union_all([layout.whole, layout.holes]).buffer(2e-3 * layout.extent)
    free = shapely.difference(shapely.linestrings(tilted), ground) if len(tilted) else []
    for line in free:
        if line.length and (point := np.array(line.centroid.coords[0]))[1] > layout.whole.bounds[1]:
            yield (
                f"The water table slopes above the ground near {layout.where(point)}, and presses there as "
                "free water. Across a wall, let it step: give two points with the same x."
            )
            return


def _missed_steps(problem: Problem, layout: Layout) -> Iterator[str]:
    """A warning for each step in the table that only just misses a wall."""
    segments = segments_of(layout.water_line)
    across, up = np.ptp(segments, axis=1).T
    for index in range(len(problem.walls)):
        wall = shapely.multilinestrings(layout.paths[f"walls.{index}"])
        for step in shapely.linestrings(segments[across < _STEEP * up]):
            low, high = max(step.bounds[1], wall.bounds[1]), min(step.bounds[3], wall.bounds[3])
            shared = shapely.clip_by_rect(step, -np.inf, low, np.inf, high) if low < high else None
            misses = wall.distance(shapely.points(shapely.get_coordinates(shared)))
            if len(misses) and 5 * layout.tolerance < misses.max() < _STEEP * step.length:
                yield (
                    f"The water table steps at {layout.where(np.array(step.centroid.coords[0]))}, beside "
                    f"walls.{index} and not along it, so its two faces may have the same level. To hold "
                    "water back, the wall must be upright and the step have its x."
                )


def _beyond_the_grid(problem: Problem, layout: Layout) -> Iterator[str]:
    """Warnings that a grid of pore pressures misses some ground, or overrides the table."""
    assert problem.water and problem.water.grid
    hull = shapely.multipoints(np.array(problem.water.grid)[:, :2] - layout.origin).convex_hull
    if (beyond := layout.whole - hull.buffer(10 * layout.tolerance)).area:
        yield (
            f"water.grid doesn't reach {100 * beyond.area / layout.whole.area:.2g} % of the ground, as at "
            f"{layout.where(np.array(beyond.point_on_surface().coords[0]))}. There the nearest head on its "
            "rim holds."
        )
    if len(layout.table):
        yield (
            "water.grid gives the pore pressure, so water.table gives only the free water and what is "
            "saturated."
        )


def _joints(problem: Problem, layout: Layout) -> Iterator[str]:
    """Warnings about a joint's water level, and about an end that stops just short of the boundary."""
    for index, joint in enumerate(problem.joints):
        key, path = f"joints.{index}", layout.paths[f"joints.{index}"]
        if joint.water_level is not None:
            if (level := joint.water_level - layout.origin[1]) <= path[..., 1].min():
                yield f"{key}.water_level is a level, and is under the whole joint, which is therefore dry."
            elif level > layout.whole.bounds[3] + layout.tolerance and level > layout.table[:, 1].max(
                initial=-np.inf
            ):
                yield (
                    f"{key}.water_level is above all the ground, so the water in it is under that much more "
                    "pressure."
                )
        for end in path[[0, -1], [0, 1]]:
            short = layout.whole.boundary.distance(shapely.Point(end))
            if 10 * layout.tolerance < short < _BRIDGE * norm(path[:, 1] - path[:, 0]).sum():
                yield (
                    f"{key} ends {short:.2g} short of the boundary at {layout.where(end)}, and whole ground "
                    "bridges that."
                )


def _drained_at_once(problem: Problem) -> Iterator[str]:
    """A warning for each undrained material that keeps no pore pressure in a drawdown."""
    for name, it in problem.used_materials.items():
        gains = it.follows_overburden or (not it.drained and it.wet_weight > it.unit_weight)
        if gains and it.b_bar is None:
            yield (
                f"Material '{name}' is undrained, but with no b_bar it drains at once in the drawdown. Try "
                "b_bar = 1."
            )


def _lifted(problem: Problem, layout: Layout) -> Iterator[str]:
    """A warning for where the pore pressure most exceeds the weight of everything above."""
    fields, (left, bottom, right, top) = water_pressures(problem, layout), layout.whole.bounds
    if not any(isinstance(each, GivenInPieces) for each in fields):
        return
    skin = _SKIN * (top - bottom)
    grid = np.meshgrid(np.linspace(left, right, _GRID[0] + 2)[1:-1], np.linspace(bottom, top, _GRID[1]))
    inside = shapely.segmentize(
        shapely.buffer(layout.regions, -skin, join_style="mitre"), (right - left) / _GRID[0]
    )
    points = np.vstack([np.stack(grid, axis=-1).reshape(-1, 2), *rings_of(inside)])
    points = points[shapely.contains_xy(layout.whole.buffer(-0.99 * skin), points)]
    material, pore = problem.region_materials[layout.region_at(points)], np.zeros(len(points))
    for index, field in enumerate(fields):
        if field and (mine := material == index).any():
            pore[mine] = field.at(points[mine, None], points[mine])[:, 0]
    column = Column(problem, layout, factored=True)
    ground, water = (
        each.at(points[:, None], points)[:, 0] if each else 0 * pore
        for each in (column.ground(), column.water())
    )
    # A point under the edge of a load may have the excess of either side.
    beside = (points + layout.tolerance * np.array([way, 0]) for way in (-10, 10))
    loads = [carried(layout, np.tile(each[:, None, None], (1, 2, 2, 1)))[:, 0] for each in beside]
    ground = ground + np.maximum(*loads)
    excess = (pore - ground - water) * (ground > 0)
    if len(points) and excess.max() > 1e-6 * largest(pore):
        at = excess.argmax()
        shallow = (
            layout.columns.tops_over(np.tile(points[at], (1, 2, 2, 1)))[0, 0, 1] - points[at, 1] < 5 * skin
        )
        loose = list(problem.used_materials.values())[material[at]].loose()
        unmet = " If water stands on the ground there, give it a table." * bool(
            shallow and not (layout.heads or water[at] > 0)
        )
        yield (
            f"Water {'makes the ground quick' if shallow and loose else 'lifts the ground'} at "
            f"{layout.where(points[at])}: the pore pressure is {pore[at]:.4g}, and the ground and water "
            f"above weigh {ground[at] + water[at]:.4g}.{unmet}"
        )
