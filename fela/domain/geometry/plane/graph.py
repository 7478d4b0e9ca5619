"""Polylines, as people draw them, are noded into a planar graph whose edges meet only at vertices.

Shapely's own noding has no tolerance, and its snap-rounding bends every line onto a grid.
"""

import numpy as np
import shapely
from scipy.spatial import KDTree

from fela.base.arrays import Array, cross, norm
from fela.domain.geometry.plane.segments import project, segments_of
from fela.domain.geometry.plane.tolerances import LargestMove


def distinct_edges(chains: list[Array]) -> Array:
    """[edge, end]: each pair of vertices that follow each other in some chain, once."""
    pairs = np.concatenate([np.empty((0, 2), dtype=int), *map(segments_of, chains)])
    return np.unique(np.sort(pairs, axis=1), axis=0)


class Graph:
    """A graph has vertices, and a chain of them for each polyline. What is added first moves least."""

    def __init__(self, tolerance: float, moves: LargestMove) -> None:
        self.tolerance, self.moves = tolerance, moves
        self.vertices = np.empty((0, 2))
        self.chains: list[Array] = []

    def coarser(self, tolerance: float, moves: LargestMove) -> "Graph":
        """Make a copy that joins points which are further apart."""
        copy = Graph(tolerance, moves)
        copy.vertices, copy.chains = self.vertices, list(self.chains)
        return copy

    @property
    def segments(self) -> Array:
        """[edge, end, coordinate]"""
        return self.vertices[distinct_edges(self.chains)]

    def record(self, points: Array, places: Array) -> None:
        self.moves.record(points, norm(places - points))

    def add(self, polylines: list[Array]) -> range:
        """Add polylines, snapped to what is there and to each other, and give their chains' places."""
        first = len(self.chains)
        if polylines:
            points = np.concatenate(polylines)
            found = self._merge(self.snapped(points))
            self.record(points, self.vertices[found])
            self.chains += np.split(found, np.cumsum([len(line) for line in polylines])[:-1])
            self._split()
            if len(crossings := self._crossings()):
                self._merge(crossings)
                self._split()
        return range(first, len(self.chains))

    def bend_through(self, points: Array, reach: float) -> None:
        """Pass the chains through points that are within reach of them, which stay where they are."""
        if len(points):
            usual, self.tolerance = self.tolerance, reach
            self._merge(points)
            self._split()
            self.tolerance = usual

    def move_end(self, place: int, way: int, point: Array) -> None:
        """Lengthen or shorten a chain to a point on an edge: at its start, or with `way` -1 at its end."""
        (vertex,) = self.chains[self.add([point[None]])[0]]
        chain = self.chains[place][::way]
        chain = chain[np.argmax(chain == vertex) :] if vertex in chain[:-1] else np.append(vertex, chain)
        self.chains[place] = chain[::way]
        self._split()

    def snapped(self, points: Array) -> Array:
        """Give the points, each moved onto a vertex or else an edge that it nearly touches."""
        segments = self.segments
        tree = shapely.STRtree(shapely.linestrings(segments))
        near, edge = tree.query_nearest(shapely.points(points), self.tolerance, all_matches=False)
        moved = points.copy()
        moved[near] = project(points[near], segments[edge])[1]
        distance, vertex = KDTree(self.vertices).query(points)
        moved[distance <= self.tolerance] = self.vertices[vertex[distance <= self.tolerance]]
        return moved

    def _merge(self, points: Array) -> Array:
        """Give each point's vertex, which is the earliest within the tolerance, or else a new one."""
        known = len(self.vertices)
        every = np.vstack([self.vertices, points])
        leader = np.arange(len(every))
        pairs = KDTree(every).query_pairs(self.tolerance, output_type="ndarray")
        pairs = pairs[pairs[:, 1] >= known]
        np.minimum.at(leader, pairs[:, 1], pairs[:, 0])
        while (leader[leader] != leader).any():
            leader = leader[leader]
        kept, renumbered = np.unique(leader, return_inverse=True)
        self.vertices = every[kept]
        return renumbered[known:]

    def _split(self) -> None:
        """Pass every chain through each vertex that lies on it."""
        tree = shapely.STRtree(shapely.points(self.vertices))
        for place, chain in enumerate(self.chains):
            chain = chain[np.diff(chain, prepend=-1) != 0]
            segments = self.vertices[segments_of(chain)]
            edge, vertex = tree.query(shapely.linestrings(segments), "dwithin", self.tolerance)
            along, nearest = project(self.vertices[vertex], segments[edge])
            inner = (along > 0) & (along < 1) & (vertex != chain[edge]) & (vertex != chain[edge + 1])
            self.record(nearest[inner], self.vertices[vertex[inner]])
            order = np.argsort(np.concatenate([np.arange(len(chain)), (edge + along)[inner]]), kind="stable")
            self.chains[place] = np.concatenate([chain, vertex[inner]])[order]

    def _crossings(self) -> Array:
        segments = self.segments
        lines = shapely.linestrings(segments)
        first, second = shapely.STRtree(lines).query(lines, "crosses")
        one, other = segments[first[first < second]], segments[second[first < second]]
        step, across = one[:, 1] - one[:, 0], other[:, 1] - other[:, 0]
        return one[:, 0] + (cross(other[:, 0] - one[:, 0], across) / cross(step, across))[:, None] * step
