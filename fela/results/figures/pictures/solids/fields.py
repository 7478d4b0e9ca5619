"""The pictures of a solid's fields: the body that moves, the solid cut open, plane cuts and the plan."""

from dataclasses import replace
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from fela.base.arrays import Array
from fela.domain.elements import bernstein
from fela.domain.simplex import TRIANGLE
from fela.results.figures.pictures.contours.framing import with_margin
from fela.results.figures.pictures.contours.panel import Panel
from fela.results.figures.pictures.contours.plots import ContourPlot
from fela.results.figures.pictures.load_symbols import load_colour
from fela.results.figures.pictures.page import DPI
from fela.results.figures.pictures.solids.block import MeshedBlock
from fela.results.figures.pictures.solids.camera import Camera, Exposure
from fela.results.figures.pictures.solids.model import plan_tile
from fela.results.figures.pictures.solids.moving import moving_tiles
from fela.results.figures.pictures.solids.tiles import Tile, pixels_across, tiled_page
from fela.results.figures.style import GREY, INK
from fela.results.views.cuts import Cut
from fela.results.views.sheets import SurfaceSheet, normals_of

# The room round a cut, as a share of its size. It has no symbols to make way for.
CUT_MARGIN = 0.03
PLAN = Cut(1, 0.0)
# Segments in the solid, with their colour and their width.
Lines = tuple[Array, str, float]


def block_of(plot: ContourPlot) -> MeshedBlock:
    assert plot.findings.solid
    return MeshedBlock(plot.findings.problem, plot.findings.solid, plot.panels[0].field.mesh)


def draw_cut(plot: ContourPlot, cut: Cut) -> Figure:
    """Each of a plot's panels on one cut, over its colour bar."""
    tiles = [
        replace(it, bar=panel.coloured) for it, panel in zip(_cut_tiles(plot, cut), plot.panels, strict=True)
    ]
    across, up = np.ptp(tiles[0].frame, axis=0)
    abreast = 1 if len(tiles) == 2 and across > 1.6 * up else 2
    rows = [tiles[first : first + abreast] for first in range(0, len(tiles), abreast)]
    return tiled_page(plot.findings.problem, plot.caption, rows)


def draw_field(plot: ContourPlot, middles: list[Cut]) -> Figure:
    """Each panel on the solid and on two upright cuts, down a column. Many panels have only one cut."""
    if len(plot.panels) > 2:
        return draw_cut(plot, middles[2])
    block, first = block_of(plot), plot.panels[0]
    camera = block.camera(np.array([cut.level for cut in middles]))
    if [panel.name for panel in plot.panels] == ["shear_strain_rate", "speed"]:
        views = moving_tiles(block, camera, plot.panels[1])
    else:
        views = [_opened(block, camera, panel, middles[2]) for panel in plot.panels]
    along, across = (_cut_tiles(plot, middles[axis]) for axis in (2, 0))
    if len(views) == 1:
        rows = [[replace(views[0], bar=first.coloured)], along + across]
    else:
        rows = [
            views,
            along,
            [replace(it, bar=its.coloured) for it, its in zip(across, plot.panels, strict=True)],
        ]
    return tiled_page(plot.findings.problem, plot.caption, rows)


def draw_plan(block: MeshedBlock, speed: Panel | None) -> Figure:
    """The model from above, and beside it how any mechanism moves the top of the ground."""
    tiles = [plan_tile(block)]
    if speed:
        block = replace(block, mesh=speed.field.mesh)
        top, frame = SurfaceSheet.top(block.mesh), tiles[0].frame - block.solid.origin[::2]
        rims = {index: block.rim(it[block.mesh.normals[it, 1] > -1e-6]) for index, it in block.loaded.items()}
        lines = [(block.edges(top), INK, 0.7), *_load_lines(block, rims)]
        tile = _flat_tile(block, on_sheet(speed, top, PLAN, frame), PLAN, lines, "How its top moves")
        tiles.append(replace(tile, bar=speed.coloured))
    return tiled_page(block.problem, "Plan, from above", [tiles])


def on_sheet(panel: Panel, sheet: SurfaceSheet, cut: Cut, frame: Array) -> Panel:
    """A solid's panel as a plane one, in the coordinates of a cut. It keeps its colour scale."""
    field = sheet.seen(panel.field, cut.axes)
    coloured = replace(
        panel.coloured,
        points=field.points,
        triangles=field.cells,
        values=field.values[panel.name],
        frame=frame,
    )
    return replace(panel, field=field, coloured=coloured)


