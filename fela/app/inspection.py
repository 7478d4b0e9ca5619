"""What a mesh, script or drawing holds, as `fela inspect` tells it: its size, its quality and its groups."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array, cross, norm
from fela.base.space import area_vectors, volumes_of
from fela.problem.readers.faces import sides as sides_of
from fela.problem.readers.source import Source, group_kinds

# What a group of each dimension is measured by.
_MEASURES = {1: "length", 2: "area", 3: "volume"}


def contents_of(source: Source) -> dict[str, Any]:
    """The facts as plain data. A drawing's triangles are only fela's own, so they aren't counted."""
    top, corners = source.dimension, source.nodes[source.elements]
    measures, (whole, side) = _measures(corners), group_kinds(source.dimension)
    # A drawing's layers may overlap.
    total = shapely.union_all(shapely.polygons(corners)).area if source.drawn else float(measures.sum())
    numbers = {(dimension, name): number for (dimension, number), name in source.numbers.items()}

    def group(dimension: int, name: str, sizes: Array) -> dict[str, Any]:
        return {
            "name": name,
            "number": numbers.get((dimension, name)),
            "elements": None if source.drawn else len(sizes),
            _MEASURES[dimension]: float(sizes.sum()),
        }

    coordinates = zip("xyz"[:top], source.nodes.T.tolist(), strict=True)
    return {
        "nodes": None if source.drawn else len(source.nodes),
        "elements": None if source.drawn else len(measures),
        whole: total,
        "extent": {axis: [min(values), max(values)] for axis, values in coordinates},
        "quality": None if source.drawn else _quality(source, measures),
        f"{whole}s": [group(top, name, measures[members]) for name, members in source.areas.items()],
        f"{side}s": [group(top - 1, name, _measures(source.nodes[it])) for name, it in source.lines.items()],
        "warnings": list(source.warnings),
    }


def as_lines(contents: dict[str, Any]) -> Iterator[str]:
    """The facts as text, once their "file" and "picture" have been added."""
    quality, top = contents["quality"], len(contents["extent"])
    (whole, side), shape = group_kinds(top), "triangles" if top == 2 else "tetrahedra"
    what = f"{contents['elements']:,} {shape} on {contents['nodes']:,} nodes" if quality else "a drawing"
    ranges = (f"{axis} {low:.8g} to {high:.8g}" for axis, (low, high) in contents["extent"].items())
    yield f"{contents['file']}: {what}"
    yield f"{whole.title():9}{contents[whole]:.6g}"
    yield f"Extent   {', '.join(ranges)}" + " (y is up)" * (top == 3)
    if quality:
        yield (
            "Quality  angles {smallest_angle:.1f} to {largest_angle:.1f} degrees, "
            "edges {shortest_edge:.4g} to {longest_edge:.4g}".format(**quality)
        )
    yield from _group_table(contents[f"{whole}s"], whole, _MEASURES[top])
    yield from _group_table(contents[f"{side}s"], side, _MEASURES[top - 1])
    notes = [f"Warning: {warning}" for warning in contents["warnings"]]
    if contents["picture"]:
        notes.append(f"Picture: {contents['picture']}")
    if notes:
        yield from ("", *notes)


def _measures(corners: Array) -> Array:
    """The length, area or volume of each simplex."""
    edges = corners[:, 1:] - corners[:, :1]
    if edges.shape[1] == 1:
        return norm(edges[:, 0])
    if edges.shape[1] == 3:
        return volumes_of(corners)
    return cross(edges[:, 0], edges[:, 1]) / 2 if edges.shape[2] == 2 else norm(area_vectors(corners))


def _quality(source: Source, measures: Array) -> dict[str, float]:
    """The range of the edges' lengths, and of the angles between each element's sides."""
    corners = source.nodes[source.elements]
    first, second = np.triu_indices(corners.shape[1], 1)
    if source.dimension == 2:
        sides = np.roll(corners, -1, axis=1) - corners
        sines: Array = 2 * measures[:, None]
    else:
        sides = area_vectors(source.nodes[sides_of(source.elements)]).reshape(corners.shape)
        sines = norm(np.cross(sides[:, first], sides[:, second]))
    angles = np.degrees(np.arctan2(sines, -(sides[:, first] * sides[:, second]).sum(axis=2)))
    lengths = norm(corners[:, first] - corners[:, second])
    return {
        "smallest_angle": float(angles.min()),
        "largest_angle": float(angles.max()),
        "shortest_edge": float(lengths.min()),
        "longest_edge": float(lengths.max()),
    }


def _group_table(groups: list[dict[str, Any]], kind: str, size: str) -> Iterator[str]:
    yield ""
    yield f"{'number':>8}{'elements':>10}{size:>13}  {kind} group" if groups else f"No {kind} groups."
    for group in groups:
        number, elements = group["number"] or "-", group["elements"] or "-"
        yield f"{number:>8}{elements:>10}{group[size]:>13.6g}  {group['name']}"
