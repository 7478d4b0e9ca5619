"""The command `fela check`."""

import json

import typer

from fela.app.cli.options import AsJson, ResultFolder
from fela.app.cli.output import DOES_NOT_HOLD


def check(folder: ResultFolder, as_json: AsJson = False) -> None:
    """Prove a stored result again from its fields, with no solver. Exit 1 if it doesn't hold."""
    from fela.app.result import check_result, load_result
    from fela.results.store.recheck import notes, tolerance_used

    faults = check_result(folder)
    tolerance, about_tolerance = tolerance_used(folder)
    result = None if faults else load_result(folder)
    noted = notes(folder, result) if result else []
    if as_json:
        answer = {"holds": not faults, "faults": faults, "tolerance": tolerance, "notes": noted}
        typer.echo(json.dumps(answer, indent=2))
    elif result is None:
        typer.echo("\n".join(["The result does not hold.", *faults, about_tolerance]))
    else:
        from fela.results.text.headlines import headlines

        if result.claims or result.seepage:
            verdict = f"The result holds: its {'proof was' if result.claims else 'heads were'} checked."
        else:
            verdict = "The result claims no number."
        first, *rest = headlines(result, result.overall)
        typer.echo("\n".join([f"{verdict} {first}", *rest, about_tolerance, *noted]))
    raise typer.Exit(DOES_NOT_HOLD if faults else 0)
