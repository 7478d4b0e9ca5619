"""The reliability study that `fela` exports."""

from collections.abc import Callable
from pathlib import Path

from fela.app.reliability.probability import Reliability
from fela.app.reliability.run import run_reliability
from fela.app.studies.options import RunOptions
from fela.problem.model import Problem


def reliability(
    problem: Problem,
    out: str | Path,
    *,
    samples: int = 1000,
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    plots: bool = True,
    allow_shell: bool = False,
    progress: Callable[[str], None] | None = None,
) -> Reliability:
    """The probability of failure under the problem's random numbers, going on from what `out` already holds.

    The samples run as the cases of a `sweep` do. `problem.sample(number, seed)` makes any of them again.
    """
    return run_reliability(
        problem, samples, seed, RunOptions(Path(out), jobs, scheduler, plots, allow_shell, progress)
    )
