"""The command `fela design`."""

from pathlib import Path
from typing import Annotated

import typer

import fela
from fela.app import preloads
from fela.app.cli.options import ProblemFile, overrides
from fela.app.cli.output import NOT_PROVED, print_answer, resumable
from fela.app.cli.study_flags import StudyFlags, with_study_flags


@with_study_flags
def design(
    flags: StudyFlags,
    file: ProblemFile,
    find: Annotated[
        list[str],
        typer.Option(metavar="KEY=FROM:TO", help="A key and its range. Give two for their trade-off."),
    ],
    tolerance: Annotated[
        float, typer.Option(metavar="SHARE", help="How far apart the two ends may be, beside their mean.")
    ] = 0.01,
    points: Annotated[
        int, typer.Option(metavar="N", help="With two keys: how many values of the first.")
    ] = 5,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Its folder: FILE's name with .design by default. It resumes."),
    ] = None,
) -> None:
    """Find a value at which a problem is proved to stand, beside one at which it is proved to fall."""
    from fela.base.process.partner import PARTNER

    PARTNER.prepare(*preloads.SOLVING)
    ranges, problem = _ranges(find), fela.load(file, overrides(flags.settings))

    from fela.app.design.sizing import run_design

    options = flags.run_options(file, out or file.with_suffix(".design"))
    with resumable():
        found = run_design(problem, ranges, tolerance, points, options, keeps=True)
    print_answer(found, flags.as_json)
    typer.echo(f"Saved in {options.out}", err=flags.as_json)
    if all(point["stands"] is None and point["falls"] is None for point in found.curve or [found.to_dict()]):
        raise typer.Exit(NOT_PROVED)


def _ranges(arguments: list[str]) -> dict[str, tuple[float, float]]:
    found = {}
    for argument in arguments:
        key, _, span = argument.partition("=")
        try:
            start, end = map(float, span.replace("−", "-").split(":"))
        except ValueError:
            raise fela.InputError(f"--find {argument}: expected KEY=FROM:TO, with two numbers") from None
        if key in found:
            raise fela.InputError(f"--find {key}: is given twice")
        found[key] = start, end
    return found
