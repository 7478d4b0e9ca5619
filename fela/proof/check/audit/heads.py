"""The total head at a point, straight from what the problem says."""

from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array
from fela.domain.geometry.layout import Layout
from fela.domain.geometry.water.pore_pressure import LEAN
from fela.problem.model import Problem


def level_of(line: Any, origin: Array, x: Array) -> Array:
    """The level of one of the problem's lines at each x, both measured from the origin."""
    points = np.array(line) - origin
    return np.interp(x, *(points if points[0, 0] < points[-1, 0] else points[::-1]).T)


def total_head(problem: Problem, layout: Layout, region: int, points: Array, tops: Array) -> Array:
    """The head in a region that takes it from a head line, the seepage, a grid or the reference lines.

    `tops` has the top of the column above each point.
    """
    water, origin, flat = problem.water, layout.origin, points.reshape(-1, 2)
    assert water is not None
    if (own := problem.material_heads[problem.region_materials[region]]) is not None:
        found = level_of(water.heads[own].line, origin, flat[:, 0])
    elif layout.heads:
        elements, places = layout.heads.mesh.locate(flat)
        found = np.where(elements < 0, np.nan, (layout.heads.head[elements] * places).sum(axis=1))
    elif water.grid:
        grid = np.unique(water.grid, axis=0)
        known = grid[:, :2] - origin
        found = _gridded(known, known[:, 1] + grid[:, 2] / water.unit_weight, flat)
    else:
        rows = [
            [level_of(line, origin, flat[:, 0]) for line in (it.along, it.line)] for it in water.references
        ]
        if water.table:
            table = level_of(water.table, origin, flat[:, 0])
            rows.append([np.minimum(table, tops.ravel()), table])
        found = _between(np.array(rows), flat[:, 1])
    return found.reshape(points.shape[:-1])


def _gridded(known: Array, heads: Array, points: Array) -> Array:
    """The head from a grid: linear inside its hull, and beyond that as at the nearest point of the rim."""
    # It is slow to load, and every run would pay for that.
    from scipy.interpolate import LinearNDInterpolator

    found = LinearNDInterpolator(known @ LEAN, heads)(points @ LEAN)
    if (beyond := np.isnan(found)).any():
        rim = shapely.multipoints(known).convex_hull.exterior
        on_rim = shapely.dwithin(rim, shapely.points(known), 1e-12 * rim.length)
        places, wanted = (rim.project(shapely.points(each)) for each in (known[on_rim], points[beyond]))
        found[beyond] = np.interp(wanted, places, heads[on_rim], period=rim.length)
    return found


def _between(rows: Array, y: Array) -> Array:
    """The head, linear between the lines just above and below. `rows` is [line, (level, head), point]."""
    levels, heads, each = rows[:, 0], rows[:, 1], np.arange(len(y))
    over, under = np.where(levels >= y, levels, np.inf), np.where(levels < y, levels, -np.inf)
    # Of lines that coincide, the first listed is the upper.
    above, below = len(rows) - 1 - over[::-1].argmin(axis=0), under.argmax(axis=0)
    high, low = over[above, each], under[below, each]
    with np.errstate(invalid="ignore"):
        share = np.where(np.isinf(low), 1, (y - low) / (high - low))
    return share * heads[above, each] + (1 - share) * heads[below, each]
