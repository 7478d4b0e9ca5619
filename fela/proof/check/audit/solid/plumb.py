"""What plumb lines meet: the triangles over and under points, and from those the region at each."""

import numpy as np
import shapely

from fela.base.arrays import Array
from fela.domain.mesh import Mesh


def crossings(triangles: Array, points: Array, axis: int = 1) -> tuple[Array, Array, Array]:
    """Each meeting of a triangle with the line along an axis through a point: the two, and its level.

    A line through an edge meets just one of the triangles that lie on either side of that.
    """
    others = [each for each in range(3) if each != axis]
    flat, spots = triangles[..., others], points[:, others]
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    facing = np.flatnonzero(np.abs(normals[:, axis]) > 1e-9 * np.abs(normals).max(axis=1, initial=0))
    boxes = shapely.box(*flat[facing].min(axis=1).T, *flat[facing].max(axis=1).T)
    point, met = shapely.STRtree(boxes).query(shapely.points(spots))
    met = facing[met]
    # Taking each edge from left to right gives its two triangles the same rounding.
    left, middle, right = np.take_along_axis(flat, flat[..., :1].argsort(axis=1), axis=1).transpose(1, 2, 0)
    (u, v), inside = spots[point].T, np.zeros(len(point), dtype=bool)
    for (u0, v0), (u1, v1) in ((left, middle), (middle, right), (left, right)):
        start = u0[met]
        under = (v - v0[met]) * (u1 - u0)[met] < (u - start) * (v1 - v0)[met]
        inside ^= (start <= u) & (u < u1[met]) & under
    point, met = point[inside], met[inside]
    rise = ((flat[met, 0] - spots[point]) * normals[:, others][met]).sum(axis=1) / normals[met, axis]
    return point, met, triangles[met, 0, axis] + rise


def skin(mesh: Mesh) -> Array:
    """The sides that bound a region."""
    sides = np.arange(mesh.side_count)
    return sides[(mesh.twins < 0) | (mesh.region[mesh.owner(sides)] != mesh.region[mesh.neighbour(sides)])]


def region_at(mesh: Mesh, points: Array) -> Array:
    """The region that a line up from each point leaves once more than it enters, or -1."""
    sides = skin(mesh)
    point, met, level = crossings(mesh.side_corners[sides], points)
    leaves = np.sign(mesh.normals[sides[met], 1]) * (level > points[point, 1])
    counted = np.bincount(point, leaves * (mesh.region[mesh.owner(sides[met])] + 1), len(points))
    return counted.astype(int) - 1


def tops(mesh: Mesh, points: Array) -> Array:
    """The level of the highest ground over or under each point."""
    found = np.full(len(points), -np.inf)
    point, _, level = crossings(mesh.side_corners[mesh.twins < 0], points)
    np.maximum.at(found, point, level)
    return found
