"""Collapse doesn't depend on history, so each stage of the works is an ordinary problem."""

from collections.abc import Iterator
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
from fela.problem.text.stage_keys import StageKeys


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
            yield from zip(names[at:], repeat(StageKeys(at, name).blamed(error)))
            return
        if at:
            waited = {"duration": times[at] - times[at - 1]} if (times := problem.stage_times) else {}
            history.append({"tables": last, "consolidation": stage.consolidation} | waited)
        last = _remembered(whole, absent[: at + 2])
        if stage.solve or unsolved:
            data, entries = _tables(whole, whole._stated(), absent[: at + 2])
            data["history"] = history if _remembers(whole, last) else None
            yield name, _problem(whole, data, StageKeys(at, name, entries), stage.solve)


def _problem(whole: Problem, data: dict[str, Any], keys: StageKeys, solved: bool) -> Problem | InputError:
    try:
        with collecting(whole._csv_sources):
            problem = Problem(**data) if solved else Problem._for_drawing(data)
    except InputError as error:
        return keys.blamed(error)
    problem._stage = keys
    return problem


def _remembered(whole: Problem, absent: list[set[Entry]]) -> dict[str, Any]:
    """What a later stage needs of this one, as numbers: its ground, its water and its permanent loads."""
    data = whole.model_dump(mode="json", exclude_defaults=True)
    data["loads"] = [
        each | {"type": load.type}
        for each, load in zip(data.get("loads", ()), whole.loads, strict=True)
        if load.permanent and isinstance(load, SurfaceLoad | Footing)
    ]
    data = _tables(whole, data, absent)[0] | {"analysis": {"plane": whole.analysis.plane}}
    # Water that is only in joints weighs on no column.
    wet = whole.seepage or data.get("water", {}).keys() - {"unit_weight"}
    keys = ("analysis", "mesh", "materials", "section", "regions", "supports", "loads", "seepage", "drains")
    return {key: data[key] for key in (*keys, *["water"] * bool(wet)) if data.get(key)}


def _remembers(whole: Problem, tables: dict[str, Any]) -> bool:
    """Whether a stage with these tables has any ground that consolidates."""
    names, parts = (
        list(whole.materials),
        [*tables.get("section", {}).get("layers", ()), *tables.get("regions", ())],
    )
    used = {match(each["material"], names) for each in parts}
    return any(each.undrained_share for at, each in enumerate(whole.materials.values()) if at in used)


def _tables(
    whole: Problem, data: dict[str, Any], absent: list[set[Entry]]
) -> tuple[dict[str, Any], dict[str, str]]:
    """A stage's plain data, and the file's key for each of its entries.

    `absent` has what is absent before the first stage, and in each up to this one.
    """
    works = Earthworks(whole, absent)
    placed = {
        table: [it for it in enumerate(data.get(table, ())) if (table, it[1].get("name")) not in absent[-1]]
        for table in STAGED
    }
    placed["regions"] = works.regions(data.get("regions", []))
    placed["supports"] = works.supports(data.get("supports", []))
    keys = {
        f"{table}.{own}": f"{table}.{at}" for table in placed for own, (at, _) in enumerate(placed[table])
    }
    return data | {table: [each for _, each in placed[table]] for table in placed} | {"stages": []}, keys
