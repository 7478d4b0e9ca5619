"""A problem's geometry, noded and checked, about a nearby origin."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from scipy.spatial import KDTree

from fela.arrays import Array, norm
from fela.errors import InputError
from fela.mesh import coverage
from fela.mesh.guides import guides, water_table
from fela.mesh.mesh import Mesh
from fela.mesh.noding import Graph, distinct_edges, segments_of
from fela.mesh.outline import Outline, Rings, outline, unused_areas
from fela.mesh.source import Source
from fela.model.loads import PointLoad
from fela.model.problem import Problem

# Points this close, as a share of the model's extent, are taken to differ by rounding alone.
ROUNDING = 3e-5


@dataclass(frozen=True, eq=False)
class Layout:
    """A planar graph that holds every boundary, interface, path and guide line.

    All coordinates are relative to `origin`, so that survey coordinates lose no precision.
    `paths` gives the segments of each entry, under keys such as "loads.0". `given` is the user's mesh.
    """

    origin: Array
    extent: float
    vertices: Array
    edges: Array
    regions: list[Any]
    holes: Any
    paths: dict[str, Array]
    table: Array
    given: Mesh | None
    warnings: tuple[str, ...]

    @property
    def tolerance(self) -> float:
        """How far a node may lie from a line and still be on it."""
        return 2e-8 * self.extent

    @cached_property
    def whole(self) -> Any:
        return shapely.union_all(self.regions)

    @cached_property
    def water_line(self) -> Array:
        """The water table from one side of the ground to the other, with its steps."""
        left, _, right, _ = self.whole.bounds
        x, y = self.table.T
        inner = [left + self.tolerance, right - self.tolerance]
        ends = np.column_stack([[left, right], np.interp(inner, np.maximum.accumulate(x), y)])
        return np.vstack([ends[:1], self.table[(inner[0] < x) & (x < inner[1])], ends[1:]])

    def region_at(self, points: Array) -> Array:
        """The region at each point, or -1."""
        found = np.full(len(points), -1)
        for index, region in enumerate(self.regions):
            shapely.prepare(region)
            found[shapely.contains_xy(region, points)] = index
        return found

    def where(self, point: Array) -> str:
        return _where(point + self.origin, self.extent)


def _where(point: Array, extent: float) -> str:
    x, y = np.round(point, 6 - int(np.log10(extent))) + 0.0
    return f"({x:.12g}, {y:.12g})"


def lay_out(problem: Problem, source: Source | None = None) -> Layout:
    drawn = outline(problem, source)
    rings = [ring for pieces in drawn.regions for piece in pieces for ring in piece]
    points = np.vstack(rings)
    origin, extent = (points.min(axis=0) + points.max(axis=0)) / 2, float(np.ptp(points, axis=0).max())
    if extent <= 1e-9 * np.abs(origin).max() or extent < 1e-30:
        raise InputError("regions: they have no area")

    def where(point: Array) -> str:
        return _where(point + origin, extent)

    graph = Graph(_rounding(drawn, rings, extent))
    graph.add([ring - origin for ring in rings])
    regions, holes = _areas(drawn, graph, where)
    faults = list(coverage.overlaps(regions, where))
    if not faults and drawn.mesh is None:
        faults += coverage.gaps(regions, holes, extent, where)
    if faults:
        raise InputError("\n".join(faults))

    given = drawn.mesh and replace(drawn.mesh, nodes=drawn.mesh.nodes - origin)
    places = {
        key: graph.add([_onto_nodes(line - origin, given, graph.tolerance) for line in lines])
        for key, lines in drawn.paths.items()
    }
    graph.add([point[None] - origin for point in _stations(problem, drawn)])
    moved = graph.moved
    table = water_table(problem, origin, extent)
    table[1:-1] = graph.snapped(table[1:-1])
    graph.add(guides(problem, regions, table, origin, extent))

    paths = {
        key: np.concatenate([segments_of(graph.vertices[graph.chains[place]]) for place in chains])
        for key, chains in places.items()
    }
    if short := [key for key, segments in paths.items() if not len(segments)]:
        raise InputError(f"{short[0]}.path: has no length")
    warnings = source.warnings if source else ()
    if source and source.drawn and (unused := unused_areas(problem, source)):
        warnings += (
            f"No region uses the drawing's {', '.join(map(repr, unused))}, so there is no ground there.",
        )
    if moved > 1e-7 * extent:
        warnings += (f"Points that missed a line or each other by up to {moved:.2g} were joined to it.",)
    regions, holes = _areas(drawn, graph, where)
    edges = distinct_edges(graph.chains)
    return Layout(
        origin,
        extent,
        graph.vertices,
        edges,
        regions,
        shapely.union_all(holes),
        paths,
        table,
        given,
        warnings,
    )


def _onto_nodes(points: Array, mesh: Mesh | None, tolerance: float) -> Array:
    """A point that misses a node of the user's mesh by rounding would cut a sliver off it."""
    if mesh is None:
        return points
    distance, node = KDTree(mesh.nodes).query(points)
    return np.where(distance[:, None] <= tolerance, mesh.nodes[node], points)