def _load_lines(block: MeshedBlock, segments: dict[int, Array], width: float = 1.2) -> list[Lines]:
    return [(each, load_colour(block.problem.loads[index]), width) for index, each in segments.items()]


def cut_lines(block: MeshedBlock, cut: Cut, sheet: SurfaceSheet) -> list[Lines]:
    """The supports, outlines and loads on a cut, whose sheet this is."""

    def trace(sides: Array) -> Array:
        return SurfaceSheet.of_sides(block.mesh, sides).trace(*cut.plane(block.mesh))

    return [
        (trace(np.flatnonzero(block.held("fixed"))), INK, 2.2),
        (trace(np.flatnonzero(block.held("roller"))), GREY, 2.2),
        (block.edges(sheet), INK, 0.7),
        *_load_lines(block, {index: trace(sides) for index, sides in block.loaded.items()}, 3),
    ]


def _cut_tiles(plot: ContourPlot, cut: Cut) -> list[Tile]:
    block, frame = block_of(plot), with_margin(plot.panels[0].coloured.frame[:, cut.shown], CUT_MARGIN)
    sheet = cut.through(block.mesh)
    lines, where = cut_lines(block, cut, sheet), cut.text(block.solid)
    titles = (f"{panel.title}, at {where}" if panel.title else f"At {where}" for panel in plot.panels)
    return [
        _flat_tile(block, on_sheet(panel, sheet, cut, frame), cut, lines, title)
        for panel, title in zip(plot.panels, titles, strict=True)
    ]


def _flat_tile(block: MeshedBlock, panel: Panel, cut: Cut, lines: list[Lines], title: str) -> Tile:
    origin = block.solid.origin[cut.shown]
    frame = panel.coloured.frame + origin

    def draw(axes: Axes, width: float) -> None:
        pixels = panel.coloured.pixels(round(width * DPI))
        axes.imshow(pixels, extent=tuple(frame.T.ravel()), aspect="auto", interpolation="nearest")
        for overlay in panel.overlays:
            overlay(axes, panel, origin, width)
        for segments, colour, thickness in lines:
            placed = list(segments[..., cut.shown] + origin)
            axes.add_collection(LineCollection(placed, colors=colour, linewidths=thickness))

    return Tile(title, frame, draw, "".join("xyz"[axis] for axis in cut.shown))


def _opened(block: MeshedBlock, camera: Camera, panel: Panel, cut: Cut) -> Tile:
    """A panel on the outside of the solid, less whatever is in front of a cut through its inside."""
    mesh, sheet = block.mesh, SurfaceSheet.boundary(block.mesh)
    along, (normal, point) = mesh.nodes[:, cut.axis], cut.plane(mesh)
    if inside := along.min() + block.solid.tolerance < cut.level < along.max() - block.solid.tolerance:
        sheet = sheet.behind(np.sign(camera.towards) * normal, point) + cut.through(mesh)
    frame = camera.frame(mesh.nodes, 0.04)
    title = f"Cut open at {cut.text(block.solid)}" if inside else "On the outside"
    return Tile(title, frame, partial(_draw_opened, block, camera, panel, sheet, frame), camera)


def _draw_opened(
    block: MeshedBlock,
    camera: Camera,
    panel: Panel,
    sheet: SurfaceSheet,
    frame: Array,
    axes: Axes,
    width: float,
) -> None:
    divisions = panel.field.divisions + 1
    lattice, cells = bernstein.lattice(divisions, TRIANGLE), bernstein.lattice_triangles(divisions)
    values = panel.field.sample(sheet.elements[:, None], lattice @ sheet.places)[panel.name]
    corners = (lattice @ sheet.corners)[:, cells].reshape(-1, 3, 3)
    seen = Exposure(camera, corners, frame, pixels_across(width))
    # Little shade, so that the colours can be read from their bar.
    light = np.sqrt(camera.light(normals_of(corners)))[seen.triangles]
    seen.paint(axes, light * panel.coloured.colours_of(seen.between(values[:, cells].reshape(-1, 3))))
    seen.draw(axes, block.outline, GREY, 0.4)
    seen.draw(axes, block.edges(sheet))
    for index, sides in block.loaded.items():
        seen.draw(axes, block.rim(sides), load_colour(block.problem.loads[index]), 1.1)
