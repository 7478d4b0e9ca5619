"""The time that the shipped examples take, each in a new process, from any tree of fela's source."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.tables import ROOT, Rows, boxed_file, expect, percent

GAPS = {
    "footing": 5e-4,
    "footing-friction": 2.5e-3,
    "vertical-cut": 7e-4,
    "footing-sand": 0.02,
    "footing-inclined": 0.03,
    "slope": 3e-3,
    "slope-wet": 0.01,
    "anchored-wall": 0.01,
}
# The whole command is timed this often, and the median is taken.
REPEATS = 5
# It solves a small problem twice first, so that the libraries are loaded and the second process is up.
_SOLVE = """
import json, sys, time, fela
for _ in range(2):
    fela.solve(fela.load(sys.argv[1]))
    time.sleep(1)
result = fela.solve(fela.load(sys.argv[2], {"analysis.gap": float(sys.argv[3])}))
print(json.dumps([result.status, result.elements, result.seconds]))
"""


def run_python(tree: Path, *arguments: object) -> str:
    """Run Python with the fela of a tree, and return what it prints."""
    line, environment = [sys.executable, "-P", *map(str, arguments)], os.environ | {"PYTHONPATH": str(tree)}
    return subprocess.run(line, env=environment, capture_output=True, text=True, check=True).stdout


def time_solve(tree: Path, name: str) -> tuple[int, float]:
    """Solve an example to its gap in `GAPS`, and return the triangles and the seconds."""
    printed = run_python(tree, "-c", _SOLVE, boxed_file("footing"), boxed_file(name), GAPS[name])
    status, triangles, seconds = json.loads(printed)
    expect(status == "converged" or tree != ROOT, f"{name} didn't reach its gap")
    return triangles, seconds


def time_command(tree: Path, name: str) -> float:
    """Return the seconds that `fela run` takes on an example, with start-up and pictures."""
    with TemporaryDirectory() as folder:
        start = time.perf_counter()
        run_python(tree, "-m", "fela", "run", boxed_file(name), "--out", folder)
        seconds = time.perf_counter() - start
        expect((Path(folder) / "mechanism.png").is_file(), f"{name} has no pictures")
    return seconds


def example_times() -> Rows:
    yield "example", "gap", "triangles", "seconds"
    for name, gap in GAPS.items():
        triangles, seconds = time_solve(ROOT, name)
        yield f"`{name}`", percent(gap), f"{triangles:,}", f"{seconds:.2f}"


def whole_command() -> Rows:
    yield "example", "seconds"
    for name in ("footing", "slope"):
        yield f"`{name}`", f"{median(time_command(ROOT, name) for _ in range(REPEATS)):.2f}"


TABLES = example_times, whole_command
