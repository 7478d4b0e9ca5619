"""Reading Gmsh's MSH 2, 4.0 and 4.1, text or binary.

Gmsh itself would run a script found in such a file. meshio allocates whatever a count or a node label
asks for, fails on Gmsh's own 4.0, and loses groups that overlap unnamed or share a name.
"""

import json
import re
from array import array
from pathlib import Path

import numpy as np

from fela import limits
from fela.arrays import Array
from fela.errors import InputError
from fela.mesh.formats.cells import SOLID, Cells, Shape, refuse_above_limit, split_by
from fela.mesh.formats.numbers import Numbers
from fela.model.decoding import decode_names, read_bytes, without_mark

_SHAPES = {
    15: Shape(1, 1),
    **{kind: Shape(2, order + 1, order) for order, kind in enumerate((1, 8, 26, 27, 28), 1)},
    **{2: Shape(3, 3), 9: Shape(3, 6, 2), 20: Shape(3, 9, 3), 21: Shape(3, 10, 3), 22: Shape(3, 12, 4)},
    **{23: Shape(3, 15, 4), 24: Shape(3, 15, 5), 25: Shape(3, 21, 5)},
    **{3: Shape(4, 4), 16: Shape(4, 8, 2), 10: Shape(4, 9, 2), 39: Shape(4, 12, 3), 36: Shape(4, 16, 3)},
    **{40: Shape(4, 16, 4), 37: Shape(4, 25, 4), 41: Shape(4, 20, 5), 38: Shape(4, 36, 5)},
}
_SOLIDS = {4, 5, 6, 7, 11, 12, 13, 14, 17, 18, 19, 29, 30, 31, 90, 91, 92, 93, 118, 119}
_OPENING = re.compile(rb"\s*\$(\w+)[ \t]*(?:\r\n?|\n)")
_NAME = re.compile(r'\s*(\d)\s+(-?\d+)\s+"?(.*?)"?\s*')
_MESH_SECTIONS = ("MeshFormat", "PhysicalNames", "Entities", "Nodes", "Elements")


def read_msh(path: Path) -> Cells:
    sections = _sections(without_mark(read_bytes(path, limits.MESH_BYTES)))
    header, _, marker = sections["MeshFormat"].lstrip().partition(b"\n")
    version, binary, size = header.split()[:3]
    if float(version) not in (2, 2.1, 2.2, 4, 4.1):
        raise InputError(f"MSH version {float(version):g} isn't read; save the mesh as version 2.2 or 4.1")
    byte_order = {b"\1\0\0\0": "<", b"\0\0\0\1": ">"}[marker[:4]] if int(binary) else ""
    cells = Cells(numbers=_names(sections.get("PhysicalNames", b"0")))
    if float(version) < 4:
        _read_version_2(cells, sections, byte_order)
    elif "PartitionedEntities" in sections:
        raise InputError("the mesh is partitioned; save it whole, or as version 2.2")
    else:
        _Version4(float(version) == 4, {4: "u4", 8: "u8"}[int(size)], byte_order).read(cells, sections)
    if "Fela" in sections:
        notes = json.loads(sections["Fela"])
        cells.drawn, cells.warnings = bool(notes["drawn"]), list(map(str, notes["warnings"]))
        for dimension, number in notes["unnumbered"]:
            del cells.numbers[dimension, number]
    return cells


def _sections(content: bytes) -> dict[str, bytes]:
    sections: dict[str, bytes] = {}
    position = 0
    while opening := _OPENING.match(content, position):
        name, closing = opening[1].decode(), b"$End" + opening[1]
        end = content.find(closing, opening.end())
        if end < 0 and sections:
            raise InputError(f"${name} has no {closing.decode()}; the file may be cut short")
        if end < 0:
            break
        if name in sections and name in _MESH_SECTIONS:
            raise InputError(f"${name} is given twice")
        sections[name], position = content[opening.end() : end], end + len(closing)
    if "MeshFormat" not in sections:
        raise InputError("this isn't a Gmsh mesh of version 2 or 4, which starts with $MeshFormat")
    if stray := content[position:].strip(b" \t\r\n\x1a"):
        raise InputError(f"expected a section after $End{name}, not {stray[:20].decode('latin-1')!r}")
    for name in ("Nodes", "Elements"):
        if name not in sections:
            raise InputError(f"there is no ${name} section; the file may be cut short, or not yet meshed")
    return sections


def _names(content: bytes) -> dict[tuple[int, int], str]:
    count, *lines = filter(str.strip, re.split("[\r\n]", decode_names(content)))
    found = [match for line in lines if (match := _NAME.fullmatch(line))]
    if not int(count) == len(lines) == len(found):
        raise InputError("$PhysicalNames doesn't hold the names that it declares")
    return {(int(match[1]), abs(int(match[2]))): match[3] for match in found if match[3]}


