"""The command `fela edit`."""

import threading
import webbrowser
from pathlib import Path
from typing import Annotated

import typer


def edit(
    file: Annotated[
        Path | None,
        typer.Argument(help="The problem file. Left out, it starts with the examples.", show_default=False),
    ] = None,
    port: Annotated[int, typer.Option(metavar="N", min=0, max=65535, help="0 takes a free one.")] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Draw and edit a problem in the browser, and watch its bounds close."""
    from fela.app.editor.server import serve

    def announce(address: str) -> None:
        typer.echo(address)
        typer.echo("Open that address in a browser. Ctrl-C stops the editor.", err=True)
        if not no_browser:
            # Some browsers don't return until they are closed.
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    serve(file, port, announce)
