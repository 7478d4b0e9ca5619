"""This module gathers the nodes, elements and sets that an Abaqus model's cards define."""

from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from fela.base.arrays import Array
from fela.base.errors import InputError
from fela.problem.readers.abaqus.cards import Card
from fela.problem.readers.abaqus.keywords import may_change_the_ground, refuse_computed, shape_of
from fela.problem.readers.cells import Cells, LabelIndex, Shape, refuse_above_limit
from fela.problem.readers.numbers import whole_numbers

# Each instance numbers its nodes and elements afresh, so its labels are moved up by a multiple of this.
_INSTANCE = 10**10
_NONE = np.empty(0, dtype=np.int64)
# An element's corners are closed into a ring, so that side n runs from ring[n − 1] to ring[n].
_ELEMENT = np.dtype(
    [
        *((name, "i8") for name in ("label", "corners", "dimension", "place")),
        ("shell", "?"),
        ("ring", "i8", 8),
    ]
)


@dataclass(frozen=True)
class Scope:
    """A scope is an instance, or the whole model.

    Those of one `origin` have their sets from the same cards.
    """

    name: str
    origin: str
    offset: int


WHOLE = Scope("", "", 0)


class AbaqusModel:
    """The model keeps nodes and elements by label, and sets by their kind, scope and case-folded name.

    Surfaces and sections may come before their sets, so their cards are kept for the end.
    """

    def __init__(self) -> None:
        self.cells = Cells()
        self.instances: dict[str, Scope] = {}
        self.nodes: list[tuple[Array, Array]] = []
        self.sets: dict[tuple[str, Scope, str], list[Array]] = defaultdict(list)
        self.shown: dict[tuple[str, Scope, str], str] = {}
        self.surfaces: list[tuple[Card, Scope]] = []
        self.sections: list[tuple[Card, Scope]] = []
        self._elements = [np.empty(0, _ELEMENT)]
        self._index: LabelIndex | None = None
        self._foreign: list[int] = []
        self._unread: dict[str, None] = {}
        self._in_step = False
        self._tallies: Counter[str] = Counter()

    def open(self, name: str, origin: str) -> Scope:
        """Begin an instance, and return its scope."""
        self.instances[name.casefold()] = Scope(name, origin, _INSTANCE * (len(self.instances) + 1))
        return self.instances[name.casefold()]

    def read(self, card: Card, scope: Scope) -> None:
        refuse_computed(card)
        keyword = card.keyword
        if keyword == "node":
            self._keep("nset", card, scope, self._nodes(card, scope) if card.lines else _NONE)
        elif keyword == "element":
            self._keep("elset", card, scope, self._add_elements(card, scope) if card.lines else _NONE)
        elif keyword in ("nset", "elset"):
            self._keep(keyword, card, scope, self._set(card, scope))
        elif keyword == "surface":
            self.surfaces.append((card, scope))
        elif keyword in ("solidsection", "shellsection", "membranesection") and "material" in card.options:
            self.sections.append((card, scope))
        elif keyword in ("step", "endstep"):
            self._in_step = keyword == "step"
        elif may_change_the_ground(keyword, self._in_step):
            self._unread[f"*{card.title}"] = None

    def finish(self) -> Cells:
        if not self.nodes:
            raise InputError("there is no *NODE card")
        self.cells.labels, self.cells.points = map(np.concatenate, zip(*self.nodes, strict=True))
        self.elements(_NONE)
        if self._unread:
            self.cells.warnings.append(f"The mesh is read without {', '.join(self._unread)}.")
        return self.cells

    def elements(self, labels: Array) -> Array:
        """Return the records of the elements with these labels, but for those that were left out."""
        if self._index is None:
            self._elements = [np.concatenate(self._elements)]
            self._index = LabelIndex(self._elements[0]["label"], "element")
        if self._foreign:
            labels = labels[~np.isin(labels, self._foreign) | np.isin(labels, self._index.sorted)]
        return self._elements[0][self._index(labels)]

    def named(self, kind: str, entry: str, scope: Scope) -> Array:
        """Return the labels of an entry, which is one label or a set, perhaps after an instance's name."""
        name = entry.replace('"', "").casefold()
        for dot in (place for place, letter in enumerate(name) if letter == "."):
            if name[:dot] in self.instances:
                scope, name = self.instances[name[:dot]], name[dot + 1 :]
                break
        if name.isdecimal() and not (entry.endswith('"') and (kind, scope, name) in self.sets):
            return np.array([scope.offset + int(name)])
        if (kind, scope, name) not in self.sets:
            raise InputError(f"the set '{entry}' is used before it is defined")
        return self._counted(np.unique(np.concatenate(self.sets[kind, scope, name])), "uses of sets' members")

    def _counted(self, labels: Array, what: str) -> Array:
        """Tally labels, since sets made of sets can grow far beyond the size of the file."""
        self._tallies[what] += len(labels)
        refuse_above_limit(self._tallies[what], what, each=20)
        return labels

    def _keep(self, kind: str, card: Card, scope: Scope, labels: Array) -> None:
        """Add labels to the set of this kind that the card names, if it names one."""
        if name := card.options.get(kind):
            key = kind, scope, name.casefold()
            self.sets[key].append(self._counted(labels, "members of sets"))
            # Abaqus/CAE makes internal element sets only to build surfaces and sections from.
            shown = kind == "nset" or "internal" not in card.options
            if shown and self.shown.setdefault(key, name) != name:
                self.cells.warnings.append(f"The sets '{self.shown[key]}' and '{name}' are taken as one.")

    def _nodes(self, card: Card, scope: Scope) -> Array:
        lines = [line.rstrip(", ").lower().replace("d", "e") for line in card.lines]
        for line in lines:
            if not 2 <= line.count(",") <= 3:
                raise InputError(f"expected a node's label and two or three coordinates, not '{line[:80]}'")
        table = card.table([line + ",0" * (3 - line.count(",")) for line in lines], float)
        self.nodes.append((scope.offset + whole_numbers(table[:, 0], "*NODE"), table[:, 1:]))
        return self.nodes[-1][0]

    def _add_elements(self, card: Card, scope: Scope) -> Array:
        kind = card.option("type").upper()
        if (shape := shape_of(kind)) is None:
            # A line that continues another adds a node's label, which `elements` tells from a real one.
            self._foreign += [scope.offset + int(row[0]) for row in card.rows() if row[0].isdecimal()]
            self.cells.warnings.append(f"Elements of type {kind} are left out.")
            return _NONE
        if kind.startswith("CAX"):
            self.cells.warnings.append("The mesh's elements are axisymmetric, but are analysed as plane.")
        rows, pending = [], ""
        for text in card.lines:
            pending += text
            if not pending.endswith(",") or pending.count(",") > shape.nodes:
                rows.append(pending.rstrip(","))
                pending = ""
        if pending or (table := scope.offset + card.table(rows, np.int64)).shape[1] != 1 + shape.nodes:
            raise InputError(f"each {kind} element needs a label and {shape.nodes} nodes")
        # A line's middle node stands between its ends.
        nodes = table[:, [1, 3, 2]] if shape == Shape(2, 3, 2) else table[:, 1:]
        records = np.empty(len(table), _ELEMENT)
        records["label"], records["corners"], records["shell"] = table[:, 0], shape.corners, kind[0] == "S"
        records["dimension"], records["place"] = shape.dimension, self.cells.add(shape, nodes)
        records["ring"] = nodes[:, np.arange(8) % shape.corners]
        self._elements.append(records)
        self._index = None
        return table[:, 0]

    def _set(self, card: Card, scope: Scope) -> Array:
        card.option(card.keyword)
        if instance := card.options.get("instance"):
            if instance.casefold() not in self.instances:
                raise InputError(f"the instance '{instance}' is used before it is defined")
            scope = self.instances[instance.casefold()]
        labels, parts, count = [], [], 0
        if card.keyword == "nset" and "elset" in card.options:
            parts.append(np.unique(self.elements(self.named("elset", card.option("elset"), scope))["ring"]))
        for row in card.rows():
            if "generate" in card.options:
                span = _generated(row)
                count += len(span)
                refuse_above_limit(count, "members of a set", each=4)
                parts.append(scope.offset + np.arange(span.start, span.stop, span.step))
            else:
                labels += [int(entry) for entry in row if entry.isdecimal()]
                parts += [
                    self.named(card.keyword, each, scope) for each in row if each and not each.isdecimal()
                ]
        return np.concatenate([scope.offset + np.array(labels, dtype=np.int64), *parts])


def _generated(row: list[str]) -> range:
    if len(row) in (2, 3) and all(map(str.isdecimal, row)):
        first, last, step = map(int, [*row, "1"][:3])
        if first <= last and step:
            return range(first, last + 1, step)
    raise InputError(f"GENERATE needs a first label, a last one and a step, not '{', '.join(row)[:80]}'")
