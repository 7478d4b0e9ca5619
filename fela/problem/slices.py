"""A solid's regions as areas in x and y, so that stages can tell what meets what without a mesh."""

from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array
from fela.problem.definition import Definition
from fela.problem.tables.structures import Region


def layers_of(problem: Definition) -> Any:
    """Give the area of the section, which is empty if there is none."""
    if (section := problem.section) is None:
        return shapely.Polygon()
    base = [(section.surface[end][0], section.bottom) for end in (-1, 0)]
    return shapely.make_valid(shapely.Polygon([*section.surface, *base]))


def shadow(region: Region, low: float, high: float) -> Any:
    """Give the area that a region has anywhere between two values of z, or at one."""
    if region.plan is None:
        first, last = region.across or (-np.inf, np.inf)
        there = first < high and low < last
        return shapely.make_valid(
            shapely.Polygon(region.polygon, region.holes) if there else shapely.Polygon()
        )
    plan = shapely.Polygon(region.plan)
    left, _, right, _ = plan.bounds
    band = shapely.MultiPoint([(x, z) for x in (2 * left - right, 2 * right - left) for z in (low, high)])
    parts = shapely.get_parts(plan & band.convex_hull)
    spans = shapely.bounds(parts[(shapely.area if low < high else shapely.length)(parts) > 0])
    return shapely.union_all(shapely.box(spans[:, 0], region.bottom, spans[:, 2], region.top))


def holds(region: Region, points: Array) -> Array:
    """[point]: whether it is in a region's outline."""
    x, y, z = points.T
    if region.plan:
        within: Array = (region.bottom < y) & (y < region.top)
        return within & shapely.contains_xy(shapely.Polygon(region.plan), x, z)
    first, last = region.across or (-np.inf, np.inf)
    return (first < z) & (z < last) & shapely.contains_xy(shadow(region, first, last), x, y)


def stations(problem: Definition) -> tuple[Array, Array]:
    """Give the z and the thickness of slices, within each of which the same regions meet in the same way."""
    if problem.solid is None:
        return np.zeros(1), np.ones(1)
    width = problem.solid.width
    changes = [0.0, width, *(z for each in problem.regions for z in each.across or ())]
    if plans := [each for each in problem.regions if each.plan]:
        # A slanting side of a plan sweeps past each x at which two outlines in the section meet.
        areas = [layers_of(problem), *(shadow(each, 0, width) for each in problem.regions)]
        corners = _meetings(shapely.boundary([part for area in areas for part in shapely.get_parts(area)]))
        lines = [shapely.LineString([(x, 0), (x, width)]) for x in np.unique(corners[:, 0])]
        changes += list(_meetings([*lines, *(shapely.LinearRing(each.plan) for each in plans)])[:, 1])
    ends = np.unique(np.clip(changes, 0, width))
    return (ends[:-1] + ends[1:]) / 2, np.diff(ends)


def _meetings(lines: Any) -> Array:
    return shapely.get_coordinates(shapely.union_all(lines))
