"""Reading VTU and XDMF through meshio. Arrays of whole numbers on the cells make the groups."""

import io
import re
from contextlib import redirect_stderr
from pathlib import Path
from typing import Any

import numpy as np

from fela.arrays import Array
from fela.errors import InputError
from fela.mesh.formats.cells import SOLID, Cells, Shape, refuse_above_limit, split_by

_CORNERS = {"vertex": 1, "line": 2, "triangle": 3, "quad": 4}
# An array with more values than this numbers the cells rather than grouping them.
_MOST_GROUPS = 1000


def read_vtu(path: Path) -> Cells:
    import meshio

    pieces = re.findall(rb"<Piece\b[^<>]*", path.read_bytes())
    if len(pieces) > 1:
        # meshio would keep only the last one's cells.
        raise InputError("the mesh is in several pieces; merge them into one")
    for count in re.findall(rb'NumberOfCells="\s*(\d+)', b"".join(pieces)):
        refuse_above_limit(int(count), "elements", each=2)
    with redirect_stderr(io.StringIO()) as printed:
        try:
            mesh = meshio.vtu.read(path)
        except meshio.ReadError as error:
            raise InputError(f"expected an unstructured grid in whole, UTF-8 XML. {error}".strip()) from None
    if "cannot handle" in printed.getvalue():
        raise InputError("some cells are of a kind that can't be read; use triangles or quadrilaterals")
    return _cells(mesh)


def read_xdmf(path: Path) -> Cells:
    import meshio

    try:
        return _cells(meshio.xdmf.read(path))
    except FileNotFoundError:
        raise InputError("the .h5 file that holds its numbers isn't beside it") from None
    except meshio.ReadError as error:
        raise InputError(f"expected XDMF with one unstructured grid. {error}".strip()) from None


def _shape(block: Any) -> Shape:
    if block.dim == 3:
        raise InputError(SOLID)
    nodes, kind = block.data.shape[1], block.type.rstrip("0123456789")
    corners = nodes if kind == "polygon" and nodes in (3, 4) else _CORNERS.get(kind)
    if corners is None or nodes < corners:
        raise InputError(f"'{block.type}' cells can't be read; use triangles or quadrilaterals")
    return Shape(corners, nodes, 2 if nodes >= 2 * corners else 1)


def _is_grouping(values: Array) -> bool:
    whole = values.dtype.kind in "iu"
    return whole and values.size == len(values) and len(np.unique(values)) <= _MOST_GROUPS


def _cells(mesh: Any) -> Cells:
    cells = Cells(points=mesh.points)
    shapes = [_shape(block) for block in mesh.cells]
    places = np.concatenate(
        [cells.add(shape, block.data) for shape, block in zip(shapes, mesh.cells, strict=True)]
    )
    dimensions = np.repeat([shape.dimension for shape in shapes], [len(block) for block in mesh.cells])
    for name, value in mesh.field_data.items():
        if np.size(value) == 2 and np.asarray(value).dtype.kind in "iu":
            number, dimension = np.ravel(value).tolist()
            cells.numbers[dimension, number] = name
    arrays = {name: np.concatenate(parts) for name, parts in mesh.cell_data.items()}
    arrays = {
        name: values.ravel()
        for name, values in arrays.items()
        if _is_grouping(values) and name != "gmsh:geometrical" and not name.startswith("vtk")
    }
    for name, values in arrays.items():
        physical = name == "gmsh:physical"
        for dimension in (1, 2):
            chosen = dimensions == dimension
            for value, members in split_by(values[chosen], places[chosen]).items():
                if len(arrays) > 1 and not physical:
                    cells.assign(dimension, f"{name}:{value}", members)
                elif value > 0:
                    cells.number(dimension, value, members)
                elif not physical:
                    cells.assign(dimension, str(value), members)
    return cells
