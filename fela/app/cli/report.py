"""The command `fela report`."""

import typer

from fela.app.cli.options import ResultFolder
from fela.app.cli.output import DOES_NOT_HOLD


def report(folder: ResultFolder) -> None:
    """Check a stored result again, and write DIR/report.html. Exit 1 if the result doesn't hold."""
    from fela.results.report.document import write_report
    from fela.results.report.searches import write_search_report
    from fela.results.report.situations import write_situations_report
    from fela.results.store.searches import is_search
    from fela.results.store.situations import has_situations

    if is_search(folder):
        path, faults, warnings = write_search_report(folder)
    else:
        path, faults, warnings = (write_situations_report if has_situations(folder) else write_report)(folder)
    for warning in warnings:
        typer.echo(f"Warning: {warning}", err=True)
    if faults:
        typer.echo("\n".join(["The result does not hold, and the report says so.", *faults]))
    typer.echo(f"Saved {path}")
    raise typer.Exit(DOES_NOT_HOLD if faults else 0)
