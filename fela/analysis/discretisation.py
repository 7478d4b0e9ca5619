"""A problem with its layout, and the first mesh of that. No solver is needed for any of this."""

from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property

from fela.base import limits
from fela.base.arrays import Array
from fela.base.errors import InputError
from fela.domain.body.body import Body
from fela.domain.body.build import build
from fela.domain.body.singular import bare_vertices, corners_of
from fela.domain.geometry.layout import Layout
from fela.domain.mesh import Mesh
from fela.domain.meshing.fans import Corner
from fela.domain.meshing.fit import fits
from fela.domain.meshing.generate import STEEP, generate
from fela.domain.meshing.metric import EQUILATERAL
from fela.domain.meshing.sizing import size_for, uniform
from fela.domain.meshing.subdivide import conform, opened
from fela.problem.model.problem import Problem

# The triangles of a first mesh that will be refined. Its one use is to show where the error lies.
_COARSE = 60
# For each solver, the triangles of a mesh that takes a moment, and of the largest that it can afford.
_QUICK = {"cone": 600, "clarabel": 600, "highs": 200}
_MOST = {"cone": 20_000, "clarabel": 6_000, "highs": 400}
# With more vertices than this, grading away from them would be most of a first mesh.
_SURVEY = 100


@dataclass(frozen=True, eq=False)
class Discretisation:
    """How a problem's layout is meshed. The first mesh and its fans' corners are made here unless given."""

    problem: Problem
    layout: Layout
    _: KW_ONLY
    given_mesh: Mesh | None = None
    given_corners: list[Corner] | None = None

    @cached_property
    def corners(self) -> list[Corner]:
        """The points at which the first mesh has a fan of triangles."""
        return corners_of(self.problem, self.layout) if self.given_corners is None else self.given_corners

    @cached_property
    def first_mesh(self) -> Mesh:
        if self.given_mesh is not None:
            return self.given_mesh
        own = self.layout.given
        return self.with_room(self._generated() if own is None else self._conformed(own))

    @cached_property
    def first_body(self) -> Body:
        return self.body(self.first_mesh)

    @property
    def most_elements(self) -> int:
        """The triangles of the largest mesh allowed. HiGHS can't afford several solves on its largest."""
        analysis = self.problem.analysis
        slow = analysis.solver == "highs" and not analysis.kind.solves_once
        return analysis.max_elements or (_QUICK if slow else _MOST)[analysis.solver]

    def body(self, mesh: Mesh) -> Body:
        """The problem laid on a mesh."""
        return build(self.problem, self.layout, mesh)

    def with_room(self, mesh: Mesh) -> Mesh:
        """The mesh with room for the stress at each bend of a cohesionless surface."""
        return opened(mesh, self._bare_vertices) if len(self._bare_vertices) else mesh

    @cached_property
    def _bare_vertices(self) -> Array:
        return bare_vertices(self.problem, self.layout)

    def _conformed(self, own: Mesh) -> Mesh:
        """The user's mesh, cut along any line of the layout that it doesn't follow."""
        if self.problem.mesh.size is not None:
            raise InputError("mesh.size: would be ignored, since 'mesh.file' gives the first mesh")
        _require_affordable(len(own), "mesh.file: the mesh has")
        mesh = conform(own, self.layout)
        if not fits(mesh, self.layout):
            raise InputError(
                "regions: their polygons must cover the mesh in 'mesh.file' exactly, with the same holes"
            )
        return mesh

    def _generated(self) -> Mesh:
        """A mesh of one size, with its fans."""
        layout, analysis, size = self.layout, self.problem.analysis, self.problem.mesh.size
        area = layout.whole.area
        if size is None:
            count = _COARSE if analysis.refine else _QUICK[analysis.solver]
            size = float(size_for(area, min(count, self.most_elements / 2)))
        elements = area / size / size / EQUILATERAL + layout.whole.length / size
        _require_affordable(elements, f"mesh.size: {size:g} implies")
        sizing = uniform(self.corners, area, size)
        if analysis.refine and len(layout.vertices) > _SURVEY:
            sizing = replace(sizing, grading=STEEP)
        return generate(layout, sizing)


def _require_affordable(elements: float, cause: str) -> None:
    if elements > limits.ELEMENTS:
        raise InputError(f"{cause} about {elements:.2g} triangles, over the limit of {limits.ELEMENTS:,}")
