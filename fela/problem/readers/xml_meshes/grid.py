"""A grid has VTK's kinds of cell. Arrays of whole numbers or of names on the cells make the groups."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array
from fela.base.errors import InputError
from fela.problem.readers.cells import OTHER_SOLID, SOLIDS, Cells, Shape, split_by
from fela.problem.readers.triangulation import plane_coordinates

# VTK's numbers for the kinds of cell.
_LINE, _POLYLINE, _TRIANGLE, _STRIP, _POLYGON, _PIXEL, _QUAD = range(3, 10)
_POINTS = {0, 1, 2}
_VOXEL, _ANY_TETRAHEDRA = 11, (71, 78)
_OTHER_SOLIDS = {15, 16, 31, 33, 37, 41, 42, *range(71, 75), *range(78, 82)}
_SHAPES = {
    **{_LINE: Shape(2, 2), 21: Shape(2, 3, 2), 35: Shape(2, 4, 3)},
    **{_TRIANGLE: Shape(3, 3), 22: Shape(3, 6, 2), 34: Shape(3, 7, 2)},
    **{_QUAD: Shape(4, 4), 23: Shape(4, 8, 2), 28: Shape(4, 9, 2)},
    **{10: SOLIDS[4], 24: SOLIDS[10], 14: SOLIDS[5], 27: SOLIDS[13], 13: SOLIDS[6], 26: SOLIDS[15]},
    **{32: SOLIDS[18], 12: SOLIDS[8], 25: SOLIDS[20], 29: SOLIDS[27]},
}
# The corners of Lagrange and Bézier cells, and of the quadrilateral with only two quadratic sides.
_ANY_ORDER = {68: 2, 69: 3, 70: 4, 75: 2, 76: 3, 77: 4, 30: 4}
_QUADRATIC_POLYGON = 36
_MESHIO_KINDS = {"vertex": 1, "line": _POLYLINE, "triangle": _TRIANGLE, "polygon": _POLYGON, "quad": _QUAD}
_MESHIO_KINDS |= {"line3": 21, "line4": 35, "triangle6": 22, "triangle7": 34, "quad8": 23, "quad9": 28}
_MESHIO_KINDS |= {"tetra": 10, "tetra10": 24, "pyramid": 14, "pyramid13": 27, "wedge": 13, "wedge15": 26}
_MESHIO_KINDS |= {"wedge18": 32, "hexahedron": 12, "hexahedron20": 25, "hexahedron27": 29}
# The order of a Lagrange or Bézier tetrahedron, by its count of nodes.
_TETRAHEDRON_ORDERS = {4: 1, 10: 2, 15: 2, 20: 3, 35: 4, 56: 5}
# An array with more values than this numbers the cells rather than grouping them.
_MOST_GROUPS = 1000
UNKNOWN_CELLS = "some cells are of a kind that can't be read ({}); use triangles or quadrilaterals"


@dataclass(frozen=True)
class CellBlock:
    """A block has cells of one kind and one number of nodes, and their rows in the arrays of cell data."""

    kind: int
    nodes: Array
    rows: Array


def as_cells(
    points: Array, blocks: list[CellBlock], data: dict[str, Array], fields: dict[str, Array]
) -> Cells:
    """Collect a grid's cells and groups.

    `data` holds the arrays on the cells. In `fields`, meshio keeps the names of Gmsh's groups.
    """
    cells = Cells(points=points)
    for name, value in fields.items():
        if value.size == 2 and value.dtype.kind in "iu":
            number, dimension = value.ravel().tolist()
            cells.numbers[dimension, number] = name
    # For each dimension, the row of data of every cell in turn.
    rows: dict[int, list[Array]] = {}
    for block in blocks:
        for shape, nodes, owners in _simple_cells(block, cells):
            cells.add(shape, nodes)
            rows.setdefault(shape.dimension, []).append(owners)
    numbered, named = _groupings(data, "iu"), _groupings(data, "U")
    for dimension, parts in rows.items():
        owners = np.concatenate(parts)
        for name, values in numbered.items():
            _group_by_number(cells, dimension, name, values[owners], alone=len(numbered) == 1)
        for name, values in named.items():
            _group_by_name(cells, dimension, name, values[owners], alone=len(named) == 1)
    return cells


def from_meshio(mesh: Any) -> Cells:
    blocks, start = [], 0
    for block in mesh.cells:
        if block.type not in _MESHIO_KINDS:
            raise InputError((OTHER_SOLID if block.dim == 3 else UNKNOWN_CELLS).format(block.type))
        blocks.append(CellBlock(_MESHIO_KINDS[block.type], block.data, start + np.arange(len(block))))
        start += len(block)
    data = {name: np.concatenate(parts) for name, parts in mesh.cell_data.items()}
    return as_cells(mesh.points, blocks, data, mesh.field_data)


def _simple_cells(block: CellBlock, cells: Cells) -> Iterator[tuple[Shape, Array, Array]]:
    """Yield a block as lines, triangles, quadrilaterals or solids, with the row of data of each."""
    kind, nodes, count = block.kind, block.nodes, block.nodes.shape[1]
    if kind in _SHAPES and count == _SHAPES[kind].nodes:
        yield _SHAPES[kind], nodes, block.rows
    elif kind == _PIXEL and count == 4:
        yield Shape(4, 4), nodes[:, [0, 1, 3, 2]], block.rows
    elif kind == _VOXEL and count == 8:
        yield SOLIDS[8], nodes[:, [0, 1, 3, 2, 4, 5, 7, 6]], block.rows
    elif kind in _ANY_TETRAHEDRA and count in _TETRAHEDRON_ORDERS:
        yield Shape(4, count, _TETRAHEDRON_ORDERS[count], solid=True), nodes, block.rows
    elif kind in _OTHER_SOLIDS:
        raise InputError(OTHER_SOLID.format(kind))
    elif kind == _POLYGON and count in (3, 4):
        yield Shape(count, count), nodes, block.rows
    elif kind in (_POLYGON, _QUADRATIC_POLYGON) and count > 4:
        # A quadratic polygon lists its corners, and then the middles of its sides.
        rings = nodes if kind == _POLYGON else nodes[:, np.arange(count).reshape(2, -1).T.ravel()]
        for ring, row in zip(rings, block.rows, strict=True):
            triangles = _triangulated(ring, cells.points)
            yield Shape(3, 3), triangles, np.full(len(triangles), row)
    elif kind in (_POLYLINE, _STRIP) and count >= (corners := 2 if kind == _POLYLINE else 3):
        runs = np.lib.stride_tricks.sliding_window_view(nodes, corners, axis=1)
        # A strip turns by repeating a node, which makes no triangle.
        real = np.diff(np.sort(runs, axis=2), axis=2).all(axis=2)
        yield Shape(corners, corners), runs[real], block.rows[np.nonzero(real)[0]]
    elif kind in _ANY_ORDER and count >= _ANY_ORDER[kind]:
        yield _of_any_order(_ANY_ORDER[kind], count, cells.warnings), nodes, block.rows
    elif kind not in _POINTS:
        raise InputError(UNKNOWN_CELLS.format(f"type {kind}, with {count} nodes"))


def _of_any_order(corners: int, count: int, warnings: list[str]) -> Shape:
    """Return the shape of a Lagrange or Bézier cell, whose order follows from its count of nodes."""
    order = {2: count - 1, 3: (math.isqrt(8 * count + 1) - 3) // 2, 4: math.isqrt(count) - 1}[corners]
    if corners == 4 and (order + 1) ** 2 != count:
        warnings.append("Some cells have sides of different orders, which are all taken as straight.")
        order = 1
    return Shape(corners, count, order)


def _triangulated(ring: Array, points: Array) -> Array:
    corners, _ = plane_coordinates(points[ring])
    if not (polygon := shapely.Polygon(corners)).is_valid:
        raise InputError(f"a polygon cell crosses or touches itself: {shapely.is_valid_reason(polygon)}")
    node_at = dict(zip(map(tuple, corners), ring, strict=True))
    triangles = shapely.get_coordinates(shapely.constrained_delaunay_triangles(polygon))
    return np.array([node_at[tuple(corner)] for corner in triangles]).reshape(-1, 4)[:, :3]


def _groupings(data: dict[str, Array], kinds: str) -> dict[str, Array]:
    """Return the cell arrays, of these NumPy kinds, whose values can name groups."""
    return {
        name: values.ravel()
        for name, values in data.items()
        if values.dtype.kind in kinds and values.size == len(values)
        if name != "gmsh:geometrical" and not name.startswith("vtk")
        if len(np.unique(values)) <= _MOST_GROUPS
    }


def _group_by_number(cells: Cells, dimension: int, name: str, values: Array, *, alone: bool) -> None:
    """Make a group of each value of an integer array. Unless it is `alone`, the array's name comes first."""
    physical = name == "gmsh:physical"
    for value, members in split_by(values, np.arange(len(values))).items():
        if not (alone or physical):
            cells.assign(dimension, f"{name}:{value}", members)
        elif value > 0:
            cells.number(dimension, value, members)
        elif not physical:
            cells.assign(dimension, str(value), members)


def _group_by_name(cells: Cells, dimension: int, name: str, values: Array, *, alone: bool) -> None:
    """Make a group of each value of a text array. Unless it is `alone`, the array's name comes first."""
    words, keys = np.unique(values, return_inverse=True)
    for key, members in split_by(keys, np.arange(len(values))).items():
        if word := str(words[key]):
            free = alone and (dimension, word) not in cells.groups
            cells.assign(dimension, word if free else f"{name}:{word}", members)
