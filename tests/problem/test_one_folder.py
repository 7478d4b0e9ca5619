"""A problem's text is read as its file would be, and can be kept from files outside its folder."""

import h5py
import meshio
import pytest

from fela.app.studies.cases import CaseMaker
from fela.base.errors import InputError
from fela.problem.files import from_text, load
from fela.problem.readers import read_source
from fela.problem.text.one_folder import OUTSIDE, confined

CLAY = '[analysis]\ntype = "safety"\n[materials.clay]\ncohesion = 10\nunit_weight = 20\n'
SLOPE = CLAY + '[section]\nsurface = "{}"\nbottom = -5\nlayers = [{{material = "clay"}}]\n'
MESHED = CLAY + '[[regions]]\nmaterial = "clay"\n[mesh]\nfile = "{}"\n'
GEO = """Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {0, 1, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 1}; Curve Loop(1) = {1, 2, 3}; Plane Surface(1) = {1};
"""
INP = "*NODE\n1, 0, 0\n2, 1, 0\n3, 0, 1\n*ELEMENT, TYPE=CPE3\n1, 1, 2, 3\n"


@pytest.fixture
def folder(tmp_path):
    """A problem's folder. It and its parent each have a line, a script and two meshes."""
    (inner := tmp_path / "job").mkdir()
    for place in (tmp_path, inner):
        (place / "line.csv").write_text("x,y\n0,5\n5,5\n10,0\n15,0\n")
        (place / "shape.geo").write_text(GEO)
        (place / "mesh.inp").write_text(INP)
        meshio.Mesh([[0.0, 0], [1, 0], [0, 1]], {"triangle": [[0, 1, 2]]}).write(place / "mesh.xdmf")
    (inner / "link.csv").symlink_to(tmp_path / "line.csv")
    return inner


def refusal(folder, task, *arguments):
    with confined(folder), pytest.raises(InputError) as caught:
        task(*arguments)
    return caught.value.faults[0]


def test_a_text_is_read_as_its_file_is(folder):
    (file := folder / "slope.toml").write_text(text := SLOPE.format("line.csv"))
    with confined(folder):
        assert from_text(text, folder) == load(file)
    fault = refusal(folder, from_text, text.replace("= 10", "= -1"), folder)
    assert (fault.key, fault.line, fault.file) == ("materials.clay.cohesion", 4, None)


@pytest.mark.parametrize("name", ["../line.csv", "../absent", "..\\\\line.csv", "link.csv", "{}/line.csv"])
def test_a_line_outside_is_refused_whether_or_not_it_is_there(folder, name):
    fault = refusal(folder, from_text, SLOPE.format(name.format(folder.parent.as_posix())), folder)
    assert (fault.key, fault.line) == ("section.surface", 7)
    assert fault.cause.endswith(OUTSIDE)
    assert from_text(SLOPE.format("../line.csv"), folder).section


def test_stages_and_sweeps_are_confined_too(folder):
    text, change = SLOPE.format("line.csv"), {"water.table": "../line.csv"}
    stages = '[[stages]]\n[[stages]]\nset = {"water.table" = "../line.csv"}\n'
    assert "a stage can't read" in refusal(folder, from_text, text + stages, folder).cause
    assert OUTSIDE in refusal(folder, from_text(text, folder).changed, change).cause
    meshed = from_text(MESHED.format("mesh.inp"), folder)
    fault = refusal(folder, CaseMaker(folder, False).case, meshed, {"mesh.file": "../mesh.inp"})
    assert (fault.key, fault.cause) == ("mesh.file", OUTSIDE)


def test_a_mesh_outside_is_refused_at_its_line(folder):
    fault = refusal(folder, from_text, MESHED.format("../mesh.inp"), folder)
    assert (fault.key, fault.line, fault.cause) == ("mesh.file", 9, OUTSIDE)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("top.inp", "*INCLUDE, INPUT={}mesh.inp\n"),
        ("top.geo", 'Include "{}shape.geo";\n'),
        ("top.geo", 'there = FileExists("{}absent");\nInclude "shape.geo";\n'),
        ("top.xdmf", ""),
    ],
)
def test_a_mesh_names_only_files_inside(folder, name, text):
    text = text or (folder / "mesh.xdmf").read_text().replace("mesh.h5", "{0}mesh.h5")
    (path := folder / name).write_text(text.format(""))
    with confined(folder):
        assert read_source(path)
    path.write_text(text.format("../"))
    fault = refusal(folder, read_source, path)
    assert fault.key == "mesh.file"
    assert fault.cause.endswith(OUTSIDE)


def test_hdf5_links_are_not_followed(folder):
    with h5py.File(folder / "mesh.h5", "r+") as file:
        del file["data0"]
        file["data0"] = h5py.ExternalLink(str(folder.parent / "mesh.h5"), "data0")
    assert "keeps numbers in other files" in refusal(folder, read_source, folder / "mesh.xdmf").cause
