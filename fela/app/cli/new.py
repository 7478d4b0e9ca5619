"""The command `fela new`."""

import tomllib
from pathlib import Path
from typing import Annotated

import typer

from fela.app.cli.output import write_new_file
from fela.app.gallery import examples
from fela.base.errors import InputError, suggestion


def new(
    example: Annotated[
        str | None, typer.Argument(help="The example to write. Left out, they are listed.")
    ] = None,
    file: Annotated[Path | None, typer.Argument(help="Where to write it: EXAMPLE.toml by default.")] = None,
) -> None:
    """List the examples, or write one as a commented problem file."""
    texts = examples()
    if example is None:
        for name, text in texts.items():
            typer.echo(f"{name:<{max(map(len, texts))}}  {tomllib.loads(text)['title']}")
        return
    name = example.lower().removesuffix(".toml")
    if name not in texts:
        raise InputError(f"there is no example '{example}'; {suggestion(name, texts)}")
    file = file or Path(f"{name}.toml")
    write_new_file(file, texts[name])
    typer.echo(f"Wrote {file}. Solve it with: fela run {file}")
