"""A source is what a mesh file or a drawing holds, whatever its format."""

from dataclasses import dataclass, field

from fela.base.arrays import Array
from fela.base.errors import InputError, suggestion
from fela.problem.text.names import match


@dataclass(frozen=True)
class Source:
    """A source has anticlockwise triangles that share their nodes, and named groups.

    `areas` lists triangles and `lines` lists pairs of nodes. Groups may overlap. `numbers` gives the
    name of each numbered group, keyed by (dimension, number). A `drawn` source has triangles only
    to describe its areas, so they are never analysed.

    A solid has `tetrahedra` of positive volume, and no `triangles`. Its `areas` list tetrahedra, and its
    `lines` list triangles of nodes, so its groups have the dimensions 3 and 2.
    """

    nodes: Array
    triangles: Array
    areas: dict[str, Array] = field(default_factory=dict)
    lines: dict[str, Array] = field(default_factory=dict)
    numbers: dict[tuple[int, int], str] = field(default_factory=dict)
    drawn: bool = False
    warnings: tuple[str, ...] = ()
    tetrahedra: Array | None = None

    @property
    def dimension(self) -> int:
        return 2 if self.tetrahedra is None else 3

    @property
    def elements(self) -> Array:
        return self.triangles if self.tetrahedra is None else self.tetrahedra

    def group(self, dimension: int, group: str | int, key: str) -> Array:
        """Return the elements, or the nodes of the sides, of a group, which the problem asks for at `key`."""
        groups = self.areas if dimension == self.dimension else self.lines
        name = str(group)
        if name.isdecimal() and (isinstance(group, int) or name not in groups):
            name = self.numbers.get((dimension, int(name)), name)
        found = match(name, list(groups))
        if found is None:
            kind = group_kinds(self.dimension)[dimension != self.dimension]
            raise InputError(f"the mesh has no {kind} group '{name}'; {suggestion(name, groups)}", key=key)
        return list(groups.values())[found]


def group_kinds(dimension: int) -> tuple[str, str]:
    """Return the words for a group of elements and a group of sides, in a mesh of this dimension."""
    return ("area", "line") if dimension == 2 else ("volume", "surface")
