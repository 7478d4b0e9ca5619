"""What one run shares among its rounds: geometry, solvers, the clock and what there is to report."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from fela.base import limits
from fela.base.arrays import Array, norm
from fela.base.errors import InputError
from fela.conic.program import Accuracy
from fela.conic.solvers import Solver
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
from fela.proof.quantities.findings import Round, Stage

# For each solver: the triangles of a first mesh, of a mesh that won't be refined, and of the largest.
_ELEMENTS = {"cone": (60, 600, 20_000), "clarabel": (60, 600, 6_000), "highs": (60, 200, 400)}
# With more vertices than this, grading away from them would be most of a first mesh.
_SURVEY = 100
# With no bracket yet, a round has this many seconds whatever the time limit. A small problem needs no more.
_GRACE = 1.0


@dataclass(frozen=True)
class Plan:
    """How to solve the two programs of one round."""

    degree: int
    static: Solver
    kinematic: Solver
    accuracy: Accuracy
    # The points from which slip lines radiate. With None, every edge is one.
    hubs: Array | None = None

    def slips(self, mesh: Mesh) -> Array | None:
        """[side]: whether the velocity may jump across it. Away from the fans that gains next to nothing."""
        if self.hubs is None:
            return None
        centres = [norm(mesh.nodes - point).argmin() for point in self.hubs]
        return np.repeat(np.isin(mesh.triangles, centres).any(axis=1), 3)

    def wanting(self, least: float, most: float) -> "Plan":
        """For programs whose answers are only claimed if λ is in this range."""
        return replace(self, accuracy=replace(self.accuracy, wanted=(least, most)))


@dataclass
class Job:
    problem: Problem
    layout: Layout
    progress: Callable[[Round], None] | None = None
    parallel: bool = True
    started: float = field(default_factory=time.monotonic)
    warnings: list[str] = field(default_factory=list)
    stage: Callable[[Stage], None] | None = None
    heading: str = ""

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.started

    @property
    def remaining(self) -> float:
        return (self.problem.analysis.time_limit or np.inf) - self.seconds

    @cached_property
    def corners(self) -> list[Corner]:
        return corners_of(self.problem, self.layout)

    @property
    def most_elements(self) -> int:
        analysis = self.problem.analysis
        # Any other analysis solves several programs on each mesh, which HiGHS can't afford.
        slow = analysis.solver == "highs" and analysis.type != "limit"
        return analysis.max_elements or _ELEMENTS[analysis.solver][1 if slow else 2]

    def warn(self, *sentences: str) -> None:
        self.warnings += [sentence for sentence in dict.fromkeys(sentences) if sentence not in self.warnings]

    def tell(self, doing: str, lower: float | None = None, upper: float | None = None) -> None:
        if self.stage:
            self.stage(
                Stage(f"{self.heading}: {doing}" if self.heading else doing.capitalize(), lower, upper)
            )

    def body(self, mesh: Mesh) -> Body:
        return build(self.problem, self.layout, mesh)

    def plan(self, gap: float, timed: bool) -> Plan:
        """Solves to a small share of the gap that is left."""
        analysis = self.problem.analysis
        sides, fit = analysis.polygon.sides, analysis.polygon.fit
        share = gap / 100 if np.isfinite(gap) else 0
        seconds = self.remaining if np.isfinite(gap) else max(self.remaining, _GRACE)
        accuracy = Accuracy(float(np.clip(share, 1e-6, 1e-3)), seconds=seconds if timed else np.inf)
        static = Solver(analysis.solver, sides, inscribed=fit != "circumscribed")
        kinematic = Solver(analysis.solver, sides, inscribed=fit == "inscribed")
        hubs = np.array([corner.point for corner in self.corners]) if analysis.refine else None
        return Plan(analysis.order, static, kinematic, accuracy, hubs)

    @cached_property
    def _bare(self) -> Array:
        return bare_vertices(self.problem, self.layout)

    def ready(self, mesh: Mesh) -> Mesh:
        """The mesh with room for the stress at each bend of a cohesionless surface."""
        return opened(mesh, self._bare) if len(self._bare) else mesh

    @cached_property
    def first_body(self) -> Body:
        return self.body(self.first_mesh)

    @cached_property
    def first_mesh(self) -> Mesh:
        layout, analysis, size = self.layout, self.problem.analysis, self.problem.mesh.size
        if layout.given is not None:
            if size is not None:
                raise InputError("mesh.size: would be ignored, since 'mesh.file' gives the first mesh")
            self._afford(len(layout.given), "mesh.file: the mesh has")
            mesh = conform(layout.given, layout)
            if not fits(mesh, layout):
                raise InputError(
                    "regions: their polygons must cover the mesh in 'mesh.file' exactly, with the same holes"
                )
            return self.ready(mesh)
        area = layout.whole.area
        if size is None:
            count = _ELEMENTS[analysis.solver][0 if analysis.refine else 1]
            size = float(size_for(area, min(count, self.most_elements / 2)))
        self._afford(
            area / size / size / EQUILATERAL + layout.whole.length / size, f"mesh.size: {size:g} implies"
        )
        sizing = uniform(self.corners, area, size)
        if analysis.refine and len(layout.vertices) > _SURVEY:
            sizing = replace(sizing, grading=STEEP)
        return self.ready(generate(layout, sizing))

    def _afford(self, elements: float, cause: str) -> None:
        if elements > limits.ELEMENTS:
            raise InputError(f"{cause} about {elements:.2g} triangles, over the limit of {limits.ELEMENTS:,}")
