"""fela run"""

import json
from pathlib import Path
from typing import Annotated

import typer

import fela
from fela.app import preloads
from fela.app.cli.options import AllowShell, AsJson, NoPlots, ProblemFile, Settings, overrides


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
) -> None:
    """Solve a problem file, check the answer, and save it with its pictures."""
    from fela.app.cli.progress import Progress
    from fela.base.process.partner import PARTNER

    # Imports are most of a short run, so the second process makes its own meanwhile.
    PARTNER.prepare(*preloads.SOLVING, *([] if no_plots else [preloads.DRAWING]))
    folder = out or file.with_suffix(".result" if sample is None else f".sample-{sample}.result")
    try:
        with Progress() as shown:
            problem = fela.load(file, overrides(settings))
            if sample is not None:
                problem = problem.sample(sample, seed or 0)
            elif seed is not None:
                raise fela.InputError("--seed: needs --sample")

            from fela.results.store import make_way

            make_way(folder, problem, not no_plots)
            result = fela.solve(problem, progress=shown.round, stage=shown.step, allow_shell=allow_shell)
    except fela.Interrupted as interruption:
        result = interruption.result
        # An earlier result is worth more than a run that had proved nothing yet.
        if result.status == "not_proved":
            raise fela.FelaError("interrupted before anything was proved, so nothing was saved") from None
    try:
        result, saved = _save(result, folder, not no_plots)
    finally:
        typer.echo(json.dumps(result.to_dict(), indent=2) if as_json else str(result))
    typer.echo(f"Saved in {saved}", err=as_json)
    if saved != folder or result.status in ("not_proved", "unsupported"):
        raise typer.Exit(3)


def _save(result: "fela.Result", folder: Path, plots: bool) -> tuple["fela.Result", Path]:
    """Where saving would cost a better result, or a file edited meanwhile, it goes in a new folder."""
    from fela.results.store.ownership import spare

    try:
        try:
            return result.save(folder, plots=plots), folder
        except fela.InputError as error:
            folder = spare(folder)
            typer.echo(f"Warning: {error}. This result goes in {folder}.", err=True)
            return result.save(folder, plots=plots), folder
    except fela.Interrupted:
        typer.echo("Interrupted. The proof is saved" + ", without its pictures" * plots + ".", err=True)
        return result, folder
