"""Keeping each file's reading with the key that it filled, as a problem is made and changed."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from fela.problem.model import units
from fela.problem.model.attached import Attached, Reading
from fela.problem.model.overrides import assign
from fela.problem.model.statement import Statement
from fela.problem.model.table import Table


def settled(problem: Statement, attached: Attached) -> Attached:
    """With each reading under the key that holds its points. One whose points were changed is dropped."""
    fresh, readings = list(attached.fresh), {}
    for key, points in lines_of(problem) if fresh or attached.readings else ():
        if found := next((it for it in fresh if it.points == points), None):
            fresh.remove(found)
            readings[key] = found
        elif key in attached.readings and attached.readings[key].points == points:
            readings[key] = attached.readings[key]
    return replace(attached, readings=readings, fresh=[], kept=frozenset())


def reopened(attached: Attached, data: dict[str, Any], keys: Iterable[str]) -> Attached:
    """Put back in `data` the table that named a file, wherever one of the `keys` changes that table."""
    steps = [key.strip().lower().split(".") for key in keys]

    def rests(key: str) -> list[list[str]]:
        """What each of the keys that meet this one has beyond it."""
        own = key.split(".")
        met = [it for it in steps if all(step in (mine, "*") for step, mine in zip(it, own, strict=False))]
        return [it[len(own) :] for it in met]

    again = {key for key in attached.readings if any(it and it[0].isalpha() for it in rests(key))}
    mapped = [key for key, reading in attached.readings.items() if "east" in reading.given]
    # The first file of map coordinates gives the line, so the others follow it.
    if moved := bool(mapped) and any(not it or it[0].isalpha() for it in rests(mapped[0])):
        again |= {key for key in mapped if all(not it or it[0].isalpha() for it in rests(key))}
    for key in again:
        assign(data, key, dict(attached.readings[key].given))
    kept = frozenset(attached.readings[key].given["file"] for key in again if [] not in rests(key))
    return replace(attached, kept=kept, line=None if moved else attached.line)


def lines_of(node: Any, key: str = "") -> Iterator[tuple[str, Any]]:
    """Each list of points in a table, by dotted key."""
    if isinstance(node, Table):
        for name, value in node:
            yield from lines_of(value, f"{key}.{name}" if key else name)
    elif isinstance(node, tuple) and node:
        if isinstance(node[0], tuple) and node[0] and isinstance(node[0][0], float):
            yield key, node
        else:
            for index, value in enumerate(node):
                yield from lines_of(value, f"{key}.{index}")


def other_units(problem: Statement, reading: Reading) -> Iterator[str]:
    weight = problem.water_weight or max(each.unit_weight for each in problem.materials.values())
    length, pressure = units.implied(problem.units, weight)
    for stated, own in ((reading.lengths, length), ((reading.pressure,), pressure)):
        if own and (other := next((unit for unit in stated if unit not in ("", own)), None)):
            yield f"it says {other}, but the problem's units or weights say {own}, and fela converts nothing"


def unit_faults(problem: Statement, attached: Attached) -> Iterator[str]:
    """A file in other units than the problem's is refused, unless its columns were named."""
    for key, reading in attached.readings.items():
        for fault in other_units(problem, reading) if reading.remedy else ():
            yield f"{key}: '{reading.given['file']}': {fault}. {reading.remedy}"
