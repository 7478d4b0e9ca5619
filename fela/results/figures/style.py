"""The colours that all figures share, and making and saving a chart."""

from io import BytesIO
from pathlib import Path

from matplotlib.figure import Figure

from fela.base.errors import InputError
from fela.results.figures import palette
from fela.results.store.ownership import write

# Okabe and Ito's colours, which stay distinct under colour blindness.
BLUE, ORANGE, GREEN, RED, PINK, SKY = "#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9"
GROUND, MOVING_GROUND = palette.GROUND, "#f3c98b"
INK, GREY = "#222222", "#888888"


def new_figure(width: float, height: float, title: str) -> Figure:
    """An empty figure of this size in inches, which Matplotlib lays out."""
    figure = Figure(figsize=(width, height), dpi=100, layout="constrained")
    figure.suptitle(title)
    return figure


def format_of(path: Path) -> str:
    """The picture format that a path's suffix names."""
    if path.suffix.lower() not in (".png", ".pdf", ".svg"):
        raise InputError(f"can't save a picture as '{path}': end the name in .png, .pdf or .svg")
    return path.suffix[1:].lower()


def save(figure: Figure, path: Path) -> None:
    """Write a figure in the format that the path's suffix names, making its folder if need be."""
    content = BytesIO()
    figure.savefig(content, format=format_of(path))
    write(path, content.getvalue())
