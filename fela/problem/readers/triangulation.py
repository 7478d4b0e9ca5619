"""This module reduces a file's cells, of any shape and order, to a source of plane triangles."""

import numpy as np

from fela.base.arrays import Array, cross, largest, norm
from fela.base.errors import InputError
from fela.problem.readers.cells import Cells, LabelIndex, Shape, refuse_above_limit
from fela.problem.readers.edges import lines_through
from fela.problem.readers.source import Source

# A spread along an axis of under this share of the extent is only single precision's rounding.
FLAT = 1e-7
# Single precision rounds by over this share of a mesh's extent only where the mesh is far from the origin.
_COARSE = 1e-4
# Past any real coordinate, and far enough from overflow for the products of several.
_LARGEST = 1e30
_NO_FACES = (
    "there are no triangles or quadrilaterals; if Gmsh made the mesh, mesh it in 2D "
    "and put the surfaces in a Physical Surface"
)
CURVED = "The mesh has curved element sides, which are taken as straight between their corners."
_TWO_MEANINGS = (
    "The name '{name}' has two meanings. As a line it is taken as the elements or sides; "
    "for the node set, ask for 'nset:{name}'."
)


def as_source(cells: Cells) -> Source:
    """Reduce cells to distinct anticlockwise triangles on their corner nodes, in the plane of the mesh."""
    if not cells.counts[2]:
        raise InputError(_NO_FACES)
    place = LabelIndex(np.arange(len(cells.points)) if cells.labels is None else cells.labels, "node")
    blocks = [(shape, place(nodes)) for shape, nodes in cells.blocks if shape.dimension]
    # A triangle is a quadrilateral with a corner repeated.
    faces = np.vstack(
        [nodes[:, [0, 1, 2, shape.corners - 1]] for shape, nodes in blocks if shape.corners > 2]
    )
    pairs = np.vstack([faces[:0, :2], *(nodes[:, :2] for shape, nodes in blocks if shape.corners == 2)])
    grouped = [part for (dimension, _), parts in cells.groups.items() if dimension == 1 for part in parts]
    used = np.zeros(len(cells.points), dtype=bool)
    used[faces] = used[pairs[np.concatenate([faces[:0, 0], *grouped])]] = True
    renumbered = np.cumsum(used) - 1
    nodes, notes = plane_coordinates(cells.points[used])
    notes += rounding_warnings(cells.points[used], np.ptp(nodes, axis=0).max())
    notes += [CURVED] * any(_curved(shape, cells.points[block]) for shape, block in blocks if shape.order > 1)

    kept, face_of = distinct(faces)
    triangles, halves = _cut_into_triangles(nodes, renumbered[faces[kept]])
    refuse_above_limit(len(triangles), "triangles")
    areas, lines = {}, {}
    for (dimension, name), parts in cells.groups.items():
        members = np.concatenate(parts)
        if dimension == 2:
            areas[name] = np.unique(halves[face_of[members]])
        else:
            lines[name] = renumbered[pairs[members][distinct(pairs[members])[0]]]
    sets = {name: place(labels) for name, labels in cells.node_sets.items()}
    sets = {name: renumbered[set_[used[set_]]] for name, set_ in sets.items()}
    for name, line in lines_through(sets, halves, triangles).items():
        if name not in lines:
            lines[name] = line
            notes += [] if name in areas else _missed_node(name, nodes[np.setdiff1d(sets[name], line)])
        elif len(np.setxor1d(sets[name], lines[name])):
            lines[f"nset:{name}"] = line
            notes.append(_TWO_MEANINGS.format(name=name))
    numbers = {key: name for key, name in cells.numbers.items() if (key[0], name) in cells.groups}
    warnings = tuple(dict.fromkeys(cells.warnings + notes))
    return Source(nodes, triangles, areas, lines, numbers, cells.drawn, warnings)


def rounding_warnings(points: Array, extent: float) -> list[str]:
    """Return a warning if the file stores these coordinates coarsely."""
    step = np.spacing(np.abs(points).max())
    note = f"The file stores its coordinates only to the nearest {step:.2g}, so far from the origin."
    return [note] if step > _COARSE * extent else []


def _missed_node(name: str, missed: Array) -> list[str]:
    """Return a warning of the first of a set's nodes that its line misses, if there is one."""
    return [
        f"The line that node set '{name}' marks misses its node at ({x:.9g}, {y:.9g})." for x, y in missed[:1]
    ]


