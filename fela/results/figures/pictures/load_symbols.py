"""The arrows that stand for a problem's loads."""

import numpy as np

from fela.base.arrays import Array
from fela.problem.model import Problem
from fela.problem.tables.loads import Footing, Load, PointLoad, Rolling, SurfaceLoad
from fela.results.figures.pictures.section import SectionCanvas, boundary_points, points_on_wall
from fela.results.figures.style import RED

_PURPLE = "#6a3d9a"
# A footing is drawn through so many points, which is enough to follow a base with corners.
_FOOTING_POINTS = 101


def load_colour(load: Load) -> str:
    """The colour that tells a fixed load from a multiplied one."""
    return _PURPLE if load.fixed else RED


def draw_load(section: SectionCanvas, problem: Problem, load: Load, key: str) -> None:
    """Draw the load whose path has this key in the layout. A temperature has no symbol."""
    layout = section.layout
    if isinstance(load, PointLoad):
        point = points_on_wall(layout, problem.wall_index(load.wall), [load.height])
        _draw_force(section, load, point, np.zeros((1, 2)))
    elif isinstance(load, SurfaceLoad):
        _draw_traction(section, load, layout.paths[key], load_colour(load))
    elif isinstance(load, Rolling):
        _draw_wheel(section, load, layout.paths[key][0, 0, 1])
    elif isinstance(load, Footing):
        _draw_footing(section, load, layout.paths[key], problem.analysis.axisymmetric)


def _draw_traction(section: SectionCanvas, load: SurfaceLoad, path: Array, colour: str) -> None:
    points, normals, shares = boundary_points(section.layout, path, section.symbol_count(path, 0.55))
    section.arrows(points, load.traction(normals, shares), normals, colour)
    section.lines(path, colour, 1.6)


def _draw_wheel(section: SectionCanvas, load: Rolling, level: float) -> None:
    """Draw Hertz's elliptical pressure, with its friction, at the middle of the model."""
    across = np.linspace(-0.8, 0.8, 3 if load.half_width < 1.5 * section.symbol_size else 7)[:, None]
    points, forces = across * [load.half_width, 0] + [0, level], np.sqrt(1 - across**2) * [load.friction, -1]
    section.arrows(points, forces, np.array([[0, 1]]), load_colour(load))


def _draw_footing(section: SectionCanvas, load: Footing, path: Array, axisymmetric: bool) -> None:
    layout, size = section.layout, section.symbol_size
    points, normals, _ = boundary_points(layout, path, _FOOTING_POINTS)
    section.lines([points + 0.08 * size * normals], "#666666", 4.5)
    middle, normal = points.mean(axis=0), normals.mean(axis=0, keepdims=True)
    if axisymmetric and path[..., 0].min() <= -layout.origin[0] + layout.tolerance:
        # The middle of a circular footing is on the axis.
        middle, normal = points[points[:, 0].argmin()], np.sign(normal) * [0, 1]
    _draw_force(section, load, middle + 0.16 * size * normal, normal)


def _draw_force(section: SectionCanvas, load: Footing | PointLoad, point: Array, normal: Array) -> None:
    colour = load_colour(load)
    section.arrows(point, np.array([load.force]), normal, colour, 1.3)
    if isinstance(load.moment, float) and load.moment:
        turn = "↺" if load.moment > 0 else "↻"
        section.text((point + 0.5 * section.symbol_size * normal)[0], turn, colour)
