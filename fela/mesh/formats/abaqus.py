"""Reading the mesh in an Abaqus or CalculiX input file.

meshio rejects most plane elements, and mixes up the nodes of different parts.
"""

import re
from collections import defaultdict
from pathlib import Path

import numpy as np

from fela.arrays import Array
from fela.errors import InputError
from fela.mesh.formats.cards import Card, read_cards
from fela.mesh.formats.cells import SOLID, Cells, Labels, Shape, refuse_above_limit

_FACE = re.compile(r"(?:CPEG?|CPS|CAX|DC2D|M3D|STRI|S)([34689])5?[A-Z]*5?")
_LINE = re.compile(r"(?:[TR][23]D([23])|B[23]([123]))[A-Z]*")
_FACES = {3: Shape(3, 3), 4: Shape(4, 4), 6: Shape(3, 6, 2), 8: Shape(4, 8, 2), 9: Shape(4, 9, 2)}
_GENERATORS = {"ngen", "nfill", "ncopy", "nmap", "elgen", "elcopy"}
# Each instance numbers its nodes and elements afresh, so its labels are moved up by a multiple of this.
_INSTANCE = 10**10


def read_abaqus(path: Path) -> Cells:
    cards = read_cards(path)
    for opening in ("part", "instance", "assembly"):
        if sum((card.keyword == opening) - (card.keyword == f"end{opening}") for card in cards):
            raise InputError(f"*{opening.upper()} has no *END {opening.upper()}; the file may be cut short")
    model, parts, stream = _Model(), {}, iter(cards)
    for card in stream:
        if card.keyword in ("part", "instance"):
            body = []
            while (inner := next(stream)).keyword != f"end{card.keyword}":
                body.append(inner)
            if card.keyword == "part":
                parts[card.options["name"].casefold()] = body
            else:
                model.place(card, parts[card.options["part"].casefold()] + body)
        else:
            model.read(card, 0)
    if not model.instances:
        for name, body in parts.items():
            model.place(Card("instance", {"name": name}, []), body)
    return model.finish()


