"""A problem's geometry, noded and checked, about a nearby origin."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array
from fela.base.errors import InputError
from fela.domain.geometry import coverage, voids
from fela.domain.geometry.cells import Cells, cell_guides, cells_of
from fela.domain.geometry.columns import Columns
from fela.domain.geometry.conventions import USUAL, Conventions
from fela.domain.geometry.flooding import Flooding
from fela.domain.geometry.guides import (
    borders,
    cliff_lines,
    clipped,
    free_boundary,
    guides,
    rungs,
    struts,
    water_table,
)
from fela.domain.geometry.joining import Joining
from fela.domain.geometry.moves import RESOLUTION
from fela.domain.geometry.noding import Graph, distinct_edges, segments_of
from fela.domain.geometry.outline import Outline, outline, unused_areas
from fela.domain.geometry.pools import Pool, under_table
from fela.domain.geometry.pores import Heads, Pores, pores_of
from fela.domain.geometry.section import polygons_of
from fela.domain.geometry.settling import Settling
from fela.domain.geometry.skins import without_skins
from fela.domain.geometry.soaking import free_surface, head_guides, soaked_area, waterlines
from fela.domain.mesh import Mesh
from fela.problem.model.problem import Problem
from fela.problem.readers.source import Source


@dataclass(frozen=True, eq=False)
class Hold:
    """Cohesion that is added to the ground in an area, to keep a local slip from governing."""

    area: Any
    cohesion: float


@dataclass(frozen=True, eq=False)
class Layout:
    """A planar graph that holds every boundary, interface, path and guide line.

    All coordinates are relative to `origin`, so that survey coordinates lose no precision.
    `paths` gives the segments of each entry, under keys such as "loads.0". `holes` are the dry voids.
    `drawn` is the geometry before any points were joined. Ground outside the `focus` can't fail.
    `heads` are those of the seepage, and `pores` has each material's pressure where that is in facets.
    `soaked` is the saturated ground, where that isn't just what is under the `table`.
    `cells` are those of each random field, and the `pools` are the free water.
    """

    origin: Array
    extent: float
    vertices: Array
    edges: Array
    regions: list[Any]
    holes: Any
    paths: dict[str, Array]
    table: Array
    drawn: Outline
    warnings: tuple[str, ...]
    conventions: Conventions = USUAL
    focus: Any = None
    holds: tuple[Hold, ...] = ()
    heads: Heads | None = None
    pores: tuple[Pores, ...] = ()
    soaked: Any = None
    cells: tuple[Cells, ...] = ()
    pools: tuple[Pool, ...] = ()

    @property
    def given(self) -> Mesh | None:
        """The user's mesh."""
        return self.drawn.mesh

    @property
    def tolerance(self) -> float:
        """How far a node may lie from a line and still be on it."""
        return 2e-8 * self.extent

    @cached_property
    def whole(self) -> Any:
        return shapely.union_all(self.regions)

    @cached_property
    def columns(self) -> Columns:
        return Columns.of(self.whole, self.holes)

    @cached_property
    def surface(self) -> Any:
        """The boundary that has no support."""
        return free_boundary(self.regions, {key: list(path) for key, path in self.paths.items()}, self.extent)

    @cached_property
    def water_line(self) -> Array:
        return self.across(self.table)

    def across(self, line: Array) -> Array:
        """An endless line from one side of the ground to the other, with its steps."""
        left, _, right, _ = self.whole.bounds
        x, y = line.T
        inner = [left + self.tolerance, right - self.tolerance]
        ends = np.column_stack([[left, right], np.interp(inner, np.maximum.accumulate(x), y)])
        return np.vstack([ends[:1], line[(inner[0] < x) & (x < inner[1])], ends[1:]])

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


