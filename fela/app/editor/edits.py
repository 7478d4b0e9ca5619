"""The page's edits change a problem file's text, and keep its comments, order, formulas and layout.

Each change is made to the text and to the data, and is refused unless the new text reads as the new data.
"""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import takewhile
from typing import Any

from fela.app.editor import splicing
from fela.app.editor.plain import (
    GREATEST_WHOLE,
    Key,
    data_of,
    dotted,
    folded,
    found,
    is_settings,
    plain,
    same,
    stated,
    value_at,
    with_value,
)
from fela.app.editor.renaming import Change, names_in, renamings, renumberings
from fela.app.editor.styling import are_tables
from fela.base.errors import InputError
from fela.problem.tables.stages import flattened
from fela.problem.text.toml import with_newlines

__all__ = ["data_of", "edited"]

# What each edit needs, besides its key.
_NEEDS = {"set": ["value"], "remove": [], "insert": ["value"], "move": ["to"], "rename": ["name"]}
# A list that gains or loses more points than this at once is a new line, and is written afresh.
_FEW = 4


def edited(text: str, edits: Sequence[Mapping[str, Any]]) -> str:
    """Make all the edits in order, or raise an InputError. Keys are lists of steps into `data_of(text)`.

    A list or table that has no line of its own, such as `[[loads]]`, goes with the last thing in it.
    """
    if not isinstance(edits, list | tuple):
        raise InputError("expected a list of edits")
    lines = with_newlines(text)
    ending = "" if lines.endswith("\n") or not lines else "\n"
    new = lines + ending
    try:
        for edit in edits:
            new = _made(new, edit)
    except RecursionError:
        raise InputError("a value is nested too deeply") from None
    return text if new == lines + ending else new.removesuffix(ending)


def _made(text: str, edit: Any) -> str:
    verb = edit.get("do") if isinstance(edit, Mapping) else None
    if not isinstance(verb, str) or verb not in _NEEDS:
        raise InputError(f"an edit needs 'do', which is one of: {', '.join(_NEEDS)}")
    if edit.keys() != {"do", "key", *_NEEDS[verb]}:
        raise InputError(f"to {verb}, an edit has just {' and '.join(['key', *_NEEDS[verb]])}")
    key = _key(edit["key"])
    if verb == "set":
        return _set(text, key, plain(_value(edit["value"]), key))
    if verb == "rename":
        return _rename(text, key, edit["name"])
    if verb == "remove" and not isinstance(key[-1], int):
        return _remove(text, key)
    return _reorder(text, key, edit)


def _key(steps: Any) -> Key:
    if not (isinstance(steps, list | tuple) and steps and isinstance(steps[0], str)):
        raise InputError("an edit's key is a list of steps, of which the first is a name")
    key: Key = ()
    for step in steps:
        if isinstance(step, str) and is_settings(key[:-1]) and isinstance(key[-1], str):
            key = (*key[:-1], f"{key[-1]}.{_value(step)}")
        elif isinstance(step, str):
            key += (folded(_value(step), key),)
        elif type(step) is int and 0 <= step < GREATEST_WHOLE:
            key += (step,)
        else:
            raise InputError("each step of a key is a name, or an index from 0", key=dotted(key))
    return key


def _value(value: Any) -> Any:
    """Refuse what a problem file can't hold."""
    if isinstance(value, list | tuple):
        return [_value(each) for each in value]
    if isinstance(value, Mapping) and all(isinstance(name, str) for name in value):
        return {_value(name): _value(each) for name, each in value.items()}
    if isinstance(value, int) and abs(value) <= GREATEST_WHOLE:
        return value
    with suppress(OverflowError, UnicodeError):
        if isinstance(value, int | float) and math.isfinite(value):
            return float(value)
        if isinstance(value, str):
            return value.encode().decode()
    raise InputError("a value must be a finite number, whole text, true or false, a list or a table")


def _set(text: str, key: Key, new: Any) -> str:
    data = stated(text)
    path, old = found(data, key)
    if is_settings(key[:-1]) and isinstance(new, dict) and new:
        text = _remove(text, key)
        for name, each in flattened(new, f"{key[-1]}."):
            text = _set(text, (*key[:-1], name), each)
        return text
    if old is None:
        return _add(text, key, new)
    old = plain(old, key)
    if same(old, new):
        return text
    if isinstance(old, dict) and isinstance(new, dict):
        for name, each in new.items():
            text = _set(text, (*key, name), each)
        for name in [name for name in old if name not in new]:
            text = _remove(text, (*key, name))
        return text if new else _set(text, key, new)
    if isinstance(old, list) and isinstance(new, list) and old and new:
        tables = are_tables(old) and are_tables(new)
        few = abs(len(old) - len(new)) <= _FEW and not are_tables(old)
        if len(old) != len(new) and (tables or few):
            return _set(_resized(text, key, old, new), key, new)
        if tables:
            for at, each in enumerate(new):
                text = _set(text, (*key, at), each)
            return text
    return _checked(splicing.replaced(text, path, old, new), with_value(data, path, new))


def _resized(text: str, key: Key, old: list[Any], new: list[Any]) -> str:
    """Give a list its new length, by a change just before what the two end with."""
    alike = takewhile(bool, map(same, reversed(old), reversed(new)))
    end = min(len(old), len(new)) - sum(alike)
    for at in range(end, end + len(new) - len(old)):
        text = _insert(text, (*key, at), new[at])
    for _ in range(len(old) - len(new)):
        text = _remove(text, (*key, end))
    return text


