"""fela sweep, and what the other study commands share with it."""

from __future__ import annotations

import json
import logging
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeVar

import typer

import fela
from fela.app.cli.options import AllowShell, AsJson, NoPlots, ProblemFile, Settings, overrides

if TYPE_CHECKING:
    from fela.app.reliability.tally import Reliability
    from fela.app.studies.options import Options
    from fela.app.studies.study import Study

Found = TypeVar("Found", "Study", "Reliability")
Out = Annotated[
    Path,
    typer.Option(
        metavar="DIR", help="The study's folder. Cases already in it are reused.", show_default=False
    ),
]
Jobs = Annotated[int | None, typer.Option(metavar="N", help="Cases to run at once: one per core by default.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run the cases on this Dask cluster.")]


def options(
    file: Path, out: Path, jobs: int | None, scheduler: str | None, no_plots: bool, allow_shell: bool
) -> Options:
    from fela.app.studies.options import Options

    progress = partial(typer.echo, err=True)
    return Options(out, jobs, scheduler, not no_plots, allow_shell, progress, file.resolve().parent)


def printed(run: Callable[[], Found], as_json: bool) -> Found:
    """Run a study and print it."""
    # Dask logs a long traceback for a lost scheduler, which has a message of its own here.
    logging.getLogger("distributed.client").disabled = True
    try:
        study = run()
    except KeyboardInterrupt:
        raise fela.FelaError("interrupted; run the same command again to resume") from None
    typer.echo(json.dumps(study.to_dict(), indent=2) if as_json else str(study))
    return study


def conduct(run: Callable[[], Study], as_json: bool) -> None:
    """Run a study of cases. Exit 3 if none has a result."""
    study = printed(run, as_json)
    typer.echo("Saved " + " and ".join(str(path) for path in (study.table, study.plot) if path), err=as_json)
    if all(row["status"] in ("failed", "not_proved", "unsupported") for row in study.rows):
        raise typer.Exit(3)


def sweep(
    file: ProblemFile,
    vary: Annotated[
        list[str],
        typer.Option(metavar="KEY=A,B,C", help="A key and its values. Repeat it for every combination."),
    ],
    out: Out,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    settings: Settings = None,
    as_json: AsJson = False,
    no_plots: NoPlots = False,
    allow_shell: AllowShell = False,
) -> None:
    """Solve a problem for every combination of some values, and tabulate and plot the bounds."""
    from fela.app.studies.variations import parse_variations

    values, problem = parse_variations(vary), fela.load(file, overrides(settings))

    from fela.app.studies.sweep import run_sweep

    how = options(file, out, jobs, scheduler, no_plots, allow_shell)
    conduct(partial(run_sweep, problem, values, how), as_json)