def lay_out(
    problem: Problem,
    source: Source | None = None,
    holds: tuple[Hold, ...] = (),
    heads: Heads | None = None,
    conventions: Conventions = USUAL,
) -> Layout:
    """The layout of a problem, with any `holds` on its local slips and the `heads` of its seepage."""
    settled, keys = conventions.settles_ground, list(problem.parts)
    drawn = (
        without_skins(problem, source) if settled else outline(problem, source, conventions.tidies_outline)
    )
    points = np.vstack(drawn.rings)
    origin, extent = (points.min(axis=0) + points.max(axis=0)) / 2, float(np.ptp(points, axis=0).max())
    if extent <= 1e-9 * np.abs(origin).max() or extent < 1e-30:
        raise InputError("regions: they have no area")

    def where(point: Array) -> str:
        return _where(point + origin, extent)

    drawn, table = drawn.about(origin), water_table(problem, origin, extent)
    joining = Joining(problem, drawn, extent, where)
    graph = joining.graph
    regions, holes = _areas(drawn, graph, keys, where)
    faults = list(coverage.overlaps(regions, keys, where))
    if not faults and drawn.mesh is None:
        faults += coverage.gaps(regions, keys, holes, extent, where)
    if faults:
        raise InputError("\n".join(faults))

    joining.add_paths()
    settling = Settling(problem, joining, origin, extent)
    if settled:
        settling.move_ground()
    if conventions.keeps_water_and_loads:
        table = joining.finish(table, shapely.union_all(regions), rounding=1e-14 * np.abs(points).max())
        regions = _areas(drawn, graph, keys, where)[0]
    else:
        table = joining.finish_by_snapping(table)
    if conventions.guides_stress:
        paths = joining.paths
        # An elastic stress is no bound, and has no safe side to err on.
        free = free_boundary(regions, paths, extent) if problem.analysis.kind.bounds_collapse else None
        graph.add(
            guides(problem, regions, table, origin, extent, free) + struts(problem, regions, paths, extent)
        )
    else:
        graph.add(guides(problem, regions, table, origin, extent))

    ground = shapely.union_all(regions)
    focus = _focus(problem, origin, ground, where)
    graph.add(borders([focus] * bool(focus), ground))
    followed = head_guides(problem, regions, origin, extent)
    graph.add(
        waterlines(problem, joining.paths, origin) + (settling.guides(followed) if settled else followed)
    )
    areas, holes = _areas(drawn, graph, keys, where)
    whole = shapely.union_all(areas)
    dry, notes = voids.dry(problem, whole, holes, _segments(joining), table, where)
    pools: tuple[Pool, ...] = (under_table(table, dry, extent),) if len(table) else ()
    if problem.seepage:
        flooding = Flooding(problem, whole, dry, _segments(joining), origin, extent, where)
        pools, notes = flooding.pools, [*notes, *flooding.warnings]
        graph.add(flooding.shores if problem.analysis.kind.mechanical else [])
    pores = pores_of(problem, ground, dry, table, origin, extent, heads)
    by_region = [pores[material] for material in problem.region_materials]
    graph.add(free_surface(graph, regions, by_region))
    soaked = soaked_area(problem, graph, regions, by_region, table, origin, extent)
    graph.add(
        _column_guides(problem, regions, ground, dry, soaked, extent) if conventions.guides_columns else []
    )
    graph.add(cell_guides(problem, regions, cells := cells_of(problem, regions)))
    runged = conventions.guides_stress and drawn.mesh is None
    if runged and (loose := [regions[at] for at in problem.cohesionless(ground)]):
        free = free_boundary(regions, joining.paths, extent)
        bare = free & shapely.union_all(loose).buffer(RESOLUTION * extent)
        graph.add(rungs(graph.vertices[distinct_edges(graph.chains)], bare, ground, extent))
    # Holds come last, so that a mesh of the held ground is also one of the ground as given.
    graph.add(borders([hold.area for hold in holds], ground))
    regions = _areas(drawn, graph, keys, where)[0]
    warnings = (
        *(source.warnings if source else ()),
        *unused_areas(problem, source),
        *joining.warnings,
        *notes,
        *(
            f"{key} has no area, so its material is nowhere."
            for key, each in zip(keys, regions, strict=True)
            if each.is_empty
        ),
    )
    edges = distinct_edges(graph.chains)
    return Layout(
        origin,
        extent,
        graph.vertices,
        edges,
        regions,
        dry,
        _segments(joining),
        table,
        drawn,
        warnings,
        conventions,
        focus,
        holds,
        heads,
        pores,
        soaked,
        cells,
        pools,
    )


