"""A problem and its layout are given a mesher and a first mesh here. None of this needs a solver."""

from dataclasses import KW_ONLY, dataclass
from functools import cached_property

from fela.domain.body.body import Body
from fela.domain.body.build import build
from fela.domain.geometry.layout import Layout
from fela.domain.ground import Ground, in_plane
from fela.domain.mesh import Mesh
from fela.domain.meshing.mesher import Mesher
from fela.domain.meshing.tetrahedra import TetrahedronMesher
from fela.domain.meshing.triangles import TriangleMesher
from fela.domain.solid.solid import Solid
from fela.problem.model import Problem

# The elements of a first mesh that will be refined. Its one use is to show where the error lies.
_COARSE = 60
# For each solver, the elements of a mesh that takes a moment, and of the largest that it can afford.
_QUICK = {"cone": 600, "clarabel": 600, "highs": 200}
_MOST = {"cone": 20_000, "clarabel": 6_000, "highs": 400}
_MOST_TETRAHEDRA = {"cone": 12_000, "clarabel": 1_000}


@dataclass(frozen=True, eq=False)
class Discretisation:
    """This says how a problem's layout is meshed. It makes a mesher and a first mesh unless given them."""

    problem: Problem
    ground: Ground
    _: KW_ONLY
    given_mesh: Mesh | None = None
    given_mesher: Mesher | None = None

    @property
    def layout(self) -> Layout:
        """The ground, for code that knows only the plane."""
        return in_plane(self.ground)

    @cached_property
    def mesher(self) -> Mesher:
        if self.given_mesher is not None:
            return self.given_mesher.for_variant(self.problem)
        if isinstance(self.ground, Solid):
            return TetrahedronMesher.of(self.problem, self.ground)
        return TriangleMesher.of(self.problem, self.ground)

    @cached_property
    def first_mesh(self) -> Mesh:
        if self.given_mesh is not None:
            return self.given_mesh
        analysis = self.problem.analysis
        elements = _COARSE if analysis.refine else _QUICK[analysis.solver]
        return self.mesher.first(min(elements, self.most_elements / 2))

    @cached_property
    def first_body(self) -> Body:
        return self.body(self.first_mesh)

    @property
    def most_elements(self) -> int:
        """The size of the largest mesh allowed. HiGHS can't afford several solves on its largest."""
        analysis = self.problem.analysis
        if isinstance(self.ground, Solid):
            return analysis.max_elements or _MOST_TETRAHEDRA[analysis.solver]
        slow = analysis.solver == "highs" and not analysis.kind.solves_once
        return analysis.max_elements or (_QUICK if slow else _MOST)[analysis.solver]

    def body(self, mesh: Mesh) -> Body:
        """Lay the problem on a mesh."""
        return build(self.problem, self.ground, mesh)
