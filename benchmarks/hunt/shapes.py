"""What a problem's plain tables describe, worked out with none of fela's code."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
import shapely
from shapely.geometry.polygon import orient

Tables = dict[str, Any]
Points = list[list[float]]
WATER = 10.0


def box(left: float, bottom: float, right: float, top: float) -> Points:
    return [[left, bottom], [right, bottom], [right, top], [left, top]]


def level(y: float) -> Points:
    return [[0.0, y], [1.0, y]]


def is_level(line: Points) -> bool:
    return len({y for _, y in line}) == 1


def area(region: Tables) -> shapely.Polygon:
    """A hole may run on into the next region."""
    holes = shapely.union_all([shapely.Polygon(hole) for hole in region.get("holes", ())])
    return shapely.Polygon(region["polygon"]) - holes


def regions_of(material: str, ground: shapely.Geometry) -> list[Tables]:
    return [
        {"material": material, "polygon": _corners(part.exterior), "holes": [*map(_corners, part.interiors)]}
        for part in shapely.get_parts(ground)
        if part.area > 1e-9
    ]


def _corners(ring: shapely.LinearRing) -> Points:
    return shapely.get_coordinates(ring)[:-1].tolist()


def _under(line: Points, bottom: float) -> shapely.Geometry:
    return shapely.make_valid(shapely.Polygon([[line[0][0], bottom], *line, [line[-1][0], bottom]]))


def as_regions(tables: Tables) -> Tables:
    """The tables with no section. Its layers' tops must be levels, or run from one side to the other."""
    if not (section := tables.get("section")):
        return tables
    surface, bottom, over = section["surface"], section["bottom"], tables.get("regions", [])
    rest, regions = _under(surface, bottom) - shapely.union_all([*map(area, over)]), []
    (left, _), (right, _) = ends = surface[0], surface[-1]
    for layer in section["layers"][:0:-1]:
        top = layer["top"]
        part = _under(top if isinstance(top, list) else [[left, top], [right, top]], bottom)
        regions, rest = regions_of(layer["material"], rest & part) + regions, rest - part
    regions = regions_of(section["layers"][0]["material"], rest) + regions + over
    supports = [{"type": "fixed", "path": [[left, bottom], [right, bottom]]}] + [
        {"type": section.get("sides", "fixed"), "path": [[x, bottom], [x, y]]}
        for x, y in ends
        if y > bottom and not (x == 0 and is_ring(tables))
    ]
    return {key: tables[key] for key in tables if key != "section"} | {
        "regions": regions,
        "supports": supports,
    }


def ground_of(tables: Tables) -> shapely.Geometry:
    return shapely.union_all([area(region) for region in as_regions(tables)["regions"]], grid_size=1e-9)


def open_sides(tables: Tables) -> Iterator[tuple[Points, float]]:
    """Each side of the ground that meets the open air, and the height of a table of level steps beside it."""
    table, ground = np.array(tables["water"]["table"]), ground_of(tables)
    steps = table[1:, 0][np.diff(table[:, 0]) == 0].tolist()
    left, bottom, right, _ = ground.bounds
    for (x0, y0), (x1, y1) in pairwise(orient(ground.simplify(1e-8)).exterior.coords):
        if x0 == x1 in (left, right) or y0 == y1 == bottom:
            continue
        shares = sorted({0.0, 1.0, *((x - x0) / (x1 - x0) for x in steps if min(x0, x1) < x < max(x0, x1))})
        for side in pairwise([x0 + share * (x1 - x0), y0 + share * (y1 - y0)] for share in shares):
            outside = (side[0][0] + side[1][0]) / 2 + 1e-6 * (y1 - y0)
            yield list(side), float(np.interp(outside, *table.T))


def is_ring(tables: Tables) -> bool:
    return tables["analysis"].get("plane") == "axisymmetric"


def is_plastic(tables: Tables) -> bool:
    """Whether the analysis has no use for elasticity."""
    return tables["analysis"]["type"] in ("limit", "safety")


def is_drained(material: Tables) -> bool:
    curved = material.get("model") in ("hoek-brown", "envelope", "power-law")
    return curved or bool(material.get("friction_angle"))


def has(entry: Any, *words: str) -> bool:
    """Whether any of these is a key with something under it, or a keyword, at any depth."""
    if isinstance(entry, dict):
        return any((key in words and each != []) or has(each, *words) for key, each in entry.items())
    return any(has(each, *words) for each in entry) if isinstance(entry, list) else entry in words