def _segments(joining: Joining) -> dict[str, Array]:
    return {key: np.concatenate(list(map(segments_of, lines))) for key, lines in joining.paths.items()}


def _column_guides(
    problem: Problem, regions: list[Any], ground: Any, holes: Any, soaked: Any, extent: float
) -> list[Array]:
    """Where the weight above jumps, in the ground whose strength or water reads it, or a member's grip."""
    materials, drawdown = problem.used_materials.values(), problem.water and problem.water.drawdown_from
    gripped = any(member.grips_by_weight for member in problem.reinforcements)
    reads = [gripped or it.model == "shansep" or it.ru or (drawdown and it.b_bar) for it in materials]
    if not (areas := [it for it, at in zip(regions, problem.region_materials, strict=True) if reads[at]]):
        return []
    lines = Columns.of(ground, holes).steps(RESOLUTION * extent) + cliff_lines(regions, extent) * gripped
    # The top of the saturated ground may step, as across a wall.
    if soaked and any(it.wet_weight > it.unit_weight for it in materials):
        lines += cliff_lines([soaked], extent)
    return clipped(lines, shapely.union_all(areas))


def _focus(problem: Problem, origin: Array, ground: Any, where: coverage.Where) -> Any:
    if problem.analysis.focus is None:
        return None
    ring = np.array(problem.analysis.focus) - origin
    if fault := next(coverage.ring_fault(ring, "analysis.focus", where), None):
        raise InputError(fault)
    if (shapely.Polygon(ring) & ground).area <= 1e-9 * ground.area:
        raise InputError("analysis.focus: has no ground in it, so nothing could fail")
    return shapely.Polygon(ring)


def _areas(
    drawn: Outline, graph: Graph, keys: list[str], where: coverage.Where
) -> tuple[list[Any], list[Any]]:
    """Each region as a Shapely area, and all the holes, from the graph's first chains."""
    chains = iter(graph.chains)
    regions, holes, spills = [], [], []
    for index, pieces in enumerate(drawn.regions):
        areas = []
        for piece in pieces:
            rings = [graph.vertices[next(chains)] for _ in piece]
            for place, ring in enumerate(rings):
                key = f"{keys[index]}." + (f"holes.{place - 1}" if place else "polygon")
                # Joining may pinch a ring that was sound as drawn, and then it is just two pieces.
                pinched = len(np.unique(ring, axis=0)) > 3 and shapely.Polygon(piece[place]).is_valid
                if not pinched and (fault := next(coverage.ring_fault(ring, key, where), None)):
                    raise InputError(fault)
            shell, *voids = (
                each if each.is_valid else polygons_of(shapely.make_valid(each))
                for each in map(shapely.Polygon, rings)
            )
            areas.append(shell - shapely.union_all(voids) if voids else shell)
            if any(shell.intersection(void).area == 0 for void in voids) or areas[-1].is_empty:
                raise InputError(f"{keys[index]}.holes: a hole must take away part of its polygon")
            holes += voids
            spills += [(index, void, void - shell) for void in voids if not shell.contains(void)]
        regions.append(shapely.union_all(areas) if areas else shapely.MultiPolygon())
    for index, void, spill in spills:
        ground = shapely.union_all(regions)
        if min((spill & ground).area, (void - spill - ground).area) > 1e-3 * void.area:
            raise InputError(
                f"{keys[index]}.holes: one reaches into another region, so list it under that one too"
            )
    return regions, holes
