"""This module reads the entities, nodes and elements of MSH 4."""

from dataclasses import dataclass
from textwrap import shorten

import numpy as np

from fela.problem.readers.cells import Cells, refuse_above_limit
from fela.problem.readers.msh.shapes import shape_of
from fela.problem.readers.numbers import NumberStream

# A dimension and a number.
_Key = tuple[int, int]


@dataclass(frozen=True)
class _Entity:
    """An entity is a point, curve, surface or volume. In a partitioned mesh it is a piece of its `parent`."""

    groups: list[int]
    parent: _Key


class Version4:
    """In MSH 4, nodes and elements come in a block for each entity, and groups are made of entities.

    `early` means version 4.0, and `size` is the binary type of a count.
    """

    def __init__(self, early: bool, size: str, byte_order: str) -> None:
        self.early, self.size, self.byte_order = early, size, byte_order
        self.label = "i4" if early else size

    def read(self, cells: Cells, sections: dict[str, bytes]) -> None:
        def numbers(name: str) -> NumberStream:
            return NumberStream(sections[name], f"${name}", self.byte_order)

        entities = self._entities(numbers("Entities"), pieces=False) if "Entities" in sections else {}
        if "PartitionedEntities" in sections:
            entities = self._pieces(numbers("PartitionedEntities"), entities)
        self._nodes(cells, numbers("Nodes"))
        meshed = self._elements(cells, numbers("Elements"), entities)
        top, kind = cells.dimension, "volume" if cells.dimension == 3 else "surface"
        if empty := [it.parent[1] for key, it in entities.items() if key[0] == top and key not in meshed]:
            named = shorten(", ".join(map(str, sorted(set(empty)))), 60, placeholder=" and others")
            cells.warnings.append(
                f"The mesh lacks elements on {kind} {named}. Gmsh leaves out those that are in no "
                "physical group, or in another file's partition."
            )

    def _list(self, numbers: NumberStream) -> list[int]:
        return numbers.take(numbers.take(1, self.size)[0], "i4")

    def _pieces(self, numbers: NumberStream, whole: dict[_Key, _Entity]) -> dict[_Key, _Entity]:
        """Return the entities of a partitioned mesh: the pieces, and whatever wasn't cut into any."""
        _partitions, ghosts = numbers.take(2, self.size)
        numbers.take(2 * ghosts, "i4")
        pieces = self._entities(numbers, pieces=True)
        cut = {piece.parent for piece in pieces.values()}
        return {key: entity for key, entity in whole.items() if key not in cut} | pieces

    def _entities(self, numbers: NumberStream, *, pieces: bool) -> dict[_Key, _Entity]:
        entities = {}
        for dimension, count in enumerate(numbers.take(4, self.size)):
            for _ in range(count):
                key = parent = dimension, numbers.take(1, "i4")[0]
                if pieces:
                    parent = numbers.take(1, "i4")[0], numbers.take(1, "i4")[0]
                    self._list(numbers)
                numbers.table(1, ("f8", 6 if dimension or self.early else 3))
                groups = self._list(numbers)
                # The seam between two partitions lists the groups of the surface that it cuts.
                entities[key] = _Entity(groups if parent[0] == dimension else [], parent)
                if dimension:
                    self._list(numbers)
        numbers.finish()
        return entities

    def _block_count(self, numbers: NumberStream, what: str) -> int:
        blocks, total = numbers.take(2 if self.early else 4, self.size)[:2]
        refuse_above_limit(total, what, each=4)
        return blocks

    def _block(self, numbers: NumberStream) -> tuple[int, int, int, int]:
        """Read a block's heading: its dimension, its entity, its kind and its count."""
        first, second, kind = numbers.take(3, "i4")
        dimension, entity = (second, first) if self.early else (first, second)
        return dimension, entity, kind, numbers.take(1, self.size)[0]

    def _nodes(self, cells: Cells, numbers: NumberStream) -> None:
        labels, points = [np.empty((0, 1), dtype=np.int64)], [cells.points]
        for _ in range(self._block_count(numbers, "nodes")):
            dimension, _entity, parametric, count = self._block(numbers)
            columns = (self.label, 1), ("f8", 3 + (dimension if parametric else 0))
            if self.early:
                block = numbers.table(count, *columns)
            else:
                block = [numbers.table(count, column)[0] for column in columns]
            labels.append(block[0])
            points.append(block[1][:, :3])
        numbers.finish()
        cells.labels, cells.points = np.vstack(labels).ravel(), np.vstack(points)

    def _elements(self, cells: Cells, numbers: NumberStream, entities: dict[_Key, _Entity]) -> set[_Key]:
        """Take in the elements, and give the entities that have some."""
        meshed = set()
        for _ in range(self._block_count(numbers, "elements")):
            dimension, entity, kind, count = self._block(numbers)
            shape = shape_of(kind)
            places = cells.add(shape, numbers.table(count, (self.label, 1 + shape.nodes))[0][:, 1:])
            if count and (dimension, entity) in entities:
                meshed.add((dimension, entity))
                for number in entities[dimension, entity].groups:
                    cells.number(shape.dimension, abs(number), places)
        numbers.finish()
        return meshed
