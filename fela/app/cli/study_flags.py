"""The flags that every study's command ends with."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial, wraps
from inspect import Signature, signature
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fela.app.cli.options import AllowShell, AsJson, NoPlots, Settings

if TYPE_CHECKING:
    from fela.app.studies.options import RunOptions

Jobs = Annotated[int | None, typer.Option(metavar="N", help="Cases to run at once: one per core by default.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run the cases on this Dask cluster.")]


@dataclass(frozen=True)
class StudyFlags:
    """The values of the flags, each of which is declared by its attribute's type."""

    jobs: Jobs = None
    scheduler: Scheduler = None
    settings: Settings = None
    as_json: AsJson = False
    no_plots: NoPlots = False
    allow_shell: AllowShell = False

    def run_options(self, file: Path, out: Path) -> "RunOptions":
        """How to run a study of this problem file, with its progress on standard error."""
        from fela.app.studies.options import RunOptions

        progress, folder = partial(typer.echo, err=True), file.resolve().parent
        return RunOptions(
            out, self.jobs, self.scheduler, not self.no_plots, self.allow_shell, progress, folder
        )


def with_study_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer each study flag in place of a command's `flags` parameter, and gather them when it runs."""
    flags = signature(StudyFlags).parameters

    @wraps(command)
    def gathering(**given: Any) -> None:
        gathered = StudyFlags(**{name: given.pop(name) for name in flags})
        command(flags=gathered, **given)

    own = [parameter for name, parameter in signature(command).parameters.items() if name != "flags"]
    vars(gathering)["__signature__"] = Signature([*own, *flags.values()])
    return gathering
