"""Cells as a file lists them, and their reduction to a source of triangles."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from fela.base import limits
from fela.base.arrays import Array, cross, largest, norm
from fela.base.errors import InputError
from fela.problem.readers.edges import lines_through
from fela.problem.readers.source import Source

SOLID = "this is a 3D mesh, with solid elements; fela needs a plane section of triangles or quadrilaterals"
# Single precision rounds by over this share of a mesh's extent only where the mesh is far from the origin.
_COARSE = 1e-4


@dataclass(frozen=True)
class Shape:
    """A kind of cell. Its nodes are its corners, then `order` − 1 along each side, then any inside."""

    corners: int
    nodes: int
    order: int = 1

    @property
    def dimension(self) -> int:
        return min(self.corners - 1, 2)


@dataclass
class Cells:
    """What a reader collects. Nodes go by their `labels`, or by their places if there are none."""

    points: Array = field(default_factory=lambda: np.empty((0, 3)))
    labels: Array | None = None
    numbers: dict[tuple[int, int], str] = field(default_factory=dict)
    node_sets: dict[str, Array] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    drawn: bool = False
    blocks: list[tuple[Shape, Array]] = field(default_factory=list)
    groups: dict[tuple[int, str], list[Array]] = field(default_factory=dict)
    counts: list[int] = field(default_factory=lambda: [0, 0, 0])
    memberships: int = 0

    def add(self, shape: Shape, nodes: Array) -> Array:
        """Take in cells, and give their places among those of their dimension."""
        start = self.counts[shape.dimension]
        self.counts[shape.dimension] += len(nodes)
        refuse_above_limit(self.counts[shape.dimension], "elements")
        self.blocks.append((shape, np.asarray(nodes, dtype=np.int64).reshape(len(nodes), shape.nodes)))
        return start + np.arange(len(nodes))

    def assign(self, dimension: int, name: str, places: Array) -> None:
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
        """The names that the file gives, which all come before the first cell."""
        return {(dimension, name) for (dimension, _), name in self.numbers.items()}


def refuse_above_limit(count: float, what: str, each: int = 1) -> None:
    """Refuse more than `each` of something for every element allowed."""
    if count > each * limits.MESH_ELEMENTS:
        raise InputError(f"{count:,.0f} {what} is over the limit of {each * limits.MESH_ELEMENTS:,}")


def other_unit(holder: str, unit: str) -> str:
    return (
        f"The {holder}'s unit is {unit}. Its coordinates are taken as they stand, so the problem's "
        "strengths, weights and lengths must be in that unit too."
    )


def split_by(keys: Array, values: Array) -> dict[int, Array]:
    """The values that go with each whole-numbered key, in their order."""
    order = np.argsort(keys, kind="stable")
    distinct, starts = np.unique(keys[order], return_index=True)
    return dict(zip(map(int, distinct), np.split(values[order], starts[1:]), strict=False))


class Labels:
    """Finds the places of labels, however sparse they are."""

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


def as_source(cells: Cells) -> Source:
    """Distinct anticlockwise triangles on the corner nodes, in the plane of the mesh."""
    if not cells.counts[2]:
        raise InputError(
            "there are no triangles or quadrilaterals; if Gmsh made the mesh, mesh it in 2D "
            "and put the surfaces in a Physical Surface"
        )
    place = Labels(np.arange(len(cells.points)) if cells.labels is None else cells.labels, "node")
    blocks = [(shape, place(nodes)) for shape, nodes in cells.blocks if shape.dimension]
    # A triangle is a quadrilateral with a corner repeated.
    faces = np.vstack(
        [nodes[:, [0, 1, 2, shape.corners - 1]] for shape, nodes in blocks if shape.corners > 2]
    )
    pairs = np.vstack([faces[:0, :2], *(nodes[:, :2] for shape, nodes in blocks if shape.corners == 2)])
    grouped = [part for (dimension, _), parts in cells.groups.items() if dimension == 1 for part in parts]
    used = np.zeros(len(cells.points), dtype=bool)
    used[faces] = used[pairs[np.concatenate([faces[:0, 0], *grouped])]] = True
    renumbered = np.cumsum(used) - 1
    nodes, notes = flattened(cells.points[used])
    if (step := np.spacing(np.abs(cells.points[used]).max())) > _COARSE * np.ptp(nodes, axis=0).max():
        notes.append(
            f"The file stores its coordinates only to the nearest {step:.2g}, so far from the origin."
        )
    if any(_curved(shape, cells.points[block]) for shape, block in blocks if shape.order > 1):
        notes.append("The mesh has curved element sides, which are taken as straight between their corners.")

    kept, face_of = _distinct(faces)
    triangles, halves = _halved(nodes, renumbered[faces[kept]])
    refuse_above_limit(len(triangles), "triangles")
    areas, lines = {}, {}
    for (dimension, name), parts in cells.groups.items():
        members = np.concatenate(parts)
        if dimension == 2:
            areas[name] = np.unique(halves[face_of[members]])
        else:
            lines[name] = renumbered[pairs[members][_distinct(pairs[members])[0]]]
    sets = {name: place(labels) for name, labels in cells.node_sets.items()}
    sets = {name: renumbered[set_[used[set_]]] for name, set_ in sets.items()}
    for name, line in lines_through(sets, halves, triangles).items():
        if name not in lines:
            lines[name] = line
            if name not in areas and len(missed := np.setdiff1d(sets[name], line)):
                x, y = nodes[missed[0]]
                notes.append(f"The line that node set '{name}' marks misses its node at ({x:.9g}, {y:.9g}).")
        elif len(np.setxor1d(sets[name], lines[name])):
            lines[f"nset:{name}"] = line
            notes.append(
                f"The name '{name}' has two meanings. As a line it is taken as the elements or sides; "
                f"for the node set, ask for 'nset:{name}'."
            )
    numbers = {key: name for key, name in cells.numbers.items() if (key[0], name) in cells.groups}
    warnings = tuple(dict.fromkeys(cells.warnings + notes))
    return Source(nodes, triangles, areas, lines, numbers, cells.drawn, warnings)


def flattened(points: Array) -> tuple[Array, list[str]]:
    """The two coordinates that vary."""
    if not largest(points) <= 1e30:
        raise InputError("a node's coordinate is too large, or isn't a number")
    points = np.asarray(points, dtype=float)
    if points.shape[1] == 2:
        return points, []
    spans = np.ptp(points, axis=0)
    for normal, (across, up) in ((2, "xy"), (1, "xz"), (0, "yz")):
        if spans[normal] <= 1e-7 * spans.max():
            note = f"The mesh lies in the {across}{up} plane: its {across} is taken as x, and its {up} as y."
            return np.delete(points, normal, axis=1), [] if normal == 2 else [note]
    extent = ", ".join(
        f"{axis} from {values.min():.9g} to {values.max():.9g}"
        for axis, values in zip("xyz", points.T, strict=True)
    )
    raise InputError(f"this is a 3D mesh, with {extent}; fela needs a section in the xy, xz or yz plane")


def _curved(shape: Shape, points: Array) -> bool:
    if shape.dimension < 2:
        return False
    starts = points[:, : shape.corners]
    sides = np.roll(starts, -1, axis=1) - starts
    along = points[:, shape.corners : shape.corners * shape.order]
    offsets = along - starts.repeat(shape.order - 1, axis=1)
    sides = sides.repeat(shape.order - 1, axis=1)
    # |a|²|b|² − (a·b)² = |a × b|², in two dimensions or three.
    skew = (norm(sides) * norm(offsets)) ** 2 - (sides * offsets).sum(axis=-1) ** 2
    return bool((skew > 1e-8 * norm(sides) ** 4).any())


def _distinct(cells: Array) -> tuple[Array, Array]:
    """Where each distinct cell first stands, and which of those each cell is."""
    keys = np.sort(cells, axis=1)
    keys[:, 1:][keys[:, 1:] == keys[:, :-1]] = -1
    keys.sort(axis=1)
    order = np.lexsort(keys.T)
    fresh = np.r_[True, np.diff(keys[order], axis=0).any(axis=1)]
    first = np.empty(len(cells), dtype=np.int64)
    first[order] = order[fresh][np.cumsum(fresh) - 1]
    kept = first == np.arange(len(cells))
    return np.flatnonzero(kept), (np.cumsum(kept) - 1)[first]


def _twice_area(nodes: Array, triangles: Array) -> Array:
    first, second, third = (nodes[triangles[..., corner]] for corner in range(3))
    return cross(second - first, third - first)


def _halved(nodes: Array, faces: Array) -> tuple[Array, Array]:
    """Anticlockwise triangles, and the two in each face. A triangular face lists its own twice."""
    repeats = faces == np.roll(faces, -1, axis=1)
    whole = repeats.any(axis=1)
    halves = np.column_stack([np.cumsum(2 - whole) - 2 + whole, np.cumsum(2 - whole) - 1])
    triangles = np.empty((halves[-1, 1] + 1, 3), dtype=np.int64)
    others = np.arange(4) != repeats[whole].argmax(axis=1)[:, None]
    triangles[halves[whole, 0]] = faces[whole][others].reshape(-1, 3)
    # The larger product of areas picks the more even cut, and the inner one if the face isn't convex.
    cuts = faces[~whole][:, [[[0, 1, 2], [0, 2, 3]], [[0, 1, 3], [1, 2, 3]]]]
    evenness = _twice_area(nodes, cuts).prod(axis=-1)
    other = evenness[:, 1] > evenness[:, 0] + 1e-9 * np.abs(evenness[:, 0])
    triangles[halves[~whole]] = cuts[np.arange(len(cuts)), other.astype(int)]
    clockwise = _twice_area(nodes, triangles) < 0
    triangles[clockwise] = triangles[clockwise][:, [0, 2, 1]]
    return triangles, halves
