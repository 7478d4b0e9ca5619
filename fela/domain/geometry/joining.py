"""Some near points are joined, and others must stay where they were put.

Outlines, supports and walls that miss each other by rounding are joined. A load is laid on the boundary
beside it but keeps its length, and a water table keeps its level.
"""

from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from scipy.spatial import KDTree

from fela.base.arrays import Array, cross, norm
from fela.base.errors import InputError
from fela.domain.geometry.outlines.outline import Outline
from fela.domain.geometry.plane.areas import sides_of
from fela.domain.geometry.plane.graph import Graph, distinct_edges
from fela.domain.geometry.plane.segments import Where, project, segments_of
from fela.domain.geometry.plane.tolerances import RESOLUTION, ROUNDING
from fela.problem.model import Problem
from fela.problem.tables.loads import PointLoad

# The sine of the sharpest bend that a load is taken to run on round, and of the most that a step may lean.
_GENTLE = 0.1


def _narrowest(drawn: Outline, extent: float) -> float:
    """Measure the shortest side, or the width of the thinnest seam."""
    lines = drawn.rings + [line for lines in drawn.paths.values() for line in lines]
    sides = np.concatenate([norm(np.diff(line, axis=0)) for line in lines])
    polygons = [shapely.Polygon(ring) for ring in drawn.rings]
    widths = np.concatenate([sides, 2 * shapely.area(polygons) / (shapely.length(polygons) + 1e-300)])
    return float(widths[widths > 1e-6 * extent].min(initial=extent))


