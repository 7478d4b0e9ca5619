"""The command `fela import`."""

import textwrap
from pathlib import Path
from typing import Annotated

import typer

from fela.app.cli.output import write_new_file
from fela.base.errors import InputError


def import_(
    file: Annotated[Path, typer.Argument(help="A D-Stability .stix file.")],
    problem: Annotated[
        Path | None, typer.Argument(help="Where to write it: here, in FILE's name with .toml, by default.")
    ] = None,
    stage: Annotated[
        str | None,
        typer.Option(
            help="A number that counts all the stages from 1, SCENARIO.STAGE such as 2.1, or a label. "
            "By default, the last stage of the first scenario."
        ),
    ] = None,
    scenario: Annotated[
        str | None, typer.Option(help="In place of --stage, a scenario's number or label: all its stages.")
    ] = None,
) -> None:
    """Write one stage or a whole scenario of a D-Stability file as a commented problem file."""
    from fela.app.importers.stix import read_scenario, read_stix

    if stage is not None and scenario is not None:
        raise InputError("give either --stage or --scenario")
    imported = read_stix(file, stage) if scenario is None else read_scenario(file, scenario)
    problem = problem or Path(f"{file.stem}.toml")
    write_new_file(problem, imported.text)

    typer.echo("Stages:")
    for each in imported.stages:
        typer.echo(each.row + ("  (imported)" if each in imported.chosen else ""))
    for heading, notes in imported.notes.headed.items():
        typer.echo(f"\n{heading}:")
        for note in notes:
            typer.echo(textwrap.fill(note, 100, initial_indent="  - ", subsequent_indent="    "))
    typer.echo(f"\nWrote {problem}. Solve it with: fela run {problem}")
