"""MED, VTU and XDMF."""

import h5py
import meshio
import numpy as np
import pytest
from mesh_samples import GEO, POINTS, SIZES, areas, read_here, sizes, written_by_gmsh

from fela.base.errors import InputError
from fela.problem.readers import read_source
from fela.problem.readers.med import read_med
from fela.problem.readers.xml_meshes import read_vtu, read_xdmf

CELLS = [("line", [[0, 1], [1, 2]]), ("quad", [[0, 1, 4, 3]]), ("triangle", [[1, 2, 5], [1, 5, 4]])]
TAGS = [[7, 7], [1], [2, 2]]


def block(cells=CELLS, **data):
    return meshio.Mesh(np.array(POINTS, dtype=float), cells, **data)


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


def test_cells_that_meshio_skips_are_refused_in_silence(tmp_path, capfd):
    path = tmp_path / "a.vtu"
    block().write(path, binary=False)
    capfd.readouterr()
    path.write_text(path.read_text().replace("3\n3\n9\n5\n5", "3\n3\n99\n5\n5"))
    with pytest.raises(InputError, match=r"a\.vtu: some cells"):
        read_source(path)
    assert capfd.readouterr() == ("", "")


def test_med_units_steps_and_polar_coordinates(tmp_path):
    block().write(tmp_path / "a.med")
    with h5py.File(tmp_path / "a.med", "r+") as file:
        (mesh,) = file["ENS_MAA"].values()
        mesh.attrs["UNI"] = np.bytes_("mm".ljust(16) * 3)
        mesh.copy(min(mesh), "later")
    unit, steps = read_here(read_med, tmp_path / "a.med").warnings
    assert "unit is mm" in unit and "2 time steps" in steps
    with h5py.File(tmp_path / "a.med", "r+") as file:
        file["ENS_MAA/mesh"].attrs["REP"] = 1
    with pytest.raises(InputError, match="cylindrical"):
        read_med(tmp_path / "a.med")


@pytest.mark.parametrize(
    ("tag", "more"),
    [("Topology", 'BaseOffset="1"'), ("Geometry", 'Origin="5 0 0"'), ("DataItem", 'Seek="8"')],
)
def test_xdmf_attributes_that_meshio_ignores(tmp_path, tag, more):
    path = tmp_path / "a.xdmf"
    block().write(path, data_format="Binary")
    path.write_text(path.read_text().replace(f"<{tag} ", f"<{tag} {more} "))
    with pytest.raises(InputError, match=more.partition("=")[0]):
        read_xdmf(path)


@pytest.mark.parametrize("form", ["Binary", "HDF"])
def test_where_xdmf_takes_its_numbers_from(tmp_path, monkeypatch, form):
    monkeypatch.chdir(tmp_path)
    block().write("a.xdmf", data_format=form)
    (tmp_path / "job").mkdir()
    monkeypatch.chdir("job")
    source = read_here(read_xdmf, tmp_path / "a.xdmf")
    assert (areas(source).sum(), source.warnings) == (2, ())
    (tmp_path / "job/b.xdmf").write_text((tmp_path / "a.xdmf").read_text().replace(">a", ">../a"))
    assert "outside its folder" in read_here(read_xdmf, tmp_path / "job/b.xdmf").warnings[0]
