"""Every format gives the same tetrahedra and groups, and their faults are found."""

import meshio
import numpy as np
import pytest

from fela.app.inspection import as_lines, contents_of
from fela.base.arrays import norm
from fela.base.errors import InputError
from fela.base.space import area_vectors, volumes_of
from fela.problem.readers import as_msh, read_source
from fela.problem.readers.cells import SOLIDS, Cells
from fela.problem.readers.med import read_med
from fela.problem.readers.reading import checked_source
from fela.problem.readers.xml_meshes import read_vtu, read_xdmf
from fela.results.figures.pictures.mesh_groups import draw_groups
from tests.mesh_samples import read_here, write, written_by_gmsh
from tests.solids import grid

LAYERS = """
Point(1) = {0, 0, 0, 1}; Point(2) = {2, 0, 0, 1}; Point(3) = {2, 0, 3, 1}; Point(4) = {0, 0, 3, 1};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
a[] = Extrude {0, 1, 0} {Surface{1};};
b[] = Extrude {0, 0.5, 0} {Surface{a[0]};};
Physical Volume("clay") = {a[1]}; Physical Volume("sand", 7) = {b[1]};
Physical Surface("base") = {1}; Physical Surface("sides") = {a[{2:5}], b[{2:5}]};
"""
SIZES = {"clay": 6, "sand": 3, "base": 6, "sides": 15}
BRICKS = LAYERS.replace(";};", "; Layers{2}; Recombine;};")
CUBE = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1.0]])


def sizes(source):
    volumes = volumes_of(source.nodes[source.tetrahedra])
    assert volumes.min() > 0
    areas = {name: norm(area_vectors(source.nodes[each])).sum() for name, each in source.lines.items()}
    return areas | {name: volumes[members].sum() for name, members in source.areas.items()}


def source_of(nodes, elements, **node_sets):
    cells = Cells(points=np.array(nodes, dtype=float), node_sets=node_sets)
    cells.add(SOLIDS[len(elements[0])], np.array(elements))
    return checked_source(cells)


@pytest.mark.parametrize(
    ("name", "script", "options"),
    [
        ("a.msh", LAYERS, {"MshFileVersion": 2.2}),
        ("a.msh", LAYERS, {"Binary": 1, "ElementOrder": 3, "partitions": 2}),
        ("a.msh", BRICKS, {"ElementOrder": 2}),
        ("a.msh", BRICKS, {"RecombineAll": 1, "ElementOrder": 2}),
        ("a.msh", LAYERS + "Recombine Surface{1};", {}),
        ("a.inp", LAYERS, {"ElementOrder": 2}),
        ("a.inp", BRICKS, {"RecombineAll": 1, "SaveGroupsOfNodes": 1}),
        ("a.med", LAYERS, {"ElementOrder": 2}),
    ],
    ids=["msh2", "msh4", "wedges", "hexahedra", "pyramids", "C3D10", "C3D8", "med"],
)
def test_what_gmsh_writes(tmp_path, name, script, options):
    path = written_by_gmsh(tmp_path, name, script, dimension=3, **options)
    source = read_here(read_med, path) if name == "a.med" else read_source(path)
    assert {name: sizes(source)[name] for name in SIZES} == pytest.approx(SIZES)
    assert not source.warnings


@pytest.mark.parametrize(("name", "reader"), [("a.vtu", read_vtu), ("a.xdmf", read_xdmf)])
def test_grids_with_inverted_elements(tmp_path, name, reader):
    mesh = grid([0, 1, 3], [0, 1], [0, 1])
    elements = np.vstack([mesh.elements[:5], mesh.elements[5:, [1, 0, 2, 3]]])
    base = mesh.side_nodes[mesh.side_corners[..., 1].max(axis=1) == 0]
    zones = {"zone": [1 + (mesh.centres[:, 0] > 1), np.full(len(base), 5)]}
    meshio.Mesh(mesh.nodes, [("tetra", elements), ("triangle", base)], cell_data=zones).write(tmp_path / name)
    assert sizes(read_here(reader, tmp_path / name)) == pytest.approx({"1": 1, "2": 2, "5": 3})


def test_a_script_with_volumes_is_written_back_exactly(tmp_path):
    source = read_source(write(tmp_path, "a.geo", LAYERS + 'Physical Volume("all") = {a[1], b[1]};'))
    assert sizes(source) == pytest.approx(SIZES | {"all": 9})
    again = read_source(write(tmp_path, "b.msh", as_msh(source)))
    np.testing.assert_equal(vars(again), vars(source))
    assert np.array_equal(again.group(3, 7, "key"), source.areas["sand"])
    with pytest.raises(InputError, match="no surface group 'clay'"):
        again.group(2, "clay", "key")


