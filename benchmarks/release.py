"""This code beside the first release, each in a process of its own, taking turns."""

import io
import json
import os
import subprocess
import sys
import tarfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import geometric_mean, median
from tempfile import TemporaryDirectory

from benchmarks.tables import ROOT, Rows, expect, percent

RELEASES = {"0.1": "d55ddf2", "0.2": "2cd51cd"}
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
# The share of the release's time that the whole command may take.
COMMANDS = {"footing": 1 / 2, "slope": 1 / 3}
# It solves a small problem twice first, so that the libraries are loaded and the second process is up.
_SOLVE = """
import json, sys, time, fela
for _ in range(2):
    fela.solve(fela.load(sys.argv[1]))
    time.sleep(1)
result = fela.solve(fela.load(sys.argv[2], {"analysis.gap": float(sys.argv[3])}))
print(json.dumps([result.status, result.elements, result.seconds]))
"""


@contextmanager
def unpacked(commit: str) -> Iterator[Path]:
    """A folder with the package as it was, from this repository's history."""
    archive = subprocess.run(["git", "archive", commit, "fela"], cwd=ROOT, capture_output=True, check=True)
    with TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
        _python(Path(folder), "-m", "compileall", "-q", folder)
        yield Path(folder)


@contextmanager
def _trees() -> Iterator[tuple[Path, Path]]:
    """The first release, and then the working tree."""
    with unpacked(RELEASES["0.1"]) as release:
        yield release, ROOT


def _python(tree: Path, *arguments: object) -> str:
    line, environment = [sys.executable, "-P", *map(str, arguments)], os.environ | {"PYTHONPATH": str(tree)}
    return subprocess.run(line, env=environment, capture_output=True, text=True, check=True).stdout


def _example(name: str) -> Path:
    return ROOT / "fela" / "examples" / f"{name}.toml"


def against_release() -> Rows:
    yield "example", "gap", "triangles", "seconds", "0.1: triangles", "0.1: seconds", "times sooner"
    ratios = []
    with _trees() as trees:
        for name, gap in GAPS.items():
            (_, many, slow), (status, count, seconds) = (
                json.loads(_python(tree, "-c", _SOLVE, _example("footing"), _example(name), gap))
                for tree in trees
            )
            ratios.append(slow / seconds)
            expect(status == "converged", f"{name} didn't reach its gap")
            expect(seconds <= slow, f"{name} is slower than in the release")
            yield (
                f"`{name}`",
                percent(gap),
                f"{count:,}",
                f"{seconds:.2f}",
                f"{many:,}",
                f"{slow:.2f}",
                f"{ratios[-1]:.1f}",
            )
    expect(geometric_mean(ratios) >= 4, "a proved gap comes under 4 times sooner than in the release")
    yield "geometric mean", *[""] * 5, f"{geometric_mean(ratios):.1f}"


def whole_command() -> Rows:
    yield "example", "seconds", "0.1: seconds", "share"
    with _trees() as trees:
        for name, most in COMMANDS.items():
            times: dict[Path, list[float]] = {tree: [] for tree in trees}
            for tree in trees * 5:
                with TemporaryDirectory() as folder:
                    start = time.perf_counter()
                    _python(tree, "-m", "fela", "run", _example(name), "--out", folder)
                    times[tree].append(time.perf_counter() - start)
                    expect((Path(folder) / "mechanism.png").is_file(), f"{name} has no pictures")
            slow, seconds = map(median, times.values())
            expect(seconds <= most * slow, f"fela run takes over {most:.2f} of the release's time on {name}")
            yield f"`{name}`", f"{seconds:.2f}", f"{slow:.2f}", f"{seconds / slow:.2f}"


TABLES = against_release, whole_command
