"""The commands. Each imports what it needs only when it runs, so that help is instant."""

import gc
import json
import os
import sys
from typing import Annotated

import typer

from fela.app.cli import mechanism
from fela.app.cli.check import check
from fela.app.cli.design import design
from fela.app.cli.edit import edit
from fela.app.cli.importing import import_
from fela.app.cli.inspect import inspect
from fela.app.cli.new import new
from fela.app.cli.output import BAD_INPUT, NOT_PROVED
from fela.app.cli.plot import plot
from fela.app.cli.report import report
from fela.app.cli.run import run
from fela.app.cli.studies import envelope, interaction, reliability, sweep
from fela.base.errors import FelaError, InputError
from fela.base.version import __version__

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def schema() -> None:
    """Print the JSON Schema of problem files, for editors."""
    from fela.problem import schema

    typer.echo(json.dumps(schema.schema(), indent=2))


def _version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"fela {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[bool, typer.Option("--version", callback=_version, help="Print the version.")] = False,
) -> None:
    """Limit and shakedown analysis, with checked lower and upper bounds."""


for command in (
    new,
    edit,
    import_,
    run,
    check,
    plot,
    report,
    design,
    sweep,
    interaction,
    envelope,
    reliability,
    inspect,
    schema,
):
    app.command(command.__name__.rstrip("_"))(command)
app.add_typer(mechanism.app, name="mechanism")


def main() -> None:
    """Run the command line. An error that fela explains is printed with no traceback."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    # Imports make most of the objects and none of the garbage, and walking them slows a short run.
    gc.set_threshold(100_000)
    # The solvers use one thread each, and idle ones spin while the second process is starting.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        app(prog_name="fela")
    except (FelaError, OSError, MemoryError) as error:
        for line in (str(error) or "out of memory").splitlines():
            typer.echo(f"error: {line}", err=True)
        sys.exit(BAD_INPUT if isinstance(error, InputError | OSError) else NOT_PROVED)
    finally:
        # Python would walk every object once more as it exits.
        gc.freeze()
