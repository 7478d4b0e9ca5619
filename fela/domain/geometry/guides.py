"""Every mesh follows these guide lines, since the strength, pore pressure or stress kinks along them."""

from collections.abc import Callable
from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array, cross, norm, turned
from fela.domain.geometry.carried import remembering
from fela.domain.geometry.plane.areas import clipped, rings_of, sides_of
from fela.domain.geometry.plane.columns import Columns
from fela.domain.geometry.plane.segments import project, segments_of
from fela.domain.geometry.plane.tolerances import RESOLUTION, ROUNDING
from fela.domain.geometry.plane.vertical_strips import steps_of, verticals
from fela.problem.model import Problem
from fela.problem.tables.loads import LineLoad, Traction

# A kink that moves its line by less than this share of the model costs more to follow than it saves.
_MARKED = 2e-3
# A strip is thin if a triangle across it would be under this share as high as it is wide on either side.
_THIN = 0.3
# No first mesh has a triangle wider than this share of the model.
_WIDEST = 0.1


def _kinks(points: Array) -> Array:
    """Give the inner points at which a polyline turns."""
    before, after = points[1:-1] - points[:-2], points[2:] - points[1:-1]
    return points[1:-1][np.abs(cross(before, after)) > 1e-12 * norm(before) * norm(after)]


def _layer_kinks(regions: list[Any]) -> Array:
    return np.vstack([_kinks(np.vstack([ring[-2], ring])) for ring in rings_of(regions)])


def _plumb_lines(tops: Array, extent: float) -> list[Array]:
    return [np.array([top, [top[0], -2 * extent]]) for top in np.unique(tops, axis=0)]


def _cliff_lines(regions: list[Any], extent: float) -> list[Array]:
    """Give the verticals through the regions' upright sides, across which the weight above jumps."""
    return verticals({x for ring in rings_of(regions) for x in steps_of(ring, extent)}, extent)


def _marked(lines: list[Array], extent: float) -> Array:
    """Give the points that shape some polylines, and the ends of every step or steep fall."""
    simple = shapely.simplify(list(map(shapely.LineString, lines)), _MARKED * extent)
    segments = np.concatenate(list(map(segments_of, lines)))
    across, up = np.ptp(segments, axis=1).T
    steps = segments[across <= np.maximum(ROUNDING * extent, up / 2)]
    return np.vstack([shapely.get_coordinates(simple), steps.reshape(-1, 2)])


def _among(points: Array, others: Array) -> Array:
    return np.isin(points @ [1, 1j], others @ [1, 1j])


def kink_lines(
    problem: Problem, regions: list[Any], table: Array, origin: Array, extent: float, free: Any = None
) -> list[Array]:
    """Give the water table, each level where a cohesion gradient starts, and verticals under the kinks.

    Pore pressure kinks under each vertex of the table, and with `ru` under each vertex of the layers.
    Given the `free` boundary, slight kinks are left to the fields' margins, and get only a point on that.
    """
    materials, found = list(problem.used_materials.values()), []
    if len(table):
        kinks = _kinks(table)
        followed = _among(kinks, kinks if free is None else _marked([table], extent))
        found = clipped(
            [*segments_of(table), *_plumb_lines(kinks[followed], extent)], shapely.union_all(regions)
        )
        if not followed.all():
            slight = shapely.multilinestrings(_plumb_lines(kinks[~followed], extent))
            found += list(shapely.get_coordinates(slight & free)[:, None])
    kinks = _layer_kinks(regions)
    if free is not None:
        kinks = kinks[_among(kinks, _marked(rings_of(regions), extent))]
    for region, index in zip(regions, problem.region_materials, strict=True):
        material = materials[index]
        lines = _plumb_lines(kinks, extent) if material.ru else []
        if material.follows_overburden:
            lines += _cliff_lines(regions, extent)
        if material.cohesion_gradient and material.cohesion_datum is not None:
            level = material.cohesion_datum - origin[1]
            lines.append(np.array([[-2 * extent, level], [2 * extent, level]]))
        found += clipped(lines, region)
    return found


def column_lines(
    problem: Problem, regions: list[Any], columns: Callable[[], Columns], saturated_ground: Any, extent: float
) -> list[Array]:
    """Give the lines across which the weight above jumps, where a strength, water or a grip depends on it."""
    materials, drawdown = problem.used_materials.values(), problem.water and problem.water.drawdown_from
    gripped = any(member.grips_by_weight for member in problem.reinforcements)
    reads = [gripped or it.follows_overburden or it.ru or (drawdown and it.b_bar) for it in materials]
    if not (areas := [it for it, at in zip(regions, problem.region_materials, strict=True) if reads[at]]):
        return []
    lines = columns().steps(RESOLUTION * extent) + _cliff_lines(regions, extent) * gripped
    # The top of the saturated ground may step, as across a wall.
    if saturated_ground and any(it.wet_weight > it.unit_weight for it in materials):
        lines += _cliff_lines([saturated_ground], extent)
    return clipped(lines, shapely.union_all(areas))


