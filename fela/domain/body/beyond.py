"""The sides of a mesh past which the ground goes on without end."""

from dataclasses import dataclass

import numpy as np

from fela.base.arrays import Array
from fela.base.errors import InputError
from fela.domain.body.loading import Loading
from fela.domain.geometry.layout import Layout
from fela.domain.mesh import Mesh
from fela.problem.model import Problem


@dataclass(frozen=True, eq=False)
class Flank:
    """A flank is an endless side. Its `sides` run from the top down, and `top` is the surface's there."""

    name: str
    sides: Array
    top: int

    def overburden(self, mesh: Mesh, loading: Loading) -> Array:
        """[side, corner, (τ, σy)]: the traction on level planes beside it, from the load and weight above."""
        corner = np.isin(mesh.side_nodes[self.top], mesh.side_nodes[self.sides[0]]).argmax()
        steps = loading.weight[mesh.owner(self.sides)] * mesh.lengths[self.sides, None]
        under = loading.traction[self.top, corner] + np.cumsum(steps, axis=0)
        upper = np.diff(mesh.ends[self.sides, :, 1]) * [-1, 1] > 0
        return under[:, None] - upper[..., None] * steps[:, None]


@dataclass(frozen=True, eq=False)
class Beyond:
    """The `flanks`, and the sides along the `base` if that is endless."""

    flanks: tuple[Flank, ...]
    base: Array

    @property
    def sides(self) -> Array:
        return np.concatenate([self.base, *(flank.sides for flank in self.flanks)])


def beyond_of(problem: Problem, layout: Layout, mesh: Mesh) -> Beyond | None:
    """What lies past a mesh of a problem's box, if its ground is endless."""
    if layout.box is None:
        return None
    outer, found = np.flatnonzero(mesh.twins < 0), {}
    for edge in problem.endless:
        axis = int(edge == "base")
        misses = np.abs(mesh.ends[outer, :, axis] + layout.origin[axis] - getattr(layout.box, edge))
        sides = outer[(misses <= layout.tolerance).all(axis=1)]
        found[edge] = sides[np.argsort(-mesh.ends[sides, :, 1 - axis].sum(axis=1))]
    base = found.pop("base", np.empty(0, dtype=int))
    # A dig may have taken a side down to a fixed base.
    flanks = (_flank(mesh, outer, name, sides) for name, sides in found.items() if len(sides))
    return Beyond(tuple(flanks), base)


def _flank(mesh: Mesh, outer: Array, name: str, sides: Array) -> Flank:
    nodes = np.unique(mesh.side_nodes[sides])
    if (
        len(nodes) != len(sides) + 1
        or mesh.nodes[nodes, 1].min() > mesh.nodes[:, 1].min() + 1e-9 * mesh.extent
    ):
        raise InputError(f"a void goes on past the endless {name} side, with ground over it", key="regions")
    meeting = outer[(mesh.side_nodes[outer] == nodes[mesh.nodes[nodes, 1].argmax()]).any(axis=1)]
    return Flank(name, sides, int(meeting[mesh.normals[meeting, 1].argmax()]))
