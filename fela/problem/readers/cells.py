"""Every reader collects a file's nodes, cells and groups in one `Cells`, just as the file lists them."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from fela.base import limits
from fela.base.arrays import Array
from fela.base.errors import InputError

OTHER_SOLID = "solid elements of type {} can't be read; use tetrahedra, hexahedra, wedges or pyramids"
# By a solid's count of corners, its faces in Abaqus's order. A triangle has its last corner repeated.
FACES = {
    4: [[0, 1, 2, 2], [0, 3, 1, 1], [1, 3, 2, 2], [2, 3, 0, 0]],
    5: [[0, 1, 2, 3], [0, 4, 1, 1], [1, 4, 2, 2], [2, 4, 3, 3], [3, 4, 0, 0]],
    6: [[0, 1, 2, 2], [3, 5, 4, 4], [0, 3, 4, 1], [1, 4, 5, 2], [2, 5, 3, 0]],
    8: [[0, 1, 2, 3], [4, 7, 6, 5], [0, 4, 5, 1], [1, 5, 6, 2], [2, 6, 7, 3], [3, 7, 4, 0]],
}


@dataclass(frozen=True)
class Shape:
    """A shape is a kind of cell. Its nodes are its corners, `order` − 1 along each edge, then any others."""

    corners: int
    nodes: int
    order: int = 1
    solid: bool = False

    @property
    def dimension(self) -> int:
        return 3 if self.solid else min(self.corners - 1, 2)


# The solids of first and second order, by their counts of nodes.
SOLIDS = {
    nodes: Shape(corners, nodes, 1 + (nodes > corners), solid=True)
    for corners, counts in {4: (4, 10), 5: (5, 13, 14), 6: (6, 15, 18), 8: (8, 20, 27)}.items()
    for nodes in counts
}


@dataclass
class Cells:
    """The nodes, cells and groups of one file.

    A cell's place counts among those of its dimension. A node goes by its entry in `labels`, or by its place
    if there are none. `numbers` names the numbered groups, and like `groups` is keyed first by dimension.
    `counts` has the cells of each dimension, and `memberships` the entries of all groups, which are both
    limited.
    """

    points: Array = field(default_factory=lambda: np.empty((0, 3)))
    labels: Array | None = None
    numbers: dict[tuple[int, int], str] = field(default_factory=dict)
    node_sets: dict[str, Array] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    drawn: bool = False
    blocks: list[tuple[Shape, Array]] = field(default_factory=list)
    groups: dict[tuple[int, str], list[Array]] = field(default_factory=dict)
    counts: list[int] = field(default_factory=lambda: [0, 0, 0, 0])
    memberships: int = 0

    @property
    def dimension(self) -> int:
        """That of the ground. One solid cell makes it three, and the flat cells then only mark surfaces."""
        return 3 if self.counts[3] else 2

    def add(self, shape: Shape, nodes: Array) -> Array:
        """Take in cells, and give their places among those of their dimension."""
        start = self.counts[shape.dimension]
        self.counts[shape.dimension] += len(nodes)
        refuse_above_limit(self.counts[shape.dimension], "elements")
        self.blocks.append((shape, np.asarray(nodes, dtype=np.int64).reshape(len(nodes), shape.nodes)))
        return start + np.arange(len(nodes))

    def assign(self, dimension: int, name: str, places: Array) -> None:
        """Put the cells at these places in a named group. Cells that are single points make no group."""
        self.memberships += len(places)
        refuse_above_limit(self.memberships, "members of groups", each=20)
        if dimension and len(places):
            self.groups.setdefault((dimension, " ".join(name.splitlines())), []).append(places)

    def number(self, dimension: int, number: int, places: Array) -> None:
        """Put cells in a numbered group, which goes by its number unless it has a name."""
        if (dimension, number) not in self.numbers:
            # Another group may have this number for its name.
            taken = (dimension, str(number)) in self._names
            self.numbers[dimension, number] = "#" * taken + str(number)
        self.assign(dimension, self.numbers[dimension, number], places)

    @cached_property
    def _names(self) -> set[tuple[int, str]]:
        """The groups' names in the file, which all come before the first cell."""
        return {(dimension, name) for (dimension, _), name in self.numbers.items()}


def refuse_above_limit(count: float, what: str, each: int = 1) -> None:
    """Refuse more than `each` of something for every element allowed.

    `each` is generous. Its only job is to stop a damaged count before memory is allocated for it.
    """
    if count > each * limits.MESH_ELEMENTS:
        raise InputError(f"{count:,.0f} {what} is over the limit of {each * limits.MESH_ELEMENTS:,}")


def other_unit(holder: str, unit: str) -> str:
    """Return the warning that a mesh or drawing states a unit other than the metre."""
    return (
        f"The {holder}'s unit is {unit}. Its coordinates are taken as they stand, so the problem's "
        "strengths, weights and lengths must be in that unit too."
    )


def split_by(keys: Array, values: Array) -> dict[int, Array]:
    """Return the values that go with each whole-numbered key, in their order."""
    order = np.argsort(keys, kind="stable")
    distinct, starts = np.unique(keys[order], return_index=True)
    return dict(zip(map(int, distinct), np.split(values[order], starts[1:]), strict=False))


class LabelIndex:
    """The index gives the place of each of a file's node or element labels, however sparse they are."""

    def __init__(self, labels: Array, kind: str) -> None:
        self.kind, self.order = kind, np.argsort(labels, kind="stable")
        self.sorted = labels[self.order]
        if len(twice := self.sorted[1:][np.diff(self.sorted) == 0]):
            raise InputError(f"{kind} {twice[0]} is defined twice")

    def __call__(self, labels: Array) -> Array:
        found = np.searchsorted(self.sorted, labels)
        missing = found == np.searchsorted(self.sorted, labels, side="right")
        if missing.any():
            raise InputError(f"{self.kind} {labels[missing][0]} is used but never defined")
        return self.order[found]
