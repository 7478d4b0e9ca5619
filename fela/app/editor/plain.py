"""The page sees a problem file as plain data, with one spelling for each key however the file has it."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from fela.base.errors import InputError
from fela.problem.tables.stages import flattened
from fela.problem.tables.table import keyword
from fela.problem.text.toml import key_lines, mended, parse

Key = tuple[str | int, ...]

# A browser rounds any larger whole number.
GREATEST_WHOLE = 2**53
# A problem's values nest six deep, and Python's stack has an end.
_DEEPEST = 50


def data_of(text: str) -> dict[str, Any]:
    """Give a file's data as fela reads it, with its keys folded, and with only what JSON can hold."""
    try:
        return plain(stated(text), ())
    except InputError as error:
        fault = error.faults[0]
        if not fault.key:
            raise
        line = key_lines(mended(text) + "\n").get(fault.key.lower())
        raise InputError(fault.cause, key=fault.key, line=line) from None


@lru_cache(maxsize=2)
def stated(text: str) -> dict[str, Any]:
    """Give the data as the file spells it. It is shared with the next edit, so nothing may change it."""
    return parse(mended(text))


def plain(value: Any, key: Key) -> Any:
    """Give the plain form of the value at a key."""
    if isinstance(value, float):
        return value if math.isfinite(value) else str(value)
    if isinstance(value, int):
        return value if abs(value) <= GREATEST_WHOLE else _digits(value)
    if len(key) > _DEEPEST:
        raise InputError("a value is nested too deeply")
    if isinstance(value, list):
        return [plain(each, (*key, at)) for at, each in enumerate(value)]
    if not isinstance(value, dict):
        return str(value)
    table: dict[str, Any] = {}
    for name, each in flattened(value) if is_settings(key) else value.items():
        step = folded(name, key)
        if step in table and not is_settings(key):
            raise InputError("this is given twice, in different letter case", key=dotted((*key, step)))
        table[step] = plain(each, (*key, step))
    return table


def _digits(number: int) -> str:
    try:
        return str(number)
    except ValueError:
        raise InputError("a number has too many digits") from None


def folded(name: str, table: Key) -> str:
    """Spell a key of a table as plain data does: in lower case, unless the user chose it."""
    match table[3:] if table[:1] + table[2:3] == ("history", "tables") else table:
        case (
            ("materials" | "parameters",)
            | ("reinforcements", int(), "bond")
            | ("stages" | "history", int(), "consolidation" | "set")
            | ("load_domain", "vertices", int())
        ):
            return name
    return keyword(name)


def is_settings(key: Key) -> bool:
    """Whether this is the key of a stage's `set`."""
    return len(key) == 3 and key[0] == "stages" and key[2] == "set"


def dotted(key: Key) -> str:
    return ".".join(map(str, key))


def same(one: Any, other: Any) -> bool:
    """Whether two plain values mean the same. 1 and 1.0 do, but 1 and true don't."""
    if one != other:
        return False
    if isinstance(one, dict):
        return all(same(each, other[name]) for name, each in one.items())
    if isinstance(one, list):
        return all(map(same, one, other))
    return isinstance(one, bool) == isinstance(other, bool)


def found(data: dict[str, Any], key: Key) -> tuple[Key, Any]:
    """Follow a plain key through stated data. Give it as the file spells it, and its value or else None."""
    path: Key = ()
    node: Any = data
    for depth, step in enumerate(key):
        steps: Key | None = None
        if isinstance(node, list) and isinstance(step, int):
            steps = (step,) if step < len(node) else None
        elif isinstance(node, dict) and is_settings(key[:depth]):
            steps = {dotted(each): each for each in _leaves(node)}.get(str(step))
        elif isinstance(node, dict):
            steps = next(((name,) for name in node if folded(name, key[:depth]) == step), None)
        if steps is None:
            return (*path, *key[depth:]), None
        path, node = path + steps, value_at(node, steps)
    return path, node


def _leaves(table: dict[str, Any]) -> Iterator[Key]:
    for name, value in table.items():
        inner = _leaves(value) if isinstance(value, dict) and value else [()]
        yield from ((name, *steps) for steps in inner)


def value_at(node: Any, path: Key) -> Any:
    """Give the value at these very steps, or None."""
    for step in path:
        if isinstance(node, list) and isinstance(step, int) and step < len(node):
            node = node[step]
        else:
            node = node.get(step) if isinstance(node, dict) else None
    return node


def with_value(node: Any, path: Key, value: Any) -> Any:
    """Give a copy with another value at these steps, or without them if the value is None."""
    if not path:
        return value
    copy: Any = {} if node is None else node.copy()
    copy[path[0]] = with_value(value_at(node, path[:1]), path[1:], value)
    if copy[path[0]] is None:
        del copy[path[0]]
    return copy
