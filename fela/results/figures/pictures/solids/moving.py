"""The body that moves in a solid's mechanism, seen within the outline of the ground."""

from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb

from fela.base.arrays import Array, norm
from fela.results.figures.pictures.contours.framing import moving_speed
from fela.results.figures.pictures.contours.panel import Panel
from fela.results.figures.pictures.load_symbols import load_colour
from fela.results.figures.pictures.solids.block import MeshedBlock
from fela.results.figures.pictures.solids.camera import Camera, Exposure
from fela.results.figures.pictures.solids.model import draw_arrows
from fela.results.figures.pictures.solids.tiles import Tile, pixels_across
from fela.results.figures.style import INK, MOVING_GROUND
from fela.results.views.sheets import moving_body, normals_of

# The body has so many level lines, which show its shape, and a view has so many arrows across it.
_LEVELS, _ARROWS = 10, 24
# A body that is smaller than this share of the ground is shown close up.
_SMALL = 0.4
# A corner's normal is used for a face that it is within about 40° of. Beyond that there is an edge.
_ROUNDED = 0.75


def moving_tiles(block: MeshedBlock, camera: Camera, speed: Panel) -> list[Tile]:
    """The body from below, for the shape of its slip, and from above, for how it moves."""
    body = moving_body(speed.field, moving_speed(speed.field))
    views = {
        "The ground that moves, from below": Camera.at_corner(*-camera.towards),
        "From above, with its speed": camera,
    }
    tiles = []
    for title, each in views.items():
        frame = each.frame(block.mesh.nodes, 0.04)
        if (
            body.n_cells
            and np.ptp(close := each.frame(body.points, 0.3), axis=0).max()
            < 1.6 * _SMALL * np.ptp(frame, axis=0).max()
        ):
            frame = close
        draw = partial(_draw, block, body, each, frame, speed if each is camera else None)
        tiles.append(Tile(title, frame, draw, each))
    return tiles


def _draw(
    block: MeshedBlock, body: Any, camera: Camera, frame: Array, speed: Panel | None, axes: Axes, width: float
) -> None:
    faces, points = body.regular_faces.reshape(-1, 3), np.asarray(body.points)
    seen = Exposure(camera, points[faces], frame, pixels_across(width))
    light, at = camera.light(seen.between(_smooth_normals(points, faces))), seen.between(seen.corners)
    if speed:
        seen.paint(axes, light * speed.coloured.colours_of(seen.between(np.asarray(body["speed"])[faces])))
        _draw_movement(axes, seen, at, seen.between(np.asarray(body["velocity"])[faces]))
    elif len(at):
        spacing, steep = (
            np.ptp(points[:, 1]) / _LEVELS,
            norm(normals_of(seen.corners)[:, ::2])[seen.triangles],
        )
        level = np.abs((at[:, 1] - points[:, 1].min()) % spacing - spacing / 2) < 1.1 * seen.pixel * steep
        seen.paint(axes, 255 * light * to_rgb(MOVING_GROUND) * np.where(level, 0.7, 1)[:, None])
    seen.draw(axes, block.outline, INK, 0.6, hidden=0.2)
    for index, sides in block.loaded.items():
        seen.draw(axes, block.rim(sides), load_colour(block.problem.loads[index]), 1.2, hidden=0.3)


def _smooth_normals(points: Array, faces: Array) -> Array:
    """[face, corner, coordinate]: normals that round off the facets, and leave the edges sharp."""
    corners, summed = points[faces], np.zeros_like(points)
    np.add.at(summed, faces, np.cross(*np.diff(corners, axis=1).swapaxes(0, 1))[:, None])
    own, shared = normals_of(corners)[:, None], (summed / (norm(summed)[:, None] + 1e-300))[faces]
    return np.where(np.vecdot(own, shared)[..., None] > _ROUNDED, shared, own)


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
