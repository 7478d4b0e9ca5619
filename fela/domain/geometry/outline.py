"""The regions and paths of a problem as plain coordinates, from its own points or a mesh file's groups."""

from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array
from fela.base.errors import InputError
from fela.domain.geometry import surface
from fela.domain.geometry.inclusions import Inclusions
from fela.domain.geometry.moves import RESOLUTION, ROUNDING, Moves
from fela.domain.geometry.noding import segments_of
from fela.domain.geometry.section import Layering, polygons_of, supports, within
from fela.domain.geometry.slivers import Rings, area_of, closed, onto
from fela.domain.mesh import Mesh, tidy
from fela.problem.model.loads import LineLoad, OnSurface
from fela.problem.model.problem import Problem
from fela.problem.model.reinforcements import Reinforcing
from fela.problem.model.section import Section
from fela.problem.model.structures import Joint, Wall
from fela.problem.model.table import OnPath
from fela.problem.model.water import Boundary
from fela.problem.readers.source import Source


@dataclass(frozen=True)
class Outline:
    """Each region as pieces, a piece being a closed ring and then its holes; and each path as polylines.

    `moves` says how far tidying has moved it from what was given.
    """

    regions: list[list[Rings]]
    paths: dict[str, list[Array]]
    mesh: Mesh | None
    moves: Moves

    @property
    def rings(self) -> Rings:
        return [ring for pieces in self.regions for piece in pieces for ring in piece]

    def about(self, origin: Array) -> "Outline":
        return Outline(
            [[[ring - origin for ring in piece] for piece in pieces] for pieces in self.regions],
            {key: [line - origin for line in lines] for key, lines in self.paths.items()},
            self.mesh and replace(self.mesh, nodes=self.mesh.nodes - origin),
            replace(self.moves, place=self.moves.place - origin),
        )


def tolerance_of(problem: Problem, extent: float) -> float:
    """A point and a line that are each rounded to centimetres can miss by 0.015, if the unit is the metre."""
    given = problem.mesh.tolerance
    return float(np.clip(0.015, 1e-4 * extent, 1e-3 * extent)) if given is None else given


def outline(problem: Problem, source: Source | None, tidied: bool = True) -> Outline:
    regions, moves = [_pieces(problem, source, index) for index in range(len(problem.regions))], Moves()
    points = [ring for pieces in regions for piece in pieces for ring in piece]
    if section := problem.section:
        points += [np.array(section.surface), np.array([[section.surface[0][0], section.bottom]])]
    extent = float(np.ptp(np.vstack(points), axis=0).max())
    typed = tidied and all(region.polygon is not None for region in problem.regions) and source is None
    tolerance, least = tolerance_of(problem, extent) * typed, RESOLUTION * extent
    if section:
        regions = [
            _in_section(section, pieces, tolerance, moves, index) for index, pieces in enumerate(regions)
        ]
    if typed and len(regions) > 1:
        regions = _with_lenses(regions)
    if section:
        covered = shapely.union_all([area_of(piece[:1]) for pieces in regions for piece in pieces])
        layers = Layering(section, tolerance, moves).areas()
        regions = [_rings(layer - covered if regions else layer) for layer in layers] + regions
    regions = closed(regions, tolerance, least, moves)

    paths = {}
    ground = cache(lambda: _ground(regions, least))
    for key, entry in problem.placed.items():
        if isinstance(entry, LineLoad):
            paths[key] = [surface.around(ground(), entry.at, entry.width, max(tolerance, least), key)]
        elif isinstance(entry, Boundary) and entry.between and section:
            sides = section.surface[0][0], section.surface[-1][0]
            paths[key] = surface.stretches(ground(), entry.between, key, sides)
        elif isinstance(entry, OnSurface | Boundary) and entry.between:
            paths[key] = [surface.between(ground(), entry.between, key)]
        elif isinstance(entry, OnPath):
            paths[key] = _polylines(entry, source, key)
            if tolerance and not isinstance(entry, Wall | Joint | Reinforcing):
                paths[key] = [onto(paths[key][0], ground().boundary, tolerance, ROUNDING * extent, moves)]
    edges = supports(section, ground()) if section else {}
    if problem.joints or problem.reinforcements:
        inside = Inclusions(problem, ground(), tolerance, ROUNDING * extent, moves)
        paths |= inside.joints(paths) | inside.reinforcements(paths | edges)
    paths |= edges
    if problem.analysis.axisymmetric:
        paths = _with_axis(paths, ground(), least)
    if broken := [key for key, lines in paths.items() if key.startswith("walls") and len(lines) > 1]:
        raise InputError(f"{broken[0]}.group: a wall must be one unbroken line")
    return Outline(
        regions, paths, None if source is None or source.drawn else _tagged(problem, source), moves
    )


def _with_axis(paths: dict[str, list[Array]], ground: Any, least: float) -> dict[str, list[Array]]:
    """The ground's sides along x = 0 take the place of a section's side there."""
    points = shapely.get_coordinates(ground)
    if len(strays := points[(points[:, 0] < 10 * least) & (np.abs(points[:, 0]) > 1e-7 * least)]):
        x, y = strays[strays[:, 0].argmin()]
        raise InputError(
            f"regions: x is the radius, so ({x:.9g}, {y:.9g}) must be at x = 0 or well beyond it"
        )
    sides = np.concatenate(
        [segments_of(shapely.get_coordinates(it)) for it in shapely.get_rings(ground.geoms)]
    )
    lines = {
        "supports.sides": [line for line in paths.get("supports.sides", ()) if line[0, 0] > least],
        "supports.axis": list(sides[(sides[..., 0] < least).all(axis=1)]),
    }
    return {key: each for key, each in (paths | lines).items() if each}


