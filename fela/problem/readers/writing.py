"""This module writes a source as MSH 2.2 text."""

import json
from itertools import count

import numpy as np

from fela.problem.readers.source import Source

# Gmsh's numbers for a line, a triangle and a tetrahedron, by their counts of nodes.
_KINDS = {2: 1, 3: 2, 4: 4}


def as_msh(source: Source) -> str:
    """Return text that reads back as the same source.

    What MSH can't say goes in a section that Gmsh skips.
    """
    names = dict(source.numbers)
    numbered = {(dimension, name) for (dimension, _), name in names.items()}
    spare = count(1 + max((number for _, number in names), default=0))
    top = source.dimension
    for dimension, groups in ((top - 1, source.lines), (top, source.areas)):
        names |= {(dimension, next(spare)): name for name in groups if (dimension, name) not in numbered}

    elements = [
        _element(number, number, nodes)
        for (dimension, number), name in names.items()
        if dimension == top - 1 and name in source.lines
        for nodes in (source.lines[name] + 1).tolist()
    ]
    # Every element comes once in its order, and again for each further group that it is in.
    first_group = np.zeros(len(source.elements), dtype=int)
    repeats = []
    for (dimension, number), name in names.items():
        if dimension == top and name in source.areas:
            members = source.areas[name]
            taken = first_group[members] > 0
            first_group[members[~taken]] = number
            repeats.append(
                np.column_stack([np.full(taken.sum(), number), source.elements[members[taken]] + 1])
            )
    rows = np.vstack([np.column_stack([first_group, source.elements + 1]), *repeats]).tolist()
    elements += [_element(number, number or 1, nodes) for number, *nodes in rows]

    unnumbered = [key for key in names if key not in source.numbers]
    lists = {
        "PhysicalNames": [f'{dimension} {number} "{name}"' for (dimension, number), name in names.items()],
        "Nodes": [
            " ".join(map(repr, [label, *point, 0][:4]))
            for label, point in enumerate(source.nodes.tolist(), 1)
        ],
        "Elements": [f"{label} {element}" for label, element in enumerate(elements, 1)],
    }
    sections = {"MeshFormat": "2.2 0 8"}
    if source.drawn or source.warnings or unnumbered:
        notes = {"drawn": source.drawn, "warnings": source.warnings, "unnumbered": unnumbered}
        sections["Fela"] = json.dumps(notes)
    sections |= {name: "\n".join([str(len(lines)), *lines]) for name, lines in lists.items()}
    return "".join(f"${name}\n{content}\n$End{name}\n" for name, content in sections.items())


def _element(group: int, entity: int, nodes: list[int]) -> str:
    return " ".join(map(str, [_KINDS[len(nodes)], 2, group, entity, *nodes]))
