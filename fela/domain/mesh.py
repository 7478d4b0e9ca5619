"""The triangle mesh that every later stage works on."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from fela.base.arrays import Array, cross, norm, turned


@dataclass(frozen=True, eq=False)
class Mesh:
    """Anticlockwise triangles, each in one of the problem's regions.

    Side 3e + k of triangle e runs from its corner k to its corner k + 1, with the triangle on its left.
    """

    nodes: Array
    triangles: Array
    region: Array

    def __len__(self) -> int:
        return len(self.triangles)

    def __reduce__(self) -> tuple[Any, ...]:
        # Cached geometry is cheaper to work out again than to send to another process.
        return Mesh, (self.nodes, self.triangles, self.region)

    @cached_property
    def corners(self) -> Array:
        return self.nodes[self.triangles]

    @cached_property
    def centres(self) -> Array:
        return self.corners.mean(axis=1)

    @cached_property
    def areas(self) -> Array:
        return cross(self.corners[:, 1] - self.corners[:, 0], self.corners[:, 2] - self.corners[:, 0]) / 2

    @cached_property
    def side_nodes(self) -> Array:
        return self.triangles[:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2)

    @cached_property
    def ends(self) -> Array:
        """[side, end, coordinate]"""
        return self.nodes[self.side_nodes]

    @cached_property
    def lengths(self) -> Array:
        return norm(self.ends[:, 1] - self.ends[:, 0])

    @cached_property
    def frames(self) -> Array:
        """[side, axis, coordinate]: the outward normal, then the tangent."""
        tangents = (self.ends[:, 1] - self.ends[:, 0]) / self.lengths[:, None]
        return np.stack([-turned(tangents), tangents], axis=1)

    @property
    def normals(self) -> Array:
        return self.frames[:, 0]

    @cached_property
    def gradients(self) -> Array:
        """[element, corner, direction]: the gradients of the barycentric coordinates."""
        opposite = np.roll(self.corners, -2, axis=1) - np.roll(self.corners, -1, axis=1)
        return turned(opposite) / (2 * self.areas[:, None, None])

    @cached_property
    def twins(self) -> Array:
        """The side that runs the other way along the same edge, or -1 on the boundary."""
        start, end = self.side_nodes.astype(np.int64).T
        keys, wanted = start * len(self.nodes) + end, end * len(self.nodes) + start
        order = np.argsort(keys)
        found = order[np.searchsorted(keys, wanted, sorter=order) % len(keys)]
        return np.where(keys[found] == wanted, found, -1)

    @cached_property
    def parts(self) -> Array:
        """A label for each triangle, shared by those that are joined through their sides."""
        inner = np.flatnonzero(self.twins >= 0)
        links = coo_array((np.ones(len(inner)), (inner // 3, self.twins[inner] // 3)), (len(self), len(self)))
        return connected_components(links, directed=False)[1]

    @cached_property
    def extent(self) -> float:
        return float(np.ptp(self.nodes, axis=0).max())

    def at_side_ends(self, corner_values: Array) -> Array:
        """[side, end] from [element, corner]."""
        return corner_values[:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2)

    def most_nearby(self, values: Array) -> Array:
        """[element]: the largest value among the triangles that share a node with it."""
        at_nodes = np.full(len(self.nodes), -np.inf)
        np.maximum.at(at_nodes, self.triangles, values[:, None])
        return at_nodes[self.triangles].max(axis=1)

    def sides_on(self, segments: Array, tolerance: float) -> tuple[Array, Array]:
        """The sides that lie along a path, and the segment of it that holds each one's midpoint."""
        low, high = segments.min(axis=(0, 1)) - tolerance, segments.max(axis=(0, 1)) + tolerance
        tree = shapely.STRtree(shapely.linestrings(segments))

        def near(points: Array) -> Array:
            return tree.query_nearest(shapely.points(points), max_distance=tolerance, all_matches=False)

        boxed = np.flatnonzero(((self.nodes >= low) & (self.nodes <= high)).all(axis=1))
        touching = np.zeros(len(self.nodes), dtype=bool)
        touching[boxed[near(self.nodes[boxed])[0]]] = True
        sides = np.flatnonzero(touching[self.side_nodes].all(axis=1))
        held, segment = near(self.ends[sides].mean(axis=1))
        return sides[held], segment

    @cached_property
    def _tree(self) -> Any:
        return shapely.STRtree(shapely.polygons(self.corners))

    def locate(self, points: Array) -> tuple[Array, Array]:
        """The triangle at each point, or -1 outside, and the point's barycentric coordinates."""
        probes, elements = shapely.points(points), np.full(len(points), -1)
        inside, found = self._tree.query(probes, "intersects")
        elements[inside] = found
        rest = np.flatnonzero(elements < 0)
        near, found = self._tree.query_nearest(probes[rest], 1e-9 * self.extent, all_matches=False)
        elements[rest[near]] = found
        offsets = points - self.centres[elements]
        return elements, 1 / 3 + np.einsum("pjd,pd->pj", self.gradients[elements], offsets)


def tidy(nodes: Array, triangles: Array, region: Array) -> Mesh:
    """A mesh with no unused node, and every triangle anticlockwise."""
    used, renumbered = np.unique(triangles, return_inverse=True)
    mesh = Mesh(nodes[used], renumbered.reshape(-1, 3), region)
    return Mesh(
        mesh.nodes, np.where(mesh.areas[:, None] < 0, mesh.triangles[:, ::-1], mesh.triangles), region
    )
