"""Water adds these lines to a layout, and they bound the ground that is saturated."""

from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array
from fela.domain.geometry.plane.areas import clipped, polygons_of
from fela.domain.geometry.plane.columns import skyline
from fela.domain.geometry.plane.graph import Graph
from fela.domain.geometry.plane.segments import segments_of
from fela.domain.geometry.plane.vertical_strips import below, endless, steps_of, verticals
from fela.domain.geometry.water.pore_pressure import PorePressure
from fela.problem.model import Problem

# A computed free surface is followed to within this share of the ground's height. Any closer costs triangles.
_FOLLOWED = 3e-3


def free_surface_tolerance(ground: Any) -> float:
    """Say how far the line that meshes follow may be from the free surface."""
    return _FOLLOWED * float(np.ptp(np.reshape(ground.bounds, (2, 2)), axis=0).min())


def water_table(problem: Problem, origin: Array, extent: float) -> Array:
    """Give the table as an endless line, which has no points if there is none."""
    table = problem.water and problem.water.table
    return endless(table, origin, extent) if table else np.empty((0, 2))


def waterlines(problem: Problem, paths: dict[str, list[Array]], origin: Array) -> list[Array]:
    """Find the points at which a boundary, a wall or a joint passes through the level of its water."""
    heads = {
        key: each.value_at(problem.time) for key, each in problem.boundaries.items() if each.type == "head"
    }
    levels = [*heads.items(), *((f"joints.{at}", each.water_level) for at, each in enumerate(problem.joints))]
    levels += [(f"walls.{at}", level) for at in range(len(problem.walls)) for level in heads.values()]
    found = []
    for key, level in levels:
        for line in paths[key] if level is not None else ():
            start, end = segments_of(line - [0, level - origin[1]]).swapaxes(0, 1)
            crosses = start[:, 1] * end[:, 1] < 0
            points = start[crosses] + (end - start)[crosses] * (
                start[crosses, 1:] / (start - end)[crosses, 1:]
            )
            found += list((points * [1, 0] + [0, level - origin[1]])[:, None])
    return found


def head_guides(problem: Problem, regions: list[Any], origin: Array, extent: float) -> list[Array]:
    """Give the reference lines, the table before a drawdown, and a vertical under each step in a head."""
    if (water := problem.water) is None:
        return []
    ground, found = shapely.union_all(regions), []
    held = [region for region, kept in zip(regions, _undrained(problem), strict=True) if kept]
    followed = [(head.along, ground) for head in water.references]
    followed += [(water.drawdown_from, shapely.union_all(held))] * bool(water.drawdown_from and held)
    for line, area in followed:
        found += clipped(list(segments_of(endless(line, origin, extent))), area)
    lines = [
        endless(line, origin, extent) for line in (*dict(followed), *(head.line for head in water.heads))
    ]
    # The free water that is drawn off steps where the ground does.
    lines += [skyline(ground)] * bool(water.drawdown_from and held)
    steps = {x for line in lines for x in steps_of(line, extent)}
    return found + clipped(verticals(steps, extent), ground)


def _undrained(problem: Problem) -> Array:
    """[region]: whether it keeps its water in a drawdown."""
    return np.array([each.b_bar is not None for each in problem.used_materials.values()])[
        problem.region_materials
    ]


def free_surface(graph: Graph, regions: list[Any], pores: list[PorePressure]) -> list[Array]:
    """Trace where each region's pressure falls to zero, with few vertices and no near miss of a line."""
    if not any(pores):
        return []
    near = free_surface_tolerance(shapely.union_all(regions))
    edges = shapely.multilinestrings(graph.segments)
    band, found = edges.buffer(near, quad_segs=2), []
    shapely.prepare([edges, band])
    for pressure in dict.fromkeys(each[0] for each in pores if each):
        area = shapely.union_all(
            [it for it, own in zip(regions, pores, strict=True) if own[:1] == (pressure,)]
        )
        segments = pressure.contour[
            ~shapely.dwithin(edges, shapely.points(pressure.contour.mean(axis=1)), near / 1e3)
        ]
        if len(segments):
            # Rounding to a grid joins the parts that come from triangles which don't share their corners.
            whole = shapely.set_precision(shapely.multilinestrings(segments), pressure.resolution / 1e6)
            lines = shapely.get_parts(shapely.line_merge(whole & area))
            found += list(
                shapely.simplify(lines[shapely.length(lines) > 2 * near], near, preserve_topology=False)
            )
    vertices, reach, pieces = shapely.multipoints(graph.vertices), graph.coarser(near, graph.moves), []
    for line in found:
        points = shapely.get_coordinates(shapely.snap(line, vertices, near))
        segments = segments_of(reach.snapped(points))
        pieces += list(segments[~shapely.covers(band, shapely.linestrings(segments))])
    return pieces


def saturated_area(
    problem: Problem,
    graph: Graph,
    regions: list[Any],
    pores: list[PorePressure],
    table: Array,
    origin: Array,
    extent: float,
) -> Any:
    """Give the ground that has its saturated weight, or None if that is just what is under the table."""
    if problem.water and problem.water.drawdown_from:
        held = shapely.union_all([it for it, kept in zip(regions, _undrained(problem), strict=True) if kept])
        before = below(endless(problem.water.drawdown_from, origin, extent), extent)
        return polygons_of(below(table, extent) | polygons_of(before & held))
    if len(table) or not any(pores):
        return None
    if problem.confined:
        return polygons_of(shapely.union_all(regions))
    faces = shapely.get_parts(shapely.polygonize(shapely.linestrings(graph.segments)))
    centres = shapely.get_coordinates(shapely.maximum_inscribed_circle(faces))[::2]
    wet = np.zeros(len(faces), dtype=bool)
    for region, own in zip(regions, pores, strict=True):
        if own and (mine := shapely.contains_xy(region, centres)).any():
            wet[mine] = own[0].at(centres[mine, None], centres[mine])[:, 0] > 0
    return polygons_of(shapely.union_all(faces[wet]))
