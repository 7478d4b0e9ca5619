"""Small problems with known answers, shared by the tests."""

import subprocess
import sys

import fela
from benchmarks.tables import example
from fela.analysis.job import Job
from fela.mesh.layout import lay_out

SQUARE = [[0, 0], [1, 0], [1, 1], [0, 1]]
TOP, RIGHT = [[0, 1], [1, 1]], [[1, 0], [1, 1]]
ELASTIC = {"young": 1000, "poisson": 0.3}


def solve(problem, changes=None):
    return fela.solve(problem.changed(changes or {}), parallel=False)


def coarse(name, size, **analysis):
    """An example on one coarse mesh."""
    changes = {f"analysis.{key}": value for key, value in ({"refine": False} | analysis).items()}
    return example(name, changes | {"mesh.size": size})


def specimen(material, **tables):
    """A unit square on rollers, pressed from above. Its stress is uniform, so any mesh is exact."""
    usual = {
        "materials": {"soil": material},
        "regions": [{"material": "soil", "polygon": SQUARE}],
        "supports": [{"type": "roller", "path": [[0, 1], [0, 0], [1, 0]]}],
        "loads": [pressure(TOP)],
        "mesh": {"size": 0.5},
    }
    return fela.Problem(**usual | tables | {"analysis": {"refine": False} | tables.get("analysis", {})})


def pressure(path, value=1.0, **more):
    return {"type": "pressure", "path": path, "value": value} | more


def encloses(result, exact, gap, slack=0.0):
    return result.lower - slack <= exact <= result.upper + slack and result.upper - result.lower <= gap * abs(
        exact
    )


def body_of(problem):
    job = Job(problem, lay_out(problem))
    return job.first_body


def command(*arguments, **options):
    line = [sys.executable, "-m", "fela", *map(str, arguments)]
    return subprocess.run(line, capture_output=True, text=True, check=False, **options)
