"""The water that was laid is tested here against what must be true of any water, whichever rule placed it."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array, cross, largest, norm, turned
from fela.domain.body.loading import Loading
from fela.domain.body.scales import typical_stress
from fela.domain.geometry.layout import Layout
from fela.domain.geometry.plane.areas import polygons_of
from fela.domain.geometry.water.pools import TYPED, Pool
from fela.problem.tables.loads import Pressure
from fela.proof.check.audit.rays import sides_of
from fela.proof.check.audit.samples import ALONG, Samples

# The share of all the water's forces that may be left over: far above what joining moves, and far under the
# push on any side that matters.
_UNBALANCED = 1e-4
# The share by which the pores may miss the pool's pressure. A drawdown's two tables may cross by 2 %.
_UNMET = 0.03
# A side faces up, as a pool's bed does, if at least this much of its normal is upwards.
_BED = 0.1


def faults(samples: Samples, water: Loading, margin: Array) -> Iterator[str]:
    """The name of each law that fails. `water` is the body's loading less its other loads."""
    if not samples.survey.reservoirs.brinks_are_sound or not _typed_is_water(samples):
        yield "reach of the free water"
    if not _carries_its_weight(samples, water):
        yield "weight of the free water"
    if not _meets_the_pores(samples, water, margin):
        yield "pore pressure under the free water"


def _wrench(ends: Array, pushes: Array, shares: Array) -> Array:
    """[line, (x, y, moment)] of linear pushes, which are given at two equal `shares` from each end."""
    mean, rise = pushes.mean(axis=1), (pushes[:, 1] - pushes[:, 0]) / (shares[1] - shares[0])
    step = ends[:, 1] - ends[:, 0]
    moment = cross(ends.mean(axis=1), mean) + cross(step, rise) / 12
    return norm(step)[:, None] * np.column_stack([mean, moment])


def _carries_its_weight(samples: Samples, water: Loading) -> bool:
    """Whether the pressures round the pools have the resultant and the moment of the water in them."""
    mesh, layout = samples.mesh, samples.layout
    ends, pushes = [mesh.ends[samples.outer]], [water.traction[samples.outer]]
    for wall in filter(None, samples.walls):
        ends.append(np.stack([wall.nodes[:-1], wall.nodes[1:]], axis=1))
        pushes.append(water.spread[wall.first_node :][: len(wall.lengths)])
    laid = _wrench(np.concatenate(ends), np.concatenate(pushes)[:, [0, -1]], ALONG[[0, -1], 1])
    weights = samples.problem.water_weight * np.sum([_borne(layout, pool) for pool in layout.pools], axis=0)
    # The other loads were taken away, and leave their rounding.
    size = np.abs(laid[:, :2]).sum() + 1e-4 * typical_stress(samples.body) * layout.extent
    room = _UNBALANCED * size + 10 * samples.problem.water_weight * samples.survey.give * layout.whole.length
    return largest((laid.sum(axis=0) - weights) / [1, 1, layout.extent]) <= room


def _borne(layout: Layout, pool: Pool) -> Array:
    """(x, y, moment) per unit weight: the pool's own, less what supports and the water beyond it take."""
    walls = [path for key, path in layout.paths.items() if key.startswith("walls")]
    solid = shapely.union_all([layout.surface, *map(shapely.multilinestrings, walls)])
    exempt = shapely.union_all(list(map(shapely.multilinestrings, pool.typed.values())))
    solid = _band(solid, layout) - _band(exempt, layout)
    frame = shapely.union_all([layout.whole.envelope, solid.envelope]).envelope.buffer(0.1 * layout.extent)
    water, found = pool.water(layout.whole) & frame, np.zeros(3)
    for (x0, y0), (x1, y1) in zip(pool.surface[:-1], pool.surface[1:], strict=True):
        if x1 - x0 <= layout.tolerance:
            continue
        part, slope = shapely.box(x0, frame.bounds[1], x1, frame.bounds[3]) & water, (y1 - y0) / (x1 - x0)
        if not (part := polygons_of(part)).area:
            continue
        # A surface that slopes is a pressure that falls sideways.
        force = part.area * np.array([slope, -1])
        found += [*force, cross(np.array(part.centroid.coords[0]), force)]
        rim = _open_sides(part, solid, layout)
        depths = y0 + slope * (rim[..., 0] - x0) - rim[..., 1]
        outwards = -turned(rim[:, 1] - rim[:, 0]) / norm(rim[:, 1] - rim[:, 0])[:, None]
        found -= _wrench(rim, depths[..., None] * outwards[:, None], np.arange(2)).sum(axis=0)
    return found


def _band(lines: Any, layout: Layout) -> Any:
    """The area that is as good as on these lines."""
    return shapely.buffer(lines, 5 * layout.tolerance, quad_segs=1)


def _open_sides(water: Any, solid: Any, layout: Layout) -> Array:
    """The stretches of the outline that are on nothing `solid`, each with the water on its left."""
    sides = sides_of(shapely.orient_polygons(water))
    lines = shapely.linestrings(sides)
    shapely.prepare(solid)
    loose = np.flatnonzero(~shapely.covers(solid, lines))
    pieces, side = shapely.get_parts(shapely.difference(lines[loose], solid), return_index=True)
    long = shapely.length(pieces) > layout.tolerance
    ends = np.stack([shapely.get_coordinates(shapely.get_point(pieces[long], at)) for at in (0, -1)], axis=1)
    turns = (np.diff(ends, axis=1) * np.diff(sides[loose[side[long]]], axis=1)).sum(axis=2, keepdims=True) < 0
    return np.where(turns, ends[:, ::-1], ends)


def _typed_is_water(samples: Samples) -> bool:
    """Whether each load that stands for a pool's pressure is about that pressure."""
    for pool in samples.layout.pools:
        for key, sides in pool.typed.items():
            if not isinstance(load := samples.problem.placed[key], Pressure):
                return False
            share = samples.line(key).project(shapely.points(sides), normalized=True)
            start, end = np.broadcast_to(load.value, 2)
            water = samples.problem.water_weight * (pool.surface[0, 1] - sides[..., 1])
            if largest(start + (end - start) * share - water) > 1.001 * TYPED * largest(water):
                return False
    return True


def _meets_the_pores(samples: Samples, water: Loading, margin: Array) -> bool:
    """Whether drained ground that takes its head from the table has the pool's pressure at its bed.

    The pore pressure and its `margin` are at the corners.
    """
    problem, mesh, table = samples.problem, samples.mesh, samples.problem.water
    if not (table and table.table):
        return True
    materials = problem.used_materials.values()
    follows = [
        each.ru is None
        and not table.grid
        and own is None
        and (each.b_bar in (None, 1) or not table.drawdown_from)
        and not ((each.b_bar or each.consolidation_coefficient) and problem.history)
        for each, own in zip(materials, problem.material_heads, strict=True)
    ]
    sides = np.flatnonzero(samples.outer & (mesh.normals[:, 1] > _BED))
    sides = sides[np.array(follows)[problem.region_materials[mesh.region[mesh.owner(sides)]]]]
    pushes = -(water.traction[sides, 1] * mesh.normals[sides]).sum(axis=1)
    pore, room = (mesh.at_side_corners(each)[sides].mean(axis=1) for each in (water.pore, margin))
    # Undrained ground has no pore pressure at all.
    wet = (pushes > 0) & water.pore[mesh.owner(sides)].any(axis=1)
    room += _UNMET * largest(pushes) + problem.water_weight * samples.survey.give
    return bool((np.abs(pore - pushes) <= room)[wet].all())
