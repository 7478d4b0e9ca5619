"""The studies that `fela` exports."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from fela.app.studies.envelope import run_envelope
from fela.app.studies.interaction import run_interaction
from fela.app.studies.options import RunOptions
from fela.app.studies.study import Study
from fela.app.studies.sweep import run_sweep
from fela.problem.model import Problem


def sweep(
    problem: Problem,
    values: Mapping[str, Iterable[Any]],
    out: str | Path,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    plots: bool = True,
    allow_shell: bool = False,
    progress: Callable[[str], None] | None = None,
) -> Study:
    """Solve every combination of the values at some dotted keys, reusing the cases that `out` already holds.

    `jobs` cases run at once, on local processes or on the Dask cluster at the address `scheduler`.
    `progress` is called with a line of text as each case ends.
    """
    return run_sweep(problem, values, RunOptions(Path(out), jobs, scheduler, plots, allow_shell, progress))


def interaction(
    problem: Problem,
    out: str | Path,
    *,
    loads: Sequence[str | int] | None = None,
    points: int = 9,
    jobs: int | None = None,
    scheduler: str | None = None,
    plots: bool = True,
    allow_shell: bool = False,
    progress: Callable[[str], None] | None = None,
) -> Study:
    """The elastic, shakedown and collapse boundaries of two loads, on `points` rays run as in `sweep`."""
    options = RunOptions(Path(out), jobs, scheduler, plots, allow_shell, progress)
    return run_interaction(problem, loads, points, options)


def envelope(
    problem: Problem,
    out: str | Path,
    *,
    kind: str,
    load: str | int | None = None,
    points: int = 20,
    jobs: int | None = None,
    scheduler: str | None = None,
    plots: bool = True,
    allow_shell: bool = False,
    progress: Callable[[str], None] | None = None,
) -> Study:
    """The "vh" or "vm" envelope of the footing under `load`, on `points` rays run as in `sweep`."""
    options = RunOptions(Path(out), jobs, scheduler, plots, allow_shell, progress)
    return run_envelope(problem, kind, load, points, options)
