"""Filled contours of one quantity, and their colour bar."""

import re

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.contour import ContourSet
from matplotlib.path import Path
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator
from matplotlib.tri import Triangulation

from fela.base.arrays import Array, cross, norm
from fela.results.figures.pictures.on_axes.bands import Bands

# A band's edge is stroked so wide, in points, or a PDF viewer would show white hairlines between bands.
_SEAM = 0.15


def fill_contours(axes: Axes, points: Array, triangles: Array, values: Array, bands: Bands) -> ContourSet:
    """Fill the bands of some values on triangles. Those with no value stay blank."""
    known = np.isfinite(values)
    contours = axes.tricontourf(
        Triangulation(points[:, 0], points[:, 1], triangles[known[triangles].all(axis=1)]),
        bands.held(np.where(known, values, bands.levels[0])),
        levels=bands.levels,
        cmap=bands.cmap,
        norm=bands.norm,
        extend=bands.extend,
    )
    contours.set(paths=list(map(_corners_only, contours.get_paths())), edgecolor="face", linewidth=_SEAM)
    contours.set_joinstyle("round")
    return contours


def _corners_only(path: Path) -> Path:
    """A path without the samples along each element's straight sides, which would be most of a PDF."""
    points, codes = np.asarray(path.vertices), np.asarray(path.codes)
    if len(points) < 3:
        return path
    before, after = points[1:-1] - points[:-2], points[2:] - points[1:-1]
    straight = np.abs(cross(before, after)) < 1e-6 * norm(before) * norm(after)
    dropped = np.pad(straight & (codes[1:-1] == Path.LINETO), 1)
    return Path(points[~dropped], codes[~dropped])


def add_colour_bar(axes: Axes, contours: ContourSet, label: str, place: Axes | None, wide: bool) -> None:
    """Draw the bar in its own `place`, along that one's longer side, or else beside or under the axes."""
    if place is None:
        bar = axes.figure.colorbar(
            contours, ax=axes, spacing="proportional", location="bottom" if wide else "right"
        )
    else:
        way = "horizontal" if place.bbox.width > place.bbox.height else "vertical"
        bar = place.figure.colorbar(contours, cax=place, spacing="proportional", orientation=way)
    if isinstance(contours.norm, LogNorm):
        bar.set_ticks(LogLocator())
    else:
        bar.set_ticks(MaxNLocator(6, steps=[1, 2, 5, 10]))
    bar.minorlocator = NullLocator()
    bar.set_label(_with_formulas(label))


def _with_formulas(label: str) -> str:
    """Greek letters as formulas, since the caller's font, or LaTeX, may have none."""
    names = {"σ": "sigma", "τ": "tau"}
    return re.sub("([στ])([xyz]+)", lambda found: rf"$\{names[found[1]]}_{{{found[2]}}}$", label)
