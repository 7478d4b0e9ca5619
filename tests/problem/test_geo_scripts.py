"""Gmsh scripts, which are programs."""

from contextlib import suppress
from functools import partial

import pytest
from mesh_samples import GEO, SIZES, msh, sizes, write

from fela.base import limits
from fela.base.errors import InputError
from fela.base.process.child import Child
from fela.problem.readers import geo, read_source
from fela.problem.readers.confinement import confine
from fela.problem.readers.isolation import isolated
from fela.problem.readers.screening import ScreenedCopies

COMMAND = 'SystemCall "echo ran > marker";\n'
CARRY_ON = "General.AbortOnError = 0;\n"


def run(script, trusted):
    """Give a script to Gmsh as it stands. Only if it is trusted does the kernel let it reach outside."""
    with suppress(InputError):
        isolated(partial(geo._mesh, folder=script.parent, trusted=trusted), script)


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
        f"text = \"{'a' * 1024}; Printf('x') > 'marker'; //\";",
        f'text = "{"é" * 512}";',
        'text = "never closed;',
        "sum = " + "1+" * 5000 + "1;",
        "Field[1] = AutomaticMeshSizeField;",
        "SetCurrentWindow 0;",
        'there = FileExists(StrCat("other", ".py"));',
    ],
    ids=lambda statement: statement[:40],
)
def test_reaching_outside_is_refused(tmp_path, statement):
    write(tmp_path, "other.py", "")
    with pytest.raises(InputError, match=r"line 11 of main\.geo.*--allow-shell"):
        read_source(write(tmp_path, "main.geo", GEO + statement))
    assert not list(tmp_path.glob("marker*"))


@pytest.mark.parametrize(
    "culprit", ["main.geo.opt", "main.geo.opt.opt", "inner.geo", "inner.geo.opt", "view.pos", "grid.msh.opt"]
)
def test_so_is_a_file_that_the_script_brings_in(tmp_path, culprit):
    write(tmp_path, "main.geo.opt", "")
    write(tmp_path, "inner.geo", 'Merge "view.pos"; Merge "grid.msh";')
    write(tmp_path, "view.pos", "")
    write(tmp_path, "grid.msh", msh())
    write(tmp_path, culprit, COMMAND)
    with pytest.raises(InputError, match=f"line 1 of {culprit}: 'SystemCall'"):
        read_source(write(tmp_path, "main.geo", GEO + 'Merge "inner.geo";'))


def test_a_file_read_as_a_shape_is_still_screened_as_a_script(tmp_path):
    write(tmp_path, "part.step", COMMAND)
    with pytest.raises(InputError, match=r"line 1 of part\.step: 'SystemCall'"):
        read_source(write(tmp_path, "main.geo", 'If (0)\nMerge "part.step";\nEndIf\nInclude "part.step";'))


# In each, Gmsh finds a command that isn't there for one who reads the script from top to bottom.
DISGUISES = {
    "a call joins two lines": 'Macro M\n> "MARKER";\nReturn\nCall M; Printf("x")\n;\n',
    "a call joins two halves of a word": 'Macro M\ntem "echo ran > MARKER";\nReturn\n'
    + "Call M;".ljust(8192 - 3)
    + "Sys = 1;\n",
    "a skipped branch loses a quote": "If (0)\nE\"\nEndIf\nPrintf('x') > 'MARKER';\n\"\nEndIf\n",
    "a mesher writes under the model's name": 'SetName "MARKER"; General.Verbosity = 99;\n'
    + f"Mesh.Algorithm = 11;\n{GEO}",
}


@pytest.mark.parametrize("disguise", DISGUISES)
def test_the_copy_is_harmless_however_gmsh_reads_it(tmp_path, disguise):
    text = CARRY_ON + DISGUISES[disguise].replace("MARKER", str(tmp_path / "marker"))
    script = write(tmp_path, "main.geo", text)
    run(tmp_path / ScreenedCopies(tmp_path).script(script), trusted=True)
    assert not list(tmp_path.glob("marker*"))
    run(script, trusted=True)
    assert list(tmp_path.glob("marker*")), "the disguise no longer works, so this test shows nothing"


def test_the_kernel_stops_what_the_screening_might_miss(tmp_path):
    with Child() as child:
        if not child.submit(partial(confine, tmp_path)).result():
            pytest.skip("there is no Landlock here")
    (copies := tmp_path / "stage").mkdir()
    text = f'{CARRY_ON}{COMMAND}Printf("x") > "../marker";\nPrintf("x") > "allowed";\n'
    run(write(copies, "main.geo", text), trusted=False)
    assert (copies / "allowed").exists()
    assert not list(tmp_path.rglob("marker"))


def test_what_the_copy_words_differently_means_the_same(tmp_path):
    write(tmp_path, "top.geo", "Physical Curve(Str(SetName)) = {4, 5};")
    numbers = ", ".join(map(str, range(3000)))
    script = f"""{GEO}SetName "block"; SetName = "top, or Printf"; note = "{"a" * 1023}";
        many[] = {{{numbers}}}; Physical Curve(Sprintf("side %g", many[2999])) = {{6}};
        If (FileExists("top.geo") && !FileExists("none.geo"))
            Include
                "top.geo";
        EndIf
        """
    source = read_source(write(tmp_path, "main.geo", script))
    assert sizes(source) == pytest.approx(SIZES | {"top, or Printf": 2, "side 2999": 1})
    with pytest.raises(InputError, match="line 17"):
        read_source(write(tmp_path, "main.geo", script + "Line(9) = {1, 2;\n"))


def test_gmsh_sees_no_forbidden_word_even_in_a_string(tmp_path):
    copies = ScreenedCopies(tmp_path)
    copy = copies.script(write(tmp_path, "main.geo", f"text = '{COMMAND}'; // {COMMAND}"))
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
