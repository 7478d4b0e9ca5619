"""The design search, as `fela` exports it."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from fela.app.design.answer import DesignSearch
from fela.app.design.sizing import run_design
from fela.app.studies.options import RunOptions
from fela.problem.model import Problem


def design(
    problem: Problem,
    find: Mapping[str, Sequence[float]],
    out: str | Path | None = None,
    *,
    tolerance: float = 0.01,
    points: int = 5,
    jobs: int | None = None,
    scheduler: str | None = None,
    plots: bool = True,
    allow_shell: bool = False,
    progress: Callable[[str], None] | None = None,
) -> DesignSearch:
    """Find a value that is proved to stand beside one that is proved to fall, for `{key: (from, to)}`.

    With two keys, the second is found at so many `points` of the first. Given `out`, it is saved there, and
    goes on from the cases that are there already. Those run as in `sweep`, if `jobs` or `scheduler` is given.
    """
    options = RunOptions(Path(out or ""), jobs, scheduler, plots, allow_shell, progress)
    return run_design(problem, find, tolerance, points, options, keeps=out is not None)
