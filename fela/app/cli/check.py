"""The command `fela check`."""

import json
from pathlib import Path

import typer

from fela.app.cli.options import AsJson, ResultFolder
from fela.app.cli.output import DOES_NOT_HOLD


def check(folder: ResultFolder, as_json: AsJson = False) -> None:
    """Prove a stored result again from its fields, with no solver. Exit 1 if it doesn't hold."""
    from fela.app.result import check_result
    from fela.results.store.recheck import tolerance_used
    from fela.results.store.releases import Release
    from fela.results.store.searches import is_search

    faults, today = check_result(folder), Release({})
    tolerance, about_tolerance = (
        (today.standard.tolerance, today.about_tolerance()) if is_search(folder) else tolerance_used(folder)
    )
    lines, noted = (["The result does not hold.", *faults], []) if faults else _what_holds(folder)
    if as_json:
        answer = {"holds": not faults, "faults": faults, "tolerance": tolerance, "notes": noted}
        typer.echo(json.dumps(answer, indent=2))
    else:
        typer.echo("\n".join([*lines, about_tolerance, *noted]))
    raise typer.Exit(DOES_NOT_HOLD if faults else 0)


def _what_holds(folder: Path) -> tuple[list[str], list[str]]:
    """What a sound result says, and any notes on its folder."""
    from fela.app.result import Verified, load_result
    from fela.results.store.recheck import notes
    from fela.results.store.searches import is_search, read_search
    from fela.results.text.headlines import headlines
    from fela.results.text.searches import search_summary
    from fela.results.text.situations import verdict_sentence

    if is_search(folder):
        return [
            "The search holds: the proof of each end was checked.",
            *search_summary(read_search(folder)),
        ], []
    result = load_result(folder)
    if isinstance(result, Verified):
        checked = f"The result holds: its {len(result.assessment.cases)} cases and its verdict were checked."
        return [checked, verdict_sentence(result.assessment)], notes(folder, result.governing)
    if result.claims or result.seepage:
        verdict = f"The result holds: its {'proof was' if result.claims else 'heads were'} checked."
    else:
        verdict = "The result claims no number."
    first, *rest = headlines(result, result.overall)
    return [f"{verdict} {first}", *rest], notes(folder, result)
