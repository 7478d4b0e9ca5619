"""fela interaction, and fela envelope"""

from functools import partial
from typing import Annotated

import typer

import fela
from fela.app.cli.options import AllowShell, AsJson, NoPlots, ProblemFile, Settings, overrides
from fela.app.cli.sweep import Jobs, Out, Scheduler, conduct, options

Points = Annotated[int, typer.Option(metavar="N", help="The number of rays, each of them one analysis.")]


def interaction(
    file: ProblemFile,
    out: Out,
    loads: Annotated[
        str | None, typer.Option(metavar="A,B", help="The loads along x and y, by name or index.")
    ] = None,
    points: Points = 9,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    settings: Settings = None,
    as_json: AsJson = False,
    no_plots: NoPlots = False,
    allow_shell: AllowShell = False,
) -> None:
    """Trace the elastic, shakedown and collapse boundaries of two loads."""
    problem = fela.load(file, overrides(settings))

    from fela.app.studies.interaction import run_interaction

    names = None if loads is None else [name.strip() for name in loads.split(",")]
    how = options(file, out, jobs, scheduler, no_plots, allow_shell)
    conduct(partial(run_interaction, problem, names, points, how), as_json)


def envelope(
    file: ProblemFile,
    kind: Annotated[
        str, typer.Option(metavar="vh|vm", help="Vertical force against horizontal force, or against moment.")
    ],
    out: Out,
    load: Annotated[
        str | None, typer.Option(metavar="NAME", help="A load on the footing, if there are several footings.")
    ] = None,
    points: Points = 20,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    settings: Settings = None,
    as_json: AsJson = False,
    no_plots: NoPlots = False,
    allow_shell: AllowShell = False,
) -> None:
    """Trace the V–H or V–M failure envelope of a rigid footing."""
    problem = fela.load(file, overrides(settings))

    from fela.app.studies.envelope import run_envelope

    how = options(file, out, jobs, scheduler, no_plots, allow_shell)
    conduct(partial(run_envelope, problem, kind, load, points, how), as_json)
