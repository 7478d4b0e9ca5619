"""A problem's regions and paths become plain coordinates here, and near misses in them are tidied."""

from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array
from fela.base.errors import InputError
from fela.domain.geometry.outlines import surface
from fela.domain.geometry.outlines.digs import LAYERS, Digs
from fela.domain.geometry.outlines.groups import pieces_of, polylines_of, tagged_mesh
from fela.domain.geometry.outlines.inclusions import Inclusions
from fela.domain.geometry.outlines.section import Layering, supports, within
from fela.domain.geometry.outlines.slivers import closed, onto
from fela.domain.geometry.plane.areas import Piece, area_of, polygons_of, rings_of, sides_of
from fela.domain.geometry.plane.tolerances import RESOLUTION, ROUNDING, LargestMove
from fela.domain.mesh import Mesh
from fela.problem.model import Problem
from fela.problem.readers.source import Source
from fela.problem.tables.loads import LineLoad, OnSurface
from fela.problem.tables.reinforcements import Reinforcing
from fela.problem.tables.section import Section
from fela.problem.tables.structures import Joint, Support, Wall
from fela.problem.tables.table import OnPath
from fela.problem.tables.water import Boundary


@dataclass(frozen=True)
class Outline:
    """An outline has each region as pieces, each path as polylines, and the user's `mesh` if there is one.

    `moves` says how far tidying has moved it from what was given.
    """

    regions: list[list[Piece]]
    paths: dict[str, list[Array]]
    mesh: Mesh | None
    moves: LargestMove

    @property
    def rings(self) -> list[Array]:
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
    """Make a problem's outline. Only what was typed is `tidied`, and never what came from a file."""
    given, moves = {index: pieces_of(problem, source, index) for index in problem.fills}, LargestMove()
    points = [ring for pieces in given.values() for piece in pieces for ring in piece]
    if section := problem.section:
        points += [np.array(section.surface), np.array([[section.surface[0][0], section.bottom]])]
    extent = float(np.ptp(np.vstack(points), axis=0).max())
    typed = tidied and all(region.polygon is not None for region in problem.regions) and source is None
    tolerance, least = tolerance_of(problem, extent) * typed, RESOLUTION * extent
    if section:
        given = {at: _in_section(section, pieces, tolerance, moves, at) for at, pieces in given.items()}
    layers = Layering(section, tolerance, moves).areas() if section else []
    digs = Digs(tolerance, least, moves)
    given = _in_turn(problem, layers, given, digs)
    if typed and len(given) > 1:
        given = _with_lenses(given, digs)
    layers = [digs.left(layer, LAYERS) for layer in layers]
    if layers and given:
        shells = [digs.left(area_of(piece[:1]), at) for at, pieces in given.items() for piece in pieces]
        covered = shapely.union_all(shells)
        layers = [digs.without(layer, covered) for layer in layers]
    regions = [*map(_as_pieces, layers), *(digs.dug(pieces, at) for at, pieces in given.items())]
    if digs.cuts and not any(regions):
        raise InputError("digs away all the ground that is left", key=f"regions.{max(digs.cuts)}")
    regions = closed(regions, tolerance, least, moves)
    paths = _paths(problem, source, regions, digs, extent)
    if digs.cuts:
        regions = digs.with_cavities(regions, _ground(regions, least))
    mesh = None if source is None or source.drawn else tagged_mesh(problem, source)
    return Outline(regions, paths, mesh, moves)


def _in_turn(
    problem: Problem, layers: list[Any], regions: dict[int, list[Piece]], digs: Digs
) -> dict[int, list[Piece]]:
    """Add each of the problem's digs to `digs`, and give the regions, each fitted to the digs before it."""
    found: dict[int, list[Piece]] = {}
    for place in sorted([*regions, *problem.digs]):
        if place in regions:
            found[place] = list(map(digs.followed, regions[place]))
            continue
        ground = [(LAYERS, layer) for layer in layers]
        ground += [(at, polygons_of(area_of(piece))) for at, pieces in found.items() for piece in pieces]
        walls = [shapely.LineString(wall.path) for wall in problem.walls]
        digs.add(place, pieces_of(problem, None, place)[0], ground, walls)
    return found