def checked_coordinates(points: Array) -> Array:
    if not largest(points) <= _LARGEST:
        raise InputError("a node's coordinate is too large, or isn't a number")
    return np.asarray(points, dtype=float)


def plane_coordinates(points: Array) -> tuple[Array, list[str]]:
    """Return the two coordinates that vary, and a warning if they aren't x and y. Refuse a 3D mesh."""
    points = checked_coordinates(points)
    if points.shape[1] == 2:
        return points, []
    spans = np.ptp(points, axis=0)
    for normal, (across, up) in ((2, "xy"), (1, "xz"), (0, "yz")):
        if spans[normal] <= FLAT * spans.max():
            note = f"The mesh lies in the {across}{up} plane: its {across} is taken as x, and its {up} as y."
            return np.delete(points, normal, axis=1), [] if normal == 2 else [note]
    extent = ", ".join(
        f"{axis} from {values.min():.9g} to {values.max():.9g}"
        for axis, values in zip("xyz", points.T, strict=True)
    )
    raise InputError(
        f"this is a 3D mesh, with {extent}, but has no solid elements; fela needs those (in Gmsh, mesh it "
        "in 3D, with a Physical Volume), or a section in the xy, xz or yz plane"
    )


def _curved(shape: Shape, points: Array) -> bool:
    """Tell whether any of these cells has a mid-side node off the line between its corners."""
    if shape.dimension < 2:
        return False
    starts = points[:, : shape.corners]
    sides = np.roll(starts, -1, axis=1) - starts
    along = points[:, shape.corners : shape.corners * shape.order]
    offsets = along - starts.repeat(shape.order - 1, axis=1)
    sides = sides.repeat(shape.order - 1, axis=1)
    # |a|²|b|² − (a·b)² = |a × b|², in two dimensions or three.
    skew = (norm(sides) * norm(offsets)) ** 2 - (sides * offsets).sum(axis=-1) ** 2
    # A node within 1e-4 of its side's length from the line was only rounded.
    return bool((skew > 1e-8 * norm(sides) ** 4).any())


def distinct(cells: Array) -> tuple[Array, Array]:
    """Return the place of each distinct cell's first copy, and which of those each cell is."""
    keys = np.sort(cells, axis=1)
    keys[:, 1:][keys[:, 1:] == keys[:, :-1]] = -1
    keys.sort(axis=1)
    order = np.lexsort(keys.T)
    fresh = np.r_[True, np.diff(keys[order], axis=0).any(axis=1)]
    first = np.empty(len(cells), dtype=np.int64)
    first[order] = order[fresh][np.cumsum(fresh) - 1]
    kept = first == np.arange(len(cells))
    return np.flatnonzero(kept), (np.cumsum(kept) - 1)[first]


def _twice_area(nodes: Array, triangles: Array) -> Array:
    first, second, third = (nodes[triangles[..., corner]] for corner in range(3))
    return cross(second - first, third - first)


def _cut_into_triangles(nodes: Array, faces: Array) -> tuple[Array, Array]:
    """Return anticlockwise triangles, and the two in each face. A triangular face lists its own twice."""
    repeats = faces == np.roll(faces, -1, axis=1)
    whole = repeats.any(axis=1)
    halves = np.column_stack([np.cumsum(2 - whole) - 2 + whole, np.cumsum(2 - whole) - 1])
    triangles = np.empty((halves[-1, 1] + 1, 3), dtype=np.int64)
    others = np.arange(4) != repeats[whole].argmax(axis=1)[:, None]
    triangles[halves[whole, 0]] = faces[whole][others].reshape(-1, 3)
    # The larger product of areas picks the more even cut, and the inner one if the face isn't convex.
    cuts = faces[~whole][:, [[[0, 1, 2], [0, 2, 3]], [[0, 1, 3], [1, 2, 3]]]]
    evenness = _twice_area(nodes, cuts).prod(axis=-1)
    # The margin keeps rounding from choosing between the equal cuts of a rectangle.
    other = evenness[:, 1] > evenness[:, 0] + 1e-9 * np.abs(evenness[:, 0])
    triangles[halves[~whole]] = cuts[np.arange(len(cuts)), other.astype(int)]
    clockwise = _twice_area(nodes, triangles) < 0
    triangles[clockwise] = triangles[clockwise][:, [0, 2, 1]]
    return triangles, halves
