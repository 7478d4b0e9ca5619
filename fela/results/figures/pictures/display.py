"""Putting one picture in a file, a window or a notebook."""

import io
import os
import sys
from collections.abc import Callable, Sequence
from functools import partial
from importlib import import_module
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.image import imread

from fela.base.errors import InputError
from fela.domain.ground import Ground
from fela.domain.solid.solid import Solid
from fela.problem.model import Problem
from fela.proof.quantities.findings import Findings
from fela.results.figures.callers_axes import each_axes
from fela.results.figures.pictures import window
from fela.results.figures.pictures.model import draw_model
from fela.results.figures.pictures.on_axes.choosing import axes_plot, no_field
from fela.results.figures.pictures.on_axes.options import PlotOptions
from fela.results.figures.pictures.page import encoded, page_style
from fela.results.figures.pictures.plot_set import PlotSet
from fela.results.figures.pictures.section import outlines
from fela.results.figures.pictures.solids.block import MeshedBlock
from fela.results.figures.pictures.solids.fields import draw_plan
from fela.results.figures.pictures.solids.model import draw_solid
from fela.results.figures.pictures.solids.window import show_solid
from fela.results.figures.pictures.stress_path import draw_stress_path
from fela.results.figures.style import format_of
from fela.results.store.ownership import write

# A window draws the paths of these tables, besides the regions' outlines.
_INNER_LINES = "walls", "joints", "reinforcements"


def plot(
    findings: Findings,
    times: Callable[[], Figure] | None,
    field: str | None,
    save: Path | None,
    at: Sequence[float] | None,
    cut: str | None,
    axes: object,
    options: PlotOptions,
) -> None:
    """Draw one of a result's pictures on axes, or else save or show it. `times` draws any "time"."""
    if not isinstance(field, str | None):
        raise InputError(f"expected a name, not a {type(field).__name__}; give any axes as ax=", key="field")
    in_time = (field or "").lower() == "time" and at is None and cut is None
    if not (chosen := ["ax"] * (axes is not None) + options.chosen):
        if times and in_time:
            save_or_show(times, save)
        else:
            _plot_page(findings, field, save, at, cut)
    elif at is not None or (times and in_time):
        raise no_field("time" if in_time else "cycle", chosen[0])
    elif axes is None:
        save_or_show(axes_plot(findings, field, cut, options, chosen[0]).figure, save)
    elif save:
        raise InputError("can't be combined with ax; save your figure with its own savefig", key="save")
    else:
        axes_plot(findings, field, cut, options, "ax").draw(each_axes(axes))


def _plot_page(
    findings: Findings, field: str | None, save: Path | None, at: Sequence[float] | None, cut: str | None
) -> None:
    """Save or show a picture as a result folder has it. In a window, a contour plot can be zoomed."""
    plots = PlotSet(findings)
    if at is not None and cut is not None:
        raise InputError("can't be combined with a cut", key="at")
    name = plots.choose(field or (None if at is None else "cycle"))
    if at is not None:
        if name != "cycle":
            raise InputError(f"only the picture 'cycle' is of a point, and not '{name}'", key="at")
        save_or_show(partial(draw_stress_path, findings, at), save)
    elif save or cut is not None or name in plots.drawings or _in_a_notebook():
        save_or_show(partial(plots.figure, name, cut), save)
    elif findings.solid:
        _require_display()
        contours, middle = plots.contours[name](), [each.level for each in plots.middles(name)]
        show_solid(contours, middle)
    else:
        _require_display()
        contours, layout = plots.contours[name](), findings.layout
        lines = [each for key, path in layout.paths.items() if key.startswith(_INNER_LINES) for each in path]
        meshes = [panel.coloured for panel in contours.panels]
        window.show_meshes(contours.caption, meshes, layout.origin, outlines(layout) + lines)


def plot_model(problem: Problem, ground: Ground, stage: str | None, save: Path | None, plan: bool) -> None:
    """Save or show a problem's model, or the `plan` of a solid, before it is solved."""
    if isinstance(ground, Solid):
        block = MeshedBlock.of(problem, ground)
        save_or_show(partial(draw_plan, block, None) if plan else partial(draw_solid, block, stage), save)
    elif plan:
        raise InputError("only a solid has a plan", key="--field")
    else:
        save_or_show(partial(draw_model, problem, ground, stage=stage), save)


def save_or_show(draw: Callable[[], Figure], save: Path | None) -> None:
    """Draw a figure and save it, or else show it in the notebook or in a window."""
    file_format = format_of(save) if save else "png"
    if not save and not _in_a_notebook():
        _require_display()
    with page_style():
        content = encoded(draw(), file_format)
    if save:
        write(save, content)
    elif _in_a_notebook():
        notebook = import_module("IPython.display")
        notebook.display(notebook.Image(content))
    else:
        window.show_picture((255 * imread(io.BytesIO(content))).astype("u1"))


def _in_a_notebook() -> bool:
    return "ipykernel" in sys.modules


def _require_display() -> None:
    if sys.platform not in ("win32", "darwin") and not any(map(os.getenv, ("DISPLAY", "WAYLAND_DISPLAY"))):
        raise InputError(
            "there is no display to open a window on; save a picture instead, with --save picture.png"
        )
