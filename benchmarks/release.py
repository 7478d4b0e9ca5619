"""This code beside the releases, each in a process of its own, taking turns."""

import io
import json
import os
import subprocess
import sys
import tarfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import geometric_mean, median
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import fela
from benchmarks.tables import ROOT, Rows, example, expect, percent
from benchmarks.timing import GAPS, REPEATS, run_python, time_command, time_solve
from fela.problem.files import as_toml

RELEASES = {"0.1": "d55ddf2", "0.2": "2cd51cd"}
# The share of the release's time that the whole command may take.
COMMANDS = {"footing": 1 / 2, "slope": 1 / 3}
# After so many idle seconds a tree's second process may soon end, so it is warmed again.
_COOLING = 15.0
_SERVE = """
import json, sys, fela
for line in sys.stdin:
    result = fela.solve(fela.load(line.strip()))
    print(json.dumps([result.seconds, (result.overall or result).gap, result.stopped]), flush=True)
"""


class Timed(NamedTuple):
    """What a run took, the gap that it left, and why it stopped."""

    seconds: float
    gap: float | None
    stopped: str

    @classmethod
    def of(cls, result: fela.Result) -> "Timed":
        return cls(result.seconds, (result.overall or result).gap, result.stopped)


class WarmTree:
    """One tree of fela's source, which is timed with its libraries loaded and its second process up."""

    def __init__(self, solve: Callable[[fela.Problem], Timed]) -> None:
        self._solve, self._used = solve, -_COOLING

    def warm(self) -> None:
        if time.monotonic() - self._used >= _COOLING:
            for _ in range(2):
                self._solve(example("slope"))
                time.sleep(1)
            self._used = time.monotonic()

    def timed(self, problem: fela.Problem) -> Timed:
        self.warm()
        found, self._used = self._solve(problem), time.monotonic()
        return found

    def usual_seconds(self, problem: fela.Problem) -> float:
        return median(self.timed(problem).seconds for _ in range(REPEATS))


TODAY = WarmTree(lambda problem: Timed.of(fela.solve(problem)))


@contextmanager
def unpacked(commit: str) -> Iterator[Path]:
    """Give a folder with the package as it was, from this repository's history."""
    archive = subprocess.run(["git", "archive", commit, "fela"], cwd=ROOT, capture_output=True, check=True)
    with TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
        run_python(Path(folder), "-m", "compileall", "-q", folder)
        yield Path(folder)


@contextmanager
def yardstick() -> Iterator[WarmTree]:
    """Give 0.2, against whose times the aims are set, in a process of its own."""

    def solve(problem: fela.Problem) -> Timed:
        (path := tree / "problem.toml").write_text(as_toml(problem), encoding="utf-8")
        print(path, file=process.stdin, flush=True)
        return Timed(*json.loads(process.stdout.readline()))

    with unpacked(RELEASES["0.2"]) as tree:
        line, environment = [sys.executable, "-P", "-c", _SERVE], os.environ | {"PYTHONPATH": str(tree)}
        process: Any = subprocess.Popen(
            line, env=environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )
        with process:
            yield WarmTree(solve)


def against_release() -> Rows:
    yield "example", "gap", "triangles", "seconds", "0.1: triangles", "0.1: seconds", "times sooner"
    ratios = []
    with unpacked(RELEASES["0.1"]) as release:
        for name, gap in GAPS.items():
            (many, slow), (count, seconds) = time_solve(release, name), time_solve(ROOT, name)
            ratios.append(slow / seconds)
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


def command_against_release() -> Rows:
    yield "example", "seconds", "0.1: seconds", "share"
    with unpacked(RELEASES["0.1"]) as release:
        for name, most in COMMANDS.items():
            turns = [(time_command(release, name), time_command(ROOT, name)) for _ in range(REPEATS)]
            slow, seconds = map(median, zip(*turns, strict=True))
            expect(seconds <= most * slow, f"fela run takes over {most:.2f} of the release's time on {name}")
            yield f"`{name}`", f"{seconds:.2f}", f"{slow:.2f}", f"{seconds / slow:.2f}"


TABLES = against_release, command_against_release
