"""The picture of the named groups in a mesh or a drawing."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from fela.problem.readers.edges import edges
from fela.problem.readers.source import Source
from fela.results.figures.pictures.solid_groups import draw_solid_groups
from fela.results.figures.png import as_png
from fela.results.store.ownership import write

# A longer legend would be taller than its picture.
_MOST_IN_LEGEND = 24
# Beyond this many triangles, their edges would only grey the picture.
_MOST_OUTLINED = 30_000


def draw_groups(source: Source, title: str, path: Path) -> None:
    """Write a PNG with the groups of elements above, and the groups of sides below."""
    figure = _in_plane(source) if source.dimension == 2 else _in_space(source)
    figure.suptitle(title, parse_math=False)
    write(path, as_png(figure, dpi=130))


def _in_space(source: Source) -> Figure:
    figure = Figure(figsize=(11, 8), layout="constrained")
    panels = figure.subplots(2, 2)
    for row, kind, handles in zip(
        panels, ("Volume", "Surface"), draw_solid_groups(source, panels), strict=True
    ):
        _label(row[-1], f"{kind} groups", handles)
        row[0].set_title(row[-1].get_title())
    return figure


def _in_plane(source: Source) -> Figure:
    width, height = np.ptp(source.nodes, axis=0)
    shape = float(np.clip(height / width, 0.25, 1.3))
    figure = Figure(figsize=(10, 1.2 + 2 * min(7 * shape, 4.5)), layout="constrained")
    upper, lower = figure.subplots(2)
    pairs, _, counts = edges(source.triangles)
    for axes in (upper, lower):
        axes.add_collection(
            LineCollection(list(source.nodes[pairs[counts == 1]]), colors="0.5", linewidths=0.6)
        )
    _label(upper, "Area groups", _draw_areas(upper, source))
    if not source.drawn and len(source.triangles) <= _MOST_OUTLINED:
        upper.add_collection(LineCollection(list(source.nodes[pairs]), colors="k", linewidths=0.2, alpha=0.4))
    _label(lower, "Line groups", _draw_lines(lower, source))
    return figure


def _draw_areas(axes: Axes, source: Source) -> dict[str, Any]:
    """Draw the area groups, largest first so that none is hidden, and hatched where they overlap another."""
    handles = {}
    covered = np.zeros(len(source.triangles), dtype=bool)
    for index, (name, members) in enumerate(sorted(source.areas.items(), key=lambda group: -len(group[1]))):
        hatch = ("//", "\\\\", "..", "xx")[index % 4] if covered[members].any() else None
        handles[name] = PolyCollection(
            list(source.nodes[source.triangles[members]]),
            facecolors="none" if hatch else colormaps["Set3"](index % 12),
            edgecolors=colormaps["tab10"](index % 10),
            hatch=hatch,
            linewidths=0,
            antialiaseds=False,
        )
        axes.add_collection(handles[name])
        covered[members] = True
    return handles


def _draw_lines(axes: Axes, source: Source) -> dict[str, Any]:
    """Draw the line groups, dotted where they overlap another."""
    handles = {}
    covered: set[frozenset[int]] = set()
    for index, (name, pairs) in enumerate(sorted(source.lines.items(), key=lambda group: -len(group[1]))):
        own = set(map(frozenset, pairs.tolist()))
        handles[name] = LineCollection(
            list(source.nodes[pairs]),
            colors=colormaps["tab20"]((2 * index + index // 10 % 2) % 20),
            linewidths=5 if own & covered else 2.5,
            linestyles=":" if own & covered else "-",
        )
        axes.add_collection(handles[name])
        covered |= own
    return handles


def _label(axes: Axes, title: str, handles: dict[str, Any]) -> None:
    axes.set(title=title if handles else f"No {title.lower()}", aspect="equal")
    axes.autoscale_view()
    names = sorted(handles)[:_MOST_IN_LEGEND]
    if names:
        legend = axes.legend(
            [handles[name] for name in names],
            [name[:40] for name in names],
            title=f"{len(names)} of {len(handles)}" if len(names) < len(handles) else None,
            loc="center left",
            bbox_to_anchor=(1.01, 0.5),
            ncols=1 + len(names) // 13,
            frameon=False,
        )
        for text in legend.get_texts():
            text.set_parse_math(False)
