"""The area of each layer of a drawing follows from the way that its loops nest."""

from collections import defaultdict
from itertools import chain
from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array
from fela.base.errors import InputError
from fela.problem.readers.dxf.curves import Curve

# Neighbours that share a curved side overlap by up to this share of the smaller, where their chords differ.
_SLIVER = 2e-3
# What is left of a loop that other layers fill is rounding, and under this share of it.
_FILLED = 1e-9


def areas(curves: list[Curve], warnings: list[str]) -> dict[str, Any]:
    """Return each layer's area.

    A loop cuts a hole in the loop around it, and fills it if their layers differ.
    """
    layers, loops = _distinct(curves)
    tree, sizes = shapely.STRtree(loops), shapely.area(loops)
    holes = _holes(layers, tree)
    parts, filled = defaultdict(list), []
    for layer, loop, size in zip(layers[~holes], loops[~holes], sizes[~holes], strict=True):
        inside = tree.query(loop, "contains")
        inside = inside[sizes[inside] < size]
        cut = inside[(layers[inside] != layer) | shapely.contains_properly(loop, loops[inside])]
        rest = loop.difference(shapely.union_all(loops[cut])) if len(cut) else loop
        if rest.area > _FILLED * size:
            parts[str(layer)].append(rest)
        else:
            filled.append((str(layer), loop))
    if filled:
        # An outline that other layers fill is a name for all of them, but not for their holes.
        voids = shapely.union_all(loops[holes]) - shapely.union_all([*chain(*parts.values())])
        for layer, loop in filled:
            parts[layer].append(loop if voids.is_empty else loop - voids)
    warnings += _overlap_warnings(layers, tree, holes)
    return {layer: shapely.union_all(polygons) for layer, polygons in parts.items()}


def place(area: Any) -> str:
    """Return a point inside an area, as text for a message."""
    return "({:.9g}, {:.9g})".format(*area.representative_point().coords[0])


def _distinct(curves: list[Curve]) -> tuple[Array, Array]:
    """Return the layer and the polygon of each loop. One that is drawn twice on a layer counts once."""
    distinct = {}
    for curve in curves:
        polygon = shapely.Polygon(curve.points)
        if not polygon.is_valid:
            reason = shapely.is_valid_reason(polygon)
            raise InputError(f"a closed curve on layer '{curve.layer}' crosses or touches itself: {reason}")
        distinct[curve.layer, shapely.normalize(polygon).wkb] = polygon
    return np.array([layer for layer, _ in distinct]), np.array(list(distinct.values()))


def _holes(layers: Array, tree: Any) -> Array:
    """Tell which loops lie clear inside an area of their own layer, with no other layer's loop between."""
    loops, sizes = tree.geometries, shapely.area(tree.geometries)
    holes = np.zeros(len(loops), dtype=bool)
    for index in np.argsort(-sizes):
        around = tree.query(loops[index], "within")
        around = around[sizes[around] > sizes[index]]
        own, others = around[layers[around] == layers[index]], around[layers[around] != layers[index]]
        own = own[shapely.contains_properly(loops[own], loops[index])]
        if len(own):
            nearest = own[sizes[own].argmin()]
            holes[index] = not holes[nearest] and (sizes[others] >= sizes[nearest]).all()
    return holes


def _overlap_warnings(layers: Array, tree: Any, holes: Array) -> list[str]:
    """Warn of each pair of layers on which one loop overlaps another, yet isn't cut out of it."""
    loops, sizes, found = tree.geometries, shapely.area(tree.geometries), {}
    for small, loop in enumerate(loops):
        others = tree.query(loop, "intersects")
        for large in others[(sizes[others] >= sizes[small]) & (others != small)]:
            pair = str(layers[small]), str(layers[large])
            nested = shapely.contains_properly if pair[0] == pair[1] else shapely.contains
            # Holes that cross are one hole, but a loop within a hole may be meant as an island.
            merged = holes[small] and holes[large] and not loops[large].contains(loop)
            if pair in found or merged or nested(loops[large], loop):
                continue
            shared = loop & loops[large]
            if shared.area > _SLIVER * sizes[small]:
                found[pair] = (
                    f"The loop on layer '{pair[0]}' at {place(shared)} touches or crosses the outline of "
                    f"one on '{pair[1]}', so it isn't cut out of it."
                )
    return list(found.values())
