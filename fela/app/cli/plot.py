"""The command `fela plot`."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

import fela
from fela.app.cli.options import AllowShell, Settings, overrides
from fela.base.errors import InputError


def plot(
    source: Annotated[
        Path, typer.Argument(metavar="DIR", help="A result folder, or a problem file.", show_default=False)
    ],
    field: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="model, plan, mechanism, stress, strength, overall, residual, walls, time, or one quantity.",
        ),
    ] = None,
    save: Annotated[
        Path | None, typer.Option(metavar="PNG", help="Save a picture, and open no window.")
    ] = None,
    line: Annotated[
        str | None,
        typer.Option(
            metavar="X0,Y0,X1,Y1",
            help="Draw the field's profile along this line. A solid's ends have a z too.",
        ),
    ] = None,
    at: Annotated[
        str | None,
        typer.Option(metavar="X,Y", help="Draw one load cycle at this point of a shakedown result."),
    ] = None,
    cut: Annotated[
        str | None, typer.Option(metavar="AXIS=LEVEL", help="Draw a solid's field on a plane, such as z=1.5.")
    ] = None,
    csv: Annotated[Path | None, typer.Option(metavar="FILE", help="Save the profile as a table.")] = None,
    slip: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save the slip as a line, in a .csv or a .dxf file.")
    ] = None,
    stage: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The stage of a problem file to draw. Default: the last."),
    ] = None,
    settings: Settings = None,
    allow_shell: AllowShell = False,
) -> None:
    """Show a result's fields, or draw a problem file's model before solving it."""
    _require_compatible(line, at, csv, slip)
    if slip and (line is not None or at or save):
        raise InputError("can't be combined with --line, --at or --save", key="--slip")
    if cut is not None and (line is not None or at or slip):
        raise InputError("can't be combined with --line, --at or --slip", key="--cut")
    if not source.exists():
        raise InputError("there is no such result folder or problem file", file=source)
    if not source.is_dir():
        name = (field or "model").lower()
        if line is not None or cut is not None or at or slip or name not in ("model", "plan"):
            raise InputError(
                "a problem file has only its model to draw; 'fela run' gives the fields", file=source
            )
        _plot_model(fela.load(source, overrides(settings)), stage, save, allow_shell, name == "plan")
    elif settings:
        raise InputError("changes a problem file, and can't change a stored result", key="--set")
    elif stage is not None:
        raise InputError(
            "is for a problem file; for a result, give the folder of that situation", key="--stage"
        )
    elif slip:
        _save_slip(_shown(source), field, slip)
    elif line is None:
        result = fela.load_result(source)
        point = None if at is None else _parse_numbers("--at", at, "X,Y,Z" if result.solid else "X,Y")
        result.plot(field, save=save, at=point, cut=cut)
    else:
        _plot_profile(_shown(source), line, (field or "stress").lower(), save, csv)
    for path in filter(None, (save, csv, slip)):
        typer.echo(f"Saved {path}")


def _shown(folder: Path) -> "fela.Result":
    """The result in a folder, or the situation that governs it."""
    return fela.load_result(folder).governing


def _require_compatible(line: str | None, at: str | None, csv: Path | None, slip: Path | None) -> None:
    if slip and slip.suffix.lower() not in (".csv", ".dxf"):
        raise InputError(f"--slip {slip}: the name must end in .csv or .dxf")
    if csv and line is None:
        raise InputError("needs a --line to take the profile along", key="--csv")
    if csv and csv.suffix.lower() != ".csv":
        raise InputError(f"--csv {csv}: the name must end in .csv")
    if at and line:
        raise InputError("can't be combined with --line", key="--at")


def _parse_numbers(option: str, text: str, form: str) -> list[float]:
    try:
        return [float(each) for each, _ in zip(text.split(","), form.split(","), strict=True)]
    except ValueError:
        count = {2: "two", 3: "three", 4: "four", 6: "six"}[form.count(",") + 1]
        raise InputError(f"{option} {text}: expected {count} numbers, {form}") from None


def _save_slip(result: "fela.Result", field: str | None, path: Path) -> None:
    from fela.results.views.slip import slip_line, write_slip

    if result.solid:
        raise InputError("a solid's slip is a surface, and no line; mechanism.vtu holds it", key="--slip")
    write_slip(slip_line(result, field), path)


def _at_stage(problem: "fela.Problem", name: str | None) -> tuple[str | None, "fela.Problem"]:
    """The name and the problem of the stage that is asked for, or else of the last."""
    from fela.problem.staging import staged

    stages = staged(problem)
    found = [each for each in stages.items() if name is None or (each[0] or "").casefold() == name.casefold()]
    if not found:
        known = (
            f"those that are solved are: {', '.join(map(str, stages))}" if problem.stages else "it has none"
        )
        raise InputError(f"the problem has no stage '{name}' to draw; {known}", key="--stage")
    return found[-1]


def _plot_model(
    problem: "fela.Problem", stage: str | None, save: Path | None, allow_shell: bool, plan: bool
) -> None:
    from fela.domain.ground import ground_of
    from fela.problem.readers import read_source
    from fela.results.figures.pictures.display import plot_model

    stage, problem = _at_stage(problem, stage)
    source = read_source(problem.mesh.file, allow_shell=allow_shell) if problem.mesh.file else None
    plot_model(problem, ground_of(problem, source), stage, save, plan)


def _plot_profile(result: "fela.Result", line: str, field: str, save: Path | None, csv: Path | None) -> None:
    from fela.results.figures.pictures.display import save_or_show
    from fela.results.figures.pictures.profile import draw_profile
    from fela.results.store.ownership import write
    from fela.results.views.profile import as_csv

    ends = _parse_numbers("--line", line, "X0,Y0,Z0,X1,Y1,Z1" if result.solid else "X0,Y0,X1,Y1")
    columns = result.profile(ends[: len(ends) // 2], ends[len(ends) // 2 :], field)
    if save or not csv:
        save_or_show(partial(draw_profile, result, columns, field), save)
    if csv:
        write(csv, as_csv(columns))
