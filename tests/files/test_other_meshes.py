"""Abaqus, MED, VTU and XDMF."""

import meshio
import numpy as np
import pytest
from mesh_samples import GEO, INP, POINTS, SIZES, areas, read_here, sizes, write, written_by_gmsh

from fela.errors import InputError
from fela.mesh.formats import read_source
from fela.mesh.formats.med import read_med
from fela.mesh.formats.xml_meshes import read_vtu, read_xdmf

CELLS = [("line", [[0, 1], [1, 2]]), ("quad", [[0, 1, 4, 3]]), ("triangle", [[1, 2, 5], [1, 5, 4]])]
TAGS = [[7, 7], [1], [2, 2]]


def block(cells=CELLS, **data):
    return meshio.Mesh(np.array(POINTS, dtype=float), cells, **data)


def test_abaqus_sets_surfaces_lines_and_materials(tmp_path):
    more = """*SURFACE, NAME="Top face", TYPE=ELEMENT
        CLAY, S3
        3, S2
        *ELEMENT, TYPE=T2D2, ELSET=wall
        9, 2, 5
        *ELSET, ELSET=ground
        clay, sand
        *NSET, NSET=corner
        2, 3, 6
        *SOLID SECTION, ELSET=sand, MATERIAL=dense
    """
    source = read_source(write(tmp_path, "block.INP", INP + more))
    expected = SIZES | {"Top face": 2, "wall": 1, "ground": 2, "corner": 2, "dense": 1}
    assert sizes(source) == expected


def test_abaqus_instances_are_placed_and_numbered_apart(tmp_path):
    write(tmp_path, "the part.inp", INP)
    text = """*Part, name=Block
        *Include, input="the part.inp"
        *End Part
        *Assembly, name=Assembly
        *Instance, name=One, part=Block
        *End Instance
        *Instance, name=Two, part=Block
        5., 0., 0.
        5., 0., 0., 5., 0., 1., 90.
        *End Instance
        *Nset, nset=end, instance=Two
        3, 6
        *Surface, name=left
        One.clay, S4
        *End Assembly
    """
    source = read_source(write(tmp_path, "two.inp", text))
    assert sizes(source) == pytest.approx({"clay": 2, "sand": 2, "base": 4, "end": 1, "left": 1})
    assert source.nodes[source.lines["end"]].mean(axis=1) == pytest.approx(np.array([[4.5, 2]]))


@pytest.mark.parametrize("options", [{}, {"ElementOrder": 2}, {"ElementOrder": 2, "RecombineAll": 1}])
def test_abaqus_from_gmsh(tmp_path, options):
    found = sizes(read_source(written_by_gmsh(tmp_path, "a.inp", SaveGroupsOfNodes=1, **options)))
    assert {name: found[name] for name in SIZES} == pytest.approx(SIZES)


def test_abaqus_node_set_along_an_interface(tmp_path):
    script = GEO + 'Physical Curve("bend") = {7, 2};\n'
    path = written_by_gmsh(tmp_path, "a.inp", script, SaveGroupsOfNodes=1)
    text = path.read_text().replace("*NSET,NSET=bend", "*NSET,NSET=nodes")
    assert sizes(read_source(write(tmp_path, "b.inp", text)))["nodes"] == pytest.approx(2)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("CPE4R", "C3D4", "3D mesh"),
        ("CPE4R", "COH2D4", "COH2D4 can't be read"),
        ("CPE4R", "CPE8", "needs a label and 8 nodes"),
        ("2, 1., 0.", "2, 1,5, 0,5", "two or three coordinates"),
        ("2, 3, 1", "2, 3000000000, 1", "over the limit"),
        ("2, 3, 1", "2, 4, 1", "element 4 is used but never defined"),
        ("** A block", "*NGEN", "NGEN"),
        ("** A block", "*Part, name=A", "cut short"),
        ("** A block", "*Include, input=block.inp", "includes itself"),
    ],
)
def test_abaqus_faults(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        read_source(write(tmp_path, "block.inp", INP.replace(old, new)))


def test_med_families(tmp_path):
    mesh = block(cell_data={"cell_tags": [-np.array(tags) for tags in TAGS]})
    mesh.cell_tags = {-7: ["base"], -1: ["clay", "all"], -2: ["sand", "all"]}
    mesh.point_data["point_tags"], mesh.point_tags = np.array([0, 0, 0, 1, 1, 1]), {1: ["top"]}
    mesh.write(tmp_path / "block.med")
    assert sizes(read_source(tmp_path / "block.med")) == SIZES | {"all": 2, "top": 2}


def test_med_from_gmsh_with_accents_and_bare_families(tmp_path):
    path = written_by_gmsh(tmp_path, "a.med", GEO.replace("clay", "béton"), SaveAll=1, ElementOrder=2)
    assert sizes(read_here(read_med, path)) == pytest.approx({"béton": 1, "sand": 1, "base": 2})


@pytest.mark.parametrize(("name", "reader"), [("a.vtu", read_vtu), ("a.xdmf", read_xdmf)])
def test_whole_numbers_on_cells_are_groups(tmp_path, name, reader):
    path = tmp_path / name
    block(cell_data={"zone": TAGS, "stress": [[0.5, 1.0], [2.0], [3.0, 4.0]]}).write(path)
    source = read_here(reader, path)
    assert sizes(source) == {"7": 2, "1": 1, "2": 1}
    assert source.numbers[2, 2] == "2"
    block(cell_data={"zone": TAGS, "wet": [[0, 0], [1], [1, 0]]}).write(path)
    assert sizes(read_here(reader, path))["wet:1"] == 1.5


def test_xdmf_without_its_numbers(tmp_path):
    block().write(tmp_path / "a.xdmf")
    assert areas(read_source(tmp_path / "a.xdmf")).sum() == 2
    (tmp_path / "a.h5").unlink()
    with pytest.raises(InputError, match=r"\.h5"):
        read_xdmf(tmp_path / "a.xdmf")


def test_solid_cells(tmp_path):
    block([("tetra", [[0, 1, 3, 4]])]).write(tmp_path / "a.vtu")
    with pytest.raises(InputError, match="3D mesh"):
        read_vtu(tmp_path / "a.vtu")


def test_cells_that_meshio_skips_are_refused_in_silence(tmp_path, capfd):
    path = tmp_path / "a.vtu"
    block().write(path, binary=False)
    capfd.readouterr()
    path.write_text(path.read_text().replace("3\n3\n9\n5\n5", "3\n3\n99\n5\n5"))
    with pytest.raises(InputError, match=r"a\.vtu: some cells"):
        read_source(path)
    assert capfd.readouterr() == ("", "")
