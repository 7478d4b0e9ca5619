"""A solid as a block on a mesh: its outline, its patches, and the corner from which it is best seen."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from fela.base.arrays import Array
from fela.domain.mesh import Mesh
from fela.domain.solid.solid import Grading, Solid
from fela.problem.model import Problem
from fela.problem.tables.loads import Footing, SurfaceLoad
from fela.proof.quantities.solid_extent import supported
from fela.results.figures.pictures.solids.camera import Camera
from fela.results.views.sheets import SurfaceSheet


@dataclass(frozen=True, eq=False)
class MeshedBlock:
    """A problem's solid, with any mesh that fits it."""

    problem: Problem
    solid: Solid
    mesh: Mesh

    @classmethod
    def of(cls, problem: Problem, solid: Solid, meshes: Sequence[Mesh] = ()) -> Self:
        """The block on the coarsest of some meshes, or on one that is made only to be drawn."""
        return cls(problem, solid, min(meshes, key=len) if meshes else solid.mesh(Grading(solid.extent)))

    @cached_property
    def outer(self) -> Array:
        """The sides of its boundary."""
        return np.flatnonzero(self.mesh.twins < 0)

    @cached_property
    def material(self) -> Array:
        """[element]: its place among the materials that are used."""
        return self.problem.region_materials[self.mesh.region]

    @cached_property
    def loaded(self) -> dict[int, Array]:
        """The sides under each load that has any, by its place."""
        loads = (at for at, it in enumerate(self.problem.loads) if isinstance(it, Footing | SurfaceLoad))
        return {at: sides for at in loads if len(sides := self.solid.sides_on(self.mesh, f"loads.{at}"))}

    def held(self, kind: str) -> Array:
        """[side]: whether a support of this type holds it."""
        return supported(self.solid, self.mesh, (kind,))

    def edges(self, sheet: SurfaceSheet) -> Array:
        """The rim and the folds of a sheet, and where its material changes."""
        return sheet.edges(self.material[sheet.elements])

    @cached_property
    def outline(self) -> Array:
        return self.edges(SurfaceSheet.boundary(self.mesh))

    def rim(self, sides: Array) -> Array:
        return SurfaceSheet.of_sides(self.mesh, sides).edges(np.zeros(len(sides)))

    def camera(self, subject: Array | None = None) -> Camera:
        """The view from above that faces its slopes, and the side that a point, or else its load, is near."""
        mesh = self.mesh
        free = self.outer[~supported(self.solid, mesh)[self.outer]]
        if subject is None:
            sides = np.concatenate([*self.loaded.values()] or [self.outer])
            subject = np.average(mesh.side_corners[sides].mean(axis=1), 0, mesh.side_areas[sides])
        low, high = mesh.nodes.min(axis=0), mesh.nodes.max(axis=0)
        slopes = mesh.side_areas[free] @ mesh.normals[free] / (mesh.side_areas[free].sum() or 1)
        # If nothing tells, it is seen as its section is drawn, with x to the right.
        x, _, z = (subject - (low + high) / 2) / (high - low) + 5 * slopes + [0.02, 0, 0.1]
        return Camera.at_corner(x, 1, z)