def _add(text: str, key: Key, value: Any) -> str:
    data = stated(text)
    while (parent := found(data, key[:-1])[1]) is None and isinstance(key[-1], str):
        key, value = key[:-1], {key[-1]: value}
    if isinstance(key[-1], int):
        raise InputError("there is no such entry", key=dotted(key))
    if not isinstance(parent, dict):
        raise InputError(f"this isn't a table, so it can't have '{key[-1]}'", key=dotted(key[:-1]))
    path = found(data, key)[0]
    if value_at(data, path) is not None:
        raise InputError("this stage already sets keys within this one; remove them first", key=dotted(key))
    return _checked(splicing.added(text, path, value), with_value(data, path, value))


def _remove(text: str, key: Key) -> str:
    data = stated(text)
    path, old = found(data, key)
    if old is None:
        return text
    path = _with_bare_parents(data, key, path)
    return _checked(splicing.removed(text, path), with_value(data, path, None), emptied=path[:-1])


def _with_bare_parents(data: dict[str, Any], key: Key, path: Key) -> Key:
    """In a stage's `set`, a table left empty would be a setting of its own."""
    while is_settings(key[:-1]) and len(path) > len(key) and len(value_at(data, path[:-1])) == 1:
        path = path[:-1]
    return path


def _insert(text: str, key: Key, value: Any) -> str:
    data, at = stated(text), int(key[-1])
    path, items = found(data, key[:-1])
    if items is None:
        return _set(text, key[:-1], [value])
    new = splicing.inserted(text, (*path, at), value)
    return _checked(new, with_value(data, path, [*items[:at], value, *items[at:]]))


def _reorder(text: str, key: Key, edit: Mapping[str, Any]) -> str:
    """Insert, move or remove an entry of a list."""
    data, table, at, verb = stated(text), key[:-1], key[-1], edit["do"]
    path, items = found(data, table)
    if verb == "remove" and found(data, key)[1] is None:
        return text
    if not (isinstance(at, int) and isinstance(items, list | None)):
        raise InputError(f"to {verb}, the key must end with an index in a list", key=dotted(key))
    order: list[int | None] = list(range(len(items or ())))
    to = edit.get("to", at)
    if type(to) is not int or not all(0 <= it < len(order) + (verb == "insert") for it in (at, to)):
        raise InputError(f"expected an index in this list, which has {len(order)} entries", key=dotted(table))
    entry = None if verb == "insert" else order.pop(at)
    order[to:to] = [] if verb == "remove" else [entry]
    changes = renumberings(data, table, order)
    # Two keys of a stage may swap, so each goes by way of a name that none has.
    for change in changes:
        text = _changed(text, change._replace(text=f"{change.text}\0") if change.of_key else change)
    for change in reversed(changes):
        if change.of_key:
            text = _changed(text, change._replace(path=(*change.path[:-1], f"{change.text}\0")))
    if verb == "insert":
        return _insert(text, key, plain(_value(edit["value"]), key))
    if verb == "remove" or to == at:
        return _remove(text, key) if verb == "remove" else text
    data = stated(text)
    items = [value_at(data, (*path, it or 0)) for it in order]
    return _checked(splicing.moved(text, (*path, at), to), with_value(data, path, items))


def _rename(text: str, key: Key, name: Any) -> str:
    data, table, step = stated(text), key[:-1], key[-1]
    if not (isinstance(name, str) and _value(name).strip()):
        raise InputError("a name can't be empty, and must be text", key=dotted(key))
    path, value = found(data, key)
    if value is None or (isinstance(step, int) and not isinstance(value, dict)):
        raise InputError("there is nothing here to rename", key=dotted(key))
    names = names_in(data, table)
    old, name = (names[step], name) if isinstance(step, int) else (step, folded(name, table))
    if name == old:
        return text
    names.remove(old)
    if name.casefold() in (other.casefold() for other in names if other):
        raise InputError(f"the name '{name}' is taken", key=dotted(table))
    if isinstance(step, str) and table not in (("materials",), ("parameters",)):
        return _rekey(text, key, path, name)
    # An entry with no name has nothing that calls it by one.
    for change in renamings(data, table, old or "", name):
        text = _changed(text, change)
    return _set(text, (*key, "name"), name) if isinstance(step, int) else text


def _rekey(text: str, key: Key, path: Key, name: str) -> str:
    """Rename a key that nothing refers to. In a stage's `set`, it may be spelt in several steps."""
    data = stated(text)
    value, table = value_at(data, path), found(data, key[:-1])[0]
    rest = with_value(data, _with_bare_parents(data, key, path), None)
    for depth in range(len(table), len(path)):
        start = "".join(f"{step}." for step in path[len(table) : depth])
        if name.startswith(start):
            with suppress(InputError):
                new = splicing.renamed(text, path, name.removeprefix(start), steps=len(path) - depth)
                return _checked(new, with_value(rest, (*table, name), value))
    return _remove(_set(text, (*key[:-1], name), plain(value, key)), key)


def _changed(text: str, change: Change) -> str:
    data, (path, new, of_key) = stated(text), change
    old = value_at(data, path)
    if not of_key:
        return _checked(splicing.replaced(text, path, old, new), with_value(data, path, new))
    if value_at(data, (*path[:-1], new)) is not None:
        raise InputError(f"the name '{new}' is taken", key=dotted(path[:-1]))
    expected = with_value(with_value(data, path, None), (*path[:-1], new), old)
    return _checked(splicing.renamed(text, path, new), expected)


def _checked(text: str, expected: dict[str, Any], emptied: Key = ()) -> str:
    with suppress(InputError):
        data = stated(text)
        while emptied and not value_at(expected, emptied) and value_at(data, emptied) is None:
            expected, emptied = with_value(expected, emptied, None), emptied[:-1]
        if data == expected or plain(data, ()) == plain(expected, ()):
            return text
    raise InputError("this change can't be made to the file as it is laid out; edit the text instead")