def _shape(kind: int) -> Shape:
    if kind not in _SHAPES:
        raise InputError(SOLID if kind in _SOLIDS else f"$Elements has an element of unknown type {kind}")
    return _SHAPES[kind]


def _counted(sections: dict[str, bytes], name: str, byte_order: str) -> tuple[int, Numbers]:
    """A section of version 2, which opens with a count in text even when the rest is binary."""
    count, content = re.split(rb"\r\n?|\n", sections[name].lstrip(), maxsplit=1)
    refuse_above_limit(int(count), name.lower(), each=4)
    return int(count), Numbers(content, f"${name}", byte_order)


def _read_version_2(cells: Cells, sections: dict[str, bytes], byte_order: str) -> None:
    count, numbers = _counted(sections, "Nodes", byte_order)
    labels, cells.points = numbers.table(count, ("i4", 1), ("f8", 3))
    cells.labels = labels.ravel()
    numbers.finish()
    count, numbers = _counted(sections, "Elements", byte_order)
    values = numbers.rest("i4")
    kinds, first_tags, first_nodes = _records(values, count, bool(byte_order)).T
    for kind, rows in split_by(kinds, np.arange(count)).items():
        shape = _shape(kind)
        places = cells.add(shape, values[first_nodes[rows, None] + np.arange(shape.nodes)])
        groups = np.abs(values[first_tags[rows]]) * (first_nodes[rows] > first_tags[rows])
        for number, members in split_by(groups[groups > 0], places[groups > 0]).items():
            cells.number(shape.dimension, number, members)


def _records(values: Array, count: int, binary: bool) -> Array:
    """Each element's type, and where its tags and its nodes start. Only a walk can find them."""
    view, records, position, left = values.data, array("q"), 0, 0
    for _ in range(count):
        if left == 0 and position + 3 <= len(view):
            first, second, tags = view[position : position + 3]
            # A binary header serves a run of elements, and each of those starts with its label.
            kind, left = (first, second) if binary else (second, 1)
            width = tags + _shape(kind).nodes
            position += 3
        if left <= 0 or tags < 0 or position + binary + width > len(view):
            raise InputError("$Elements holds less than it declares")
        records.extend((kind, position + binary, position + binary + tags))
        position += binary + width
        left -= 1
    if position != len(view):
        raise InputError("$Elements holds more than it declares")
    return np.array(records, dtype=np.int64).reshape(-1, 3)


class _Version4:
    """Nodes and elements come in blocks, one for each entity, and groups are made of entities."""

    def __init__(self, early: bool, size: str, byte_order: str) -> None:
        self.early, self.size, self.byte_order = early, size, byte_order
        self.label = "i4" if early else size

    def read(self, cells: Cells, sections: dict[str, bytes]) -> None:
        groups = None
        if "Entities" in sections:
            groups = self._entities(Numbers(sections["Entities"], "$Entities", self.byte_order))
        self._nodes(cells, Numbers(sections["Nodes"], "$Nodes", self.byte_order))
        self._elements(cells, Numbers(sections["Elements"], "$Elements", self.byte_order), groups)

    def _list(self, numbers: Numbers) -> list[int]:
        return numbers.take(numbers.take(1, self.size)[0], "i4")

    def _entities(self, numbers: Numbers) -> dict[tuple[int, int], list[int]]:
        groups = {}
        for dimension, count in enumerate(numbers.take(4, self.size)):
            for _ in range(count):
                entity, _box = numbers.table(1, ("i4", 1), ("f8", 6 if dimension or self.early else 3))
                groups[dimension, entity.item()] = self._list(numbers)
                if dimension:
                    self._list(numbers)
        numbers.finish()
        return groups

    def _block_count(self, numbers: Numbers, what: str) -> int:
        blocks, total = numbers.take(2 if self.early else 4, self.size)[:2]
        refuse_above_limit(total, what, each=4)
        return blocks

    def _block(self, numbers: Numbers) -> tuple[int, int, int, int]:
        first, second, kind = numbers.take(3, "i4")
        dimension, entity = (second, first) if self.early else (first, second)
        return dimension, entity, kind, numbers.take(1, self.size)[0]

    def _nodes(self, cells: Cells, numbers: Numbers) -> None:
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

    def _elements(
        self, cells: Cells, numbers: Numbers, groups: dict[tuple[int, int], list[int]] | None
    ) -> None:
        for _ in range(self._block_count(numbers, "elements")):
            dimension, entity, kind, count = self._block(numbers)
            shape = _shape(kind)
            places = cells.add(shape, numbers.table(count, (self.label, 1 + shape.nodes))[0][:, 1:])
            for number in groups.get((dimension, entity), ()) if groups else ():
                cells.number(shape.dimension, abs(number), places)
        numbers.finish()
