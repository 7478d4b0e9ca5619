"""This module reads VTU through VTK, which knows all of its encodings. meshio knows only some."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from fela.base.arrays import Array
from fela.base.errors import InputError
from fela.problem.readers.cells import Cells, split_by
from fela.problem.readers.xml_meshes.grid import UNKNOWN_CELLS, CellBlock, as_cells, from_meshio
from fela.problem.readers.xml_meshes.pieces import NOT_A_GRID, checked_pieces
from fela.problem.text.decoding import decode_names, without_mark

# VTK's flags for cells that it doesn't draw (another piece's, refined or hidden), and for hidden points.
_GHOST_CELL, _HIDDEN_POINT = 1 | 8 | 32, 2


def read_vtu(path: Path) -> Cells:
    # A file that says it is in UTF-16 no longer is.
    content = re.sub(rb"(?i)\A<\?xml[^>]*utf-(16|32)[^>]*>", b"", without_mark(path.read_bytes()).lstrip())
    pieces = checked_pieces(content)
    if len(pieces) == 1 and pieces[0].find("Points/*[@NumberOfComponents='2']") is not None:
        return _with_plane_points(path, int(pieces[0].attrib["NumberOfCells"]))
    grid = _grid(content)
    if not grid.GetNumberOfCells():
        return Cells()
    points, warnings = _numbers(grid.GetPoints().GetData()), []
    nodes = _numbers(grid.GetCells().GetConnectivityArray()).astype(np.int64)
    offsets = _numbers(grid.GetCells().GetOffsetsArray()).astype(np.int64)
    if len(strays := nodes[(nodes < 0) | (nodes >= len(points))]):
        raise InputError(f"node {strays[0]} is used but never defined")
    data, counts = _arrays(grid.GetCellData()), np.diff(offsets)
    data.pop("HigherOrderDegrees", None)

    hidden = np.zeros(len(counts), dtype=bool) | (data.get("vtkGhostType", 0) & _GHOST_CELL > 0)
    if (flags := grid.GetPointGhostArray()) is not None:
        hidden[np.arange(len(counts)).repeat(counts)[_numbers(flags)[nodes] & _HIDDEN_POINT > 0]] = True
    if hidden.any():
        warnings.append(f"The mesh is read without its ghost and hidden cells, {hidden.sum():,} in all.")
    if len(pieces) > 1:
        points, merged = np.unique(points, axis=0, return_inverse=True)
        nodes = merged.ravel()[nodes]
        warnings.append(f"The mesh is in {len(pieces)} pieces, so nodes at the same place are merged.")

    kinds = np.fromiter(map(grid.GetCellType, range(len(counts))), dtype=np.int64)
    blocks = [
        CellBlock(kind, nodes[offsets[rows, None] + np.arange(count)], rows)
        for kind, alike in split_by(kinds[~hidden], np.flatnonzero(~hidden)).items()
        for count, rows in split_by(counts[alike], alike).items()
    ]
    cells = as_cells(points, blocks, data, _arrays(grid.GetFieldData()))
    cells.warnings += warnings
    return cells


def _with_plane_points(path: Path, count: int) -> Cells:
    """Read a grid with two coordinates, which VTK refuses. meshio takes it, but skips unknown cells."""
    import meshio

    mesh = meshio.vtu.read(path)
    if (skipped := count - sum(map(len, mesh.cells))) > 0:
        raise InputError(UNKNOWN_CELLS.format(f"{skipped:,} of them"))
    return from_meshio(mesh)


def _grid(content: bytes) -> Any:
    """Read a grid with VTK.

    This takes over VTK's messages for the whole process, so only a child may run it.
    """
    from vtkmodules.vtkCommonCore import vtkLogger, vtkOutputWindow, vtkStringOutputWindow
    from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

    # VTK reports faults only by printing them.
    printed = vtkStringOutputWindow()
    vtkOutputWindow.SetInstance(printed)
    vtkLogger.SetStderrVerbosity(vtkLogger.VERBOSITY_OFF)
    reader: Any = vtkXMLUnstructuredGridReader()
    reader.ReadFromInputStringOn()
    reader.SetInputString(content)
    reader.Update()
    if fault := re.search(r"ERROR.*\n(?:\w+ \(\w+\): )?(.*)", decode_names(_bytes(printed.GetOutput()))):
        raise InputError(f"{NOT_A_GRID}. {fault[1][:200]}")
    return reader.GetOutput()


def _numbers(array: Any) -> Array:
    from vtkmodules.util import numpy_support

    untyped: Any = numpy_support
    return np.array(untyped.vtk_to_numpy(array))


def _bytes(text: str | bytes) -> bytes:
    """Return VTK's text as bytes, which it already is when it isn't UTF-8."""
    return text if isinstance(text, bytes) else text.encode()


def _arrays(data: Any) -> dict[str, Array]:
    arrays = {}
    for array in map(data.GetAbstractArray, range(data.GetNumberOfArrays())):
        name = decode_names(_bytes(array.GetName() or ""))
        values = map(array.GetValue, range(array.GetNumberOfValues()))
        if array.IsA("vtkStringArray") and array.GetNumberOfComponents() == 1:
            words, keys = np.unique([_bytes(value) for value in values], return_inverse=True)
            arrays[name] = np.array([decode_names(word) for word in words], dtype=str)[keys]
        elif array.IsA("vtkBitArray") and array.GetNumberOfComponents() == 1:
            arrays[name] = np.fromiter(values, dtype=int)
        elif array.IsNumeric() and not array.IsA("vtkBitArray"):
            arrays[name] = _numbers(array)
    return arrays
