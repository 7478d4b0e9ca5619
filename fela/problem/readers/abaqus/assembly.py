"""This module places the parts of an Abaqus model as its instances ask."""

from pathlib import Path

import numpy as np

from fela.base.arrays import Array
from fela.base.errors import InputError
from fela.problem.readers.abaqus.cards import Card, read_cards
from fela.problem.readers.abaqus.groups import name_groups
from fela.problem.readers.abaqus.model import WHOLE, AbaqusModel
from fela.problem.readers.cells import Cells


def read_abaqus(path: Path) -> Cells:
    model = AbaqusModel()
    warnings = model.cells.warnings
    entries = _nested(read_cards(path, warnings))
    parts = _by_name(entries, "part")
    instances = _by_name(entries, "instance")
    if not instances:
        for part, body in parts.values():
            _place(model, Card("INSTANCE", part.options, []), body, part.option("name"))
    for card, body in entries:
        if card.keyword == "instance":
            if (name := card.option("part").casefold()) not in parts:
                raise InputError(f"the part '{card.option('part')}' is used but never defined")
            # An instance with cards of its own defines its own sets.
            _place(model, card, parts[name][1] + body, f"{name}.{card.option('name')}" if body else name)
        elif card.keyword != "part":
            model.read(card, WHOLE)
    used = {card.option("part").casefold() for card, _ in instances.values()}
    for name in sorted(parts.keys() - used) if instances else ():
        warnings.append(f"The part '{parts[name][0].option('name')}' has no instance, and is left out.")
    cells = model.finish()
    name_groups(model)
    return cells


_Entry = tuple[Card, list[Card]]


def _nested(cards: list[Card]) -> list[_Entry]:
    """Return the outer cards, each part and instance with the cards inside it."""
    for opening in ("part", "instance", "assembly"):
        if sum((card.keyword == opening) - (card.keyword == f"end{opening}") for card in cards):
            raise InputError(f"*{opening.upper()} has no *END {opening.upper()}; the file may be cut short")
    entries, stream = [], iter(cards)
    for card in stream:
        body = []
        if card.keyword in ("part", "instance"):
            while (inner := next(stream)).keyword != f"end{card.keyword}":
                body.append(inner)
        entries.append((card, body))
    return entries


def _by_name(entries: list[_Entry], keyword: str) -> dict[str, _Entry]:
    found: dict[str, _Entry] = {}
    for entry in entries:
        if entry[0].keyword == keyword:
            name = entry[0].option("name")
            if found.setdefault(name.casefold(), entry) is not entry:
                raise InputError(f"the {keyword} '{name}' is defined twice")
    return found


def _place(model: AbaqusModel, instance: Card, cards: list[Card], origin: str) -> None:
    """Read a part's cards, then shift and turn its nodes."""
    scope, first = model.open(instance.option("name"), origin), len(model.nodes)
    for card in cards:
        model.read(card, scope)
    for row in instance.rows():
        values = instance.table([",".join(field or "0" for field in row).lower().replace("d", "e")], float)[0]
        if len(values) not in (1, 2, 3, 7):
            raise InputError(f"the instance '{scope.name}' needs 3 numbers to shift it, or 7 to turn it")
        for _, points in model.nodes[first:]:
            points[:] = _turned(points, values) if len(values) == 7 else points + np.r_[values, 0, 0][:3]


def _turned(points: Array, values: Array) -> Array:
    """Turn points about an axis. The seven values are two points on it, and an angle in degrees."""
    from scipy.spatial.transform import Rotation

    start, axis, angle = values[:3], values[3:6] - values[:3], values[6]
    if not angle:
        return points
    turn = Rotation.from_rotvec(axis / np.linalg.norm(axis) * angle, degrees=True)
    return start + turn.apply(points - start)
