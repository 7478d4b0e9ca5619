"""This module reads the nodes and elements of MSH 2, where each element carries its own group."""

import re
from array import array

import numpy as np

from fela.base.arrays import Array
from fela.base.errors import InputError
from fela.problem.readers.cells import Cells, refuse_above_limit, split_by
from fela.problem.readers.msh.shapes import shape_of
from fela.problem.readers.numbers import NumberStream


def read_version_2(cells: Cells, sections: dict[str, bytes], byte_order: str) -> None:
    parametric = "ParametricNodes" in sections
    count, numbers = _counted(sections, "ParametricNodes" if parametric else "Nodes", byte_order)
    if parametric:
        numbers = _without_parameters(numbers, count)
    labels, cells.points = numbers.table(count, ("i4", 1), ("f8", 3))
    cells.labels = labels.ravel()
    numbers.finish()
    count, numbers = _counted(sections, "Elements", byte_order)
    values = numbers.rest("i4")
    kinds, first_tags, first_nodes = _records(values, count, bool(byte_order)).T
    for kind, rows in split_by(kinds, np.arange(count)).items():
        shape = shape_of(kind)
        places = cells.add(shape, values[first_nodes[rows, None] + np.arange(shape.nodes)])
        groups = np.abs(values[first_tags[rows]]) * (first_nodes[rows] > first_tags[rows])
        for number, members in split_by(groups[groups > 0], places[groups > 0]).items():
            cells.number(shape.dimension, number, members)
    # The fourth tag is an element's partition, and any more are its neighbours', negated.
    partitions = values[first_tags[first_nodes - first_tags > 3] + 3]
    if len(partitions) == count and len(np.unique(partitions)) == 1 and partitions[0] > 0:
        cells.warnings.append(
            f"The file holds only partition {partitions[0]}, which may not be the whole mesh."
        )


def _without_parameters(numbers: NumberStream, count: int) -> NumberStream:
    """Cut $ParametricNodes down to each node's label and coordinates.

    After those comes its entity's dimension and number, and its parameters on a curve or surface.
    """
    whole, real = (4, 8) if numbers.byte_order else (1, 1)
    plain, starts, position = whole + 3 * real, array("q"), 0
    for _ in range(count):
        after = position + plain + 2 * whole
        if after > len(numbers.content):
            raise InputError(f"{numbers.where} holds less than it declares")
        starts.append(position)
        # A dimension is under 256, so in any byte order it is the sum of its bytes.
        dimension = int(numbers.content[position + plain : position + plain + whole].sum())
        position = after + real * (dimension if dimension in (1, 2) else 0)
    numbers.position = position
    numbers.finish()
    numbers.content = numbers.content[np.add.outer(starts, np.arange(plain))].ravel()
    numbers.position = 0
    return numbers


def _counted(sections: dict[str, bytes], name: str, byte_order: str) -> tuple[int, NumberStream]:
    """Return a section's count, which is text even when the rest is binary, and the rest."""
    count, content = re.split(rb"\r\n?|\n", sections[name].lstrip(), maxsplit=1)
    refuse_above_limit(int(count), name.lower(), each=4)
    return int(count), NumberStream(content, f"${name}", byte_order)


def _records(values: Array, count: int, binary: bool) -> Array:
    """Return each element's type, and where its tags and its nodes start. Only a walk can find them."""
    view, records, position, left = values.data, array("q"), 0, 0
    for _ in range(count):
        if left == 0 and position + 3 <= len(view):
            first, second, tags = view[position : position + 3]
            # A binary header serves a run of elements, and each of those starts with its label.
            kind, left = (first, second) if binary else (second, 1)
            width = tags + shape_of(kind).nodes
            position += 3
        if left <= 0 or tags < 0 or position + binary + width > len(view):
            raise InputError("$Elements holds less than it declares")
        records.extend((kind, position + binary, position + binary + tags))
        position += binary + width
        left -= 1
    if position != len(view):
        raise InputError("$Elements holds more than it declares")
    return np.array(records, dtype=np.int64).reshape(-1, 3)
