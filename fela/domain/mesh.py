"""The mesh of triangles or tetrahedra that every later stage works on."""

from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from fela.base.arrays import Array, cross, norm, turned
from fela.domain.plane_search import TriangleTree, edges_on
from fela.domain.simplex import SIMPLICES, TRIANGLE, Simplex, permuted_controls
from fela.domain.space_search import TetrahedronTree


@dataclass(frozen=True, eq=False)
class Mesh:
    """A mesh is made of simplices of positive volume, each in one of the problem's regions.

    `elements` is [element, corner]. Every element has its own sides, numbered element by element in the
    order of `simplex.sides`. Where two elements meet, their two sides are twins. A plane mesh is a slice
    of unit thickness, so a triangle's volume is its area, and a side's area is its length.
    """

    nodes: Array
    elements: Array
    region: Array

    def __len__(self) -> int:
        return len(self.elements)

    def __reduce__(self) -> tuple[Any, ...]:
        # Cached geometry is cheaper to work out again than to send to another process.
        return Mesh, (self.nodes, self.elements, self.region)

    @cached_property
    def simplex(self) -> Simplex:
        return SIMPLICES[self.elements.shape[1]]

    # Sides, and who meets whom.

    @property
    def side_count(self) -> int:
        return self.elements.size

    def owner(self, sides: Array) -> Array:
        """The element that each side belongs to."""
        return sides // self.simplex.corners

    def place(self, sides: Array) -> Array:
        """Which of its owner's sides each one is."""
        return sides % self.simplex.corners

    def side(self, elements: Array, places: Array | int) -> Array:
        """The side at a place in each element."""
        return self.simplex.corners * elements + places

    def neighbour(self, sides: Array) -> Array:
        """The element across each side, or -1 on the boundary."""
        return self.owner(self.twins[sides])

    def either_side(self, sides: Array) -> tuple[Array, Array]:
        """Each side's owner, and its neighbour. On the boundary the owner stands for both."""
        twins = self.twins[sides]
        return self.owner(sides), self.owner(np.where(twins < 0, sides, twins))

    def at_side_corners(self, corner_values: Array) -> Array:
        """[side, corner of the side] from [element, corner]."""
        return corner_values.take(self.simplex.sides, axis=1).reshape(-1, self.simplex.facet.corners)

    @cached_property
    def side_nodes(self) -> Array:
        return self.at_side_corners(self.elements)

    @cached_property
    def twins(self) -> Array:
        """[side]: the side that has the same nodes and faces the other way, or -1 on the boundary."""
        facet, nodes = self.simplex.facet, self.side_nodes.T.astype(np.int64)

        def least_key(orders: Array) -> Array:
            keys = (reduce(lambda key, node: key * len(self.nodes) + node, nodes[each]) for each in orders)
            return reduce(np.minimum, keys)

        keys, wanted = (least_key(facet.permutations[way]) for way in (~facet.mirroring, facet.mirroring))
        # Sorted by their nodes, and then by the way that they face, twins come together.
        labels = 2 * np.minimum(keys, wanted) + (keys > wanted)
        order, twins = np.argsort(labels), np.full(len(labels), -1)
        first = np.flatnonzero(labels[order[1:]] ^ labels[order[:-1]] == 1)
        twins[order[first]], twins[order[first + 1]] = order[first + 1], order[first]
        return twins

    @cached_property
    def twin_permutations(self) -> Array:
        """[side]: the row p of `facet.permutations` by which its corner k is its twin's corner p[k]."""
        theirs = self.side_nodes[self.twins][:, self.simplex.facet.permutations]
        return (theirs == self.side_nodes[:, None]).all(axis=-1).argmax(axis=1)

    def from_twins(self, values: Array, sides: Array) -> Array:
        """[side, control, ...]: values given on the twins of these sides, put in these sides' own order."""
        facet = self.simplex.facet
        controls = permuted_controls(facet, facet.degree_of(values.shape[1]))
        return values[np.arange(len(sides))[:, None], controls[self.twin_permutations[sides]]]

    def across(self, values: Array, sides: Array) -> Array:
        """What these sides' twins hold of `values`, [every side, control, ...], in these sides' own order."""
        return self.from_twins(values[self.twins[sides]], sides)

    @cached_property
    def parts(self) -> Array:
        """[element]: a label, shared by the elements that are joined through their sides."""
        inner = np.flatnonzero(self.twins >= 0)
        links = coo_array((np.ones(len(inner)), (self.owner(inner), self.neighbour(inner))), (len(self),) * 2)
        return connected_components(links, directed=False)[1]

    def most_nearby(self, values: Array) -> Array:
        """[element]: the largest value among the elements that share a node with it."""
        at_nodes = np.full(len(self.nodes), -np.inf)
        np.maximum.at(at_nodes, self.elements, values[:, None])
        return at_nodes[self.elements].max(axis=1)

    # Sizes and directions.

    @cached_property
    def extent(self) -> float:
        return float(np.ptp(self.nodes, axis=0).max())

    @cached_property
    def corners(self) -> Array:
        """[element, corner, coordinate]"""
        return self.nodes.take(self.elements, axis=0)

    @cached_property
    def centres(self) -> Array:
        return self.corners.mean(axis=1)

    @cached_property
    def volumes(self) -> Array:
        """[element]: negative where an element is inside out."""
        edges = [self.corners[:, k] - self.corners[:, 0] for k in range(1, self.simplex.corners)]
        return cross(*edges) / 2 if self.simplex == TRIANGLE else np.linalg.det(np.stack(edges, axis=1)) / 6

    @cached_property
    def side_corners(self) -> Array:
        """[side, corner of the side, coordinate]"""
        return self.nodes.take(self.side_nodes, axis=0)

    @cached_property
    def _area_vectors(self) -> Array:
        """[side, coordinate]: the outward normal times the area."""
        corners = self.side_corners
        first = corners[:, 1] - corners[:, 0]
        return (
            -turned(first) if self.simplex == TRIANGLE else np.cross(first, corners[:, 2] - corners[:, 0]) / 2
        )

    @cached_property
    def side_areas(self) -> Array:
        return norm(self._area_vectors)

    @cached_property
    def frames(self) -> Array:
        """[side, axis, coordinate]: right-handed axes, the outward normal and then along the first edge."""
        edge = self.side_corners[:, 1] - self.side_corners[:, 0]
        axes = [self._area_vectors / self.side_areas[:, None], edge / norm(edge)[:, None]]
        return np.stack(axes if self.simplex == TRIANGLE else [*axes, np.cross(axes[0], axes[1])], axis=1)

    @property
    def normals(self) -> Array:
        return self.frames[:, 0]

    @cached_property
    def gradients(self) -> Array:
        """[element, corner, direction]: the gradients of the barycentric coordinates."""
        facing = self._area_vectors.reshape(self.corners.shape)[:, self.simplex.opposite]
        return np.ascontiguousarray(-facing / (self.simplex.dimension * self.volumes[:, None, None]))

    @cached_property
    def _tree(self) -> TriangleTree | TetrahedronTree:
        if self.simplex == TRIANGLE:
            return TriangleTree(self.corners)
        by_element = (each[:, 0].reshape(self.corners.shape) for each in (self.frames, self.side_corners))
        return TetrahedronTree(self.corners, *by_element)

    def locate(self, points: Array) -> tuple[Array, Array]:
        """The element at each point, or -1 outside, and the point's barycentric coordinates."""
        # Rounding may leave a point of the boundary just outside.
        elements = self._tree.holding(points, 1e-9 * self.extent)
        offsets = points - self.centres[elements]
        return elements, 1 / self.simplex.corners + np.einsum("pjd,pd->pj", self.gradients[elements], offsets)

    # The plane's own words and searches. Tetrahedra refuse them, so that plane code can't misread a solid.

    def _in_plane(self, values: Array) -> Array:
        if self.simplex != TRIANGLE:
            raise TypeError(f"this needs triangles, and each element is a {self.simplex.name}")
        return values

    @cached_property
    def triangles(self) -> Array:
        return self._in_plane(self.elements)

    @cached_property
    def areas(self) -> Array:
        return self._in_plane(self.volumes)

    @cached_property
    def lengths(self) -> Array:
        return self._in_plane(self.side_areas)

    @cached_property
    def ends(self) -> Array:
        """[side, end, coordinate]: a side runs from end to end with its owner on the left."""
        return self._in_plane(self.side_corners)

    def sides_on(self, segments: Array, tolerance: float) -> tuple[Array, Array]:
        """The sides that lie along a path, and the segment of it that holds each one's midpoint."""
        if (key := (segments.tobytes(), tolerance)) not in self._on_paths:
            self._on_paths[key] = edges_on(self.nodes, self._in_plane(self.side_nodes), segments, tolerance)
        sides, holders = self._on_paths[key]
        return sides.copy(), holders.copy()

    @cached_property
    def _on_paths(self) -> dict[tuple[bytes, float], tuple[Array, Array]]:
        """The paths found so far. Every sample of a study lays the same ones on the same mesh."""
        return {}


def tidy(nodes: Array, elements: Array, region: Array) -> Mesh:
    """A mesh with no unused node, and no element inside out."""
    used, renumbered = np.unique(elements, return_inverse=True)
    mesh = Mesh(nodes[used], renumbered.reshape(-1, elements.shape[1]), region)
    mirrored = mesh.elements[:, [2, 1, 0, *range(3, mesh.simplex.corners)]]
    return Mesh(mesh.nodes, np.where(mesh.volumes[:, None] < 0, mirrored, mesh.elements), region)
