"""VTU as VTK writes it."""

import numpy as np
import pytest
from mesh_samples import POINTS, areas, read_here, sizes, write
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonCore import vtkPoints, vtkStringArray
from vtkmodules.vtkCommonDataModel import vtkUnstructuredGrid
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridWriter

from fela.base.errors import InputError
from fela.problem.readers.xml_meshes import read_vtu

# Each cell's VTK type and nodes.
CELLS = [(4, 0, 1, 2), (9, 0, 1, 4, 3), (5, 1, 2, 5), (5, 1, 5, 4)]
ZONES = [7, 1, 2, 2]
SIZES = {"7": 2, "1": 1, "2": 1}


def array(name, values):
    if isinstance(values[0], str):
        made = vtkStringArray()
        for value in values:
            made.InsertNextValue(value)
    else:
        made = numpy_to_vtk(np.asarray(values), deep=True)
    made.SetName(name)
    return made


def vtu(folder, cells=CELLS, points=POINTS, settings=("DataModeToAscii",), precision=float, **arrays):
    grid, writer = vtkUnstructuredGrid(), vtkXMLUnstructuredGridWriter()
    grid.SetPoints(vtkPoints())
    grid.GetPoints().SetData(array("Points", np.array(points, dtype=precision)))
    for kind, *nodes in cells:
        grid.InsertNextCell(kind, len(nodes), nodes)
    for name, values in arrays.items():
        grid.GetCellData().AddArray(array(name, values))
    grid.GetFieldData().AddArray(array("title", ["A block"]))
    for setting in settings:
        getattr(writer, setting if setting.endswith("Off") else f"Set{setting}")()
    writer.SetInputData(grid)
    writer.SetFileName(str(folder / "a.vtu"))
    writer.Write()
    return folder / "a.vtu"


def read(path):
    return read_here(read_vtu, path)


@pytest.mark.parametrize("compressor", ["None", "ZLib", "LZ4", "LZMA"])
@pytest.mark.parametrize("mode", [["DataModeToBinary"], [], ["EncodeAppendedDataOff"]])
@pytest.mark.parametrize("words", [[], ["HeaderTypeToUInt64"], ["ByteOrderToBigEndian"]])
def test_encodings(tmp_path, compressor, mode, words):
    settings = [f"CompressorTypeTo{compressor}", *mode, *words]
    path = vtu(tmp_path, settings=settings, zone=ZONES, soil=["", "béton", "sand", "sand"])
    source = read(path)
    assert (sizes(source), source.warnings) == (SIZES | {"béton": 1, "sand": 1}, ())
    with pytest.raises(InputError, match="more than it declares"):
        read(write(tmp_path, "b.vtu", path.read_bytes().replace(b'Cells="4"', b'Cells="3"')))


def test_several_arrays_of_names(tmp_path):
    source = read(vtu(tmp_path, soil=["", "a", "b", "b"], state=["", "a", "a", "b"]))
    assert sizes(source) == {"soil:a": 1, "soil:b": 1, "state:a": 1.5, "state:b": 0.5}


@pytest.mark.parametrize(
    "cells",
    [
        [(8, 0, 1, 3, 4), (8, 1, 2, 4, 5)],
        [(6, 0, 3, 1, 4, 4, 4), (6, 1, 4, 2, 5)],
        [(7, 0, 1, 4, 3), (7, 1, 2, 5, 4)],
        [(70, 0, 1, 4, 3), (77, 1, 2, 5, 4)],
    ],
    ids=["pixels", "strips", "polygons", "Lagrange and Bezier"],
)
def test_kinds_of_cell(tmp_path, cells):
    assert sizes(read(vtu(tmp_path, [(2, 0, 1), *cells], zone=[3, 1, 2]))) == {"1": 1, "2": 1}


def test_a_polygon_keeps_the_nodes_along_its_sides(tmp_path):
    cells = [(7, 0, 1, 2, 5, 6, 4, 3), (5, 0, 7, 1), (5, 1, 7, 2)]
    source = read(vtu(tmp_path, cells, [*POINTS, (1.5, 0.5, 0), (1, -1, 0)], zone=[1, 2, 2]))
    assert sizes(source) == {"1": 1.75, "2": 1}


@pytest.mark.parametrize("bulge", [0, 0.1])
def test_a_cubic_triangle(tmp_path, bulge):
    points = [(0, 0), (3, 0), (0, 3), (1, 0), (2, bulge), (2, 1), (1, 2), (0, 2), (0, 1), (1, 1)]
    source = read(vtu(tmp_path, [(69, *range(10))], [(*point, 0) for point in points]))
    assert areas(source).tolist() == [4.5] and len(source.warnings) == bool(bulge)


def test_ghost_cells(tmp_path):
    source = read(vtu(tmp_path, zone=ZONES, vtkGhostType=np.array([0, 0, 1, 32], dtype=np.uint8)))
    assert sizes(source) == {"7": 2, "1": 1} and "ghost" in source.warnings[0]


@pytest.mark.parametrize("name", ["zone", "other"])
def test_pieces(tmp_path, name):
    first = vtu(tmp_path, CELLS[:2], zone=ZONES[:2]).read_text()
    second = vtu(tmp_path, CELLS[2:], **{name: ZONES[2:]}).read_text()
    path = write(tmp_path, "b.vtu", first[: first.index("</Unstr")] + second[second.index("<Piece") :])
    if name == "zone":
        assert sizes(read(path)) == SIZES
    else:
        with pytest.raises(InputError, match="different cell arrays"):
            read(path)


def test_single_precision_far_from_the_origin(tmp_path):
    assert not read(vtu(tmp_path, precision=np.float32)).warnings
    far = np.add(POINTS, (5e6, 0, 0))
    assert "nearest 0.5" in read(vtu(tmp_path, points=far, precision=np.float32)).warnings[0]


def test_points_with_two_coordinates(tmp_path):
    text = vtu(tmp_path, [(3, 0, 1), (3, 1, 2), *CELLS[1:]], zone=[7, *ZONES]).read_text()
    plane = '<Points><DataArray type="Float64" NumberOfComponents="2">0 0 1 0 2 0 0 1 1 1 2 1</DataArray>'
    text = text[: text.index("<FieldData")] + text[text.index("<Piece") :]
    text = text[: text.index("<Points>")] + plane + text[text.index("</Points>") :]
    assert sizes(read(write(tmp_path, "b.vtu", text))) == SIZES
