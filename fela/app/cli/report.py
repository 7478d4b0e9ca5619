"""The command `fela report`."""

import typer

from fela.app.cli.options import ResultFolder
from fela.app.cli.output import DOES_NOT_HOLD


def report(folder: ResultFolder) -> None:
    """Check a stored result again, and write DIR/report.html. Exit 1 if the result doesn't hold."""
    from fela.results.report.writing import write_any_report

    path, faults, warnings = write_any_report(folder)
    for warning in warnings:
        typer.echo(f"Warning: {warning}", err=True)
    if faults:
        typer.echo("\n".join(["The result does not hold, and the report says so.", *faults]))
    typer.echo(f"Saved {path}")
    raise typer.Exit(DOES_NOT_HOLD if faults else 0)
