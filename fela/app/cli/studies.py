"""The commands for studies: `fela sweep`, `interaction`, `envelope` and `reliability`."""

from pathlib import Path
from typing import Annotated

import typer

import fela
from fela.app.cli.options import ProblemFile, overrides
from fela.app.cli.output import NOT_PROVED, print_answer, resumable
from fela.app.cli.study_flags import StudyFlags, with_study_flags

Out = Annotated[
    Path,
    typer.Option(
        metavar="DIR", help="The study's folder. Cases already in it are reused.", show_default=False
    ),
]
Points = Annotated[int, typer.Option(metavar="N", help="The number of rays, each of them one analysis.")]


@with_study_flags
def sweep(
    flags: StudyFlags,
    file: ProblemFile,
    vary: Annotated[
        list[str],
        typer.Option(metavar="KEY=A,B,C", help="A key and its values. Repeat it for every combination."),
    ],
    out: Out,
) -> None:
    """Solve a problem for every combination of some values, and tabulate and plot the bounds."""
    from fela.app.studies.variations import parse_variations

    values, problem = parse_variations(vary), fela.load(file, overrides(flags.settings))

    from fela.app.studies.sweep import run_sweep

    with resumable():
        study = run_sweep(problem, values, flags.run_options(file, out))
    _finish(study, flags.as_json)


@with_study_flags
def interaction(
    flags: StudyFlags,
    file: ProblemFile,
    out: Out,
    loads: Annotated[
        str | None, typer.Option(metavar="A,B", help="The loads along x and y, by name or index.")
    ] = None,
    points: Points = 9,
) -> None:
    """Trace the elastic, shakedown and collapse boundaries of two loads."""
    problem = fela.load(file, overrides(flags.settings))

    from fela.app.studies.interaction import run_interaction

    names = None if loads is None else [name.strip() for name in loads.split(",")]
    with resumable():
        study = run_interaction(problem, names, points, flags.run_options(file, out))
    _finish(study, flags.as_json)


@with_study_flags
def envelope(
    flags: StudyFlags,
    file: ProblemFile,
    kind: Annotated[
        str, typer.Option(metavar="vh|vm", help="Vertical force against horizontal force, or against moment.")
    ],
    out: Out,
    load: Annotated[
        str | None, typer.Option(metavar="NAME", help="A load on the footing, if there are several footings.")
    ] = None,
    points: Points = 20,
) -> None:
    """Trace the V–H or V–M failure envelope of a rigid footing."""
    problem = fela.load(file, overrides(flags.settings))

    from fela.app.studies.envelope import run_envelope

    with resumable():
        study = run_envelope(problem, kind, load, points, flags.run_options(file, out))
    _finish(study, flags.as_json)


@with_study_flags
def reliability(
    flags: StudyFlags,
    file: ProblemFile,
    out: Out,
    samples: Annotated[
        int, typer.Option(metavar="N", help="How many samples. A larger number goes on from the last.")
    ] = 1000,
    seed: Annotated[int, typer.Option(metavar="S", help="The answer depends on nothing else.")] = 0,
) -> None:
    """Find the probability of failure, by proving that each sample of the random numbers stands or falls."""
    problem = fela.load(file, overrides(flags.settings))

    from fela.app.reliability.run import run_reliability

    with resumable():
        study = run_reliability(problem, samples, seed, flags.run_options(file, out))
    print_answer(study, flags.as_json)
    typer.echo(f"Saved {study.table} and {study.report}", err=flags.as_json)
    if study.undecided == study.samples:
        raise typer.Exit(NOT_PROVED)


def _finish(study: "fela.Study", as_json: bool) -> None:
    """Print a study of cases, and fail if none of them has a result."""
    print_answer(study, as_json)
    typer.echo("Saved " + " and ".join(str(path) for path in (study.table, study.plot) if path), err=as_json)
    if all(row["status"] in ("failed", "not_proved", "unsupported") for row in study.rows):
        raise typer.Exit(NOT_PROVED)
