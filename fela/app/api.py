"""Solving a problem, as `fela` exports it."""

from collections.abc import Callable
from pathlib import Path

from fela.analysis.refinement.job import Step
from fela.analysis.run import analyse
from fela.app.result import Interrupted, Result, Verified
from fela.app.studies.corners import CaseSolver
from fela.app.studies.options import RunOptions
from fela.app.studies.verifying import assessed
from fela.base.process.interrupts import Grace
from fela.problem.model import Problem
from fela.problem.readers import read_source
from fela.proof.quantities.findings import Round


def solve(
    problem: Problem,
    *,
    progress: Callable[[Round], None] | None = None,
    stage: Callable[[Step], None] | None = None,
    parallel: bool = True,
    allow_shell: bool = False,
) -> Result:
    """Analyse a problem. With stages or a design, that is every corner of every situation.

    `progress` is called with each row of the history, and `stage` as each step begins. `parallel` lets the
    two bounds use two cores. `allow_shell` lets a `.geo` file run commands.
    """
    if problem.has_situations:
        return verified(
            problem, CaseSolver(RunOptions(Path(), allow_shell=allow_shell), False, parallel, progress, stage)
        )
    source = read_source(problem.mesh.file, allow_shell=allow_shell) if problem.mesh.file else None

    with Grace() as grace:
        # Once the search has ended, all that is left is to check its bounds, which would be lost without it.
        result = Result(**vars(analyse(problem, source, parallel, progress, stage, grace.begin)))
    if result.stopped == "interrupted" or grace.pressed:
        raise Interrupted(result)
    return result


def verified(problem: Problem, solver: CaseSolver) -> Result:
    """The result of a problem with situations."""
    result = Verified.of(assessed(problem, solver))
    if result.stopped == "interrupted":
        raise Interrupted(result)
    return result
