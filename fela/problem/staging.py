"""Collapse doesn't depend on history, so each stage of the works is an ordinary problem."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import pairwise
from typing import Any

import shapely

from fela.base.errors import InputError
from fela.problem.csv.sources import collecting
from fela.problem.definition import NO_GROUND
from fela.problem.model import Problem
from fela.problem.rules.stages import Entry, absences, stage_names
from fela.problem.tables.loads import Footing, SurfaceLoad
from fela.problem.tables.stages import STAGED, flattened
from fela.problem.tables.structures import Region
from fela.problem.text.names import match

# Outlines that share less than this part of a region's area only touch.
_TOUCHING = 1e-9


def staged(problem: Problem) -> dict[str | None, Problem]:
    """The problem of each stage that is solved, by its name. With no stages, it is the one under None."""
    if not problem.stages:
        return {None: problem}
    found: dict[str | None, Problem] = {}
    absent, whole = absences(problem), problem
    history: list[dict[str, Any]] = []
    last: dict[str, Any] = {}
    stages = zip(stage_names(problem), problem.stages, problem._stated()["stages"], strict=True)
    for at, (name, stage, stated) in enumerate(stages):
        with _blamed(at, name):
            if stage.set:
                whole = whole.changed(dict(flattened(stated["set"])))
            if at:
                history.append({"tables": last, "consolidation": stage.consolidation})
            last = _remembered(whole, absent[: at + 2])
            if stage.solve:
                data = _tables(whole, whole._stated(), absent[: at + 2])
                with collecting(whole._csv_sources):
                    found[name] = Problem(**data | {"history": history if _remembers(whole, last) else None})
    return found


@contextmanager
def _blamed(at: int, name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        faults = [
            replace(
                each, key=f"stages.{at}", aspect="", cause=f"in stage '{name}', {replace(each, file=None)}"
            )
            for each in error.faults
        ]
        raise InputError.of(faults) from None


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
    return data | present | {"regions": _regions(whole, data.get("regions", []), absent), "stages": []}


def _regions(whole: Problem, stated: list[dict[str, Any]], absent: list[set[Entry]]) -> list[dict[str, Any]]:
    """The regions and digs in the order of the works, since a dig cuts only what is listed before it."""
    names = [("regions", each.name) for each in whole.regions]
    # Each step is a region's place in the file, and whether its outline is dug there or filled.
    steps = [(at, False) for at, it in enumerate(whole.regions) if it.material and names[at] not in absent[0]]
    for before, after in pairwise(absent):
        for at in (at for at, name in enumerate(names) if name in after - before):
            steps = [each for each in steps if each != (at, False)]
            if not whole.regions[at].material or _overlaps(whole, at, steps, section=True):
                steps.append((at, True))
        for at in (at for at, name in enumerate(names) if name in before - after):
            # A region takes the place of a section's layers by itself.
            steps += [(at, True)] * _overlaps(whole, at, steps, section=False) + [(at, False)]
    outline = ("polygon", "holes")
    return [
        {key: stated[at][key] for key in outline if key in stated[at]} | {"material": NO_GROUND}
        if dug
        else stated[at]
        for at, dug in steps
    ]


def _overlaps(whole: Problem, at: int, steps: list[tuple[int, bool]], section: bool) -> bool:
    """Whether there is ground in a region's outline after these steps."""
    left = _area(whole.regions[at])
    least = _TOUCHING * left.area
    for other, dug in reversed(steps):
        area = _area(whole.regions[other])
        if not dug and other in whole.fills and (left & area).area > least:
            return True
        left -= area
    if not (section and whole.section):
        return False
    surface, bottom = whole.section.surface, whole.section.bottom
    layers = shapely.Polygon([*surface, (surface[-1][0], bottom), (surface[0][0], bottom)])
    return bool((left & shapely.make_valid(layers)).area > least)


def _area(region: Region) -> Any:
    return shapely.make_valid(shapely.Polygon(region.polygon, region.holes))
