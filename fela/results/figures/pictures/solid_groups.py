"""The picture of the named groups in a mesh of tetrahedra."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch

from fela.base.arrays import Array, norm
from fela.base.space import area_vectors
from fela.problem.readers.faces import boundary, places_among, sides
from fela.problem.readers.source import Source

# The directions towards the eye. They are opposite, so each face is turned towards one of them.
_VIEWS = {"from above": np.array([0.45, 0.5, 0.74]), "from below and behind": -np.array([0.45, 0.5, 0.74])}
_UNNAMED = 0.88, 0.88, 0.88
# Beyond this many triangles, their edges would only grey the picture.
_MOST_OUTLINED = 10_000


def draw_solid_groups(source: Source, panels: Array) -> list[dict[str, Any]]:
    """Draw the volume groups in one row of panels and the surface groups in another, and give their keys."""
    outer = boundary(source.elements)
    volumes = {name: sides(source.elements[members]) for name, members in source.areas.items()}
    keys = []
    for row, groups in zip(panels, (volumes, source.lines), strict=True):
        colours, handles = np.tile(_UNNAMED, (len(outer), 1)), {}
        # Largest first, so that none is hidden by one that takes it in.
        for index, (name, triangles) in enumerate(sorted(groups.items(), key=lambda group: -len(group[1]))):
            colour = colormaps["tab20"]((2 * index + index // 10 % 2) % 20)[:3]
            colours[seen := places_among(outer, triangles) >= 0] = colour
            handles[name if seen.any() else f"{name} (inside)"] = Patch(facecolor=colour)
        for axes, (words, eye) in zip(row, _VIEWS.items(), strict=True):
            _draw_view(axes, source.nodes[outer], colours, eye / norm(eye))
            axes.set_xlabel(words)
        keys.append(handles)
    return keys


def _draw_view(axes: Axes, corners: Array, colours: Array, eye: Array) -> None:
    """Paint the faces that are turned to the eye, furthest first, with y up."""
    right = np.cross([0, 1, 0], eye) / norm(eye[::2])
    screen, vectors = np.column_stack([right, np.cross(eye, right)]), area_vectors(corners)
    facing = vectors @ eye / norm(vectors)
    order = np.argsort(corners.mean(axis=1) @ eye)
    order = order[facing[order] > 0]
    shaded = colours[order] * (0.55 + 0.45 * facing[order, None])
    edges = shaded * (0.6 if len(order) <= _MOST_OUTLINED else 1)
    flat = corners[order] @ screen
    axes.add_collection(PolyCollection(list(flat), facecolors=shaded, edgecolors=edges, linewidths=0.3))
    low, length = flat.min(axis=(0, 1)), 0.1 * np.ptp(flat, axis=(0, 1)).max()
    for name, step in zip("xyz", length * screen, strict=True):
        start = low - [length, 0]
        axes.plot(*np.column_stack([start, start + step]), color="0.3", linewidth=1)
        axes.annotate(name, tuple(start + 1.3 * step), annotation_clip=False, ha="center", va="center")
    axes.set(aspect="equal", xticks=[], yticks=[], frame_on=False)
    axes.autoscale_view()
