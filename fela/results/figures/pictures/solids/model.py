"""The pictures of a solid's model: from two corners, and in plan."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure

from fela.base.arrays import Array, norm
from fela.domain.mesh import Mesh
from fela.problem.tables.loads import Footing, SurfaceLoad
from fela.results.figures.pictures.load_symbols import load_colour
from fela.results.figures.pictures.model import colours_of, draw_legend, entries_of, legend_height, title_of
from fela.results.figures.pictures.solids.block import MeshedBlock
from fela.results.figures.pictures.solids.camera import Camera, Exposure
from fela.results.figures.pictures.solids.tiles import Tile, pixels_across, tiled_page
from fela.results.figures.style import BLUE, GREY, INK, SKY

# As shares of the solid's size: the spacing of a support's pattern, and the length of a load's arrows.
_PATTERN, _ARROW = 1 / 32, 1 / 11
# A load has about so many arrows.
_ARROWS = 16
_FROM_ABOVE = Camera(np.eye(3)[[0, 2, 1]])


def draw_solid(block: MeshedBlock, stage: str | None = None) -> Figure:
    """The solid from two opposite corners, with its materials, supports, loads and water, over a legend."""
    first, entries = block.camera(), list(entries_of(block.problem, block.solid))
    tiles = [model_tile(block, first), model_tile(block, Camera.at_corner(*first.towards * [-1, 1, -1]))]
    figure = tiled_page(block.problem, title_of(stage), [tiles], legend_height(entries) + 0.3)
    draw_legend(figure, entries)
    return figure


def model_tile(block: MeshedBlock, camera: Camera) -> Tile:
    tails = [ends for index in block.loaded for ends in _arrows(block, index)]
    frame = camera.frame(np.vstack([block.mesh.nodes, _water_table(block).reshape(-1, 3), *tails]), 0.04)
    return Tile("", frame, partial(_draw_view, block, camera, frame), camera)


def plan_tile(block: MeshedBlock) -> Tile:
    """The top of the ground in the user's x and z, with its contours."""
    frame, shift = _FROM_ABOVE.frame(block.mesh.nodes, 0.04), block.solid.origin[::2]

    def draw(axes: Axes, width: float) -> None:
        inner = axes.inset_axes((0, 0, 1, 1))
        seen = _draw_ground(block, _FROM_ABOVE, frame, inner, width)
        levels = np.where(seen.covered, seen.nearness + block.solid.origin[1], np.nan)
        # Contours would only crowd together along a step.
        sloping = np.abs(block.mesh.normals[block.outer[seen.triangles], 1]) < 1 - 1e-6
        levels[seen.covered] = np.where(sloping, levels[seen.covered], np.nan)
        if sloping.any():
            lines = inner.contour(
                levels, 6, colors=GREY, linewidths=0.5, linestyles="-", extent=frame.T.ravel()
            )
            inner.clabel(lines, fontsize=7, colors=INK)
        inner.set(xlim=frame[:, 0], ylim=frame[::-1, 1])
        inner.set_axis_off()

    return Tile("The ground and its loads", frame + shift, draw, "xz")


def _draw_view(block: MeshedBlock, camera: Camera, frame: Array, axes: Axes, width: float) -> None:
    seen = _draw_ground(block, camera, frame, axes, width)
    for index in block.loaded:
        tails, heads = _arrows(block, index)
        shown = seen.sees(tails) & seen.sees((tails + heads) / 2)
        bold = 2.2 if isinstance(block.problem.loads[index], Footing) else 1
        draw_arrows(
            axes, camera, tails[shown], (heads - tails)[shown], load_colour(block.problem.loads[index]), bold
        )


def draw_arrows(
    axes: Axes, camera: Camera, tails: Array, vectors: Array, colour: str, bold: float = 1
) -> None:
    axes.quiver(
        *camera.flat(tails).T, *camera.flat(vectors).T, color=colour, angles="xy", scale_units="xy", scale=1,
        units="inches", width=0.01 * bold, headwidth=4, zorder=3,
    )  # fmt: skip


def _draw_ground(block: MeshedBlock, camera: Camera, frame: Array, axes: Axes, width: float) -> Exposure:
    mesh, problem = block.mesh, block.problem
    seen = Exposure(camera, mesh.side_corners[block.outer], frame, pixels_across(width))
    sides, points = block.outer[seen.triangles], seen.between(seen.corners)
    by_name = colours_of(problem)
    colours = _rgb(*(by_name[name] for name in problem.used_materials))[block.material[mesh.owner(sides)]]

    def tint(chosen: Array, colour: str, share: float) -> None:
        colours[chosen] += share * (_rgb(colour) - colours[chosen])

    if len(table := _water_table(block)):
        line = np.unique(table.reshape(-1, 3)[:, :2], axis=0)
        under = np.interp(points[:, 0], *line.T) - points[:, 1]
        upright = np.abs(mesh.normals[sides, 1]) < 0.99
        tint(upright & (np.abs(under) < 1.6 * seen.pixel), BLUE, 1)
    tint(_support_pattern(block, sides, points, seen.pixel), INK, 0.42)
    for index, loaded in block.loaded.items():
        footing = isinstance(problem.loads[index], Footing)
        tint(
            np.isin(sides, loaded),
            GREY if footing else load_colour(problem.loads[index]),
            0.8 if footing else 0.3,
        )
    if camera is _FROM_ABOVE:
        # From straight above, only this tells a pit from the ground round it.
        colours *= 1 - 0.14 * (points[:, 1].max() - points[:, 1:2]) / (np.ptp(points[:, 1]) + seen.pixel)
    seen.paint(axes, colours * camera.light(mesh.normals[block.outer])[seen.triangles])
    if len(table):
        _draw_free_water(axes, seen, table)
    seen.draw(axes, block.outline)
    for index, loaded in block.loaded.items():
        seen.draw(axes, block.rim(loaded), load_colour(problem.loads[index]), 1.1)
    return seen


