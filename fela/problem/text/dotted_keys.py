"""A dotted key, such as `ties.0.height`, sets or finds a value in a problem's plain data.

An entry's name may stand for its index, as in `ties.top.height`.
"""

import re
import tomllib
from contextlib import suppress
from pathlib import Path
from typing import Any

from fela.base.errors import InputError, suggestion
from fela.problem.text.names import match

# The keys of a problem that hold a list of tables.
LISTS = (
    "drains",
    "piezometers",
    "regions",
    "supports",
    "loads",
    "walls",
    "ties",
    "joints",
    "reinforcements",
    "random",
    "correlations",
    "stages",
)
# A CSV file's name is short for a table of these.
_FILE_KEYS = ("file", "x", "east", "north", "y", "u", "smooth")


def parse_value(text: str) -> Any:
    """Read a TOML value. A bare word is a string, and .5 is a number."""
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        return float(text) if re.fullmatch(r"\s*[-+]?(\.\d+|\d+\.)\s*", text) else text.strip()


def assign(data: dict[str, Any], key: str, value: Any) -> None:
    """Set `key`, a dotted path with list indices or `*`, making any table that is missing on the way."""
    *parents, last = steps = key.strip().split(".")
    if not all(steps):
        raise InputError("expected a dotted key, such as materials.clay.cohesion", key=key)
    node: Any = data
    for depth, step in enumerate(parents):
        if step == "*" and isinstance(node, list):
            if not node:
                raise InputError("'*' stands for every entry of a list, and this one has none", key=key)
            for index in range(len(node)):
                assign(data, ".".join([*steps[:depth], str(index), *steps[depth + 1 :]]), value)
            return
        slot = _slot(node, step, key)
        if isinstance(node, dict) and node.get(slot) in (None, ""):
            if depth == 1 and steps[0].lower() == "materials":
                raise InputError(f"no material is named '{step}'; {suggestion(step, node)}", key=key)
            node[slot] = [] if depth == 0 and step.lower() in LISTS else {}
        if isinstance(node[slot], str | Path) and steps[depth + 1].lower() in _FILE_KEYS:
            node[slot] = {"file": node[slot]}
        node = node[slot]
    slot = _slot(node, last, key)
    if [step.lower() for step in parents] == ["parameters"] and isinstance(node, dict) and slot not in node:
        raise InputError(f"no parameter is named '{last}'; {suggestion(last, node)}", key=key)
    node[slot] = value.tolist() if hasattr(value, "tolist") else value


def _slot(node: Any, step: str, key: str) -> Any:
    if isinstance(node, dict):
        found = match(step, list(node))
        return step if found is None else list(node)[found]
    if not isinstance(node, list):
        raise InputError(f"'{step}' is asked of a plain value", key=key)
    if not step.isdecimal() and any(names := [_name(entry) for entry in node]):
        return _place(step, names, key)
    if not (step.isdecimal() and int(step) < len(node)):
        raise InputError(
            f"'{step}' isn't an index of this list, which has {len(node)} entries from 0", key=key
        )
    return int(step)


def _name(entry: Any) -> str | None:
    names = [it for key, it in entry.items() if str(key).lower() == "name"] if isinstance(entry, dict) else []
    return names[0] if names and isinstance(names[0], str) else None


def _place(name: str, names: list[str | None], key: str) -> int:
    alike = [at for at, other in enumerate(names) if other and other.casefold() == name.casefold()]
    places = [at for at in alike if names[at] == name] or alike
    if not places:
        raise InputError(f"no entry is named '{name}'; {suggestion(name, filter(None, names))}", key=key)
    if len(places) > 1:
        raise InputError(
            f"entries {places[0]} and {places[1]} are both named '{name}'; give an index", key=key
        )
    return places[0]


def indexed(data: dict[str, Any], key: str) -> str:
    """Give a dotted key with an index for each entry's name, as far as the data has its steps."""
    node: Any = data
    steps = key.strip().split(".")
    with suppress(InputError, KeyError):
        for depth, step in enumerate(steps):
            slot = _slot(node, step, key)
            steps[depth], node = str(slot), node[slot]
    return ".".join(steps)


def looked_up(data: dict[str, Any], key: str) -> tuple[list[str], Any]:
    """Give a dotted key's steps as the data spells them, and its value."""
    node: Any = data
    steps = []
    for step in key.strip().split("."):
        slot = _slot(node, step, key)
        if isinstance(node, dict) and slot not in node:
            raise InputError(f"there is no '{step}'; {suggestion(step, node)}", key=key)
        steps.append(str(slot))
        node = node[slot]
    return steps, node
