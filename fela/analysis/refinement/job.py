"""A search is given a job: the problem and its first mesh, the solvers, the clock, and whom to tell."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from fela.analysis.discretisation import Discretisation
from fela.analysis.refinement.goal import Goal
from fela.base.arrays import Array
from fela.conic.program import Accuracy
from fela.conic.solvers import Solver
from fela.domain.geometry.layout import Layout
from fela.domain.mesh import Mesh
from fela.domain.meshing.mesher import Mesher, Slipping
from fela.domain.solid.solid import Solid
from fela.problem.model import Problem
from fela.problem.readers.source import Source
from fela.proof.quantities.findings import Round

# With no bracket yet, a round has this many seconds whatever the time limit. A small problem needs no more.
_GRACE = 1.0
# A program is solved to a hundredth of the gap that is left, so that the solver's own gap is lost in it.
# That is kept between these: no closer than a bound's margin, and close enough to show where the error lies.
FINEST, ROUGHEST = 1e-6, 1e-3
# No mesh of a solid comes near enough to need more, and each step of the solver takes seconds.
_FINEST_IN_SOLIDS = 1e-4
# A plan for this gap is the roughest, which is enough to say whether a body stands or falls.
ROUGH_GAP = 0.1


@dataclass(frozen=True)
class Step:
    """A step is what a run has just begun, in words, with the bounds that this part of it has so far."""

    doing: str
    lower: float | None = None
    upper: float | None = None


@dataclass(frozen=True)
class Plan:
    """A plan says how to solve the two programs of one round."""

    degree: int
    static: Solver
    kinematic: Solver
    accuracy: Accuracy
    # With None, every side may slip.
    slipping: Slipping | None = None

    def slips(self, mesh: Mesh) -> Array | None:
        """[side]: whether the velocity may jump across it."""
        return self.slipping(mesh) if self.slipping else None

    def wanting(self, least: float, most: float) -> "Plan":
        """Give the plan for programs whose answers are only claimed if λ is in this range."""
        return replace(self, accuracy=replace(self.accuracy, wanted=(least, most)))


@dataclass(frozen=True, eq=False, kw_only=True)
class Job(Discretisation):
    """A job is a discretised problem within a run. Nothing in it changes, except that its `warnings` grow.

    `source` is the mesh file that the layout came from. `on_round` is called with each row of the history,
    and `on_step` as each step begins. A side search's steps are told under its `heading`. A `goal` may
    end it short of the gap. If its box of endless ground `may_grow`, a search that outgrows it says so.
    """

    source: Source | None = None
    parallel: bool = True
    on_round: Callable[[Round], None] | None = None
    on_step: Callable[[Step], None] | None = None
    heading: str = ""
    goal: Goal | None = None
    may_grow: bool = False
    started: float = field(default_factory=time.monotonic)
    warnings: list[str] = field(default_factory=list)

    def aside(self, heading: str, layout: Layout, problem: Problem | None = None) -> "Job":
        """Make a side search's job, on the same clock. It has its own meshes and warnings, and no rounds."""
        return Job(
            problem or self.problem,
            layout,
            source=self.source,
            parallel=self.parallel,
            on_step=self.on_step,
            heading=heading,
            goal=self.goal,
            may_grow=self.may_grow,
            started=self.started,
        )

    def starting_from(self, mesh: Mesh | None, mesher: Mesher | None = None) -> "Job":
        """Give the same job with this first mesh and mesher. Where one is None, it makes its own."""
        return replace(self, given_mesh=mesh, given_mesher=mesher)

    def quietly(self) -> "Job":
        """Give the same job, on the same first mesh, for a search whose rounds aren't the result's."""
        return replace(self.starting_from(self.first_mesh, self.mesher), on_round=None)

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.started

    @property
    def remaining(self) -> float:
        """The seconds that are left of `time_limit`."""
        return (self.problem.analysis.time_limit or np.inf) - self.seconds

    def warn(self, *sentences: str) -> None:
        """Add each warning that hasn't been given yet."""
        self.warnings.extend([each for each in dict.fromkeys(sentences) if each not in self.warnings])

    def tell(self, doing: str, lower: float | None = None, upper: float | None = None) -> None:
        """Say that a step has begun."""
        if self.on_step:
            words = f"{self.heading}: {doing}" if self.heading else doing.capitalize()
            self.on_step(Step(words, lower, upper))

    def plan(self, gap: float, timed: bool, mesher: Mesher | None = None) -> Plan:
        """Plan a round with this `gap` left, on a mesh from this mesher or else from the job's own."""
        analysis = self.problem.analysis
        sides, fit = analysis.polygon.sides, analysis.polygon.fit
        share = gap / 100 if np.isfinite(gap) else 0
        seconds = self.remaining if np.isfinite(gap) else max(self.remaining, _GRACE)
        finest = _FINEST_IN_SOLIDS if (solid := isinstance(self.ground, Solid)) else FINEST
        accuracy = Accuracy(float(np.clip(share, finest, ROUGHEST)), seconds=seconds if timed else np.inf)
        static = Solver(analysis.solver, sides, inscribed=fit != "circumscribed")
        kinematic = Solver(analysis.solver, sides, inscribed=fit == "inscribed")
        slipping = (mesher or self.mesher).slipping if analysis.refine or solid else None
        return Plan(analysis.order, static, kinematic, accuracy, slipping)