def _rgb(*colours: str) -> Array:
    return 255 * to_rgba_array(colours)[:, :3]


def _support_pattern(block: MeshedBlock, sides: Array, points: Array, pixel: float) -> Array:
    """Whether each point is on the hatching of a fixed support, or on one of the rings of a roller."""
    spacing = _PATTERN * block.solid.extent
    # Each face has its pattern in the two coordinates that it lies most nearly along.
    along = np.abs(block.mesh.normals).argsort(axis=1)[sides, :2]
    places = np.take_along_axis(points, np.sort(along), axis=1) / spacing
    stripes = np.abs(places.sum(axis=1) % 1 - 0.5) < 1.3 * pixel / spacing
    rings = np.abs(norm(places % 1.5 - 0.75) - 0.22) < 1.1 * pixel / spacing
    return (block.held("fixed")[sides] & stripes) | (block.held("roller")[sides] & rings)


def _water_table(block: MeshedBlock) -> Array:
    """[triangle, corner, coordinate]: any water table, over the box that holds the solid."""
    if not (block.problem.water and block.problem.water.table):
        return np.empty((0, 3, 3))
    low, high = block.mesh.nodes.min(axis=0), block.mesh.nodes.max(axis=0)
    table = np.array(block.problem.water.table) - block.solid.origin[:2]
    table = table[:: 1 if table[0, 0] <= table[-1, 0] else -1]
    x = np.unique(np.append(table[:, 0], [low[0], high[0]]).clip(low[0], high[0]))
    y = np.interp(x, *table.T)
    near, far = (np.column_stack([x, y, np.full_like(x, z)]) for z in (low[2], high[2]))
    halves = [near[:-1], near[1:], far[1:]], [near[:-1], far[1:], far[:-1]]
    return np.vstack([np.stack(half, axis=1) for half in halves])[
        np.tile(np.maximum(y[1:], y[:-1]) > low[1], 2)
    ]


def _draw_free_water(axes: Axes, ground: Exposure, table: Array) -> None:
    """Wash over whatever is seen through the water's surface."""
    water = Exposure(ground.camera, table, ground.frame, ground.width)
    above = (water.nearness > ground.nearness + ground.pixel)[water.covered]
    water.paint(axes, np.tile(_rgb(SKY), (len(above), 1)), 0.4 * above)


def _arrows(block: MeshedBlock, index: int) -> tuple[Array, Array]:
    """The tails and heads of a load's arrows, which stay outside the ground."""
    mesh, load, sides = block.mesh, block.problem.loads[index], block.loaded[index]
    if isinstance(load, SurfaceLoad):
        points, sides = _spread(mesh, sides)
        along = block.solid.along(f"loads.{index}", points[:, None], mesh.side_corners[sides].mean(axis=1))
        normals = mesh.normals[sides]
        vectors = load.traction(normals, along)[:, 0]
    else:
        assert isinstance(load, Footing)
        areas, vectors = mesh.side_areas[sides], np.array([load.wrench[:3]])
        points = np.average(mesh.side_corners[sides].mean(axis=1), 0, areas)[None]
        normals = np.average(mesh.normals[sides], 0, areas)[None]
    length = _ARROW * block.solid.extent * (1.6 if isinstance(load, Footing) else 0.8)
    vectors = vectors * length / (norm(vectors).max(initial=0) or 1)
    tails = points - vectors * (np.vecdot(vectors, normals) < 0)[:, None]
    return tails[norm(vectors) > 0], (tails + vectors)[norm(vectors) > 0]


def _spread(mesh: Mesh, sides: Array) -> tuple[Array, Array]:
    """Points on a grid over a patch, as it is seen along the axis that it most faces, and their sides."""
    facing = (mesh.side_areas[sides] @ np.abs(mesh.normals[sides])).argmax()
    camera, corners = Camera(np.roll(np.eye(3), 2 - facing, axis=0)), mesh.side_corners[sides]
    frame = camera.frame(corners, 0)
    sizes = np.ptp(frame, axis=0)
    counts = np.round(sizes * np.sqrt(_ARROWS / sizes.prod())).clip(1, _ARROWS)
    # Stretched to the grid, the patch has a pixel for each arrow.
    stretched = Camera(camera.axes * np.append(counts / sizes, 1)[:, None])
    seen = Exposure(stretched, corners, frame * counts / sizes, int(counts[0]))
    return seen.between(corners), sides[seen.triangles]
