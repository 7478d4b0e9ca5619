"""A DXF drawing becomes polygons and paths that can be edited."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array
from fela.base.errors import InputError
from fela.problem.readers.reading import read_source

# A distance or an area under this share of the whole is rounding.
_ROUNDING = 1e-9


def drawing_of(path: Path) -> dict[str, Any]:
    """Give a drawing's regions, the lines that aren't just their outlines, and warnings, as plain data."""
    if path.suffix.lower() != ".dxf":
        raise InputError("the name of a drawing must end in .dxf", file=path)
    source = read_source(path)
    areas = {
        layer: shapely.make_valid(
            shapely.union_all(shapely.polygons(source.nodes[source.triangles[members]]))
        )
        for layer, members in source.areas.items()
    }
    filled = [layer for layer in areas if _is_filled(layer, areas)]
    regions = [
        {"layer": layer, "polygon": rings[0], "holes": rings[1:]}
        for layer, area in areas.items()
        for piece in shapely.get_parts(area)
        if layer not in filled and (rings := [_corners(ring)[:-1] for ring in shapely.get_rings(piece)])
    ]
    sides = shapely.union_all(shapely.boundary(list(areas.values())))
    outlines = sides.buffer(_ROUNDING * sides.length, quad_segs=1)
    lines = [
        {"layer": layer, "path": _upward(_corners(line))}
        for layer, pairs in source.lines.items()
        for line in _polylines(source.nodes, pairs)
        if not (layer in areas and outlines.covers(line))
    ]
    notes = [f"Other layers fill the outline on '{layer}', so it is left out." for layer in filled]
    return {"regions": regions, "lines": lines, "warnings": [*source.warnings, *notes]}


def _is_filled(layer: str, areas: dict[str, Any]) -> bool:
    """Whether it is only another name for the ground of smaller layers, or of an earlier one just like it."""
    own = areas[layer]
    smaller = [area for area in areas.values() if area.area < (1 - _ROUNDING) * own.area]
    earlier = list(areas.values())[: list(areas).index(layer)]
    inside = [area for area in smaller + earlier if (area - own).area < _ROUNDING * own.area]
    return bool(inside) and (own - shapely.union_all(inside)).area < _ROUNDING * own.area


def _polylines(nodes: Array, pairs: Array) -> Iterator[Any]:
    """Join segments end to end. One that is drawn twice counts once."""
    firsts = np.unique(np.sort(pairs, axis=1), axis=0, return_index=True)[1]
    yield from shapely.get_parts(shapely.line_merge(shapely.multilinestrings(nodes[pairs[np.sort(firsts)]])))


def _corners(line: Any) -> list[list[float]]:
    return (shapely.get_coordinates(shapely.simplify(line, _ROUNDING * line.length)) + 0.0).tolist()


def _upward(path: list[list[float]]) -> list[list[float]]:
    """A wall starts at its toe, so a line starts at its lower end, as a group does."""
    return path if path[0][1] <= path[-1][1] else path[::-1]
