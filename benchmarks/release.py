"""This code beside the first release, each in a process of its own, taking turns."""

import io
import subprocess
import tarfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import geometric_mean, median
from tempfile import TemporaryDirectory

from benchmarks.tables import ROOT, Rows, expect, percent
from benchmarks.timing import GAPS, REPEATS, run_python, time_command, time_solve

RELEASES = {"0.1": "d55ddf2", "0.2": "2cd51cd"}
# The share of the release's time that the whole command may take.
COMMANDS = {"footing": 1 / 2, "slope": 1 / 3}


@contextmanager
def unpacked(commit: str) -> Iterator[Path]:
    """Give a folder with the package as it was, from this repository's history."""
    archive = subprocess.run(["git", "archive", commit, "fela"], cwd=ROOT, capture_output=True, check=True)
    with TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
        run_python(Path(folder), "-m", "compileall", "-q", folder)
        yield Path(folder)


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
