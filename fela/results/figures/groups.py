"""A picture of the groups in a mesh or a drawing."""

import io
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from fela.problem.readers.edges import edges
from fela.problem.readers.source import Source
from fela.results.store.ownership import write

# A longer legend would be taller than its picture.
_MOST_IN_LEGEND = 24
# Beyond this many triangles, their edges would only grey the picture.
_MOST_OUTLINED = 30_000


def draw_groups(source: Source, title: str, path: Path) -> None:
    """Write a PNG with the area groups in one panel and the line groups in another."""
    width, height = np.ptp(source.nodes, axis=0)
    shape = float(np.clip(height / width, 0.25, 1.3))
    figure = Figure(figsize=(10, 1.2 + 2 * min(7 * shape, 4.5)), layout="constrained")
    figure.suptitle(title, parse_math=False)
    upper, lower = figure.subplots(2)
    pairs, _, counts = edges(source.triangles)
    for axes in (upper, lower):
        axes.add_collection(
            LineCollection(list(source.nodes[pairs[counts == 1]]), colors="0.5", linewidths=0.6)
        )
    _finish(upper, "Area groups", _areas(upper, source))
    if not source.drawn and len(source.triangles) <= _MOST_OUTLINED:
        upper.add_collection(LineCollection(list(source.nodes[pairs]), colors="k", linewidths=0.2, alpha=0.4))
    _finish(lower, "Line groups", _lines(lower, source))
    content = io.BytesIO()
    with warnings.catch_warnings():
        # A name in a script that the font lacks is still listed in the text.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(content, format="png", dpi=130)
    write(path, content.getvalue())


def _areas(axes: Axes, source: Source) -> dict[str, Any]:
    """The largest first, so that none hides a smaller one. One that overlaps an earlier one is hatched."""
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


def _lines(axes: Axes, source: Source) -> dict[str, Any]:
    """One that overlaps an earlier one is dashed."""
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


def _finish(axes: Axes, title: str, handles: dict[str, Any]) -> None:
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
