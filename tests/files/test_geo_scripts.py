"""Gmsh scripts, which are programs."""

import pytest
from mesh_samples import GEO, SIZES, sizes, write

from fela import limits
from fela.errors import InputError
from fela.mesh.formats import read_source
from fela.mesh.formats.screening import Stage

COMMAND = 'SystemCall "echo ran > marker";\n'


def test_a_script_with_includes_options_and_harmless_words(tmp_path):
    (tmp_path / "the parts").mkdir()
    write(tmp_path / "the parts", "block.txt", GEO.encode("utf-16"))
    write(tmp_path, "main.GEO.opt", 'General.FileName = "main.geo"; Mesh.MeshSizeMax = 0.1;')
    script = f"""\ufeff// Don't {COMMAND}Include "the parts\\block.txt"; /* Save "a.msh"; */
        Physical Curve("Drainage System") = {{6}}; Printf("%g > 0", size); Mesh 2; Exit;"""
    source = read_source(write(tmp_path, "main.GEO", script))
    assert sizes(source) == pytest.approx(SIZES | {"Drainage System": 1})
    assert len(source.triangles) > 400


@pytest.mark.parametrize(
    "statement",
    [
        COMMAND,
        'System "echo";',
        'NonBlockingSystemCall "echo";',
        'OnelabRun("name", "echo");',
        'Field[1] = ExternalProcess; Field[1].CommandLine = "echo";',
        'Solver.Executable0 = "echo";',
        'Save "marker.msh";',
        'Printf("a;b") > "marker";',
        'Printf("%g", 1) /* gap */ >> "marker";',
        'General.LogFileName = "marker";',
        'DeleteFile "marker";',
        "Plugin(NewView).Run;",
        'Include StrCat("other", ".geo");',
        'name = "other.geo"; Merge name;',
        'S2N[StrCat("Sys", "tem")] "echo";',
        'Merge "other.py";',
        'url = "a//b"; ' + COMMAND,
        "quote = '\"'; " + COMMAND,
    ],
)
def test_reaching_outside_is_refused(tmp_path, statement):
    write(tmp_path, "other.py", "")
    with pytest.raises(InputError, match=r"line 11 of main\.geo.*--allow-shell"):
        read_source(write(tmp_path, "main.geo", GEO + statement))
    assert not list(tmp_path.glob("marker*"))


@pytest.mark.parametrize("culprit", ["main.geo.opt", "inner.geo", "inner.geo.opt", "view.pos"])
def test_so_is_a_file_that_the_script_brings_in(tmp_path, culprit):
    write(tmp_path, "inner.geo", 'Merge "view.pos";')
    write(tmp_path, "view.pos", "")
    write(tmp_path, culprit, COMMAND)
    with pytest.raises(InputError, match=f"line 1 of {culprit}: 'SystemCall'"):
        read_source(write(tmp_path, "main.geo", GEO + 'Merge "inner.geo";'))


def test_gmsh_sees_no_forbidden_word_even_in_a_string(tmp_path):
    stage = Stage(tmp_path)
    copy = stage.script(write(tmp_path, "main.geo", f"text = '{COMMAND}'; // {COMMAND}"))
    assert "SystemCall" not in (tmp_path / copy).read_text()


def test_a_script_named_as_a_mesh_is_never_run(tmp_path):
    with pytest.raises(InputError, match="isn't a Gmsh mesh"):
        read_source(write(tmp_path, "script.msh", COMMAND + GEO), allow_shell=True)
    with pytest.raises(InputError, match="named as a mesh"):
        read_source(write(tmp_path, "main.geo", 'Merge "script.msh";'))
    assert not (tmp_path / "marker").exists()


def test_a_trusted_script_runs_in_its_folder(tmp_path):
    source = read_source(write(tmp_path, "main.geo", COMMAND + GEO), allow_shell=True)
    assert sizes(source) == pytest.approx(SIZES)
    assert (tmp_path / "marker").exists()


@pytest.mark.parametrize(
    ("script", "message"),
    [
        (GEO.replace("0.5", "5e-5") + "Mesh 2;", r"about \de\+09 elements"),
        (GEO + "Line(9) = {1, 2;\n", r"'main\.geo', line 11"),
        (GEO.replace("{2, 1, 0", "{2, -1, 0").replace("{2, 0, 0", "{2, 1, 0"), "[Ss]urface 2"),
        ("Exit;\n" + GEO, "remove its 'Exit'"),
    ],
    ids=["enormous", "syntax", "crossing", "exit"],
)
def test_a_failing_script_is_explained(tmp_path, capfd, script, message):
    with pytest.raises(InputError, match=message):
        read_source(write(tmp_path, "main.geo", script))
    assert capfd.readouterr() == ("", "")


def test_an_endless_script_is_stopped(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "SCRIPT_SECONDS", 0.5)
    with pytest.raises(InputError, match=r"limit of 0\.5 seconds"):
        read_source(write(tmp_path, "main.geo", "For i In {1:1e15}\nx = i;\nEndFor\n"))
