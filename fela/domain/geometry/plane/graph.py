"""Polylines, as people draw them, are noded into a planar graph whose edges meet only at vertices.

Shapely's own noding has no tolerance, and its snap-rounding bends every line onto a grid.
"""

import numpy as np
import shapely
from scipy.spatial import KDTree

from fela.base.arrays import Array, cross, norm
from fela.base.process.deadline import heed_deadline
from fela.domain.geometry.plane.segments import project, segments_of
from fela.domain.geometry.plane.tolerances import LargestMove


def _joined(chains: list[Array]) -> tuple[Array, Array]:
    """The chains end to end, and the place of the chain that each entry is from."""
    owners = np.repeat(np.arange(len(chains)), list(map(len, chains)))
    return np.concatenate([np.empty(0, dtype=int), *chains]), owners


def distinct_edges(chains: list[Array]) -> Array:
    """[edge, end]: each pair of vertices that follow each other in some chain, once."""
    every, owners = _joined(chains)
    pairs, count = np.sort(segments_of(every)[owners[1:] == owners[:-1]], axis=1), every.max(initial=0) + 1
    return np.column_stack(np.divmod(np.unique(pairs @ [count, 1]), count))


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
        heed_deadline()
        every, owners = _joined(self.chains)
        fresh = (np.diff(every, prepend=-1) != 0) | (np.diff(owners, prepend=-1) != 0)
        every, owners = every[fresh], owners[fresh]
        starts = np.flatnonzero(owners[1:] == owners[:-1])
        segments = self.vertices[segments_of(every)[starts]]
        tree = shapely.STRtree(shapely.points(self.vertices))
        edge, vertex = tree.query(shapely.linestrings(segments), "dwithin", self.tolerance)
        (along, nearest), start = project(self.vertices[vertex], segments[edge]), starts[edge]
        inner = (along > 0) & (along < 1) & (vertex != every[start]) & (vertex != every[start + 1])
        self.record(nearest[inner], self.vertices[vertex[inner]])
        after = np.append(np.arange(len(every)), start[inner])
        order = np.lexsort((np.append(np.zeros(len(every)), along[inner]), after))
        ends = np.cumsum(np.bincount(owners[after], minlength=len(self.chains)))
        self.chains = np.split(np.append(every, vertex[inner])[order], ends)[:-1]

    def _crossings(self) -> Array:
        edges = distinct_edges(self.chains)
        lines = shapely.linestrings(segments := self.vertices[edges])
        first, second = pairs = shapely.STRtree(lines).query(lines)
        # Most edges that are near each other share a vertex, and so needn't be asked whether they cross.
        pairs = pairs[:, (first < second) & (edges[first, None] != edges[second, :, None]).all(axis=(1, 2))]
        one, other = segments[pairs[:, shapely.crosses(*lines[pairs])]]
        step, across = one[:, 1] - one[:, 0], other[:, 1] - other[:, 0]
        return one[:, 0] + (cross(other[:, 0] - one[:, 0], across) / cross(step, across))[:, None] * step
