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
from fela.proof.quantities.findings import Findings
from fela.results.figures.pictures import window
from fela.results.figures.pictures.cycle import draw_cycle
from fela.results.figures.pictures.paper import encoded, house_style
from fela.results.figures.pictures.plot_set import PlotSet
from fela.results.figures.pictures.symbols import outlines
from fela.results.store.ownership import write

_FORMATS = (".png", ".pdf", ".svg")
_INSIDE = "walls", "joints", "reinforcements"


def _in_a_notebook() -> bool:
    return "ipykernel" in sys.modules


def _need_a_display() -> None:
    if sys.platform not in ("win32", "darwin") and not any(map(os.getenv, ("DISPLAY", "WAYLAND_DISPLAY"))):
        raise InputError(
            "there is no display to open a window on; save a picture instead, with --save picture.png"
        )


def present(draw: Callable[[], Figure], save: Path | None) -> None:
    """Save a figure, or else show it."""
    if save and save.suffix.lower() not in _FORMATS:
        raise InputError(f"can't save a picture as '{save}': end the name in .png, .pdf or .svg")
    if not save and not _in_a_notebook():
        _need_a_display()
    with house_style():
        content = encoded(draw(), save.suffix[1:].lower() if save else "png")
    if save:
        write(save, content)
    elif _in_a_notebook():
        notebook = import_module("IPython.display")
        notebook.display(notebook.Image(content))
    else:
        window.picture((255 * imread(io.BytesIO(content))).astype("u1"))


def plot(findings: Findings, field: str | None, save: Path | None, at: Sequence[float] | None) -> None:
    album, layout = PlotSet(findings), findings.layout
    name = album.choose(field or (None if at is None else "cycle"))
    if at is not None:
        if name != "cycle":
            raise InputError(f"at: only the picture 'cycle' is of a point, and not '{name}'")
        album.drawings[name] = partial(draw_cycle, findings, at)
    if save or name in album.drawings or _in_a_notebook():
        present(partial(album.figure, name), save)
        return
    _need_a_display()
    plate = album.plates[name]()
    walls = [each for key, path in layout.paths.items() if key.startswith(_INSIDE) for each in path]
    surfaces = [panel.surface for panel in plate.panels]
    window.surfaces(plate.caption, surfaces, layout.origin, outlines(layout) + walls)
