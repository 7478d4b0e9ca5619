"""This module makes groups from an Abaqus model's sets, surfaces and materials.

Abaqus keeps names apart by kind and by scope, while a group has just one name. Where a name has several
meanings, one keeps it, the others get longer names, and a warning lists them.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from fela.base.arrays import Array
from fela.problem.readers.abaqus.cards import Card
from fela.problem.readers.abaqus.model import WHOLE, AbaqusModel, Scope
from fela.problem.readers.cells import FACES, Cells, Shape
from fela.problem.readers.source import group_kinds

# In their order of claim to a name.
_KINDS = {"elset": "element set", "surface": "surface", "material": "material", "nset": "node set"}


@dataclass(frozen=True, eq=False)
class _Meaning:
    """A meaning is one set, surface or material that bears a name.

    Its members are places of faces, pairs of nodes, or single nodes, as the dimension is 2, 1 or 0.
    In a solid model the first two are places of solids, and rings of four nodes.
    """

    name: str
    kind: str
    scope: Scope
    dimension: int
    members: Array


def name_groups(model: AbaqusModel) -> None:
    rivals: dict[tuple[bool, str], list[_Meaning]] = defaultdict(list)
    spellings: dict[tuple[str, str], str] = {}
    for meaning in _meanings(model):
        if len(meaning.members):
            family = "elset" if meaning.kind == "material" else meaning.kind
            name = spellings.setdefault((family, meaning.name.casefold()), meaning.name)
            rivals[meaning.dimension == 2, name].append(replace(meaning, name=name))
    for (_, name), meanings in rivals.items():
        _share_out_name(model.cells, name, meanings)


def _meanings(model: AbaqusModel) -> Iterator[_Meaning]:
    for (kind, scope, folded), name in model.shown.items():
        labels = np.concatenate(model.sets[kind, scope, folded])
        if kind == "nset":
            yield _Meaning(name, kind, scope, 0, labels)
        else:
            yield from _of_elements(name, kind, scope, model.elements(labels), model.cells.dimension)
    for card, scope in model.sections:
        elements = model.elements(model.named("elset", f'"{card.option("elset")}"', scope))
        # A material is the same in every instance.
        yield from _of_elements(card.option("material"), "material", WHOLE, elements, model.cells.dimension)
    for card, scope in model.surfaces:
        yield from _of_surface(model, card, scope)


def _of_elements(name: str, kind: str, scope: Scope, elements: Array, top: int) -> Iterator[_Meaning]:
    yield _Meaning(name, kind, scope, 2, elements["place"][elements["dimension"] == top])
    yield _Meaning(name, kind, scope, 1, elements["ring"][elements["dimension"] == top - 1, : 2 * top - 2])


def _of_surface(model: AbaqusModel, card: Card, scope: Scope) -> Iterator[_Meaning]:
    name, kind = card.option("name"), card.options.get("type", "element").lower()
    if kind not in ("node", "element") or card.options.keys() & {"combine", "crop"}:
        model.cells.warnings.append(f"Surface '{name}' lists neither nodes nor sides, and is left out.")
        return
    parts = []
    for entry, label, *_ in ([*row, ""] for row in card.rows()):
        if kind == "node":
            parts.append(model.named("nset", entry, scope))
            continue
        # A blank entry stands for the whole outside of the model.
        if entry:
            elements = model.elements(model.named("elset", entry, scope))
            parts.append((_faces if model.cells.dimension == 3 else _sides)(elements, label.upper()))
        if not entry or len(parts[-1]) < len(elements):
            model.cells.warnings.append(f"Surface '{name}' is read only where it names element sides.")
    if parts:
        yield _Meaning(name, "surface", scope, 0 if kind == "node" else 1, np.concatenate(parts))


def _sides(elements: Array, label: str) -> Array:
    """Return the side with a label, of each element that has one. Either face of a line is the line."""
    side = np.full(len(elements), int(label[1]) if re.fullmatch("[SE][1-6]", label) else 0)
    if label.startswith("S"):
        # In CalculiX, a shell's first two faces are its bottom and its top.
        side[elements["shell"]] -= 2
    side[elements["corners"] == 2] = label in ("", "SPOS", "SNEG", "S1", "S2", "E1", "E2")
    rows = np.flatnonzero((side >= 1) & (side <= elements["corners"]))
    return elements["ring"][rows[:, None], side[rows, None] + [-1, 0]]


def _faces(elements: Array, label: str) -> Array:
    """Return the face with a label, of each solid that has one. Either face of a shell is the shell."""
    found = [elements["ring"][(elements["dimension"] == 2) & (label in ("", "SPOS", "SNEG")), :4]]
    for corners, faces in FACES.items():
        rings = elements["ring"][(elements["dimension"] == 3) & (elements["corners"] == corners)]
        found += [rings[:, face] for number, face in enumerate(faces, 1) if label == f"S{number}"]
    return np.vstack(found)


def _share_out_name(cells: Cells, name: str, meanings: list[_Meaning]) -> None:
    """Give a name to one of its meanings, and longer names to the others.

    The assembly's sets come before an instance's, and then the kinds go in their order.
    """
    outer = [each for each in meanings if each.scope == WHOLE and each.kind != "material"]
    claims = outer or meanings
    kind = min((each.kind for each in claims), key=list(_KINDS).index)
    chosen = [each for each in claims if each.kind == kind]
    _assign(cells, name, chosen)

    others: dict[str, list[_Meaning]] = defaultdict(list)
    merged = len({each.scope.origin for each in chosen}) > 1
    for each in meanings:
        if each.kind == "nset" and chosen[0].dimension and each in claims:
            # Only the whole mesh shows whether these nodes mark a line, and whether it is another one.
            _assign(cells, name, [each])
        elif each not in chosen or merged:
            longer = name if each.scope == WHOLE else f"{each.scope.name}.{name}"
            twin = any(other.scope == each.scope and _before(other, each) for other in meanings)
            others[f"{each.kind}:{longer}" if twin or each.scope == WHOLE else longer].append(each)
    others = {longer: parts for longer, parts in others.items() if not _alike(parts, chosen)}
    for longer, parts in others.items():
        _assign(cells, longer, parts)
    if others:
        owner = "the assembly's" if outer and any(each.scope != WHOLE for each in meanings) else "the"
        taken = f"all of its {_KINDS[kind]}s together" if merged else f"{owner} {_KINDS[kind]}"
        word = group_kinds(cells.dimension)[chosen[0].dimension != 2]
        cells.warnings.append(
            f"The name '{name}' has {'two meanings' if len(others) == 1 else 'several meanings'}. As "
            f"{'an' if word == 'area' else 'a'} {word} it is taken as {taken}; "
            f"otherwise ask for {' or '.join(map(repr, others))}."
        )


def _before(first: _Meaning, second: _Meaning) -> bool:
    return list(_KINDS).index(first.kind) < list(_KINDS).index(second.kind)


def _alike(first: list[_Meaning], second: list[_Meaning]) -> bool:
    """Tell whether two meanings cover the same faces, or the same nodes."""
    one, other = (np.concatenate([each.members.ravel() for each in side]) for side in (first, second))
    return not len(np.setxor1d(one, other))


def _assign(cells: Cells, name: str, meanings: list[_Meaning]) -> None:
    if nodes := [each.members for each in meanings if each.dimension == 0]:
        cells.node_sets[name] = np.concatenate([cells.node_sets.get(name, nodes[0][:0]), *nodes])
    for each in meanings:
        if each.dimension == 2:
            cells.assign(cells.dimension, name, each.members)
        elif each.dimension == 1:
            shape = Shape(each.members.shape[1], each.members.shape[1])
            cells.assign(shape.dimension, name, cells.add(shape, each.members))
