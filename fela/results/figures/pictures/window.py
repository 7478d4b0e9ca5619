"""Showing fields in a PyVista window. VTK crashes where there is no OpenGL, so it runs in a child process."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from fela.base.arrays import Array
from fela.base.errors import MissingLibraryError
from fela.base.process.child import Child, DiedError
from fela.results.figures.pictures.surface import Surface

_NO_OPENGL = (
    "PyVista couldn't draw, most likely for want of OpenGL; on Debian or Ubuntu, install it with "
    "'apt-get install libegl1 libgl1 libgl1-mesa-dri'"
)


def surfaces(title: str, shown: list[Surface], origin: Array, outlines: list[Array]) -> None:
    """Show surfaces side by side until the user closes the window."""
    _in_a_child(_window, title, shown, origin, outlines)


def picture(pixels: Array) -> None:
    """Show a finished picture until the user closes the window."""
    _in_a_child(_picture_window, pixels)


def _in_a_child(task: Callable[..., Any], *arguments: Any) -> Any:
    with Child() as child:
        try:
            return child.submit(partial(_advising, task, arguments)).result()
        except DiedError:
            raise MissingLibraryError(_NO_OPENGL) from None


def _advising(task: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    try:
        return task(*arguments)
    except Exception as error:
        missing = getattr(error, "name", None) == "pyvista"
        advice = "PyVista is missing; install it with 'pip install pyvista'" if missing else _NO_OPENGL
        raise MissingLibraryError(f"{advice} ({type(error).__name__}: {error})") from None


def _spatial(points: Array) -> Array:
    return np.pad(points, ((0, 0), (0, 1)))


def _add(plotter: Any, surface: Surface, origin: Array, **options: Any) -> None:
    """Colour a surface, and fill the view's height with its frame."""
    import pyvista

    grid = pyvista.PolyData.from_regular_faces(_spatial(surface.points + origin), surface.triangles)
    plotter.add_mesh(
        grid,
        scalars=np.maximum(surface.values, surface.limits[0]),
        cmap=surface.colours,
        clim=surface.limits,
        log_scale=surface.logarithmic,
        lighting=False,
        name="field",
        render=False,
        **options,
    )
    (x, y), height = surface.frame.mean(axis=0) + origin, np.ptp(surface.frame[:, 1])
    camera = plotter.camera
    camera.position, camera.focal_point, camera.up = (x, y, height), (x, y, 0), (0, 1, 0)
    camera.parallel_projection, camera.parallel_scale = True, height / 2
    camera.clipping_range = height / 2, 2 * height
    plotter.camera_set = True


def _window(title: str, surfaces: list[Surface], origin: Array, outlines: list[Array]) -> None:
    import pyvista

    columns = min(len(surfaces), 2)
    rows = -(-len(surfaces) // columns)
    plotter = pyvista.Plotter(shape=(rows, columns), title=title, window_size=(1300, 800))
    for index, surface in enumerate(surfaces):
        plotter.subplot(*divmod(index, columns))
        # VTK's own font has no Greek.
        label = surface.label.replace("σ", "sigma ").replace("τ", "tau ")
        bar = {"title": label + "\n", "fmt": "%.3g", "position_x": 0.1, "width": 0.8, "title_font_size": 14}
        _add(
            plotter,
            surface,
            origin,
            scalar_bar_args=bar | {"label_font_size": 12, "fill": True, "background_color": "white"},
        )
        for outline in outlines:
            plotter.add_lines(_spatial(outline + origin), color="black", width=1, connected=True)
        plotter.show_bounds(xtitle="x", ytitle="y", show_zaxis=False, font_size=14)
        across, up = np.ptp(surface.frame, axis=0)
        plotter.camera.parallel_scale = 0.6 * max(1.2 * up, across * 800 * columns / (1300 * rows))
    plotter.link_views()
    plotter.enable_2d_style()
    plotter.show()


def _picture_window(pixels: Array) -> None:
    import pyvista

    height, width = pixels.shape[:2]
    plotter = pyvista.Plotter(title="fela", window_size=(width, height))
    plotter.add_mesh(
        pyvista.Plane(i_size=width, j_size=height), texture=pyvista.Texture(pixels), lighting=False
    )
    plotter.enable_parallel_projection()
    plotter.view_xy()
    plotter.camera.parallel_scale = height / 2
    plotter.enable_2d_style()
    plotter.show()
