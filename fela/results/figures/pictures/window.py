"""Showing fields in a PyVista window. VTK crashes where there is no OpenGL, so it runs in a child process."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from fela.base.arrays import Array
from fela.base.errors import MissingLibraryError
from fela.base.process.child import Child, DiedError
from fela.results.figures.pictures.contours.coloured_mesh import ColouredMesh
from fela.results.views.field_view import with_z

# The window's size in pixels, which fits a laptop's screen.
_WIDTH, _HEIGHT = 1300, 800
_COLOUR_BAR = {
    "fmt": "%.3g",
    "position_x": 0.1,
    "width": 0.8,
    "title_font_size": 14,
    "label_font_size": 12,
    "fill": True,
    "background_color": "white",
}
_NO_OPENGL = (
    "PyVista couldn't draw, most likely for want of OpenGL; on Debian or Ubuntu, install it with "
    "'apt-get install libegl1 libgl1 libgl1-mesa-dri'"
)


def show_meshes(title: str, meshes: list[ColouredMesh], origin: Array, outlines: list[Array]) -> None:
    """Show coloured meshes side by side until the user closes the window."""
    in_a_child(_mesh_window, title, meshes, origin, outlines)


def show_picture(pixels: Array) -> None:
    """Show a finished picture until the user closes the window."""
    in_a_child(_picture_window, pixels)


def in_a_child(task: Callable[..., Any], *arguments: Any) -> Any:
    with Child() as child:
        try:
            return child.submit(partial(_with_advice, task, arguments)).result()
        except DiedError:
            raise MissingLibraryError(_NO_OPENGL) from None


def _with_advice(task: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    """Run a task, and if it fails, say what to install."""
    try:
        return task(*arguments)
    except Exception as error:
        missing = getattr(error, "name", None) == "pyvista"
        advice = "PyVista is missing; install it with 'pip install pyvista'" if missing else _NO_OPENGL
        raise MissingLibraryError(f"{advice} ({type(error).__name__}: {error})") from None


def plotter_for(title: str, count: int) -> Any:
    """A window with room for so many views, two abreast."""
    import pyvista

    columns = min(count, 2)
    return pyvista.Plotter(shape=(-(-count // columns), columns), title=title, window_size=(_WIDTH, _HEIGHT))


def _mesh_window(title: str, meshes: list[ColouredMesh], origin: Array, outlines: list[Array]) -> None:
    plotter = plotter_for(title, len(meshes))
    rows, columns = plotter.shape
    for index, mesh in enumerate(meshes):
        plotter.subplot(*divmod(index, columns))
        _add_mesh(plotter, mesh, origin)
        _look_at(plotter, mesh.frame + origin)
        for outline in outlines:
            plotter.add_lines(with_z(outline + origin), color="black", width=1, connected=True)
        plotter.show_bounds(xtitle="x", ytitle="y", show_zaxis=False, font_size=14)
        # The scale is half the view's height. This fits the frame in, with room for the axes and the bar.
        across, up = np.ptp(mesh.frame, axis=0)
        plotter.camera.parallel_scale = 0.6 * max(1.2 * up, across * _HEIGHT * columns / (_WIDTH * rows))
    plotter.link_views()
    plotter.enable_2d_style()
    plotter.show()


def colour_options(mesh: ColouredMesh) -> dict[str, Any]:
    """What tells PyVista a mesh's colours and its colour bar."""
    # VTK's own font has no Greek.
    label = mesh.label.replace("σ", "sigma ").replace("τ", "tau ")
    bar = _COLOUR_BAR | {"title": label + "\n"}
    return {"cmap": mesh.colours, "clim": mesh.limits, "log_scale": mesh.logarithmic, "scalar_bar_args": bar}


def _add_mesh(plotter: Any, mesh: ColouredMesh, origin: Array) -> None:
    import pyvista

    plotter.add_mesh(
        pyvista.PolyData.from_regular_faces(with_z(mesh.points + origin), mesh.triangles),
        scalars=np.maximum(mesh.values, mesh.limits[0]),
        lighting=False,
        name="field",
        render=False,
        **colour_options(mesh),
    )


def _look_at(plotter: Any, frame: Array) -> None:
    """Point the camera square on at the middle of a frame."""
    (x, y), height = frame.mean(axis=0), np.ptp(frame[:, 1])
    camera = plotter.camera
    camera.position, camera.focal_point, camera.up = (x, y, height), (x, y, 0), (0, 1, 0)
    camera.parallel_projection, camera.parallel_scale = True, height / 2
    camera.clipping_range = height / 2, 2 * height
    plotter.camera_set = True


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