def _rounding(drawn: Outline, rings: Rings, extent: float) -> float:
    """The snapping distance: never enough to close a thin seam or lose a short side."""
    lines = rings + [line for lines in drawn.paths.values() for line in lines]
    sides = np.concatenate([norm(np.diff(line, axis=0)) for line in lines])
    polygons = [shapely.Polygon(ring) for ring in rings]
    widths = np.concatenate([sides, 2 * shapely.area(polygons) / (shapely.length(polygons) + 1e-300)])
    return float(min(ROUNDING * extent, widths[widths > 1e-6 * extent].min(initial=extent) / 5))


def _areas(drawn: Outline, graph: Graph, where: coverage.Where) -> tuple[list[Any], list[Any]]:
    """Each region as a Shapely area, and all the holes, from the graph's first chains."""
    chains = iter(graph.chains)
    regions, holes, spills = [], [], []
    for index, pieces in enumerate(drawn.regions):
        areas = []
        for piece in pieces:
            rings = [graph.vertices[next(chains)] for _ in piece]
            for place, ring in enumerate(rings):
                key = f"regions.{index}." + (f"holes.{place - 1}" if place else "polygon")
                if fault := next(coverage.ring_fault(ring, key, where), None):
                    raise InputError(fault)
            shell, *voids = map(shapely.Polygon, rings)
            areas.append(shell - shapely.union_all(voids) if voids else shell)
            if any(shell.intersection(void).area == 0 for void in voids) or areas[-1].is_empty:
                raise InputError(f"regions.{index}.holes: a hole must take away part of its polygon")
            holes += voids
            spills += [(index, void, void - shell) for void in voids if not shell.contains(void)]
        regions.append(shapely.union_all(areas))
    for index, void, spill in spills:
        ground = shapely.union_all(regions)
        if min((spill & ground).area, (void - spill - ground).area) > 1e-3 * void.area:
            raise InputError(
                f"regions.{index}.holes: one reaches into another region, so list it under that one too"
            )
    return regions, holes


def _stations(problem: Problem, drawn: Outline) -> list[Array]:
    """The points on the walls at which ties and point loads act."""
    for index in range(len(problem.walls)):
        if len(drawn.paths[f"walls.{index}"]) > 1:
            raise InputError(f"walls.{index}.group: a wall must be one unbroken line")
    entries = {f"ties.{index}": (tie.wall, tie.height) for index, tie in enumerate(problem.ties)}
    for index, load in enumerate(problem.loads):
        if isinstance(load, PointLoad):
            entries[f"loads.{index}"] = load.wall, load.height
    points = []
    for key, (wall, height) in entries.items():
        line = shapely.LineString(drawn.paths[f"walls.{problem.wall_index(wall)}"][0])
        if height > line.length * (1 + ROUNDING):
            raise InputError(f"{key}.height: {height:g} is beyond the head of a wall {line.length:g} long")
        points.append(np.array(line.interpolate(height).coords[0]))
    return points
