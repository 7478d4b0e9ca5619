"""New values and tables are written as the examples write theirs."""

import json
import re
from collections.abc import Sequence
from typing import Any

from fela.app.editor.plain import Key

# As wide as the examples are.
WIDTH = 110
_INNER_LISTS = ("layers", "heads", "boundaries", "combinations")


def key_text(path: Key) -> str:
    names = (step for step in path if isinstance(step, str))
    return ".".join(name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else inline(name) for name in names)


def inline(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(inline, value))}]"
    if isinstance(value, dict):
        pairs = ", ".join(f"{key_text((name,))} = {inline(each)}" for name, each in value.items())
        return f"{{ {pairs} }}" if value else "{}"
    if isinstance(value, float):
        return re.sub(r"e\+?(-?)0*", r"e\1", repr(value))
    return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")


def value_text(value: Any, column: int, indent: str = "") -> str:
    """Write a value that starts at a column. A list that won't fit is wrapped."""
    text = inline(value)
    if column + len(text) <= WIDTH or not (isinstance(value, list) and value):
        return text
    return wrapped([value_text(each, len(indent) + 3, indent + "  ") for each in value], indent)


def wrapped(items: Sequence[str], indent: str) -> str:
    """Write a list over several lines, each with one table or with as many other items as fit."""
    lines: list[str] = []
    for item in items:
        if lines and not item.startswith("{") and len(lines[-1]) + len(item) + 2 <= WIDTH:
            lines[-1] += f" {item},"
        else:
            lines.append(f"{indent}  {item},")
    return "\n".join(["[", *lines, f"{indent}]"])


def pair_text(path: Key, value: Any, indent: str = "") -> str:
    start = f"{indent}{key_text(path)} = "
    return f"{start}{value_text(value, len(start), indent)}\n"


def are_tables(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(each, dict) for each in value)


def takes_header(path: Key, value: Any) -> bool:
    steps = [str(step).lower() for step in path]
    if isinstance(value, dict):
        return steps != ["units"] if len(steps) == 1 else steps[:-1] == ["materials"]
    return are_tables(value) and (len(steps) == 1 or (len(steps) == 2 and steps[1] in _INNER_LISTS))


def table_text(path: Key, value: Any) -> str:
    """Write a table, an entry of a list of tables, or a whole such list, under headers."""
    if isinstance(value, list):
        return "\n".join(table_text((*path, at), each) for at, each in enumerate(value))
    inner = [name for name, each in value.items() if takes_header((*path, name), each)]
    pairs = "".join(pair_text((name,), each) for name, each in value.items() if name not in inner)
    listed = isinstance(path[-1], int)
    header = f"[[{key_text(path)}]]\n" if listed else f"[{key_text(path)}]\n"
    own = [header + pairs] if pairs or listed or not inner else []
    return "\n".join(own + [table_text((*path, name), value[name]) for name in inner])
