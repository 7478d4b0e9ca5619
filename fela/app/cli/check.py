"""fela check"""

import json

import typer

from fela.app.cli.options import AsJson, ResultFolder


def check(folder: ResultFolder, as_json: AsJson = False) -> None:
    """Prove a stored result again from its fields, with no solver. Exit 1 if it doesn't hold."""
    from fela.app.result import check_result, load_result
    from fela.results.store.recheck import notes, tolerance_used

    faults = check_result(folder)
    tolerance, used = tolerance_used(folder)
    result = None if faults else load_result(folder)
    noted = notes(folder, result) if result else []
    if as_json:
        answer = {"holds": not faults, "faults": faults, "tolerance": tolerance, "notes": noted}
        typer.echo(json.dumps(answer, indent=2))
    elif result is None:
        typer.echo("\n".join(["The result does not hold.", *faults, used]))
    else:
        from fela.results.text.headlines import headlines

        verdict = (
            "The result holds: its proof was checked."
            if result.claims
            else "The result holds: its heads were checked."
            if result.seepage
            else "The result claims no number."
        )
        first, *rest = headlines(result, result.overall)
        typer.echo("\n".join([f"{verdict} {first}", *rest, used, *noted]))
    raise typer.Exit(1 if faults else 0)
