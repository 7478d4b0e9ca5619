"""Seeded damage gives an InputError or a sound result, and a file cut short never gives another answer."""

import random
from contextlib import suppress

import ezdxf
import numpy as np
import pytest
from mesh_samples import INP, areas, msh, read_here, sizes, write, written_by_gmsh
from test_dxf_drawings import square
from test_other_meshes import TAGS, block
from test_problem_files import CLEAN

from fela.base.errors import InputError
from fela.problem.files import as_toml, load
from fela.problem.readers import read_source
from fela.problem.readers.dxf import read_dxf
from fela.problem.readers.isolation import as_input_error
from fela.problem.readers.med import read_med
from fela.problem.readers.xml_meshes import read_vtu

SCRAPS = [
    b"",
    b"\0",
    b"\xff\xff\xff\x7f",
    b"-",
    b"9" * 12,
    b"1e999",
    b"nan",
    *(bytes([c]) for c in b"\n ,\"'[]{=*$"),
]


def damaged(content, count):
    chance = random.Random(1)
    for _ in range(count):
        start = chance.randrange(len(content))
        scrap = chance.choice([*SCRAPS, chance.randbytes(2), content[max(0, start - 30) : start]])
        yield content[:start] + scrap + content[start + chance.choice([0, 1, len(scrap), 20]) :]


def sample(folder, name):
    path = folder / name
    if name.startswith("gmsh"):
        return written_by_gmsh(folder, name, MshFileVersion=float(name[5:8]), Binary="binary" in name)
    if path.suffix == ".dxf":
        drawing = ezdxf.new()
        square(drawing.modelspace(), "clay", 0, 1)
        square(drawing.modelspace(), "sand", 1, 2)
        drawing.saveas(path)
    elif path.suffix in (".vtu", ".med"):
        block(cell_data={"cell_tags": TAGS}).write(path)
    else:
        write(folder, name, INP if path.suffix == ".inp" else msh())
    return path


def read(path):
    reader = {".vtu": read_vtu, ".med": read_med, ".dxf": read_dxf}.get(path.suffix)
    if reader is None:
        return read_source(path)
    with as_input_error():
        return read_here(reader, path)


MSH = ["a.msh", "gmsh-2.2-binary.msh", "gmsh-4.0.msh", "gmsh-4.1.msh", "gmsh-4.1-binary.msh"]


@pytest.mark.parametrize("name", [*MSH, "a.inp", "a.vtu"])
def test_damaged_meshes(tmp_path, capfd, name):
    path, refused = sample(tmp_path, name), 0
    for content in damaged(path.read_bytes(), 100):
        try:
            source = read(write(tmp_path, name, content))
        except InputError:
            refused += 1
        else:
            assert np.isfinite(source.nodes).all() and (areas(source) > 0).all()
    assert refused > 40
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("name", [*MSH, "a.vtu", "a.med", "a.dxf"])
def test_meshes_cut_short(tmp_path, name):
    path = sample(tmp_path, name)
    content, whole = path.read_bytes(), sizes(read(path))
    for length in np.linspace(0, len(content), 25, dtype=int):
        with suppress(InputError):
            assert sizes(read(write(tmp_path, name, content[:length]))) == whole


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_damaged_problem_files(tmp_path, encoding):
    for content in damaged(CLEAN.encode(encoding), 400):
        try:
            problem = load(write(tmp_path, "a.toml", content))
        except InputError as error:
            assert "a.toml: " in str(error)
        else:
            assert load(write(tmp_path, "b.toml", as_toml(problem))) == problem
