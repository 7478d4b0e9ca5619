"""The command `fela run`."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import fela
from fela.app import preloads
from fela.app.cli.options import AllowShell, AsJson, NoPlots, ProblemFile, Settings, overrides
from fela.app.cli.output import NOT_PROVED, print_answer, resumable
from fela.app.cli.study_flags import Scheduler
from fela.app.studies.options import RunOptions

if TYPE_CHECKING:
    from fela.app.cli.progress import Progress


def run(
    file: ProblemFile,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="The result folder: FILE's name with .result by default."),
    ] = None,
    as_json: AsJson = False,
    no_plots: NoPlots = False,
    settings: Settings = None,
    allow_shell: AllowShell = False,
    sample: Annotated[
        int | None,
        typer.Option(metavar="N", help="Solve this sample of the random numbers, not their means."),
    ] = None,
    seed: Annotated[
        int | None, typer.Option(metavar="S", help="The seed of that sample: 0 by default.")
    ] = None,
    jobs: Annotated[
        int | None,
        typer.Option(metavar="N", help="With stages, times or a design: the cases to run at once."),
    ] = None,
    scheduler: Scheduler = None,
) -> None:
    """Solve a problem file, check the answer, and save it with its pictures."""
    from fela.base.process.partner import PARTNER

    # Imports are most of a short run, so the second process makes its own meanwhile.
    PARTNER.prepare(*preloads.SOLVING, *([] if no_plots else [preloads.DRAWING]))
    folder = out or file.with_suffix(".result" if sample is None else f".sample-{sample}.result")
    options = RunOptions(folder, jobs, scheduler, not no_plots, allow_shell)
    result = _solve(partial(_load, file, settings, sample, seed), options)
    try:
        result, saved = _save(result, folder, not no_plots)
    finally:
        print_answer(result, as_json)
    typer.echo(f"Saved in {saved}", err=as_json)
    if saved != folder or result.status in ("not_proved", "unsupported"):
        raise typer.Exit(NOT_PROVED)


def _load(file: Path, settings: list[str] | None, sample: int | None, seed: int | None) -> "fela.Problem":
    problem = fela.load(file, overrides(settings))
    if sample is None and seed is not None:
        raise fela.InputError("needs --sample", key="--seed")
    return problem if sample is None else problem.sample(sample, seed or 0)


def _solve(load: Callable[[], "fela.Problem"], options: RunOptions) -> "fela.Result":
    """Load and solve a problem, showing the progress of both. After Ctrl-C, give whatever was proved."""
    from fela.app.cli.progress import Progress

    try:
        with Progress() as progress:
            problem = load()

            from fela.results.store import make_way

            # A folder that can't take the result is refused before any time is spent.
            make_way(options.out, problem, options.plots)
            if problem.has_situations:
                return _verify(problem, options, progress)
            if options.scheduler or options.jobs:
                raise fela.InputError(
                    "--jobs and --scheduler are for a problem with stages or a design, or with times"
                )
            return fela.solve(
                problem, progress=progress.round, stage=progress.step, allow_shell=options.allow_shell
            )
    except fela.Interrupted as interruption:
        # An earlier result is worth more than a run that had proved nothing yet.
        if interruption.result.status == "not_proved":
            raise fela.FelaError("interrupted before anything was proved, so nothing was saved") from None
        return interruption.result


def _verify(problem: "fela.Problem", options: RunOptions, progress: "Progress") -> "fela.Result":
    """Each case is saved as it ends, so that the same command goes on from there."""
    from fela.app.api import verified
    from fela.app.studies.corners import CaseSolver

    with resumable():
        return verified(problem, CaseSolver(options, keeps=True, on_step=progress.step))


def _save(result: "fela.Result", folder: Path, plots: bool) -> tuple["fela.Result", Path]:
    """Save a result and say where: in a new folder, if its own has a better result or an edited file."""
    from fela.results.store.ownership import free_name

    try:
        try:
            return result.save(folder, plots=plots), folder
        except fela.InputError as error:
            folder = free_name(folder)
            typer.echo(f"Warning: {error}. This result goes in {folder}.", err=True)
            return result.save(folder, plots=plots), folder
    except fela.Interrupted:
        typer.echo(f"Interrupted. The proof is saved{', without its pictures' if plots else ''}.", err=True)
        return result, folder
