"""Each stage must name things that exist, and change them in an order that makes sense."""

from collections.abc import Iterator
from typing import Any

from fela.base import limits
from fela.base.errors import Fault, suggestion
from fela.problem.definition import NO_GROUND, Definition
from fela.problem.rules.names import unknown_name
from fela.problem.tables.stages import STAGED, Stage, flattened
from fela.problem.text.names import match

# An entry is its table and its name.
Entry = tuple[str, str]

_SHARED = ("stages", "history", "design", "random", "correlations", "realisation")
_SHARED_KEYS = (
    *_SHARED,
    "analysis.type",
    "analysis.multiply",
    "analysis.times",
    "analysis.time",
    "mesh.file",
    "piezometers",
)


def stage_names(problem: Definition) -> list[str]:
    return [each.name or str(number) for number, each in enumerate(problem.stages, 1)]


def entries(problem: Definition) -> list[Entry]:
    """All that a stage can name."""
    found = [_entry(table, each) for table in STAGED for each in getattr(problem, table) if each.name]
    return list(dict.fromkeys(found))


def _entry(table: str, each: Any) -> Entry:
    """A row of reinforcements is one entry."""
    return table, getattr(each, "row", None) or each.name


def called(name: str, known: list[Entry]) -> list[Entry]:
    """The entries that have a name as it is spelt, or else in another letter case."""
    spelt = [each for each in known if each[1] == name]
    return spelt or [each for each in known if each[1].casefold() == name.casefold()]


def absences(problem: Definition) -> list[set[Entry]]:
    """What is absent before the first stage, and then in each."""
    known = entries(problem)
    changes = [
        [{entry for name in names for entry in called(name, known)} for names in (each.add, each.remove)]
        for each in problem.stages
    ]
    at_first: set[Entry] = set()
    for added, removed in reversed(changes):
        at_first = (at_first - removed) | added
    found = [at_first]
    for added, removed in changes:
        found.append((found[-1] - added) | removed)
    return found


def stage_faults(problem: Definition) -> Iterator[Fault]:
    if (count := max(len(problem.stages), len(problem.history or ()))) > limits.STAGES:
        yield Fault("stages", f"{count:,} is over the limit of {limits.STAGES}")
        return
    if found := list(_names(problem)):
        yield from found
        return
    if not problem.stages:
        yield from memory_faults(problem) if problem.history is not None else ()
        return
    absent = absences(problem)
    for at, region in enumerate(problem.regions):
        if region.material is None and not any(("regions", region.name) in each for each in absent[1:]):
            yield Fault(f"regions.{at}.material", "is required, unless a stage removes the region by name")
    yield from _whole(problem)
    for at, stage in enumerate(problem.stages):
        key = f"stages.{at}"
        yield from _order(problem, key, stage, absent[at])
        yield from _walls(problem, key, absent[at + 1], absent[at] if at else set())
        yield from _settings(key, stage)
        yield from _consolidation(problem, at, stage)
        if at and not (stage.add or stage.remove or stage.set or stage.consolidation or stage.time):
            yield Fault(key, "changes nothing; give it 'add', 'remove', 'set', 'time' or 'consolidation'")


def _names(problem: Definition) -> Iterator[Fault]:
    known = entries(problem)
    for at, stage in enumerate(problem.stages):
        for verb, name in _changes(stage):
            key, found = f"stages.{at}.{verb}", called(name, known)
            if not found:
                hint = suggestion(name, {each for _, each in known})
                yield Fault(
                    key,
                    f"no region, load, wall, tie, joint, reinforcement or drain is named '{name}'; {hint}",
                )
            elif len(found) > 1:
                yield Fault(key, f"'{name}' is in both {found[0][0]} and {found[1][0]}; rename one")


def _changes(stage: Stage) -> list[tuple[str, str]]:
    return [("add", name) for name in stage.add] + [("remove", name) for name in stage.remove]


def _whole(problem: Definition) -> Iterator[Fault]:
    names = [each.casefold() for each in stage_names(problem)]
    for at, name in enumerate(stage_names(problem)):
        if names[at] in names[:at]:
            yield Fault(f"stages.{at}.name", f"'{name}' is used twice")
    if not any(each.solve for each in problem.stages):
        yield Fault("stages", "every one has 'solve = false', so there is nothing to analyse")
    if problem.history is not None:
        yield Fault("history", "belongs to one stage's own problem, so it can't be given with 'stages'")
    for at, each in enumerate(problem.random):
        if (table := each.key.strip().split(".")[0].lower()) in STAGED:
            yield Fault(f"random.{at}.key", f"stages renumber the {table}, so they can't be random")


