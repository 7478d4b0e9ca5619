"""A layout is drawn up in steps, each of which adds one kind of line to its graph."""

from functools import cache, partial
from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array
from fela.base.errors import InputError
from fela.domain.geometry.alignment import Alignment
from fela.domain.geometry.conventions import Conventions
from fela.domain.geometry.guides import borders, column_lines, free_boundary, kink_lines, rungs, struts
from fela.domain.geometry.joining import Joining
from fela.domain.geometry.outlines import coverage
from fela.domain.geometry.outlines.outline import Outline, outline
from fela.domain.geometry.outlines.thin_cover import without_thin_cover
from fela.domain.geometry.plane.areas import polygons_of
from fela.domain.geometry.plane.columns import Columns
from fela.domain.geometry.plane.graph import Graph
from fela.domain.geometry.plane.segments import Where
from fela.domain.geometry.plane.tolerances import RESOLUTION
from fela.domain.geometry.random_cells import CellGrid, cell_guides, cells_of
from fela.domain.geometry.water.pools import Pool, under_table
from fela.domain.geometry.water.pore_pressure import Heads, PorePressure, pores_of
from fela.domain.geometry.water.reservoirs import Reservoirs
from fela.domain.geometry.water.saturation import (
    free_surface,
    head_guides,
    saturated_area,
    water_table,
    waterlines,
)
from fela.domain.geometry.water.voids import dry_voids
from fela.problem.model import Problem
from fela.problem.readers.source import Source


def in_words(point: Array, origin: Array, extent: float) -> str:
    """Write a point of a layout in the user's coordinates, to about a millionth of the model."""
    rounded = np.round(point + origin, 6 - int(np.log10(extent))) + 0.0
    return f"({', '.join(f'{each:.12g}' for each in rounded)})"


