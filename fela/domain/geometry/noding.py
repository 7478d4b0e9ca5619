"""Turning polylines as people draw them into a planar graph whose edges meet only at vertices.

Shapely's own noding has no tolerance, and its snap-rounding bends every line onto a grid.
"""

import numpy as np
import shapely
from scipy.spatial import KDTree

from fela.base.arrays import Array, cross, norm
from fela.domain.geometry.moves import Moves


def segments_of(points: Array) -> Array:
    """Consecutive pairs along the first axis."""
    return np.stack([points[:-1], points[1:]], axis=1)


def distinct_edges(chains: list[Array]) -> Array:
    pairs = np.concatenate([np.empty((0, 2), dtype=int), *map(segments_of, chains)])
    return np.unique(np.sort(pairs, axis=1), axis=0)


def project(points: Array, segments: Array) -> tuple[Array, Array]:
    """How far along its segment each point's nearest point lies, as a fraction, and that point."""
    start, step = segments[..., 0, :], segments[..., 1, :] - segments[..., 0, :]
    along = np.clip(((points - start) * step).sum(axis=-1) / (step * step).sum(axis=-1), 0, 1)
    return along, start + along[..., None] * step


class Graph:
    """Vertices, and a chain of them for each polyline. What is added first moves least."""

    def __init__(self, tolerance: float, moves: Moves) -> None:
        self.tolerance, self.moves = tolerance, moves
        self.vertices = np.empty((0, 2))
        self.chains: list[Array] = []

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
        """The points, each moved onto a vertex or else an edge that it nearly touches."""
        segments = self.vertices[distinct_edges(self.chains)]
        tree = shapely.STRtree(shapely.linestrings(segments))
        near, edge = tree.query_nearest(shapely.points(points), self.tolerance, all_matches=False)
        moved = points.copy()
        moved[near] = project(points[near], segments[edge])[1]
        distance, vertex = KDTree(self.vertices).query(points)
        moved[distance <= self.tolerance] = self.vertices[vertex[distance <= self.tolerance]]
        return moved

    def _merge(self, points: Array) -> Array:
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
        segments = self.vertices[distinct_edges(self.chains)]
        lines = shapely.linestrings(segments)
        first, second = shapely.STRtree(lines).query(lines, "crosses")
        one, other = segments[first[first < second]], segments[second[first < second]]
        step, across = one[:, 1] - one[:, 0], other[:, 1] - other[:, 0]
        return one[:, 0] + (cross(other[:, 0] - one[:, 0], across) / cross(step, across))[:, None] * step
