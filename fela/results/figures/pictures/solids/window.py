"""A solid's field in a PyVista window, where it can be turned, and cut open by a plane that is dragged."""

import numpy as np

from fela.base.arrays import Array
from fela.results.figures.pictures.contours.coloured_mesh import ColouredMesh
from fela.results.figures.pictures.contours.framing import moving_speed
from fela.results.figures.pictures.contours.plots import ContourPlot
from fela.results.figures.pictures.solids.fields import block_of
from fela.results.figures.pictures.window import colour_options, in_a_child, plotter_for
from fela.results.views.sheets import tetrahedral_grid


def show_solid(plot: ContourPlot, middle: list[float]) -> None:
    """Show each panel, cut open through a point. Speed is shown on the ground that moves alone."""
    block, point = block_of(plot), np.array(middle)
    shown = [(it.coloured, moving_speed(it.field) if it.name == "speed" else None) for it in plot.panels]
    in_a_child(solid_window, plot.caption, shown, block.outline, point, block.camera(point).towards)


def solid_window(
    title: str, shown: list[tuple[ColouredMesh, float | None]], outline: Array, point: Array, towards: Array
) -> None:
    plotter = plotter_for(title, len(shown))
    for index, (mesh, least) in enumerate(shown):
        plotter.subplot(*divmod(index, plotter.shape[1]))
        grid = tetrahedral_grid(mesh.points, mesh.triangles)
        grid["field"] = np.maximum(mesh.values, mesh.limits[0])
        if least is None:
            # The plane starts a little inside, since its middle may be on a face.
            start, normal = point + 1e-3 * (grid.center - point), (0, 0, -np.sign(towards[2]))
            plotter.add_mesh_clip_plane(
                grid, normal=normal, origin=start, ambient=0.4, **colour_options(mesh)
            )
        else:
            plotter.add_mesh(grid.clip_scalar(value=least, invert=False), ambient=0.4, **colour_options(mesh))
        plotter.add_lines(outline.reshape(-1, 3), color="black", width=1)
        plotter.add_axes()
        plotter.view_vector(towards, viewup=(0, 1, 0))
    plotter.link_views()
    plotter.show()