def _order(problem: Definition, key: str, stage: Stage, absent: set[Entry]) -> Iterator[Fault]:
    known, seen = entries(problem), set()
    materials = {("regions", each.name): each.material for each in problem.regions}
    # Such a region may have to be laid over the limited ones, which would empty its holes of other regions.
    limited = any(each.limited for each in problem.regions)
    hollow = [
        ("regions", it.name) for it in problem.fills.values() if limited and it.holes and not it.limited
    ]
    for verb, name in _changes(stage):
        entry, place = called(name, known)[0], f"{key}.{verb}"
        if entry in seen:
            yield Fault(place, f"'{name}' is listed twice in this stage")
        elif verb == "add" and entry not in absent:
            yield Fault(place, f"'{name}' is already there, since an earlier stage added it")
        elif verb == "remove" and entry in absent:
            yield Fault(place, f"'{name}' is already gone, since an earlier stage removed it")
        elif entry in materials and problem.mesh.file:
            yield Fault(place, f"'{name}' is ground from 'mesh.file', which stages can't change")
        elif entry in materials and NO_GROUND in map(str.casefold, problem.materials):
            yield Fault(
                place, f"stages dig with the material '{NO_GROUND}', so rename the one that has that name"
            )
        elif verb == "add" and materials.get(entry, "") is None:
            yield Fault(place, f"'{name}' has no 'material', so it can only be removed")
        elif verb == "remove" and entry in [("regions", each.name) for each in problem.digs.values()]:
            yield Fault(place, f"'{name}' is a dig already; leave out its 'material' to dig it at this stage")
        elif verb == "add" and entry in hollow:
            yield Fault(
                place, f"'{name}' has holes, so beside regions with 'across' or 'plan' it needs 'across' too"
            )
        seen.add(entry)


def _walls(problem: Definition, key: str, absent: set[Entry], before: set[Entry]) -> Iterator[Fault]:
    """What is left with no wall, at the stage where that comes about."""
    for table in STAGED:
        for at, each in enumerate(getattr(problem, table)):
            name = getattr(each, "wall", None) or getattr(each, "fixed_to", None)
            if name is None or (index := problem.wall_index(name)) is None:
                continue
            wall, own = ("walls", problem.walls[index].name), _entry(table, each)
            if wall in absent and own not in absent and (wall not in before or own in before):
                yield Fault(
                    key,
                    f"{table}.{at} is on the wall '{name}', which is absent in this stage; name it, and add "
                    "or remove it with the wall",
                )


def _settings(key: str, stage: Stage) -> Iterator[Fault]:
    for dotted, value in flattened(stage.set):
        steps = dotted.strip().lower().split(".")
        names_file = isinstance(value, str) and value.strip().lower().endswith((".csv", ".txt", ".tsv"))
        if any(all(map(str.__eq__, steps, each.split("."))) for each in _SHARED_KEYS):
            yield Fault(f"{key}.set", f"'{dotted}' is the same for every stage, so none can set it")
        elif steps[-1] == "file" or names_file:
            yield Fault(f"{key}.set", f"'{dotted}' names a file, which a stage can't read; list the points")
        elif steps[0] in STAGED and (len(steps) < 3 or steps[2] == "name"):
            yield Fault(
                f"{key}.set",
                f"'{dotted}' would change what the {steps[0]} are; set one value, or add and remove",
            )


def _consolidation(problem: Definition, at: int, stage: Stage) -> Iterator[Fault]:
    key, names, materials = f"stages.{at}.consolidation", list(problem.materials), problem.materials.values()
    slow = [bool(each.undrained_share) for each in materials]
    # A stage may give a material another model, or a b_bar.
    changed = [dotted.lower() for each in problem.stages for dotted, _ in flattened(each.set)]
    unknown = any(each.startswith("materials") and each.endswith(("model", "b_bar")) for each in changed)
    if stage.consolidation and not at:
        yield Fault(key, "the first stage is consolidated already; put a stage before it")
    elif isinstance(stage.consolidation, dict):
        for name in stage.consolidation:
            yield from unknown_name(key, "material", name, names)
            if (index := match(name, names)) is not None and not (slow[index] or unknown):
                yield Fault(key, f"'{name}' isn't 'shansep' and has no 'b_bar', so it doesn't consolidate")
    elif stage.consolidation and not (any(slow) or unknown):
        yield Fault(key, "no material is 'shansep' or has a 'b_bar', so nothing consolidates")


def memory_faults(problem: Definition) -> Iterator[Fault]:
    """What a stage can't have, if ground that consolidates must remember it."""
    water, heads = problem.water, "use a table, and head lines that list their 'materials'"
    cases = {
        "seepage": (problem.seepage, heads),
        "water.grid": (water and water.grid, heads),
        "water.heads": (water and water.references, f"in place of 'along', {heads}"),
        "water.drawdown_from": (water and water.drawdown_from, "set a lower table, which is taken undrained"),
        "mesh.file": (problem.mesh.file, "give the ground as a section or polygons"),
        "analysis.type": (not problem.analysis.kind.bounds_collapse, "use 'limit' or 'safety'"),
    }
    for at, load in problem.footings.items():
        cases[f"loads.{at}"] = load.permanent and problem.analysis.axisymmetric, "give it as a pressure"
    for at, each in enumerate(problem.random):
        steps = each.key.strip().lower().split(".")
        weighs = steps[0] in ("section", "water", "parameters", *STAGED) or steps[-1].endswith("weight")
        cases[f"random.{at}.key"] = weighs, "the earlier stages wouldn't follow it"
    for key, (given, remedy) in cases.items():
        if given:
            yield Fault(key, f"can't be used in stages with 'shansep' or 'b_bar' ground; {remedy}")
