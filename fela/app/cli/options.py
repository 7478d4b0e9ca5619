"""Arguments and options that several commands take."""

from pathlib import Path
from typing import Annotated, Any

import typer

from fela.base.errors import InputError

ProblemFile = Annotated[Path, typer.Argument(metavar="FILE", help="The problem file.", show_default=False)]
ResultFolder = Annotated[Path, typer.Argument(metavar="DIR", help="A result folder.", show_default=False)]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a value, such as materials.clay.cohesion=20."),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
NoPlots = Annotated[bool, typer.Option("--no-plots", help="Draw no pictures.")]
AllowShell = Annotated[
    bool, typer.Option("--allow-shell", help="Let a .geo file run commands and write files.")
]


def overrides(settings: list[str] | None) -> dict[str, Any]:
    """The value that each --set gives its dotted key."""
    from fela.problem.text.dotted_keys import parse_value

    found = {}
    for setting in settings or ():
        key, equals, text = setting.partition("=")
        if not equals:
            raise InputError(f"--set {setting}: expected KEY=VALUE")
        found[key] = parse_value(text)
    return found
