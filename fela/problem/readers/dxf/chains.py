"""A chain is a run of open curves that meet end to end. A closed one is a loop."""

from collections import defaultdict
from itertools import compress
from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array
from fela.problem.readers.dxf.areas import place
from fela.problem.readers.dxf.copies import originals
from fela.problem.readers.dxf.curves import Curve

# Ends this close, as a share of the shorter curve's length, differ by the rounding of typed coordinates.
_JOINED = 1e-4
# A gap under this share of a chain's length is more likely a slip than an opening.
_NEARLY = 0.02
# Lines that overlap shut in slivers, whose area is under this share of their perimeter squared.
_THIN = 1e-6
# A line within this share of its length of an outline follows it, perhaps with other chords.
_ALONG = 2e-3
# Supports and loads may overshoot the outline that they follow by this share of their length.
_OVERSHOOT = 0.1
# Three sides of a box turn through 180 degrees, and the chords of a semicircle through a little less.
_TURNED_BACK = np.radians(170)
# Finding where lines cross takes time as the square of their number; this many take about a second.
_MOST_LOOSE = 500
# More ends than this hardly ever meet at one place.
_NEIGHBOURS = 8


def loops_of(curves: list[Curve], warnings: list[str]) -> tuple[list[Curve], list[Curve]]:
    """Return the closed curves, with each copy made exact, and the closed chains.

    Warn of other enclosures.
    """
    layers = defaultdict(list)
    for curve in curves:
        if not curve.closed:
            layers[curve.layer].append(curve.points)
    loops, loose = [curve for curve in curves if curve.closed], {}
    drawn = len(loops)
    for layer, lines in layers.items():
        chains = _chains(lines)
        closed = shapely.is_ring(chains)
        loops += [Curve(layer, points) for points in map(shapely.get_coordinates, chains[closed])]
        loose[layer] = chains[~closed]
    first = originals(loops, warnings)
    loops = [Curve(loop.layer, loops[index].points) for loop, index in zip(loops, first, strict=True)]
    # A chain that retraces a closed curve is only a line.
    loops = loops[:drawn] + list(compress(loops[drawn:], first[drawn:] >= drawn))
    _name_enclosures(loose, loops, warnings)
    return loops[:drawn], loops[drawn:]


def _name_enclosures(loose: dict[str, Array], loops: list[Curve], warnings: list[str]) -> None:
    """Warn of lines that shut in an area, or nearly do, and yet make no loop."""
    tree = shapely.STRtree([shapely.Polygon(loop.points) for loop in loops])
    with_areas, rest = {loop.layer for loop in loops}, {}
    for layer, lines in loose.items():
        if len(lines) > _MOST_LOOSE:
            warnings.append(f"Layer '{layer}' has too many loose lines to tell if they enclose an area.")
        elif faces := _undrawn(layer, _enclosed(lines), loops, warnings):
            warnings.append(_unread([layer], faces[0], "they branch, cross or leave a gap"))
        elif len(lines):
            rest[layer] = lines
    across = _across_layers(rest, loops, tree, warnings) if len(rest) > 1 else []
    for layer, lines in rest.items():
        if layer not in across and (faces := _lacking_a_side(lines, tree, layer in with_areas)):
            warnings.append(_unread([layer], faces[0], "its ends don't meet"))


def _across_layers(loose: dict[str, Array], loops: list[Curve], tree: Any, warnings: list[str]) -> list[str]:
    """Warn of an area that lines on several layers shut in, and return those layers.

    Supports and loads often run right round the ground, so only areas inside a loop count.
    """
    lines = np.concatenate(list(loose.values()))
    if len(lines) > _MOST_LOOSE:
        warnings.append(
            "The drawing has too many loose lines to tell if those of several layers enclose an area."
        )
        return []
    for face in _enclosed(lines):
        if shapely.contains_properly(tree.geometries[tree.query(face)], face).any():
            layers = [layer for layer, own in loose.items() if shapely.intersects(own, face).any()]
            if _undrawn(layers[0], [face], loops, warnings):
                warnings.append(_unread(layers, face, "they aren't one chain on one layer"))
                return layers
    return []


