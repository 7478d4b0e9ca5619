"""The mesher of solids. Gmsh makes the first mesh, and each later one divides the last."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from fela.base.arrays import Array, norm
from fela.domain.mesh import Mesh
from fela.domain.meshing.bisection import bisected
from fela.domain.meshing.loosening import loosened, near_misses
from fela.domain.meshing.mesher import ErrorEstimate
from fela.domain.meshing.singular_edges import (
    OFF_EDGE,
    dihedral_angles,
    fan_edges,
    patches_of,
    singular_edges,
)
from fela.domain.meshing.slip_zone import SlipZone
from fela.domain.meshing.sweeping import swept
from fela.domain.solid.solid import Grading, Solid
from fela.domain.solid.splitting import edges_of, split
from fela.problem.model import Problem

# A first mesh's elements are this share of the model. At a singular edge they are this share of its length.
_SIZE, _NEAR = 0.5, 0.5
# Wider wedges hold the lower bound down, and narrower ones cost more than they gain before any are asked for.
_WIDEST = np.radians(45)
# With fewer than three wedges at a bend or a rim, the tractions on its two sides leave the stress no freedom.
_LOCKS = np.radians(80)
# Three halvings would bring any angle under the first. Cuts are uneven, and spoil each other, so more follow
# for a wedge that still locks. Those end far sooner than the second number.
_HALVINGS, _MOST_HALVINGS = 3, 20


@dataclass(frozen=True, eq=False)
class TetrahedronMesher:
    """It is a `Mesher`. Its `plain` mesh has no more elements than the solid calls for."""

    problem: Problem
    solid: Solid
    plain: Mesh
    slipping: SlipZone
    noun = "tetrahedra"

    @classmethod
    def of(cls, problem: Problem, solid: Solid) -> Self:
        plain = solid.mesh(Grading(solid.extent))
        return cls(problem, solid, plain, SlipZone(plain.nodes[singular_edges(problem, solid, plain)[0]]))

    def first(self, elements: float) -> Mesh:
        if self.solid.given:
            return self._loosened(
                self._fanned(self._loosened(self.plain)) if self.problem.analysis.refine else self.plain
            )
        if not self.problem.mesh.size and (mesh := swept(self.problem, self.solid)):
            return self._loosened(mesh)
        size, edges = self.problem.mesh.size or _SIZE * self.solid.extent, self.slipping.edges
        near = _NEAR * _typical_length(edges) if len(edges) else size
        return self._loosened(
            self._fanned(self._loosened(self.solid.mesh(Grading(size, min(near, size), edges))))
        )

    def coarsest(self) -> Mesh:
        return self.plain

    def _loosened(self, mesh: Mesh) -> Mesh:
        if not (moved := near_misses(mesh)).any():
            return mesh
        owners, neighbours = mesh.region[np.array(mesh.either_side(np.arange(mesh.side_count)))]
        held = np.append(np.flatnonzero((mesh.twins < 0) | (owners != neighbours)), self.solid.followed(mesh))
        return loosened(mesh, moved, held, list(patches_of(self.problem, self.solid, mesh).values()))

    def _fanned(self, mesh: Mesh) -> Mesh:
        """Halve each wide angle at a singular edge, by cutting the edge across from it."""
        hubs, bends = singular_edges(self.problem, self.solid, mesh)
        for _ in range(_HALVINGS):
            widest = np.select([fan_edges(mesh, hubs), fan_edges(mesh, bends)], [_WIDEST, _LOCKS], np.pi)
            wide = dihedral_angles(mesh) > widest
            mesh = split(mesh, np.unique(np.sort(mesh.elements[:, OFF_EDGE][wide]), axis=0))[0]
        return self._unlocked(mesh)

    def _unlocked(self, mesh: Mesh) -> Mesh:
        """Halve the wedges that still lock. The widest go first, since a cut beside one may spare it."""
        for _ in range(_MOST_HALVINGS):
            at_hubs = fan_edges(mesh, np.vstack(singular_edges(self.problem, self.solid, mesh)))
            angles = dihedral_angles(mesh) * at_hubs
            if not (wide := angles > _LOCKS).any():
                break
            across = np.sort(mesh.elements[:, OFF_EDGE][wide])[np.argsort(-angles[wide])]
            mesh = split(mesh, across[np.sort(np.unique(across, axis=0, return_index=True)[1])])[0]
        return mesh

    def forced(self, elements: int) -> float:
        return 0.0

    def finer(self, mesh: Mesh, errors: ErrorEstimate, elements: float) -> tuple[Mesh, list[str]]:
        return self._loosened(bisected(mesh, errors, elements)), []

    def split(self, mesh: Mesh, chosen: Array) -> Mesh:
        """Halve the longest edge of each."""
        edges, of_elements = edges_of(mesh)
        lengths = norm(np.diff(mesh.nodes[edges], axis=1)[:, 0])[of_elements[chosen]]
        longest = np.take_along_axis(of_elements[chosen], lengths.argmax(axis=1)[:, None], axis=1)
        return split(mesh, edges[np.unique(longest)])[0]

    def divided(self, mesh: Mesh, chosen: Array) -> Mesh:
        edges, of_elements = edges_of(mesh)
        return split(mesh, edges[np.unique(of_elements[chosen])])[0]

    starred = divided

    def after(self, mesh: Mesh, errors: ErrorEstimate) -> Self:
        work = errors.work if errors.work.any() else errors.error
        return replace(self, slipping=replace(self.slipping, last=mesh, work=work))

    def for_variant(self, problem: Problem) -> Self:
        return replace(self, problem=problem)


def _typical_length(edges: Array) -> float:
    """The width of what the singular edges bound, such as a footing, or their length if they are in line."""
    spreads = np.sort(np.ptp(edges.reshape(-1, 3), axis=0))
    lengths = norm(edges[:, 1] - edges[:, 0])
    return float(spreads[1] if spreads[1] > lengths.min() / 10 else spreads[2])
