"""Stresses that follow from what lies above a point: overburden and hydrostatic pressure.

Each is worked out at a triangle's corners from the layers over its centre, so it is exact wherever
the mesh follows the layout's guide lines, and may jump across a vertical one.
"""

import numpy as np
import shapely

from fela.arrays import Array
from fela.mesh.layout import Layout
from fela.mesh.mesh import Mesh
from fela.mesh.noding import segments_of
from fela.model.problem import Problem


def _depth_under(segments: Array, weights: Array, mesh: Mesh) -> Array:
    """[element, corner]: the weighted sum of the depths under the segments that pass overhead."""
    order = np.argsort(mesh.centres[:, 0])
    reaches = np.searchsorted(mesh.centres[order, 0], np.sort(segments[..., 0], axis=1))
    total = np.zeros((len(mesh), 3))
    for ((x0, y0), (x1, y1)), weight, (first, last) in zip(segments, weights, reaches, strict=True):
        if weight and first < last:
            x, y = np.moveaxis(mesh.corners[order[first:last]], -1, 0)
            depth = y0 + (y1 - y0) * (x - x0) / (x1 - x0) - y
            total[order[first:last]] += weight * depth * (depth.sum(axis=1, keepdims=True) > 0)
    return np.maximum(total, 0)


def overburden(layout: Layout, mesh: Mesh, region_weights: Array) -> Array:
    """The weight of the ground straight above each corner."""
    segments, weights = [], []
    for region, weight in zip(layout.regions, region_weights, strict=True):
        for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(region))):
            segments.append(segments_of(shapely.get_coordinates(ring)))
            # Going anticlockwise, a region's top runs to the left and its bottom to the right.
            weights.append(weight * np.sign(segments[-1][:, 0, 0] - segments[-1][:, 1, 0]))
    return _depth_under(np.concatenate(segments), np.concatenate(weights), mesh)


def water_depth(layout: Layout, mesh: Mesh) -> Array:
    """The depth of each corner below the water table."""
    segments = segments_of(layout.table)
    return _depth_under(segments, np.ones(len(segments)), mesh)


def pond_depth(layout: Layout, mesh: Mesh) -> Array:
    """The depth of the free water over the ground above each corner."""
    return np.asarray(
        np.maximum(water_depth(layout, mesh) - overburden(layout, mesh, np.ones(len(layout.regions))), 0)
    )


def water_beside(layout: Layout, ends: Array, normals: Array) -> Array:
    """[line, end, direction]: the push, per unit weight, of the water on the side that each normal points to.

    That side's level is what counts, since the table may step at a face or a wall.
    """
    table = layout.table
    probes = ends[..., 0].mean(axis=1) + 5 * layout.tolerance * normals[:, 0]
    after = np.searchsorted(np.maximum.accumulate(table[:, 0]), probes).clip(1, len(table) - 1)
    (x0, y0), (x1, y1) = table[after - 1].T[..., None], table[after].T[..., None]
    depth = y0 + (y1 - y0) * (ends[..., 0] - x0) / (x1 - x0) - ends[..., 1]
    return np.asarray(-np.maximum(depth, 0)[..., None] * normals[:, None])


def unit_weights(problem: Problem) -> Array:
    """Each region's unit weight, as factored."""
    weights = np.array([material.unit_weight for material in problem.used_materials.values()])
    return np.asarray(problem.partial_factors.unit_weight * weights[problem.region_materials])
