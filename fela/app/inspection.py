"""What a mesh, script or drawing holds, as `fela inspect` tells it: its size, its quality and its groups."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array, cross, norm
from fela.problem.readers.source import Source


def contents_of(source: Source) -> dict[str, Any]:
    """The facts as plain data. A drawing's triangles are only fela's own, so they aren't counted."""
    corners = source.nodes[source.triangles]
    sides = np.roll(corners, -1, axis=1) - corners
    areas = cross(sides[:, 0], sides[:, 1]) / 2
    numbers = {(dimension, name): number for (dimension, number), name in source.numbers.items()}

    def group(dimension: int, name: str, sizes: Array) -> dict[str, Any]:
        return {
            "name": name,
            "number": numbers.get((dimension, name)),
            "elements": None if source.drawn else len(sizes),
            "area" if dimension == 2 else "length": float(sizes.sum()),
        }

    coordinates = zip("xy", source.nodes.T.tolist(), strict=True)
    return {
        "nodes": None if source.drawn else len(source.nodes),
        "elements": None if source.drawn else len(areas),
        # A drawing's layers may overlap.
        "area": shapely.union_all(shapely.polygons(corners)).area if source.drawn else float(areas.sum()),
        "extent": {axis: [min(values), max(values)] for axis, values in coordinates},
        "quality": None if source.drawn else _quality(sides, areas),
        "areas": [group(2, name, areas[members]) for name, members in source.areas.items()],
        "lines": [
            group(1, name, norm(source.nodes[pairs[:, 1]] - source.nodes[pairs[:, 0]]))
            for name, pairs in source.lines.items()
        ],
        "warnings": list(source.warnings),
    }


def as_lines(contents: dict[str, Any]) -> Iterator[str]:
    """The facts as text, once their "file" and "picture" have been added."""
    quality = contents["quality"]
    what = f"{contents['elements']:,} triangles on {contents['nodes']:,} nodes" if quality else "a drawing"
    ranges = (f"{axis} {low:.8g} to {high:.8g}" for axis, (low, high) in contents["extent"].items())
    yield f"{contents['file']}: {what}"
    yield f"Area     {contents['area']:.6g}"
    yield f"Extent   {', '.join(ranges)}"
    if quality:
        yield (
            "Quality  angles {smallest_angle:.1f} to {largest_angle:.1f} degrees, "
            "edges {shortest_edge:.4g} to {longest_edge:.4g}".format(**quality)
        )
    yield from _group_table(contents["areas"], "area", "area")
    yield from _group_table(contents["lines"], "line", "length")
    notes = [f"Warning: {warning}" for warning in contents["warnings"]]
    if contents["picture"]:
        notes.append(f"Picture: {contents['picture']}")
    if notes:
        yield from ("", *notes)


def _quality(sides: Array, areas: Array) -> dict[str, float]:
    angles = np.degrees(np.arctan2(2 * areas[:, None], -(sides * np.roll(sides, 1, axis=1)).sum(axis=2)))
    return {
        "smallest_angle": float(angles.min()),
        "largest_angle": float(angles.max()),
        "shortest_edge": float(norm(sides).min()),
        "longest_edge": float(norm(sides).max()),
    }


def _group_table(groups: list[dict[str, Any]], kind: str, size: str) -> Iterator[str]:
    yield ""
    yield f"{'number':>8}{'elements':>10}{size:>13}  {kind} group" if groups else f"No {kind} groups."
    for group in groups:
        number, elements = group["number"] or "-", group["elements"] or "-"
        yield f"{number:>8}{elements:>10}{group[size]:>13.6g}  {group['name']}"
