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
