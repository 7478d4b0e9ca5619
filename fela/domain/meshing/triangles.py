"""Plane ground is meshed in triangles, with a fan at each singular corner.

Gmsh makes the first mesh. Each later one is made afresh, with sizes, stretches and fans that are chosen from
the last one's errors. If that fails, the last mesh's worst triangles are halved instead.
"""

from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import shapely

from fela.base import limits
from fela.base.arrays import Array, norm
from fela.base.errors import FelaError, InputError
from fela.domain.geometry.endless import drawn_box
from fela.domain.geometry.layout import Layout
from fela.domain.mesh import Mesh
from fela.domain.meshing.corners import Corner, bare_vertices, corners_of, with_promoted
from fela.domain.meshing.fit import fits
from fela.domain.meshing.generate import STEEP, Sizing, generate, generate_to
from fela.domain.meshing.mesher import ErrorEstimate, Slipping
from fela.domain.meshing.metric import EQUILATERAL
from fela.domain.meshing.sizing import adapted, children, size_for, uniform
from fela.domain.meshing.subdivide import bisect, conform, halved, loosened, opened, starred
from fela.problem.model import Problem

# A section that is drawn and not surveyed has up to so many vertices, and they are where things happen.
_DRAWN = 30
# With more vertices than this, grading away from them would be most of a first mesh.
_SURVEY = 100
# About so many triangles meet at each vertex on the coarsest mesh, and they are at most this share of any.
_FORCED, _MOSTLY = 3, 0.7


@dataclass(frozen=True, eq=False)
class TriangleMesher:
    """The `Mesher` of a plane or axisymmetric layout. Each of its `corners` gets a fan."""

    problem: Problem
    layout: Layout
    corners: list[Corner]

    noun = "triangles"

    @classmethod
    def of(cls, problem: Problem, layout: Layout) -> "TriangleMesher":
        return cls(problem, layout, corners_of(problem, layout))

    @property
    def hubs(self) -> Array:
        """[point, coordinate]: slip lines radiate from these points, which are nodes of every mesh."""
        return np.array([corner.point for corner in self.corners]).reshape(-1, 2)

    @property
    def slipping(self) -> Slipping:
        return partial(_beside_hubs, self.hubs)

    def first(self, elements: float) -> Mesh:
        layout = self.layout
        if layout.given is not None:
            return self._opened(self._conformed(layout.given))
        if layout.box and self.problem.mesh.size:
            return self._sized_where_drawn(self.problem.mesh.size)
        area = layout.whole.area
        size = self.problem.mesh.size or float(size_for(area, elements))
        implied = area / size / size / EQUILATERAL + layout.whole.length / size
        _refuse_too_many(implied, "mesh.size", f"{size:g} implies")
        sizing = uniform(self.corners, area, size)
        if self.problem.analysis.refine and len(layout.vertices) > _SURVEY:
            sizing = replace(sizing, grading=STEEP)
        return self._opened(generate(layout, sizing))

    def _sized_where_drawn(self, size: float) -> Mesh:
        """A box of endless ground may be vast, so only the part that was drawn gets that size."""
        layout, box = self.layout, drawn_box(self.problem)
        drawn = layout.whole & shapely.box(
            *[box.left, box.base] - layout.origin, box.right - layout.origin[0], layout.extent
        )
        _refuse_too_many(drawn.area / size / size / EQUILATERAL, "mesh.size", f"{size:g} implies")
        sizing = uniform(self.corners, drawn.area, size)
        mesh = generate(layout, Sizing(max(size, layout.extent / 4), sizing.fans))
        while (
            large := (mesh.areas > 1.5 * EQUILATERAL * size**2)
            & shapely.intersects(drawn, shapely.polygons(mesh.corners))
        ).any():
            mesh = self.split(mesh, large)
        return self._opened(mesh)

    def coarsest(self) -> Mesh:
        return self._opened(generate(self.layout, Sizing(self.layout.extent, [], STEEP)))

    def forced(self, elements: int) -> float:
        return float(np.clip(_FORCED * (len(self.layout.vertices) - _DRAWN), 0, _MOSTLY * elements))

    def finer(self, mesh: Mesh, errors: ErrorEstimate, elements: float) -> tuple[Mesh, list[str]]:
        try:
            fans, metric = adapted(mesh, self.corners, errors, elements)
            return self._opened(generate_to(self.layout, fans, metric, elements)), []
        except FelaError as failure:
            # Halving a triangle halves its neighbour too, and so adds two.
            worst = np.argsort(-children(errors.error, elements))[: max(int(elements - len(mesh)) // 2, 1)]
            warning = f"Triangles were split rather than remeshed, which converges more slowly. {failure}"
            return self.split(mesh, np.isin(np.arange(len(mesh)), worst)), [warning]

    def split(self, mesh: Mesh, chosen: Array) -> Mesh:
        return bisect(mesh, chosen, self.hubs)

    def divided(self, mesh: Mesh, chosen: Array) -> Mesh:
        sides = np.flatnonzero(chosen[mesh.owner(np.arange(len(mesh.twins)))])
        return loosened(halved(mesh, sides), self.layout.vertices)

    def starred(self, mesh: Mesh, chosen: Array) -> Mesh:
        finer = starred(mesh, chosen)
        return loosened(finer, self.layout.vertices) if len(finer) > len(mesh) else mesh

    def after(self, mesh: Mesh, errors: ErrorEstimate) -> "TriangleMesher":
        if not self.problem.analysis.kind.bounds_collapse:
            return self
        corners = with_promoted(self.problem, self.layout, self.corners, mesh, errors.error)
        return self if corners is self.corners else replace(self, corners=corners)

    def for_variant(self, problem: Problem) -> "TriangleMesher":
        return replace(self, problem=problem)

    def _conformed(self, given: Mesh) -> Mesh:
        """Split the user's mesh along the layout's lines."""
        if self.problem.mesh.size is not None:
            raise InputError("would be ignored, since 'mesh.file' gives the first mesh", key="mesh.size")
        _refuse_too_many(len(given), "mesh.file", "the mesh has")
        if not fits(mesh := conform(given, self.layout), self.layout):
            raise InputError(
                "their polygons must cover the mesh in 'mesh.file' exactly, with the same holes",
                key="regions",
            )
        return mesh

    @cached_property
    def _bare(self) -> Array:
        return bare_vertices(self.problem, self.layout)

    def _opened(self, mesh: Mesh) -> Mesh:
        """Give the stress room to turn at each bend of a cohesionless surface."""
        return opened(mesh, self._bare) if len(self._bare) else mesh


def _refuse_too_many(elements: float, key: str, cause: str) -> None:
    if elements > limits.ELEMENTS:
        raise InputError(
            f"{cause} about {elements:.2g} triangles, over the limit of {limits.ELEMENTS:,}", key=key
        )


def _beside_hubs(hubs: Array, mesh: Mesh) -> Array:
    """Away from the hubs, a slip line gains next to nothing."""
    centres = [norm(mesh.nodes - point).argmin() for point in hubs]
    return np.isin(mesh.elements, centres).any(axis=1).repeat(mesh.simplex.corners)
