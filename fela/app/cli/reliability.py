"""fela reliability"""

from functools import partial
from typing import Annotated

import typer

import fela
from fela.app.cli.options import AllowShell, AsJson, NoPlots, ProblemFile, Settings, overrides
from fela.app.cli.sweep import Jobs, Out, Scheduler, options, printed


def reliability(
    file: ProblemFile,
    out: Out,
    samples: Annotated[
        int, typer.Option(metavar="N", help="How many samples. A larger number goes on from the last.")
    ] = 1000,
    seed: Annotated[int, typer.Option(metavar="S", help="The answer depends on nothing else.")] = 0,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    settings: Settings = None,
    as_json: AsJson = False,
    no_plots: NoPlots = False,
    allow_shell: AllowShell = False,
) -> None:
    """Find the probability of failure, by proving that each sample of the random numbers stands or falls."""
    problem = fela.load(file, overrides(settings))

    from fela.app.reliability.run import run_reliability

    how = options(file, out, jobs, scheduler, no_plots, allow_shell)
    found = printed(partial(run_reliability, problem, samples, seed, how), as_json)
    typer.echo(f"Saved {found.table} and {found.report}", err=as_json)
    if found.undecided == found.samples:
        raise typer.Exit(3)