def test_curved_edges_are_straightened_with_a_warning(tmp_path):
    script = 'SetFactory("OpenCASCADE"); Cylinder(1) = {0, 0, 0, 0, 1, 0, 1}; MeshSize{:} = 2;'
    (warning,) = read_source(written_by_gmsh(tmp_path, "a.msh", script, dimension=3, ElementOrder=2)).warnings
    assert "curved" in warning


@pytest.mark.parametrize(
    ("kind", "corners", "faces"),
    [
        ("C3D4", [1, 2, 4, 5], [1, 1.5, 3.5, 3]),
        ("C3D6", [1, 2, 4, 5, 6, 8], [1, 1, 3, 45**0.5, 6]),
        ("C3D8R", range(1, 9), [2, 2, 3, 6, 3, 6]),
        ("C3D8", [1, 2, 4, 4, 5, 6, 8, 8], [1, 1, 3, 45**0.5, None, 6]),
    ],
)
def test_abaqus_numbers_the_faces(tmp_path, kind, corners, faces):
    lines = ["*NODE", *(f"{at}, {x}, {2 * y}, {3 * z}" for at, (x, y, z) in enumerate(CUBE, 1))]
    lines += [f"*ELEMENT, TYPE={kind}", ", ".join(map(str, [1, *corners]))]
    lines += [f"*SURFACE, NAME=S{at}\n1, S{at}" for at in range(1, len(faces) + 1)]
    found = sizes(read_source(write(tmp_path, "a.inp", "\n".join(lines))))
    assert found == pytest.approx({f"S{at}": area for at, area in enumerate(faces, 1) if area})


def test_a_node_set_marks_no_corner_of_the_faces_beside_it():
    mesh = grid(*[[0, 1, 2]] * 3)
    around = np.flatnonzero((mesh.nodes[:, ::2] != 1).any(axis=1))
    source = source_of(mesh.nodes, mesh.elements, around=around, whole=np.arange(27))
    assert sizes(source) == pytest.approx({"around": 16})


def test_inspection(tmp_path):
    mesh = grid([0, 1], [0, 1], [0, 1])
    source = source_of(mesh.nodes, mesh.elements, base=np.flatnonzero(mesh.nodes[:, 1] == 0))
    contents = contents_of(source)
    assert contents["surfaces"] == [{"name": "base", "number": None, "elements": 2, "area": 1}]
    assert list(as_lines(contents | {"file": "a.msh", "picture": None}))[:4] == [
        "a.msh: 6 tetrahedra on 8 nodes",
        "Volume   1",
        "Extent   x 0 to 1, y 0 to 1, z 0 to 1 (y is up)",
        "Quality  angles 45.0 to 90.0 degrees, edges 1 to 1.732",
    ]
    draw_groups(source, "a.msh", tmp_path / "a.png")
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def beside(nodes):
    """A cube, and another on these nodes, which shares those that coincide."""
    points, places = np.unique(np.vstack([CUBE, nodes]), axis=0, return_inverse=True)
    return points, places.reshape(2, 8)


def halves_that_differ():
    mesh = grid([0, 1], [0, 1], [0, 1])
    mirrored = mesh.nodes * [1, -1, 1] + [1, 1, 0]
    points, places = np.unique(np.vstack([mesh.nodes, mirrored]), axis=0, return_inverse=True)
    return points, places.ravel()[np.vstack([mesh.elements, mesh.elements + 8])]


@pytest.mark.parametrize(
    ("mesh", "message"),
    [
        ((CUBE, [[0, 1, 2, 3]]), r"\(0.5, 0.5, 0\) has no volume"),
        ((CUBE, [[0, 1, 2, 3] * 2]), "has no volume"),
        ((CUBE, [[0, 1, 2, 4], [0, 1, 2, 5]]), "folds over"),
        ((CUBE, [[0, 1, 2, 4], [0, 1, 2, 5], [0, 1, 2, 6]]), "more than two"),
        ((np.vstack([CUBE, CUBE + np.array([1, 0, 0])]), np.arange(16).reshape(2, 8)), "aren't merged"),
        (beside(CUBE / 2 + [1, 0, 0]), "hangs"),
        (halves_that_differ(), "don't match"),
        (beside(CUBE + np.array([0.5, 0.3, 0.6])), "faces cross"),
        (beside(CUBE / 2 + 0.2), "overlap"),
        (beside(CUBE + np.array([1, 1, 0])), r"only along the edge at \(1, 1, 0.5\)"),
    ],
)
def test_faults(mesh, message):
    with pytest.raises(InputError, match=message):
        source_of(*mesh)