def history_lines(
    problem: Problem, regions: list[Any], lines: list[Array], surcharges: list[Array], extent: float
) -> list[Array]:
    """Give the verticals through undrained ground under the steps in any stage's `lines` and surcharges."""
    places = {x for line in lines for x in steps_of(line, extent)}
    for load in surcharges:
        # Where two segments meet with one stress, their jumps cancel.
        x, same = np.unique(load[..., 0], return_inverse=True)
        jumps = np.bincount(same.ravel(), (load[..., 2] * np.sign(load[:, ::-1, 0] - load[..., 0])).ravel())
        places |= set(x[np.abs(jumps) > _MARKED * np.abs(load[..., 2]).max()])
    areas = [each for each, slow in zip(regions, remembering(problem), strict=True) if slow]
    return clipped(verticals(places, extent), shapely.union_all(areas))


def free_boundary(regions: list[Any], paths: dict[str, list[Array]], extent: float) -> Any:
    """Give the sides of the ground that have no support."""
    faces = sides_of(shapely.union_all(regions))
    held = [shapely.LineString(line) for key in paths if key.startswith("supports") for line in paths[key]]
    supported = shapely.dwithin(
        shapely.union_all(held), shapely.points(faces.mean(axis=1)), RESOLUTION * extent
    )
    return shapely.multilinestrings(faces[~supported]) if not supported.all() else shapely.MultiLineString()


def struts(problem: Problem, regions: list[Any], paths: dict[str, list[Array]], extent: float) -> list[Array]:
    """Give the edges of the columns in which ground with no tension carries a load that it can't spread.

    Beside a free face such ground has no stress across the face, and then its stress jumps along the
    line of a load from each end of it. With weight, it also kinks under every kink of the layers.
    """
    materials = list(problem.used_materials.values())
    kinds = [materials[index] for index in problem.region_materials]
    brittle = shapely.union_all(
        [region for region, kind in zip(regions, kinds, strict=True) if kind.tension_cutoff == 0]
    )
    if brittle.is_empty:
        return []
    faces = shapely.get_coordinates(free_boundary(regions, paths, extent)).reshape(-1, 2, 2)
    free = shapely.dwithin(brittle, shapely.points(faces.mean(axis=1)), RESOLUTION * extent)
    steps = faces[free, 1] - faces[free, 0]

    def parallel(direction: Array) -> Array:
        return np.abs(cross(steps, direction)) < RESOLUTION * norm(steps) * norm(direction)

    lines, kinks = [], _layer_kinks(regions)
    if any(kind.wet_weight for kind in kinds) and len(cliffs := faces[free][parallel(np.array([0, 1]))]):
        foot = cliffs[..., 1].min()
        lines += [np.array([top, [top[0], foot]]) for top in np.unique(kinks[kinks[:, 1] > foot], axis=0)]
    for index, load in enumerate(problem.loads):
        for line in paths.get(f"loads.{index}", ()):
            for end, inner in (line[:2], line[:-3:-1]):
                given = (
                    load.value
                    if isinstance(load, Traction | LineLoad)
                    else getattr(load, "force", turned(inner - end))
                )
                if parallel(direction := np.array(given)).any():
                    lines.append(end + np.outer([-2, 2], extent * direction / norm(direction)))
    return clipped(lines, brittle)


def rungs(segments: Array, bare: Any, ground: Any, extent: float) -> list[Array]:
    """Give short lines across each thin strip along a `bare` surface, from every vertex of either side.

    Without them the strip has flat triangles, which cohesionless ground has no stress to spare for.
    """
    vertices, numbers = np.unique(segments.reshape(-1, 2), axis=0, return_inverse=True)
    lines, spacing = shapely.linestrings(segments), np.zeros(len(vertices))
    np.maximum.at(spacing, numbers.ravel(), np.repeat(lengths := shapely.length(lines), 2))
    edge, vertex = shapely.STRtree(shapely.points(vertices)).query(lines, "dwithin", _THIN * lengths / 2)
    along, feet = project(vertices[vertex], segments[edge])
    heights = norm(feet - vertices[vertex])
    found = np.stack([vertices[vertex], feet], axis=1)
    widths = np.minimum(np.minimum(along, 1 - along) * lengths[edge], spacing[vertex])
    tolerance = 10 * RESOLUTION * extent
    wanted = (tolerance < heights) & (heights < _THIN * np.minimum(widths, _WIDEST * extent))
    wanted[wanted] = shapely.dwithin(bare, shapely.points(found[wanted]), tolerance).any(axis=1)
    wanted[wanted] = shapely.contains_xy(ground, found[wanted].mean(axis=1))
    # The longest from each vertex crosses any nearer lines.
    order = np.flatnonzero(wanted)[np.argsort(-heights[wanted])]
    return list(found[order[np.unique(vertex[order], return_index=True)[1]]])


def borders(areas: list[Any], ground: Any) -> list[Array]:
    """Give the parts of these areas' outlines that are in the ground."""
    return clipped([side for ring in rings_of(areas) for side in segments_of(ring)] if areas else [], ground)