def _paths(
    problem: Problem, source: Source | None, regions: list[list[Piece]], digs: Digs, extent: float
) -> dict[str, list[Array]]:
    """Give the polylines of everything that is placed on the ground or in it, by key."""
    section, tolerance, least, moves, paths = problem.section, digs.tolerance, digs.least, digs.moves, {}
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
            paths[key] = polylines_of(entry, source, key)
            if tolerance and not isinstance(entry, Wall | Joint | Reinforcing):
                paths[key] = [onto(paths[key][0], ground().boundary, tolerance, ROUNDING * extent, moves)]
            if digs.cuts and isinstance(entry, Support):
                paths[key] = digs.trimmed(paths[key], ground(), key)
    edges = _section_supports(problem, section, ground()) if section else {}
    if problem.joints or problem.reinforcements or problem.line_drains:
        inside = Inclusions(problem, ground(), tolerance, ROUNDING * extent, moves)
        paths |= inside.joints(paths) | inside.reinforcements(paths | edges) | inside.drains()
    paths |= edges
    if problem.analysis.axisymmetric:
        paths = _with_axis(paths, ground(), least)
    if broken := [key for key, lines in paths.items() if key.startswith("walls") and len(lines) > 1]:
        raise InputError("a wall must be one unbroken line", key=f"{broken[0]}.group")
    return paths


def _section_supports(problem: Problem, section: Section, ground: Any) -> dict[str, list[Array]]:
    """An endless side gives way to a support along it, and an endless base under a wheel is no edge."""
    edges = supports(section, ground)
    if section.sides == "endless":
        ends = [section._sides_at[side] for side in problem.endless if side != "base"]
        edges["supports.sides"] = [line for line in edges.get("supports.sides", ()) if line[0, 0] in ends]
    if section.base == "endless" and problem.rolling:
        edges["supports.base"] = []
    return {key: lines for key, lines in edges.items() if lines}


def _with_axis(paths: dict[str, list[Array]], ground: Any, least: float) -> dict[str, list[Array]]:
    """The ground's sides along x = 0 take the place of a section's side there."""
    points = shapely.get_coordinates(ground)
    if len(strays := points[(points[:, 0] < 10 * least) & (np.abs(points[:, 0]) > 1e-7 * least)]):
        x, y = strays[strays[:, 0].argmin()]
        raise InputError(
            f"x is the radius, so ({x:.9g}, {y:.9g}) must be at x = 0 or well beyond it", key="regions"
        )
    sides = sides_of(ground)
    lines = {
        "supports.sides": [line for line in paths.get("supports.sides", ()) if line[0, 0] > least],
        "supports.axis": list(sides[(sides[..., 0] < least).all(axis=1)]),
    }
    return {key: each for key, each in (paths | lines).items() if each}


def _in_section(
    section: Section, pieces: list[Piece], tolerance: float, moves: LargestMove, index: int
) -> list[Piece]:
    pieces = [[within(section, ring, tolerance, moves) for ring in piece] for piece in pieces]
    left, right = sorted((section.surface[0][0], section.surface[-1][0]))
    for x, y in (point for piece in pieces for point in piece[0]):
        if not left <= x <= right or y < section.bottom:
            raise InputError(
                f"({x:.12g}, {y:.12g}) is beyond the section's "
                f"{'base' if y < section.bottom else 'side'}, so end the region there or enlarge the section",
                key=f"regions.{index}",
            )
    return pieces


def _ground(regions: list[list[Piece]], least: float) -> Any:
    """Unite the regions, without the cracks that rounding leaves where a vertex is on a neighbour's side."""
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
        raise InputError("has no area", key="regions.0.polygon")
    return whole


def _as_pieces(area: Any) -> list[Piece]:
    return list(map(rings_of, polygons_of(area).geoms))


def _with_lenses(regions: dict[int, list[Piece]], digs: Digs) -> dict[int, list[Piece]]:
    """Cut out of each region what the digs leave of those that lie wholly inside it."""
    areas, places, found = [area_of(pieces[0]) for pieces in regions.values()], list(regions), dict(regions)
    hosts, lenses = shapely.STRtree(areas).query(areas, "covers")
    for host in np.unique(hosts):
        inner = [places[at] for at in lenses[hosts == host] if 0 < areas[at].area < 0.999 * areas[host].area]
        if inner and shapely.Polygon(regions[places[host]][0][0]).is_valid:
            shells = [digs.left(area_of(regions[at][0][:1]), at) for at in inner]
            found[places[host]] = _as_pieces(digs.without(areas[host], shapely.union_all(shells)))
    return found
