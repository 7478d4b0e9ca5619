"""Searches among triangles in the plane, by Shapely's trees."""

import numpy as np
import shapely

from fela.base.arrays import Array, cross, norm

# With up to so many segments, it is quicker to rule out the nodes in line with none than to ask the tree.
_FEW = 100


class TriangleTree:
    """The tree finds which of these triangles, [triangle, corner, coordinate], holds a point."""

    def __init__(self, corners: Array) -> None:
        self._tree = shapely.STRtree(shapely.polygons(corners))

    def holding(self, points: Array, tolerance: float) -> Array:
        """The triangle at each point, or else the nearest within the tolerance, or else -1."""
        probes, triangles = shapely.points(points), np.full(len(points), -1)
        inside, found = self._tree.query(probes, "intersects")
        triangles[inside] = found
        rest = np.flatnonzero(triangles < 0)
        near, found = self._tree.query_nearest(probes[rest], tolerance, all_matches=False)
        triangles[rest[near]] = found
        return triangles


def edges_on(nodes: Array, edges: Array, segments: Array, tolerance: float) -> tuple[Array, Array]:
    """The edges, pairs of nodes, that lie along a path, and the segment that holds each one's midpoint."""
    low, high = segments.min(axis=(0, 1)) - tolerance, segments.max(axis=(0, 1)) + tolerance
    tree = shapely.STRtree(shapely.linestrings(segments))

    def near(points: Array) -> Array:
        return tree.query_nearest(shapely.points(points), max_distance=tolerance, all_matches=False)

    boxed = np.flatnonzero(((nodes >= low) & (nodes <= high)).all(axis=1))
    if len(segments) <= _FEW:
        starts, steps = segments[:, 0], segments[:, 1] - segments[:, 0]
        in_line = np.abs(cross(steps, nodes[boxed, None] - starts)) <= 2 * tolerance * norm(steps)
        boxed = boxed[in_line.any(axis=1)]
    touching = np.zeros(len(nodes), dtype=bool)
    touching[boxed[near(nodes[boxed])[0]]] = True
    candidates = np.flatnonzero(touching[edges].all(axis=1))
    held, segment = near(nodes[edges[candidates]].mean(axis=1))
    return candidates[held], segment
