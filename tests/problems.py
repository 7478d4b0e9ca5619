"""Small problems with known answers, shared by the tests."""

import io
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from unittest.mock import patch

import pytest

import fela
from benchmarks.tables import boxed as example
from fela.analysis.discretisation import Discretisation
from fela.app.cli import main
from fela.domain.geometry.layout import lay_out
from fela.problem.files import as_toml
from fela.problem.readers import read_source

SQUARE = [[0, 0], [1, 0], [1, 1], [0, 1]]
TOP, RIGHT = [[0, 1], [1, 1]], [[1, 0], [1, 1]]
FORMAT_1 = Path(__file__).parent / "results" / "format-1"
ELASTIC = {"young": 1000, "poisson": 0.3}


def solve(problem, changes=None):
    return fela.solve(problem.changed(changes or {}), parallel=False)


def coarse(name, size, **analysis):
    """An example on one coarse mesh."""
    changes = {f"analysis.{key}": value for key, value in ({"refine": False} | analysis).items()}
    return example(name, changes | {"mesh.size": size})


def specimen(material, *, name="soil", **tables):
    """A unit square on rollers, pressed from above. Its stress is uniform, so any mesh is exact."""
    usual = {
        "materials": {name: material},
        "regions": [{"material": name, "polygon": SQUARE}],
        "supports": [{"type": "roller", "path": [[0, 1], [0, 0], [1, 0]]}],
        "loads": [pressure(TOP)],
        "mesh": {"size": 0.5},
    }
    return fela.Problem(**usual | tables | {"analysis": {"refine": False} | tables.get("analysis", {})})


def pressure(path, value=1.0, **more):
    return {"type": "pressure", "path": path, "value": value} | more


def box(left, bottom, right, top):
    return [[left, bottom], [right, bottom], [right, top], [left, top]]


def water(level):
    return {"table": [[0, level], [1, level]], "unit_weight": 10}


def encloses(result, exact, gap, slack=0.0):
    return result.lower - slack <= exact <= result.upper + slack and result.upper - result.lower <= gap * abs(
        exact
    )


def body_of(problem):
    return Discretisation(problem, layout_of(problem)).first_body


def layout_of(problem):
    return lay_out(problem, read_source(Path(problem.mesh.file)) if problem.mesh.file else None)


def saved(problem, path):
    """The path of a problem file that this writes."""
    path.write_text(as_toml(problem), encoding="utf-8")
    return path


def command(*arguments, **options):
    """Run the command line in a process of its own."""
    line = [sys.executable, "-m", "fela", *map(str, arguments)]
    return subprocess.run(line, capture_output=True, text=True, check=False, **options)


def command_here(*arguments):
    """Run the command line in this process, which is quicker, and sees whatever a test has patched."""
    line, out, err = ["fela", *map(str, arguments)], io.StringIO(), io.StringIO()
    with (
        patch("sys.argv", line),
        redirect_stdout(out),
        redirect_stderr(err),
        pytest.raises(SystemExit) as end,
    ):
        main()
    return subprocess.CompletedProcess(line, end.value.code, out.getvalue(), err.getvalue())
