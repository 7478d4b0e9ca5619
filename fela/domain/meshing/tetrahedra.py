"""The mesher of solids. Gmsh makes the first mesh, and each later one divides the last."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fela.base.arrays import Array, norm
from fela.domain.mesh import Mesh
from fela.domain.meshing.bisection import P, bisected
from fela.domain.meshing.mesher import ErrorEstimate
from fela.domain.meshing.singular_edges import OFF_EDGE, dihedral_angles, singular_edges
from fela.domain.solid.solid import Grading, Solid
from fela.domain.solid.splitting import EDGES, edges_of, split
from fela.problem.model import Problem


@dataclass(frozen=True, eq=False)
class TetrahedronMesher:
    """It is a `Mesher`."""

    problem: Problem
    solid: Solid
    noun = "tetrahedra"

    @property
    def hubs(self) -> Array:
        return np.empty((0, 3))

    def first(self, elements: float) -> Mesh:
        coarsest = self.coarsest()
        if self.solid.given:
            return self._fanned(coarsest) if self.problem.analysis.refine else coarsest
        edges = coarsest.nodes[singular_edges(self.problem, self.solid, coarsest)]
        size = self.problem.mesh.size or P("SIZE", 0.5) * self.solid.extent
        near = min(size, P("NEAR", 0.25) * norm(edges[:, 1] - edges[:, 0]).sum()) if len(edges) else size
        return self._fanned(self.solid.mesh(Grading(size, near, edges)))

    def coarsest(self) -> Mesh:
        return self._coarsest

    @cached_property
    def _coarsest(self) -> Mesh:
        return self.solid.mesh(Grading(self.solid.extent))

    def _fanned(self, mesh: Mesh) -> Mesh:
        """Halve each wide angle at a singular edge, by cutting the edge across from it."""
        hubs = singular_edges(self.problem, self.solid, mesh)
        for _ in range(3):
            ends = np.sort(mesh.elements[:, EDGES], axis=-1)
            at_hub = np.isin(ends @ [len(mesh.nodes), 1], hubs @ [len(mesh.nodes), 1])
            wide = at_hub & (dihedral_angles(mesh) > np.radians(P("FAN", 45)))
            mesh = split(mesh, np.unique(np.sort(mesh.elements[:, OFF_EDGE][wide]), axis=0))[0]
        return mesh

    def forced(self, elements: int) -> float:
        return 0.0

    def finer(self, mesh: Mesh, errors: ErrorEstimate, elements: float) -> tuple[Mesh, list[str]]:
        return bisected(mesh, errors, elements), []

    def split(self, mesh: Mesh, chosen: Array) -> Mesh:
        edges, of_elements = edges_of(mesh)
        lengths = norm(np.diff(mesh.nodes[edges], axis=1)[:, 0])[of_elements[chosen]]
        longest = np.take_along_axis(of_elements[chosen], lengths.argmax(axis=1)[:, None], axis=1)
        return split(mesh, edges[np.unique(longest)])[0]

    divided = starred = split

    def after(self, mesh: Mesh, errors: ErrorEstimate) -> "TetrahedronMesher":
        return self

    def for_variant(self, problem: Problem) -> "TetrahedronMesher":
        return replace(self, problem=problem)