class Draft:
    """A draft starts with the problem's regions and paths, joined and checked, and is then given guide lines.

    Its `regions` and `ground` are as they were before any guide line put a vertex on them.
    """

    def __init__(self, problem: Problem, source: Source | None, conventions: Conventions) -> None:
        self.problem, self.conventions = problem, conventions
        if conventions.aligns_ground:
            drawn = without_thin_cover(problem, source)
        else:
            drawn = outline(problem, source, conventions.tidies_outline)
        points = np.vstack(drawn.rings)
        self.origin = (points.min(axis=0) + points.max(axis=0)) / 2
        self.extent = float(np.ptp(points, axis=0).max())
        if self.extent <= 1e-9 * np.abs(self.origin).max() or self.extent < 1e-30:
            raise InputError("they have no area", key="regions")

        self.drawn = drawn.about(self.origin)
        self.joining = Joining(problem, self.drawn, self.extent, self.where)
        self.graph = self.joining.graph
        self.regions = self._checked_regions()
        self.joining.add_paths()
        self._alignment = Alignment(problem, self.joining, self.origin, self.extent)
        if conventions.aligns_ground:
            self._alignment.move_ground()
        table = water_table(problem, self.origin, self.extent)
        if conventions.keeps_water_and_loads:
            rounding = 1e-14 * np.abs(points).max()
            self.table = self.joining.finish(table, shapely.union_all(self.regions), rounding)
            self.regions = self.noded_areas()[0]
        else:
            self.table = self.joining.finish_by_snapping(table)
        self.ground = shapely.union_all(self.regions)

    def where(self, point: Array) -> str:
        return in_words(point, self.origin, self.extent)

    def noded_areas(self) -> tuple[list[Any], list[Any]]:
        """Give the regions and the listed holes, with every vertex that the graph now has on them."""
        return _areas(self.drawn, self.graph, list(self.problem.parts), self.where)

    def _checked_regions(self) -> list[Any]:
        (regions, holes), keys = self.noded_areas(), list(self.problem.parts)
        faults = list(coverage.overlaps(regions, keys, self.where))
        if not faults and self.drawn.mesh is None:
            faults += coverage.gaps(regions, keys, holes, self.extent, self.where)
        if faults:
            raise InputError.of(faults)
        return regions

    def add_kinks_and_struts(self) -> None:
        problem, regions, paths, extent = self.problem, self.regions, self.joining.paths, self.extent
        guided = self.conventions.guides_stress
        # An elastic stress is no bound, and has no safe side to err on.
        free = (
            free_boundary(regions, paths, extent)
            if guided and problem.analysis.kind.bounds_collapse
            else None
        )
        lines = kink_lines(problem, regions, self.table, self.origin, extent, free)
        self.graph.add(lines + (struts(problem, regions, paths, extent) if guided else []))

    def add_focus(self) -> Any:
        """Add the border of the area in which the ground may fail, and give that area, or None."""
        if self.problem.analysis.focus is None:
            return None
        ring = np.array(self.problem.analysis.focus) - self.origin
        if fault := next(coverage.ring_fault(ring, "analysis.focus", self.where), None):
            raise InputError.of([fault])
        focus = shapely.Polygon(ring)
        if (focus & self.ground).area <= 1e-9 * self.ground.area:
            raise InputError("has no ground in it, so nothing could fail", key="analysis.focus")
        self.add_borders([focus])
        return focus

    def add_head_lines(self) -> None:
        lines = head_guides(self.problem, self.regions, self.origin, self.extent)
        if self.conventions.aligns_ground:
            lines = self._alignment.guides(lines)
        self.graph.add(waterlines(self.problem, self.joining.paths, self.origin) + lines)

    def add_free_water(self) -> tuple[Any, tuple[Pool, ...], list[str]]:
        """Add the reservoirs' shores, and give the dry voids, the pools, and any warnings about them."""
        (regions, holes), problem, paths = self.noded_areas(), self.problem, self.joining.segments
        whole = shapely.union_all(regions)
        dry, warnings = dry_voids(problem, whole, holes, paths, self.table, self.where)
        if not problem.seepage:
            return dry, (under_table(self.table, dry, self.extent),) if len(self.table) else (), warnings
        reservoirs = Reservoirs(problem, whole, dry, paths, self.origin, self.extent, self.where)
        if problem.analysis.kind.mechanical:
            self.graph.add(reservoirs.shores)
        return dry, reservoirs.pools, warnings + reservoirs.warnings

    def add_pore_water(self, dry: Any, heads: Heads | None) -> tuple[tuple[PorePressure, ...], Any]:
        """Add the free surface, and the lines where the weight above jumps.

        This gives each material's pore pressure, and the saturated ground.
        """
        problem, regions, origin, extent = self.problem, self.regions, self.origin, self.extent
        # Most problems have no need of the columns.
        columns = cache(partial(Columns.of, self.ground, dry))
        pores = pores_of(problem, self.ground, columns, self.table, origin, extent, heads)
        by_region = [pores[material] for material in problem.region_materials]
        self.graph.add(free_surface(self.graph, regions, by_region))
        saturated_ground = saturated_area(problem, self.graph, regions, by_region, self.table, origin, extent)
        if self.conventions.guides_columns:
            self.graph.add(column_lines(problem, regions, columns, saturated_ground, extent))
        return pores, saturated_ground

    def add_random_cells(self) -> tuple[CellGrid, ...]:
        grids = cells_of(self.problem, self.regions)
        self.graph.add(cell_guides(self.problem, self.regions, grids))
        return grids

    def add_rungs(self) -> None:
        if not self.conventions.guides_stress or self.drawn.mesh is not None:
            return
        if loose := [self.regions[at] for at in self.problem.cohesionless(self.ground)]:
            free = free_boundary(self.regions, self.joining.paths, self.extent)
            bare = free & shapely.union_all(loose).buffer(RESOLUTION * self.extent)
            self.graph.add(rungs(self.graph.segments, bare, self.ground, self.extent))

    def add_borders(self, areas: list[Any]) -> None:
        self.graph.add(borders(areas, self.ground))


def _areas(drawn: Outline, graph: Graph, keys: list[str], where: Where) -> tuple[list[Any], list[Any]]:
    """Make each region's area, and all the holes, from the graph's first chains."""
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
                    raise InputError.of([fault])
            shell, *voids = (
                each if each.is_valid else polygons_of(shapely.make_valid(each))
                for each in map(shapely.Polygon, rings)
            )
            areas.append(shell - shapely.union_all(voids) if voids else shell)
            if any(shell.intersection(void).area == 0 for void in voids) or areas[-1].is_empty:
                raise InputError("a hole must take away part of its polygon", key=f"{keys[index]}.holes")
            holes += voids
            spills += [(index, void, void - shell) for void in voids if not shell.contains(void)]
        regions.append(shapely.union_all(areas) if areas else shapely.MultiPolygon())
    for index, void, spill in spills:
        ground = shapely.union_all(regions)
        if min((spill & ground).area, (void - spill - ground).area) > 1e-3 * void.area:
            raise InputError(
                "one reaches into another region, so list it under that one too", key=f"{keys[index]}.holes"
            )
    return regions, holes
