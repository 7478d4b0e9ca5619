"""The symbols for a problem's outlines, supports, water and structures, which any section may show."""

import numpy as np
import shapely

from fela.base.arrays import Array, turned
from fela.domain.geometry.junctions import junctions
from fela.domain.geometry.plane.areas import polygons_of
from fela.domain.geometry.plane.vertical_strips import endless
from fela.problem.model import Problem
from fela.results.figures.pictures.load_symbols import draw_load
from fela.results.figures.pictures.section import SectionCanvas, boundary_points, outlines, points_on_wall
from fela.results.figures.style import BLUE, GREEN, INK

HELD_GROUND, FREE_WATER, JOINT, REINFORCEMENT = "#c0157f", "#cfe8f7", "#b35806", "#1b7837"
SEEPAGE_BOUNDARIES = {"head": BLUE, "face": "#00a6a6", "flux": "#7570b3", "rain": "#56b4e9"}
DRAIN = "#1b9e77"


def draw_symbols(section: SectionCanvas, problem: Problem, phreatic_line: bool = True) -> None:
    """Draw every symbol. `phreatic_line` asks for the top of the saturated ground, if no table gives it."""
    layout = section.layout
    _draw_outlines(section, problem)
    for key, kind in problem.support_types(layout.paths).items():
        if key in endless_keys(problem):
            section.lines(layout.paths[key], "white", 2.0)
            section.lines(layout.paths[key], INK, 1.0, ":")
        elif key != "supports.axis":
            _draw_support(section, layout.paths[key], kind)
    if problem.analysis.axisymmetric:
        section.axis_of_symmetry(INK, 0.9)
    _draw_water_lines(section, problem, phreatic_line)
    for index in range(len(problem.joints)):
        section.lines(layout.paths[f"joints.{index}"], JOINT, 2.0)
    for hold in layout.holds:
        section.hatch(hold.area & layout.whole, HELD_GROUND)
    if layout.focus:
        section.lines([shapely.get_coordinates(layout.focus.exterior)], HELD_GROUND, 1.3, "-.")
    _draw_walls(section, problem)
    _draw_ties(section, problem)
    _draw_reinforcements(section, problem)
    for index, load in enumerate(problem.loads):
        draw_load(section, problem, load, f"loads.{index}")


def endless_keys(problem: Problem) -> set[str]:
    """The keys of the paths past which the ground goes on."""
    return {"supports.base" if edge == "base" else "supports.sides" for edge in problem.endless}


def draw_free_water(section: SectionCanvas) -> None:
    """Fill the free water, as far as the model reaches."""
    layout = section.layout
    left, bottom, right, _ = layout.whole.bounds
    for pool in layout.pools:
        seen = shapely.box(left, bottom, right, max(pool.surface[:, 1].max(), bottom + layout.tolerance))
        section.water(polygons_of(pool.water(layout.whole) & seen), FREE_WATER)


def _draw_outlines(section: SectionCanvas, problem: Problem) -> None:
    lines = outlines(section.layout)
    if problem.rolling:
        # The layers go on without end.
        far = 1e3 * section.symbol_size
        lines = [np.array([[-far, y], [far, y]]) for y in np.unique(np.vstack(lines)[:, 1])]
    section.lines(lines, INK, 0.7)


def _draw_support(section: SectionCanvas, path: Array, kind: str) -> None:
    """Draw a fixed support as hatching, and a roller as a row of circles."""
    section.lines(path, INK, 1.4)
    count = section.symbol_count(path, 0.25 if kind == "fixed" else 0.7)
    points, normals, _ = boundary_points(section.layout, path, count)
    if kind == "fixed":
        slant = 0.16 * section.symbol_size * (normals + turned(normals))
        section.lines(np.stack([points, points + slant], axis=1), INK, 0.6)
    else:
        section.marks(points + 0.09 * section.symbol_size * normals, "o", 4, INK)


def _draw_water_lines(section: SectionCanvas, problem: Problem, phreatic_line: bool) -> None:
    layout = section.layout
    if len(layout.table):
        section.lines([layout.water_line], BLUE, 1.3, "--")
    elif phreatic_line and layout.saturated_ground:
        inside = layout.saturated_ground.boundary - layout.whole.boundary.buffer(10 * layout.tolerance)
        pieces = shapely.get_parts(shapely.line_merge(inside))
        section.lines([shapely.get_coordinates(piece) for piece in pieces], BLUE, 1.3, "--")
    if water := problem.water:
        dotted = [water.drawdown_from, *(head.along for head in water.heads)]
        for lines, style in ((dotted, ":"), ([head.line for head in water.heads], "-.")):
            for line in filter(None, lines):
                section.lines([layout.across(endless(line, layout.origin, layout.extent))], BLUE, 0.9, style)
    for key, boundary in problem.boundaries.items():
        section.lines(layout.paths[key], SEEPAGE_BOUNDARIES[boundary.type], 2.2)
    for at, drain in enumerate(problem.drains):
        zone = [np.array([*drain.polygon, drain.polygon[0]]) - layout.origin] if drain.polygon else None
        section.lines(zone or layout.paths[f"drains.{at}"], DRAIN, 1.8, "--")
    if problem.piezometers:
        section.marks(np.array([each.at for each in problem.piezometers]) - layout.origin, "v", 6, INK, BLUE)


def _draw_walls(section: SectionCanvas, problem: Problem) -> None:
    layout = section.layout
    for index, wall in enumerate(problem.walls):
        section.lines(layout.paths[f"walls.{index}"], INK, 3)
        if wall.toe != "free":
            section.marks(
                points_on_wall(layout, index, [0]), "^" if wall.toe == "pinned" else "s", 7, INK, INK
            )
    for junction in junctions(problem, layout):
        marker, face = ("D", INK) if junction.fixed else ("o", "white")
        section.marks(np.array([junction.point]), marker, 6, INK, face)


def _draw_ties(section: SectionCanvas, problem: Problem) -> None:
    for tie in problem.ties:
        start = points_on_wall(section.layout, problem.wall_index(tie.wall), [tie.height])
        angle = np.radians(tie.angle)
        end = start + 2.5 * section.symbol_size * np.array([np.cos(angle), np.sin(angle)])
        section.lines([np.vstack([start, end])], GREEN, 1.8)
        section.marks(end, "s", 5, GREEN, GREEN)


def _draw_reinforcements(section: SectionCanvas, problem: Problem) -> None:
    paths = section.layout.paths
    for index, member in enumerate(problem.reinforcements):
        section.lines(paths[f"reinforcements.{index}"], REINFORCEMENT, 3.0 if member.type == "pile" else 1.3)
        if (plate := paths.get(f"plates.{index}")) is not None:
            section.lines(plate, REINFORCEMENT, 3.5)
