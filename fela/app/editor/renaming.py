"""What refers to something by its name, or by its place in a list, follows it when that changes."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from fela.app.editor.plain import Key, dotted, found, plain
from fela.base.errors import InputError
from fela.problem.definition import NO_GROUND
from fela.problem.tables.stages import STAGED
from fela.problem.text.formulas import NAME, RESERVED, is_formula
from fela.problem.text.names import match

# By what is named: the tables whose keys are such names, and the values that are.
_KEYS = {
    "materials": ["reinforcements.*.bond", "stages.*.consolidation", "history.*.consolidation"],
    "loads": ["load_domain.vertices.*"],
}
_VALUES = {
    "materials": [
        "regions.*.material",
        "section.layers.*.material",
        "materials.*.dry",
        "water.heads.*.materials.*",
    ],
    "walls": ["*.*.wall", "walls.*.fixed_to"],
    "random": ["correlations.*.between.*"],
}
_STAGE_LISTS = ["stages.*.add.*", "stages.*.remove.*"]
# Text here is never a formula, whatever it starts with.
_WORDS = [
    *("title", "project", "author", "date", "*.*.name", "*.*.group", "design.combinations.*.name"),
    *_STAGE_LISTS,
    *(place for places in _VALUES.values() for place in places),
]
# The e of 2e5 isn't a name.
_NAME_IN_FORMULA = re.compile(rf"(?<![\w.]){NAME.pattern}")

Steps = list[str]


class Change(NamedTuple):
    """New text for the value at a path, or for the last step of that path."""

    path: Key
    text: str
    of_key: bool


def renamings(data: dict[str, Any], table: Key, old: str, new: str) -> list[Change]:
    """Give the changes that follow a new name in a table or list. A table's own key is one of them."""
    names, kind = names_in(data, table), dotted(table)
    _check(data, kind, new)
    values = _VALUES.get(kind, []) + (_STAGE_LISTS if kind in STAGED else [])
    listed = isinstance(found(data, table)[1], list)

    def respelt(name: str) -> str:
        at = match(name, names)
        return new if at is not None and names[at] == old else name

    def of_key(steps: Steps, in_dotted_key: bool) -> Steps:
        for place in [kind, *_KEYS.get(kind, [])]:
            depth = place.count(".") + 1
            if len(steps) <= depth or not _is_at(steps[:depth], place):
                continue
            by_index = listed and place == kind
            if not (by_index and steps[depth].isdecimal()) and respelt(steps[depth]) != steps[depth]:
                if in_dotted_key and ("." in new or (by_index and new.isdecimal())):
                    raise InputError(f"'{new}' couldn't stand in the key '{'.'.join(steps)}'; choose another")
                return [*steps[:depth], new, *steps[depth + 1 :]]
        return steps

    def of_value(steps: Steps, text: str) -> str:
        if kind == "parameters" and is_formula(text) and not _is_at(steps, *_WORDS):
            return _NAME_IN_FORMULA.sub(lambda name: respelt(name[0]), text)
        return respelt(text) if _is_at(steps, *values) else text

    return list(_changes(data, of_key, of_value))


def renumberings(data: dict[str, Any], table: Key, order: Sequence[int | None]) -> list[Change]:
    """Give the changes to dotted keys when a list's entries come in a new order. None is a new entry."""
    depth = len(table)

    def of_key(steps: Steps, in_dotted_key: bool) -> Steps:
        if not (in_dotted_key and len(steps) > depth and _is_at(steps[:depth], dotted(table))):
            return steps
        if not (steps[depth].isdecimal() and len(steps[depth]) < 10):
            return steps
        if (at := int(steps[depth])) in order:
            return [*steps[:depth], str(order.index(at)), *steps[depth + 1 :]]
        if at < len(found(data, table)[1]):
            raise InputError(
                f"a stage or a random number has the key '{'.'.join(steps)}', which would then mean another "
                "entry; remove that first",
                key=dotted((*table, at)),
            )
        return steps

    return list(_changes(data, of_key, lambda _, text: text))


def names_in(data: dict[str, Any], table: Key) -> list[str | None]:
    """Give a table's keys, or the names of a list's entries."""
    value = found(data, table)[1]
    if isinstance(value, list):
        names = (found(data, (*table, at, "name"))[1] for at in range(len(value)))
        return [name if isinstance(name, str) else None for name in names]
    return list(plain(value, table)) if isinstance(value, dict) else []


def _check(data: dict[str, Any], kind: str, name: str) -> None:
    if kind == "parameters" and (not NAME.fullmatch(name) or name.casefold() in RESERVED):
        raise InputError(f"a formula couldn't use '{name}'; give a name of letters, digits and _ of your own")
    if kind == "materials" and name.casefold() == NO_GROUND:
        raise InputError(f"'{name}' stands for ground that is dug away; choose another name")
    # A stage calls all these by name alone.
    for other in STAGED if kind in STAGED and found(data, ("stages",))[1] else ():
        if other != kind and match(name, names_in(data, (other,))) is not None:
            raise InputError(f"'{name}' is already the name of one of the {other}")


def _changes(
    data: dict[str, Any], of_key: Callable[[Steps, bool], Steps], of_value: Callable[[Steps, str], str]
) -> Iterator[Change]:
    """Ask of each key and text what it becomes. What is in a table comes before the table's own key."""
    random_names = names_in(data, ("random",))

    def within(node: Any, path: Key, steps: Steps, in_set: bool) -> Iterator[Change]:
        if isinstance(node, str):
            by_key = _is_at(steps, "correlations.*.between.*") and match(node, random_names) is None
            if by_key or _is_at(steps, "random.*.key"):
                text = ".".join(of_key(node.strip().split("."), True))
            else:
                text = of_value(steps, node)
            if text not in (node, node.strip()):
                yield Change(path, text, of_key=False)
        elif isinstance(node, list):
            for at, each in enumerate(node):
                if not isinstance(each, int | float):
                    yield from within(each, (*path, at), [*steps, str(at)], False)
        elif isinstance(node, dict):
            # What these hold is laid out as a problem is.
            if _is_at(steps, "stages.*.set", "history.*.tables"):
                steps, in_set = [], _is_at(steps, "stages.*.set")
            for name, each in node.items():
                inner = [*steps, *(name.strip().split(".") if in_set else [name])]
                yield from within(each, (*path, name), inner, in_set)
                if (new := of_key(inner, in_set)[len(steps) :]) != inner[len(steps) :]:
                    yield Change((*path, name), ".".join(new), of_key=True)

    return within(data, (), [], False)


def _is_at(steps: Steps, *places: str) -> bool:
    return any(
        len(steps) == place.count(".") + 1
        and all(
            word in ("*", step.strip().lower()) for word, step in zip(place.split("."), steps, strict=True)
        )
        for place in places
    )