def _lacking_a_side(lines: Array, tree: Any, with_areas: bool) -> list[Any]:
    """Return what open chains would enclose with one more side, unless they only follow outlines."""
    faces = []
    for line in lines[shapely.get_num_points(lines) > 2]:
        points = shapely.get_coordinates(line)
        sides = np.diff(points @ [1, 1j])
        # On a layer of lines alone, a mere bend is a wall's or a water table's.
        if not with_areas and abs(np.angle(sides[1:] * sides[:-1].conj()).sum()) < _TURNED_BACK:
            continue
        face, reach = line.convex_hull, _ALONG * line.length
        if face.area > _THIN * face.length**2:
            outlines = shapely.boundary(tree.geometries[tree.query(line, "dwithin", reach)])
            away = line - shapely.union_all(shapely.buffer(outlines, reach))
            if away.length > _OVERSHOOT * line.length:
                faces.append(face)
    return faces


def _undrawn(layer: str, faces: list[Any], loops: list[Curve], warnings: list[str]) -> list[Any]:
    """Return the faces that retrace no loop."""
    outlines = [Curve(layer, shapely.get_coordinates(face.exterior)) for face in faces]
    return list(compress(faces, originals(loops + outlines, warnings, len(loops)) >= len(loops)))


def _unread(layers: list[str], face: Any, reason: str) -> str:
    return (
        f"The chain of lines on {' and '.join(map(repr, layers))} round {place(face)} makes no area and "
        f"no hole, since {reason}."
    )


def _near(ends: Array, reach: Array) -> Array:
    """Return the pairs of ends that are each within the other's reach, every end with itself among them."""
    from scipy.spatial import KDTree

    distances, others = KDTree(ends).query(ends, min(_NEIGHBOURS, len(ends)))
    first, rank = np.nonzero(distances <= np.minimum(reach[:, None], reach[others]))
    return np.column_stack([first, others[first, rank]])


def _ends(lines: Array) -> Array:
    return shapely.get_coordinates(shapely.get_point(lines[:, None], [0, -1]))


def _chains(curves: list[Array]) -> Array:
    """Join curves wherever just two ends meet. One that is drawn twice counts once."""
    lines = np.array([shapely.LineString(points) for points in curves])
    ends = _ends(lines)
    pairs = _near(ends, _JOINED * shapely.length(lines).repeat(2))
    leader = np.arange(len(ends))
    np.minimum.at(leader, *pairs.T)
    joined = [
        shapely.LineString(np.vstack([start, points[1:-1], end]))
        for points, (start, end) in zip(curves, ends[leader].reshape(-1, 2, 2), strict=True)
    ]
    distinct = {line.wkb: line for line in shapely.normalize(joined)}
    return shapely.get_parts(shapely.line_merge(shapely.multilinestrings([*distinct.values()])))


def _enclosed(lines: Array) -> list[Any]:
    """Return the areas that lines shut in, once small gaps are bridged."""
    if not len(lines):
        return []
    ends = _ends(lines)
    pairs = _near(ends, _NEARLY * shapely.length(lines).repeat(2))
    bridges = shapely.linestrings(ends[pairs[pairs[:, 0] != pairs[:, 1]]])
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all([*lines, *bridges])]))
    # Lines that overlap, and the bridges where several ends meet, shut in mere specks and slivers.
    face, bridge = shapely.STRtree(bridges).query(faces, "intersects")
    longest = np.zeros(len(faces))
    np.maximum.at(longest, face, shapely.length(bridges[bridge]))
    around = shapely.length(faces)
    return list(faces[(shapely.area(faces) > _THIN * around**2) & (around > 4 * longest)])