def _in_section(
    section: Section, pieces: list[Rings], tolerance: float, moves: Moves, index: int
) -> list[Rings]:
    pieces = [[within(section, ring, tolerance, moves) for ring in piece] for piece in pieces]
    left, right = sorted((section.surface[0][0], section.surface[-1][0]))
    for x, y in (point for piece in pieces for point in piece[0]):
        if not left <= x <= right or y < section.bottom:
            raise InputError(
                f"regions.{index}: ({x:.12g}, {y:.12g}) is beyond the section's "
                f"{'base' if y < section.bottom else 'side'}, so end the region there or enlarge the section"
            )
    return pieces


def _ground(regions: list[list[Rings]], least: float) -> Any:
    """The whole, without the cracks that rounding leaves where a vertex lies on a neighbour's side."""
    rings = [ring for pieces in regions for piece in pieces for ring in piece]
    vertices = shapely.multipoints(np.unique(np.vstack(rings), axis=0))

    def noded(ring: Array) -> Array:
        return (
            shapely.get_coordinates(shapely.snap(shapely.LineString(ring), vertices, least))
            if len(rings) > 1
            else ring
        )

    whole = polygons_of(
        shapely.union_all([area_of(list(map(noded, piece))) for pieces in regions for piece in pieces])
    )
    if whole.is_empty:
        raise InputError("regions.0.polygon: has no area")
    return whole


def _rings(area: Any) -> list[Rings]:
    return [list(map(shapely.get_coordinates, shapely.get_rings(each))) for each in polygons_of(area).geoms]


def _with_lenses(regions: list[list[Rings]]) -> list[list[Rings]]:
    """Each region less those that lie wholly inside it."""
    areas, found = [area_of(pieces[0]) for pieces in regions], list(regions)
    hosts, lenses = shapely.STRtree(areas).query(areas, "covers")
    for host in np.unique(hosts):
        inner = [
            regions[at][0][0] for at in lenses[hosts == host] if 0 < areas[at].area < 0.999 * areas[host].area
        ]
        if inner and shapely.Polygon(regions[host][0][0]).is_valid:
            found[host] = _rings(areas[host] - shapely.union_all([area_of([ring]) for ring in inner]))
    return found


def unused_areas(problem: Problem, source: Source | None) -> list[str]:
    """A warning for the areas of a drawing that no region names."""
    if source is None or not source.drawn:
        return []
    grouped = [index for index, region in enumerate(problem.regions) if region.polygon is None]
    used = [each for index in grouped for each in _members(problem, source, index)]
    unused = [repr(name) for name, members in source.areas.items() if not np.isin(members, used).any()]
    return [f"No region uses the drawing's {', '.join(unused)}, so it adds no ground."] if unused else []


def _members(problem: Problem, source: Source, index: int) -> Array:
    group = problem.regions[index].group
    return (
        np.arange(len(source.triangles))
        if group is None
        else source.group(2, group, f"regions.{index}.group")
    )


def _pieces(problem: Problem, source: Source | None, index: int) -> list[Rings]:
    region = problem.regions[index]
    if source is None or region.polygon is not None:
        return [[np.array([*ring, ring[0]]) for ring in (region.polygon, *region.holes) if ring]]
    corners = source.nodes[source.triangles[_members(problem, source, index)]]
    union = shapely.union_all if source.drawn else shapely.coverage_union_all
    area = shapely.make_valid(union(shapely.polygons(corners)))
    return [list(map(_corners_only, shapely.get_rings(piece))) for piece in shapely.get_parts(area)]


def _polylines(entry: OnPath, source: Source | None, key: str) -> list[Array]:
    if source is None or entry.group is None:
        return [np.array(entry.path)]
    pairs = source.group(1, entry.group, f"{key}.group")
    pairs = pairs[np.sort(np.unique(np.sort(pairs, axis=1), axis=0, return_index=True)[1])]
    merged = shapely.line_merge(shapely.multilinestrings(source.nodes[pairs]))
    lines = list(map(_corners_only, shapely.get_parts(merged)))
    # A group has no direction, so a wall's toe is taken as its lower end.
    return [line if line[0, 1] <= line[-1, 1] else line[::-1] for line in lines]


def _corners_only(line: Any) -> Array:
    """A line without the nodes that merely divide its straight runs."""
    return shapely.get_coordinates(shapely.simplify(line, 1e-9 * line.length))


def _tagged(problem: Problem, source: Source) -> Mesh:
    region = np.full(len(source.triangles), -1)
    centres = source.nodes[source.triangles].mean(axis=1)
    for index, entry in enumerate(problem.regions):
        if entry.polygon is None:
            members = _members(problem, source, index)
        else:
            area = shapely.make_valid(shapely.Polygon(entry.polygon, entry.holes))
            members = np.flatnonzero(shapely.intersects_xy(area, centres) & (region < 0))
        if len(taken := members[region[members] >= 0]):
            x, y = centres[taken[0]]
            raise InputError(f"regions.{index}: overlaps regions.{region[taken[0]]} at ({x:.10g}, {y:.10g})")
        region[members] = index
    if len(missed := centres[region < 0]):
        raise InputError(
            f"regions: {len(missed):,} triangles of the mesh are in no region, one of them at "
            f"({missed[0, 0]:.10g}, {missed[0, 1]:.10g}); "
            f"the mesh's area groups are: {', '.join(source.areas)}"
        )
    return tidy(source.nodes, source.triangles, region)
