"""Collapse doesn't depend on history, so each stage of the works is an ordinary problem."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import repeat
from typing import Any

from fela.base.errors import InputError
from fela.problem.csv.sources import collecting
from fela.problem.earthworks import Earthworks
from fela.problem.model import Problem
from fela.problem.rules.stages import Entry, absences, stage_names
from fela.problem.tables.loads import Footing, SurfaceLoad
from fela.problem.tables.stages import STAGED, flattened
from fela.problem.text.names import match


def staged(problem: Problem) -> dict[str | None, Problem]:
    """The problem of each stage that is solved, by its name. With no stages, it is the one under None."""
    if not problem.stages:
        return {None: problem}
    found: dict[str | None, Problem] = {}
    for name, stage in _stages(problem, unsolved=False):
        if isinstance(stage, InputError):
            raise stage
        found[name] = stage
    return found


def every_stage(problem: Problem) -> Iterator[tuple[str, Problem | InputError]]:
    """Each stage's name, and its problem or what is wrong with it. One that isn't solved is only to draw."""
    return _stages(problem, unsolved=True)


def _stages(problem: Problem, unsolved: bool) -> Iterator[tuple[str, Problem | InputError]]:
    absent, whole, names = absences(problem), problem, stage_names(problem)
    history: list[dict[str, Any]] = []
    last: dict[str, Any] = {}
    for at, (name, stage, stated) in enumerate(
        zip(names, problem.stages, problem._stated()["stages"], strict=True)
    ):
        try:
            whole = whole.changed(dict(flattened(stated["set"]))) if stage.set else whole
        except InputError as error:
            # Every later stage would keep the values that this one sets.
            yield from zip(names[at:], repeat(_blamed(error, at, name)))
            return
        if at:
            history.append({"tables": last, "consolidation": stage.consolidation})
        last = _remembered(whole, absent[: at + 2])
        if stage.solve or unsolved:
            data = _tables(whole, whole._stated(), absent[: at + 2])
            data["history"] = history if _remembers(whole, last) else None
            try:
                with collecting(whole._csv_sources):
                    own: Problem | InputError = Problem(**data) if stage.solve else Problem._for_drawing(data)
            except InputError as error:
                own = _blamed(error, at, name)
            yield name, own


def _blamed(error: InputError, at: int, name: str) -> InputError:
    return InputError.of(
        [
            replace(
                each, key=f"stages.{at}", aspect="", cause=f"in stage '{name}', {replace(each, file=None)}"
            )
            for each in error.faults
        ]
    )


def _remembered(whole: Problem, absent: list[set[Entry]]) -> dict[str, Any]:
    """What a later stage needs of this one, as numbers: its ground, its water and its permanent loads."""
    data = whole.model_dump(mode="json", exclude_defaults=True)
    data["loads"] = [
        each | {"type": load.type}
        for each, load in zip(data.get("loads", ()), whole.loads, strict=True)
        if load.permanent and isinstance(load, SurfaceLoad | Footing)
    ]
    data = _tables(whole, data, absent) | {"analysis": {"plane": whole.analysis.plane}}
    # Water that is only in joints weighs on no column.
    wet = whole.seepage or data.get("water", {}).keys() - {"unit_weight"}
    keys = ("analysis", "mesh", "materials", "section", "regions", "supports", "loads", "seepage")
    return {key: data[key] for key in (*keys, *["water"] * bool(wet)) if data.get(key)}


def _remembers(whole: Problem, tables: dict[str, Any]) -> bool:
    """Whether a stage with these tables has any ground that consolidates."""
    names, parts = (
        list(whole.materials),
        [*tables.get("section", {}).get("layers", ()), *tables.get("regions", ())],
    )
    used = {match(each["material"], names) for each in parts}
    return any(each.undrained_share for at, each in enumerate(whole.materials.values()) if at in used)


def _tables(whole: Problem, data: dict[str, Any], absent: list[set[Entry]]) -> dict[str, Any]:
    """A stage's plain data, given what is absent before the first stage and in each up to this one."""
    present = {
        table: [each for each in data.get(table, ()) if (table, each.get("name")) not in absent[-1]]
        for table in STAGED
    }
    works = Earthworks(whole, absent)
    ground = {
        "regions": works.regions(data.get("regions", [])),
        "supports": works.supports(data.get("supports", [])),
    }
    return data | present | ground | {"stages": []}
