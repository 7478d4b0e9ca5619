"""Lines that the mesh must follow for strength and pore pressure to be linear in every triangle."""

from typing import Any

import numpy as np
import shapely

from fela.arrays import Array, cross, norm
from fela.mesh.noding import segments_of
from fela.model.problem import Problem


def _kinks(points: Array) -> Array:
    """The inner points at which a polyline turns."""
    before, after = points[1:-1] - points[:-2], points[2:] - points[1:-1]
    return points[1:-1][np.abs(cross(before, after)) > 1e-12 * norm(before) * norm(after)]


def water_table(problem: Problem, origin: Array, extent: float) -> Array:
    """The table from left to right about the origin, carried on level past both sides of the model."""
    if problem.water is None:
        return np.empty((0, 2))
    table = np.array(problem.water.table) - origin
    table = table[np.append(True, np.diff(table, axis=0).any(axis=1))]
    table = table if table[0, 0] < table[-1, 0] else table[::-1]
    left, right = min(table[0, 0], 0) - 2 * extent, max(table[-1, 0], 0) + 2 * extent
    return np.vstack([[left, table[0, 1]], table, [right, table[-1, 1]]])


def guides(problem: Problem, regions: list[Any], table: Array, origin: Array, extent: float) -> list[Array]:
    """The water table, each level where a cohesion gradient starts, and verticals under every kink.

    Pore pressure kinks under each vertex of the table, and with `ru` under each vertex of the layers.
    """
    materials = list(problem.used_materials.values())
    rings = shapely.get_rings(shapely.get_parts(regions))
    corners = [shapely.get_coordinates(ring) for ring in rings]
    layer_kinks = np.vstack([_kinks(np.vstack([ring[-2], ring])) for ring in corners])

    def plumb_lines(tops: Array) -> list[Array]:
        return [np.array([top, [top[0], -2 * extent]]) for top in np.unique(tops, axis=0)]

    lines = list(segments_of(table))
    found = _clipped(lines + plumb_lines(_kinks(table)), shapely.union_all(regions)) if lines else []
    for region, index in zip(regions, problem.region_materials, strict=True):
        material = materials[index]
        lines = plumb_lines(layer_kinks) if material.ru else []
        if material.cohesion_gradient and material.cohesion_datum is not None:
            level = material.cohesion_datum - origin[1]
            lines.append(np.array([[-2 * extent, level], [2 * extent, level]]))
        found += _clipped(lines, region)
    return found


def _clipped(lines: list[Array], area: Any) -> list[Array]:
    pieces = shapely.get_parts(
        [shapely.intersection(shapely.LineString(line), area) for line in lines] or None
    )
    return [shapely.get_coordinates(piece) for piece in pieces if piece.length > 0]
