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
    """

    nodes: Array
    triangles: Array
    areas: dict[str, Array] = field(default_factory=dict)
    lines: dict[str, Array] = field(default_factory=dict)
    numbers: dict[tuple[int, int], str] = field(default_factory=dict)
    drawn: bool = False
    warnings: tuple[str, ...] = ()

    def group(self, dimension: int, group: str | int, key: str) -> Array:
        """Return the triangles or the node pairs of a group, which the problem asks for at `key`."""
        groups = self.areas if dimension == 2 else self.lines
        name = str(group)
        if name.isdecimal() and (isinstance(group, int) or name not in groups):
            name = self.numbers.get((dimension, int(name)), name)
        found = match(name, list(groups))
        if found is None:
            kind = "area" if dimension == 2 else "line"
            raise InputError(f"the mesh has no {kind} group '{name}'; {suggestion(name, groups)}", key=key)
        return list(groups.values())[found]
