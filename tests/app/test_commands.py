"""The command line, as a user runs it."""

import json
import signal
import subprocess
import sys
from math import pi

import pytest
from problems import command

import fela
from benchmarks.tables import boxed_file
from fela.results.text.numbers import rounded

QUICK = "--set", "analysis.refine=false", "--set", "mesh.size=1.5", "--no-plots"


@pytest.fixture
def footing(tmp_path):
    (tmp_path / "my footing.toml").write_text(
        boxed_file("footing").read_text(encoding="utf-8"), encoding="utf-8"
    )
    return tmp_path / "my footing.toml"


def test_new_run_and_check(tmp_path):
    assert "vertical-cut" in command("new").stdout
    assert command("new", "footing", cwd=tmp_path).returncode == 0
    assert command("new", "footing", cwd=tmp_path).returncode == 2
    run = command("run", "footing.toml", *QUICK, cwd=tmp_path)
    stored = json.loads((tmp_path / "footing.result" / "result.json").read_text())
    assert run.returncode == 0
    assert stored["lower"] < 2 + pi < stored["upper"]
    assert f"between {rounded(stored['lower'], -1, 4)} and {rounded(stored['upper'], 1, 4)}" in run.stdout
    assert command("check", tmp_path / "footing.result").returncode == 0
    (tmp_path / "footing.result" / "result.json").write_text(json.dumps(stored | {"lower": 5.14}))
    check = command("check", tmp_path / "footing.result")
    assert check.returncode == 1
    assert "lower = 5.14" in check.stdout


@pytest.mark.parametrize("solver", ["cone", "highs"])
def test_json_is_all_that_standard_output_holds(footing, solver):
    run = command(
        "run", footing, "--json", *QUICK, "--set", f"analysis.solver={solver}", "--set", "analysis.degree=1"
    )
    assert json.loads(run.stdout)["solver"] == solver
    assert " elements  " in run.stderr


@pytest.mark.parametrize(
    ("setting", "status", "words"),
    [
        ("materials.clay.cohesion=-1", 2, "materials.clay.cohesion"),
        ("loads.3.value=1", 2, "loads.3.value"),
        ("supports=[]", 3, "isn't supported"),
    ],
)
def test_exit_status(footing, setting, status, words):
    run = command("run", footing, *QUICK, "--set", setting)
    assert run.returncode == status
    assert words in run.stdout + run.stderr
    assert "Traceback" not in run.stderr


def test_ctrl_c_saves_the_best_bounds_so_far(footing):
    line = [
        sys.executable,
        "-m",
        "fela",
        "run",
        str(footing),
        "--json",
        "--no-plots",
        "--set",
        "analysis.gap=1e-7",
    ]

    def listen():
        signal.signal(signal.SIGINT, signal.default_int_handler)

    with subprocess.Popen(
        line, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, preexec_fn=listen
    ) as run:
        assert any(" elements  " in row for row in run.stderr)
        run.send_signal(signal.SIGINT)
        result = json.loads(run.communicate()[0])
    assert (run.returncode, result["stopped"]) == (0, "interrupted")
    assert result["lower"] < 2 + pi < result["upper"]
    assert fela.check_result(footing.with_suffix(".result")) == []


def imported_by(*arguments):
    line = [sys.executable, "-X", "importtime", "-m", "fela", *map(str, arguments)]
    run = subprocess.run(line, capture_output=True, text=True, check=True)
    return {entry.split("|")[-1].strip().partition(".")[0] for entry in run.stderr.splitlines()}


def test_help_and_check_import_no_solver_mesher_or_renderer(footing):
    heavy = {"pyvista", "vtkmodules", "gmsh", "highspy", "clarabel", "cvxopt"}
    assert not imported_by("--help") & (heavy | {"numpy"})
    command("run", footing, *QUICK)
    assert imported_by("check", footing.with_suffix(".result")) & (heavy | {"numpy"}) == {"numpy"}


def test_a_billion_elements_are_refused_under_a_memory_cap(footing):
    resource = pytest.importorskip("resource")
    run = command(
        "run",
        footing,
        "--set",
        "mesh.size=0.00027",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31)),
    )
    assert run.returncode == 2
    assert "mesh.size" in run.stderr


def test_missing_system_libraries_get_the_command_that_installs_them(footing):
    (footing.parent / "gmsh.py").write_text("raise OSError('libGLU.so.1: cannot open shared object file')")
    run = command("run", footing, cwd=footing.parent)
    assert run.returncode == 3
    assert "sudo apt-get install libglu1-mesa" in run.stderr


@pytest.mark.parametrize("value", [5.1415926, 0.99999999, -2.0000001, 123456789.1, 2.5])
def test_printed_bounds_round_outwards(value):
    assert float(rounded(value, -1)) <= value <= float(rounded(value, 1))
    assert float(rounded(value, 1)) - float(rounded(value, -1)) <= 1e-5 * abs(value)
