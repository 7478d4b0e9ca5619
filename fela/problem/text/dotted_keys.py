"""A dotted key, such as `ties.0.height`, sets or finds a value in a problem's plain data."""

import re
import tomllib
from pathlib import Path
from typing import Any

from fela.base.errors import InputError, suggestion
from fela.problem.text.names import match

# The keys of a problem that hold a list of tables.
LISTS = (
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
        if isinstance(node, dict) and node.get(slot) is None:
            if depth == 1 and steps[0].lower() == "materials":
                raise InputError(f"no material is named '{step}'; {suggestion(step, node)}", key=key)
            node[slot] = [] if depth == 0 and step.lower() in LISTS else {}
        if isinstance(node[slot], str | Path) and steps[depth + 1].lower() in _FILE_KEYS:
            node[slot] = {"file": node[slot]}
        node = node[slot]
    node[_slot(node, last, key)] = value.tolist() if hasattr(value, "tolist") else value


def _slot(node: Any, step: str, key: str) -> Any:
    if isinstance(node, dict):
        found = match(step, list(node))
        return step if found is None else list(node)[found]
    if not isinstance(node, list):
        raise InputError(f"'{step}' is asked of a plain value", key=key)
    if not (step.isdecimal() and int(step) < len(node)):
        raise InputError(
            f"'{step}' isn't an index of this list, which has {len(node)} entries from 0", key=key
        )
    return int(step)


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
