"""The command `fela inspect`."""

import json
import sys
from pathlib import Path
from typing import Annotated

import typer

from fela.base.errors import InputError


def inspect(
    file: Annotated[Path, typer.Argument(help="A mesh, a Gmsh .geo script or a DXF drawing.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
    save: Annotated[
        Path | None, typer.Option(metavar="PNG", help="Where to draw the groups, instead of NAME-groups.png.")
    ] = None,
    no_plots: Annotated[bool, typer.Option("--no-plots", help="Draw nothing.")] = False,
    allow_shell: Annotated[
        bool, typer.Option("--allow-shell", help="Let a .geo script run commands and write files.")
    ] = False,
) -> None:
    """List and draw the groups in a mesh, with its size, extent and quality."""
    from fela.app.inspection import as_lines, contents_of
    from fela.problem.readers import read_source

    if save and no_plots:
        raise InputError("give either --save or --no-plots")
    if save and save.suffix.lower() != ".png":
        raise InputError(f"{save} must end in .png", key="--save")
    if save and not save.parent.is_dir():
        raise InputError(f"{save} can't be written: there is no such folder")
    source = read_source(file, allow_shell=allow_shell)
    picture = None if no_plots else save or Path(f"{file.stem}-groups.png")
    contents = {"file": str(file), **contents_of(source), "picture": picture and str(picture)}
    if picture:
        from fela.results.figures.pictures.mesh_groups import draw_groups

        try:
            draw_groups(source, file.name, picture)
        except InputError as error:
            if save:
                raise
            contents |= {"picture": None, "warnings": [*source.warnings, f"There is no picture: {error}."]}
    text = json.dumps(contents, indent=2) if as_json else "\n".join(as_lines(contents))
    # A pipe on Windows may have a code page that lacks a group's letters.
    encoding = sys.stdout.encoding or "utf-8"
    typer.echo(text.encode(encoding, "backslashreplace").decode(encoding))
