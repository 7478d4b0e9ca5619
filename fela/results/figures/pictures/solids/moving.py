"""The body that moves in a solid's mechanism, seen within the outline of the ground."""

from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from scipy.ndimage import binary_erosion

from fela.base.arrays import Array, norm
from fela.results.figures.pictures.contours.framing import moving_speed
from fela.results.figures.pictures.contours.panel import Panel
from fela.results.figures.pictures.load_symbols import load_colour
from fela.results.figures.pictures.solids.block import MeshedBlock
from fela.results.figures.pictures.solids.camera import Camera, Exposure
from fela.results.figures.pictures.solids.model import draw_arrows
from fela.results.figures.pictures.solids.tiles import Tile, pixels_across
from fela.results.figures.style import GREY, GROUND, INK
from fela.results.views.sheets import normals_of, parted

# The slip has so many level lines, which show its shape, and a view has so many arrows across it.
_LEVELS, _ARROWS = 8, 22
# A body that is smaller than this share of the ground is shown close up.
_SMALL = 0.35
_SLIP = "#f0b562"


def moving_tiles(block: MeshedBlock, camera: Camera, speed: Panel) -> list[Tile]:
    """The hollow that the body leaves, for the shape of its slip, and the body itself, for how it moves."""
    least = moving_speed(speed.field)
    (rest, body), frame = parted(speed.field, least), camera.frame(block.mesh.nodes, 0.04)
    if body.n_cells and np.ptp(body.points, axis=0).max() < _SMALL * block.mesh.extent:
        frame = camera.frame(body.points, 0.3)
    return [
        Tile("The ground that stays", frame, partial(_draw_rest, block, rest, least, camera, frame), camera),
        Tile("The ground that moves", frame, partial(_draw_body, block, body, speed, camera, frame), camera),
    ]


def _exposed(
    skin: Any, least: float, camera: Camera, frame: Array, width: float
) -> tuple[Exposure, Array, Array, Array]:
    """What is seen of a skin, the light on each pixel, its faces, and which of those are on the slip."""
    faces, points = skin.regular_faces.reshape(-1, 3), np.asarray(skin.points)
    seen = Exposure(camera, points[faces], frame, pixels_across(width))
    if not len(faces):
        return seen, np.empty((0, 1)), faces, np.empty(0, dtype=bool)
    slips = (np.abs(np.asarray(skin["speed"])[faces] / least - 1) < 1e-3).all(axis=1)
    normals = np.repeat(normals_of(seen.corners)[:, None], 3, axis=1)
    normals[slips] = _smooth_normals(points, faces[slips])
    # A line round it sets it off from ground of the same colour.
    rim = (seen.covered & ~binary_erosion(seen.covered, iterations=2, border_value=1))[seen.covered]
    return seen, camera.light(seen.between(normals)) * np.where(rim, 0.6, 1)[:, None], faces, slips


def _draw_rest(
    block: MeshedBlock, rest: Any, least: float, camera: Camera, frame: Array, axes: Axes, width: float
) -> None:
    seen, light, faces, on_slip = _exposed(rest, least, camera, frame, width)
    if len(faces):
        slips = on_slip[seen.triangles]
        levels, steep = seen.between(seen.corners[..., 1]), norm(normals_of(seen.corners)[:, ::2])
        spacing = (np.ptp(levels[slips]) if slips.any() else 0) / _LEVELS + seen.pixel
        lined = slips & (np.abs(levels % spacing - spacing / 2) < 1.1 * seen.pixel * steep[seen.triangles])
        colours = np.where(slips[:, None], to_rgb(_SLIP), to_rgb(GROUND))
        seen.paint(axes, 255 * light * colours * np.where(lined, 0.65, 1)[:, None])
    _draw_lines(block, seen, axes)


def _draw_body(
    block: MeshedBlock, body: Any, speed: Panel, camera: Camera, frame: Array, axes: Axes, width: float
) -> None:
    """The body is seen as if the rest of the ground were glass."""
    ground = Exposure(camera, block.mesh.side_corners[block.outer], frame, pixels_across(width))
    shade = camera.light(block.mesh.normals[block.outer])[ground.triangles]
    ground.paint(axes, 255 * shade * to_rgb(GROUND), 0.4)
    ground.draw(axes, block.outline, GREY, 0.5, hidden=0.3)
    seen, light, faces, _ = _exposed(body, moving_speed(speed.field), camera, frame, width)
    if len(faces):
        speeds, velocity = (seen.between(np.asarray(body[name])[faces]) for name in ("speed", "velocity"))
        seen.paint(axes, light * speed.coloured.colours_of(speeds))
        _draw_movement(axes, seen, seen.between(seen.corners), velocity)
    _draw_lines(block, ground, axes)


def _draw_lines(block: MeshedBlock, seen: Exposure, axes: Axes) -> None:
    seen.draw(axes, block.outline)
    for index, sides in block.loaded.items():
        seen.draw(axes, block.rim(sides), load_colour(block.problem.loads[index]), 1.2)


def _smooth_normals(points: Array, faces: Array) -> Array:
    """[face, corner, coordinate]: normals that round off the facets."""
    corners, summed = points[faces], np.zeros_like(points)
    np.add.at(summed, faces, np.cross(*np.diff(corners, axis=1).swapaxes(0, 1))[:, None])
    return (summed / (norm(summed)[:, None] + 1e-300))[faces]


def _draw_movement(axes: Axes, seen: Exposure, points: Array, velocity: Array) -> None:
    """Draw arrows on a grid of the pixels. The fastest few are cut short to its spacing."""
    step = max(seen.width // _ARROWS, 1)
    chosen = (np.argwhere(seen.covered) % step == step // 2).all(axis=1)
    if chosen.any():
        speeds = norm(velocity[chosen])
        arrows = (
            velocity[chosen]
            * (step * seen.pixel / np.maximum(speeds, np.quantile(speeds, 0.8) or 1))[:, None]
        )
        draw_arrows(axes, seen.camera, points[chosen] - arrows / 2, arrows, INK, 0.85)