class Joining:
    """This builds the `graph`: the regions' rings first, then the paths, and then what mustn't move."""

    def __init__(self, problem: Problem, drawn: Outline, extent: float, where: Where) -> None:
        self.problem, self.drawn, self.where = problem, drawn, where
        self.narrowest, self.resolution = _narrowest(drawn, extent), RESOLUTION * extent
        # Joining must never close a thin seam or lose a short side.
        self.reach = min(ROUNDING * extent, self.narrowest / 5)
        if problem.mesh.tolerance is not None:
            self.reach = max(min(self.reach, problem.mesh.tolerance), self.resolution)
        self.graph = Graph(self.reach, replace(drawn.moves))
        self.graph.add(drawn.rings)
        self.warnings: list[str] = []
        self._places: dict[str, range] = {}
        self._footings = [f"loads.{at}" for at in problem.footings]

    @property
    def paths(self) -> dict[str, list[Array]]:
        """Each path's polylines, as joined."""
        graph = self.graph
        return {
            key: [graph.vertices[graph.chains[at]] for at in places] for key, places in self._places.items()
        }

    @property
    def segments(self) -> dict[str, Array]:
        """Each path's segments, as joined."""
        return {key: np.concatenate(list(map(segments_of, lines))) for key, lines in self.paths.items()}

    @property
    def rigid_paths(self) -> list[Array]:
        """The edges of each support, footing, structure and joint, which mustn't be bent."""
        return [
            distinct_edges([self.graph.chains[at] for at in places])
            for key, places in self._places.items()
            if key in self._footings or not key.startswith(("loads", "seepage", "drains"))
        ]

    def add_paths(self) -> None:
        for key, lines in self.drawn.paths.items():
            self._places[key] = self.graph.add(list(map(self._onto_nodes, lines)))
            if max(len(self.graph.chains[at]) for at in self._places[key]) < 2:
                raise InputError("has no length", key=f"{key}.path")

    def finish(self, table: Array, ground: Any, rounding: float) -> Array:
        """Give the table with its steps joined. After this, only what a mesh can't tell apart is joined."""
        graph = self.graph
        graph.add(self._stations(self.drawn.paths, "ties"))
        table = self._steps_onto_faces(table)
        if len(table) and self.drawn.mesh is None:
            self._faces_onto_table(table, ground)
        # Any less is the `rounding` of the coordinates, or too little to show in six figures.
        if graph.moves.furthest > max(1e-7 * self.narrowest, rounding):
            self.warnings.append(
                f"Points that missed a line or each other by up to {graph.moves.furthest:.2g} were joined to "
                f"it, the furthest at {self.where(graph.moves.place)}. "
                "The bounds are for the ground as joined."
            )
        graph.tolerance = self.resolution
        for key in (key for key in self._places if key.startswith("loads")):
            self._restore_ends(key)
        graph.add(self._stations(self.paths, "loads") + self._bond_starts())
        return table

    def finish_by_snapping(self, table: Array) -> Array:
        """Give the table, with its points and those of the loads joined like any others."""
        self.graph.add(self._stations(self.drawn.paths, "ties") + self._stations(self.drawn.paths, "loads"))
        return np.vstack([table[:1], self.graph.snapped(table[1:-1]), table[1:][-1:]])

    def _onto_nodes(self, points: Array) -> Array:
        """A point that misses a node of the user's mesh by rounding would cut a sliver off it."""
        if (mesh := self.drawn.mesh) is None:
            return points
        distance, node = KDTree(mesh.nodes).query(points)
        return np.where(distance[:, None] <= self.reach, mesh.nodes[node], points)

    def _stations(self, paths: dict[str, list[Array]], table: str) -> list[Array]:
        """Find the points on the walls at which the "ties" or the point "loads" act."""
        points = []
        for index, entry in enumerate(getattr(self.problem, table)):
            if table == "ties" or isinstance(entry, PointLoad):
                key = f"walls.{self.problem.wall_index(entry.wall)}"
                length = shapely.LineString(self.drawn.paths[key][0]).length
                if entry.height > length * (1 + ROUNDING):
                    raise InputError(
                        f"{entry.height:g} is beyond the head of a wall {length:g} long",
                        key=f"{table}.{index}.height",
                    )
                points.append(np.array(shapely.LineString(paths[key][0]).interpolate(entry.height).coords))
        return points

    def _bond_starts(self) -> list[Array]:
        """Find the point at which each anchor's free length ends."""
        paths, members = self.paths, enumerate(self.problem.reinforcements)
        return [
            np.array(
                shapely.LineString(paths[f"reinforcements.{at}"][0]).interpolate(each.unbonded_length).coords
            )
            for at, each in members
            if each.unbonded_length
        ]

    def _held(self) -> list[str]:
        """Give the keys of the supports, walls and footings."""
        return [
            key
            for key in self._places
            if key in self._footings or key.startswith(("supports", "walls", "plates"))
        ]

    def _edges(self, *keys: str) -> set[tuple[int, ...]]:
        chains = [self.graph.chains[at] for key in keys for at in self._places[key]]
        return set(map(tuple, distinct_edges(chains)))

    def _restore_ends(self, key: str) -> None:
        """Put back each end of a load that was slid along the boundary."""
        graph = self.graph
        # It can't run on over a support, nor a footing over another structure.
        others = [other for other in self._held() if key in self._footings or other.startswith("supports")]
        for place, line in zip(self._places[key], self.drawn.paths[key], strict=True):
            for end, way in ((line[0], 1), (line[-1], -1)):
                joined, *inner = graph.vertices[graph.chains[place][::way][:2]]
                if not inner or norm(end - joined) <= self.resolution:
                    continue
                outlines = set(map(tuple, distinct_edges(graph.chains[: len(self.drawn.rings)])))
                sides = graph.vertices[np.array(sorted(outlines - (self._edges(*others) - self._edges(key))))]
                steps, nearest, inwards = sides[:, 1] - sides[:, 0], project(end, sides)[1], inner[0] - joined
                along = np.abs(cross(steps, inwards)) <= _GENTLE * norm(steps) * norm(inwards)
                point = nearest[np.where(along, norm(nearest - end), np.inf).argmin()]
                if norm(point - end) <= 2 * self.reach and (miss := norm(point - joined)) > self.resolution:
                    graph.move_end(place, way, point)
                    self.warnings.append(
                        f"{key} ends {miss:.2g} from {self.where(joined)}. A load is never moved, so give "
                        "that point if it was meant."
                    )

    def _steps_onto_faces(self, table: Array) -> Array:
        """Set each step of the table upright, and at any upright face or wall that it just misses.

        A step may lean by rounding, and so may the face. No level changes.
        """
        graph, table = self.graph, table.copy()
        edges = distinct_edges(graph.chains)
        upright = edges[np.ptp(graph.vertices[edges, 0], axis=1) <= self.reach]
        across, up = np.abs(np.diff(table, axis=0)).T
        for step in np.flatnonzero((across <= self.reach) & (across <= _GENTLE * up)):
            ends, (x, y) = table[step : step + 2].copy(), np.moveaxis(graph.vertices[upright], -1, 0)
            misses = np.abs(x - ends[:, 0].mean())
            beside = (y.max(axis=1) > ends[:, 1].min()) & (y.min(axis=1) < ends[:, 1].max())
            met = beside & (misses.min(axis=1) <= self.reach)
            face = x[met].ravel()[misses[met].argmin()] if met.any() else ends[:, 0].mean()
            graph.record(ends, np.column_stack([[face, face], ends[:, 1]]))
            table[(min(face, ends[0, 0]) <= table[:, 0]) & (table[:, 0] <= max(face, ends[1, 0])), 0] = face
            if self.drawn.mesh is None:
                plumb = graph.vertices.copy()
                plumb[upright[met], 0] = face
                graph.record(graph.vertices, plumb)
                graph.vertices = plumb
        return table

    def _faces_onto_table(self, table: Array, ground: Any) -> None:
        """Join each sloping, free face to a table that just misses it, as one typed along it always does.

        The ground moves, and not the water: a vertex sideways onto the table, or a side through its vertex.
        """
        graph, faces = self.graph, sides_of(ground)
        wide, high = (np.ptp(faces, axis=1) > self.reach).T
        sloping = shapely.multilinestrings(faces[wide & high])
        held = [shapely.LineString(line) for key in self._held() for line in self.paths[key] if len(line) > 1]
        rigid = shapely.union_all([shapely.multilinestrings(faces[~wide]), *held])

        shapely.prepare([sloping, rigid])

        def near(lines: Any, points: Array, distance: float) -> Array:
            return shapely.dwithin(lines, shapely.points(points), distance)

        def loose(points: Array) -> Array:
            return near(sloping, points, self.reach) & ~near(rigid, points, self.reach)

        free, moved, (x, y) = loose(graph.vertices), graph.vertices.copy(), graph.vertices.T
        for (x0, y0), (x1, y1) in segments_of(table)[np.diff(table[:, 1]) != 0]:
            onto = x0 + (x1 - x0) * (y - y0) / (y1 - y0)
            chosen = free & ((y - y0) * (y - y1) <= 0) & (np.abs(onto - x) <= self.reach)
            moved[chosen, 0] = onto[chosen]
        graph.record(graph.vertices, moved)
        graph.vertices = moved
        apart = KDTree(moved).query(table)[0] > 2 * self.reach
        graph.bend_through(table[loose(table) & apart & ~near(sloping, table, self.resolution)], self.reach)