class _Model:
    """Nodes, elements and sets by their labels. A set is keyed by its kind, instance and folded name."""

    def __init__(self) -> None:
        self.cells = Cells()
        self.instances: dict[str, int] = {}
        self.nodes: list[tuple[Array, Array]] = []
        # A row for each element: its label, dimension, place, and corners closed into a ring of five.
        self.elements = [np.empty((0, 8), dtype=np.int64)]
        self.sets: dict[tuple[str, int, str], list[Array]] = defaultdict(list)
        self.shown: dict[tuple[str, str], str] = {}
        self.faces: list[tuple[str, Array, int]] = []
        self.materials: list[tuple[str, Array]] = []
        self.members = 0

    def place(self, instance: Card, cards: list[Card]) -> None:
        """Read a part's cards, then shift and turn its nodes."""
        offset = self.instances[instance.options["name"].casefold()] = _INSTANCE * (len(self.instances) + 1)
        first = len(self.nodes)
        for card in cards:
            self.read(card, offset)
        for row in instance.rows():
            values = np.array([*row, 0, 0], dtype=float)
            for _, points in self.nodes[first:]:
                if len(row) <= 3:
                    points += values[:3]
                else:
                    from scipy.spatial.transform import Rotation

                    axis = values[3:6] - values[:3]
                    turn = Rotation.from_rotvec(axis / np.linalg.norm(axis) * values[6], degrees=True)
                    points[:] = values[:3] + turn.apply(points - values[:3])

    def read(self, card: Card, offset: int) -> None:
        keyword, options = card.keyword, card.options
        transformed = (keyword == "system" and card.lines) or (keyword == "node" and "system" in options)
        if keyword in _GENERATORS or (transformed and options.get("system", "").upper() != "R"):
            raise InputError(f"*{keyword.upper()} computes nodes or elements; write each one out instead")
        if keyword == "node" and card.lines:
            self._keep("nset", card, offset, self._nodes(card, offset))
        elif keyword == "element" and card.lines:
            self._keep("elset", card, offset, self._elements(card, offset))
        elif keyword in ("nset", "elset"):
            self._keep(keyword, card, offset, self._set(card, offset))
        elif keyword == "surface":
            self._surface(card, offset)
        elif keyword == "solidsection" and "material" in options:
            self.materials.append((options["material"], self._named("elset", options["elset"], offset)))

    def _keep(self, kind: str, card: Card, offset: int, labels: Array) -> None:
        self.members += len(labels)
        refuse_above_limit(self.members, "members of sets", each=20)
        if name := card.options.get(kind):
            self.sets[kind, offset, name.casefold()].append(labels)
            # Abaqus/CAE makes internal element sets only to build surfaces and sections from.
            if kind == "nset" or "internal" not in card.options:
                self.shown.setdefault((kind, name.casefold()), name)

    def _nodes(self, card: Card, offset: int) -> Array:
        lines = [line.rstrip(", ").lower().replace("d", "e") for line in card.lines]
        for line in lines:
            if not 2 <= line.count(",") <= 3:
                raise InputError(f"expected a node's label and two or three coordinates, not '{line[:80]}'")
        table = card.table([line + ",0" * (3 - line.count(",")) for line in lines], float)
        self.nodes.append((offset + table[:, 0].astype(np.int64), table[:, 1:]))
        return self.nodes[-1][0]

    def _elements(self, card: Card, offset: int) -> Array:
        kind = card.options["type"].upper()
        if face := _FACE.fullmatch(kind):
            shape = _FACES[int(face[1])]
        elif line := _LINE.fullmatch(kind):
            shape = Shape(2, 3, 2) if line[1] == "3" or line[2] == "2" else Shape(2, 2)
        elif "3D" in kind:
            raise InputError(SOLID)
        else:
            raise InputError(f"elements of type {kind} can't be read; use plane ones, such as CPE3 or CPE4")
        if kind.startswith("CAX"):
            self.cells.warnings.append("The mesh's elements are axisymmetric, but are analysed as plane.")
        rows, pending = [], ""
        for text in card.lines:
            pending += text
            if not pending.endswith(",") or pending.count(",") > shape.nodes:
                rows.append(pending.rstrip(","))
                pending = ""
        if pending or (table := offset + card.table(rows, np.int64)).shape[1] != 1 + shape.nodes:
            raise InputError(f"each {kind} element needs a label and {shape.nodes} nodes")
        # A line's middle node stands between its ends.
        nodes = table[:, [1, 3, 2]] if shape == Shape(2, 3, 2) else table[:, 1:]
        places = self.cells.add(shape, nodes)
        ring = nodes[:, np.arange(5) % shape.corners]
        self.elements.append(
            np.column_stack([table[:, 0], np.full(len(table), shape.dimension), places, ring])
        )
        return table[:, 0]

    def _named(self, kind: str, name: str, offset: int) -> Array:
        """The labels that an entry stands for: one label or a set, perhaps after an instance's name."""
        instance, _, rest = name.casefold().partition(".")
        if rest and instance in self.instances:
            offset, name = self.instances[instance], rest
        if name.isdecimal():
            return np.array([offset + int(name)])
        if (kind, offset, name.casefold()) not in self.sets:
            raise InputError(f"the set '{name}' is used before it is defined")
        return np.unique(np.concatenate(self.sets[kind, offset, name.casefold()]))

    def _set(self, card: Card, offset: int) -> Array:
        if "instance" in card.options:
            offset = self.instances[card.options["instance"].casefold()]
        if card.keyword == "nset" and "elset" in card.options:
            return np.unique(self._rows(self._named("elset", card.options["elset"], offset))[:, 3:])
        labels, parts, count = [], [], 0
        for row in card.rows():
            if "generate" in card.options:
                first, last, step = map(int, [*row, "1"][:3])
                count += len(range(first, last + 1, step))
                refuse_above_limit(count, "members of a set", each=4)
                parts.append(offset + np.arange(first, last + 1, step))
            else:
                labels += [int(entry) for entry in row if entry.isdecimal()]
                parts += [self._named(card.keyword, entry, offset) for entry in row if not entry.isdecimal()]
        return np.concatenate([offset + np.array(labels, dtype=np.int64), *parts])

    def _surface(self, card: Card, offset: int) -> None:
        name, kind = card.options["name"], card.options.get("type", "element").lower()
        for entry, *side in card.rows() if kind in ("node", "element") else ():
            if kind == "node":
                self._keep(
                    "nset", Card("nset", {"nset": name}, []), offset, self._named("nset", entry, offset)
                )
            elif side and re.fullmatch("[SE][1-4]", side[0].upper()):
                self.faces.append((name, self._named("elset", entry, offset), int(side[0][1])))
            else:
                self.cells.warnings.append(f"Surface '{name}' is read only where it names element sides.")

    def _rows(self, labels: Array) -> Array:
        table = np.vstack(self.elements)
        return table[Labels(table[:, 0], "element")(labels)]

    def finish(self) -> Cells:
        cells, table = self.cells, np.vstack(self.elements)
        if not self.nodes:
            raise InputError("there is no *NODE card")
        cells.labels, cells.points = map(np.concatenate, zip(*self.nodes, strict=True))
        groups: dict[str, dict[str, list[Array]]] = {"nset": defaultdict(list), "elset": defaultdict(list)}
        for (kind, _, folded), parts in self.sets.items():
            if (kind, folded) in self.shown:
                groups[kind][self.shown[kind, folded]] += parts
        for name, labels in self.materials:
            if ("elset", name.casefold()) not in self.shown:
                groups["elset"][name].append(labels)
        cells.node_sets = {name: np.concatenate(parts) for name, parts in groups["nset"].items()}
        place = Labels(table[:, 0], "element")
        for name, parts in groups["elset"].items():
            rows = table[place(np.concatenate(parts))]
            for dimension in (1, 2):
                cells.assign(dimension, name, rows[rows[:, 1] == dimension, 2])
        for name, labels, side in self.faces:
            cells.assign(1, name, cells.add(Shape(2, 2), table[place(labels), 2 + side : 4 + side]))
        return cells
