"""Elastic analysis: the multiplier at first yield, over the whole load domain."""

from dataclasses import replace
from functools import partial

import numpy as np

from fela.analysis.refinement.job import Job, Plan
from fela.analysis.refinement.loop import Search
from fela.analysis.refinement.remeshing import HEADROOM, Guide, growth_of_solid
from fela.analysis.searches.elastic_stress import ElasticSolution, solve_elastic
from fela.analysis.searches.stars import RAYS, starred, unstarred
from fela.analysis.warnings.elastic import no_elastic_range, unbounded_stress
from fela.base.arrays import Array
from fela.domain.body.body import Body
from fela.domain.body.elastic import cycled
from fela.domain.body.evidence import Evidence, Stresses
from fela.domain.body.singular import unbounded_places
from fela.domain.mesh import Mesh
from fela.domain.meshing.mesher import ErrorEstimate, Mesher
from fela.domain.solid.solid import Solid
from fela.proof.check.cycles import FURTHEST, Domain, largest_multiplier
from fela.proof.claims import ELASTIC, ERROR, UNYIELDING
from fela.proof.kinds.elastic import NEARLY_EXACT
from fela.proof.quantities.findings import Round

# An element within about one part in so many of yield may be the one that governs on the next mesh.
# A solid's coarser meshes leave more doubt, and refining only its peaks would just move them.
_CONTENDS = {2: 50, 3: 5}
# An element is at a singular point if it comes within this share of the room round that point.
_AT_THE_POINT = 0.02
# Such a point decides the answer if it has this share of the weight. A smaller one may be chance.
_DECIDES = 0.4
# One with under this share of the greatest shear stress matters only in a speck of ground.
_STRESSED = 0.4
# If it decides the answer on so many meshes running, it will on every finer one.
_SINGULAR_ROUNDS = 3
# An estimated error under this is that of a stress that the mesh holds exactly, and needs no second mesh.
_EXACT = 1e-5
# What is left to change is taken as at least the first times the last change, and at most the second times.
_LEAST_LEFT, _MOST_LEFT = 1.5, 10


class FirstYieldSearch(Search):
    """It refines until the answer stops moving, and the two elastic solutions agree where it is decided."""

    # The claim whose number is the answer.
    headline = ELASTIC
    # A small step would change the answer too little to show its error.
    least_growth = 1.8

    def __init__(self, job: Job) -> None:
        super().__init__(job)
        self.vertices = job.problem.load_vertices()
        # The answer's estimated relative error, which stands in for a gap.
        self.uncertainty = np.inf
        # A point of unbounded stress that matters, and for how many rounds one has decided the answer.
        self.singular_at: Array | None = None
        self._singular_rounds = 0
        # Each load's elastic stress on the last mesh.
        self._loads: tuple[Stresses, ...] = ()

    @property
    def gap(self) -> float:
        return self.uncertainty

    @property
    def conclusive(self) -> bool:
        return self._singular_rounds >= _SINGULAR_ROUNDS

    def row(self, elements: int) -> Round:
        return Round(elements, None, None, self.job.seconds, self.value(self.headline))

    def mended(self, body: Body, plan: Plan) -> Body:
        return self.job.body(starred(body.mesh)) if isinstance(self.job.ground, Solid) else body

    def nested_mesh(self, guide: Guide) -> Mesh | None:
        return None if guide.is_solid else super().nested_mesh(guide)

    def next_mesh(self, job: Job, mesher: Mesher, guide: Guide) -> Mesh | None:
        """In a solid this is a mesh to make stars of, since refining the stars themselves gives slivers."""
        if not guide.is_solid:
            return super().next_mesh(job, mesher, guide)
        guide, most = unstarred(guide, self._loads), job.most_elements / RAYS
        ratio = max(growth_of_solid(self.history, self.gap, job.problem.analysis.gap), self.least_growth)
        finer = mesher.finer(*guide, min(ratio * len(guide.mesh), HEADROOM * most))[0]
        return finer if len(guide.mesh) < len(finer) <= most else None

    def solved(self, body: Body) -> tuple[Body, ElasticSolution]:
        """The body as a cycle of loads sees it, and its elastic stresses."""
        solution = solve_elastic(self.job, body := cycled(self.job.problem, self.job.ground, body))
        self._loads = solution.response.loads
        return body, solution

    def advance(self, body: Body, plan: Plan) -> ErrorEstimate | None:
        body, solution = self.solved(body)
        limit, nearness = self.claim_first_yield(body, solution)
        if not 0 < limit < np.inf:
            self.uncertainty = 0.0
            return None
        shear = solution.greatest_shear(self.vertices)
        doubt = (solution.scatter + solution.fixed_scatter / limit) / shear[nearness.argmax()] * nearness
        self.uncertainty = self.error_left(limit, float(doubt.max()))
        if self.is_decided_at_a_singularity(body, nearness == 1, shear):
            self.uncertainty = np.inf
        return solution.errors(doubt)

    def finish(self) -> None:
        if self.singular_at is not None:
            self.stopped = "outcome" if self.stopped == "gap" else self.stopped
            self.job.warn(unbounded_stress(self.job.ground.where(self.singular_at), self.headline))
        if self.value(ELASTIC) == 0:
            self.job.warn(no_elastic_range(self.job.problem))

    def claim_first_yield(self, body: Body, solution: ElasticSolution) -> tuple[float, Array]:
        """Claim the elastic limit, and give it with each element's nearness to yield, from 0 to 1."""
        response, domain = solution.response, Domain(body, self.vertices, body.exposed)
        limit = largest_multiplier(partial(domain.elastic, response), domain.guess)
        fields = response.fixed, *response.loads
        self.claims.pop(UNYIELDING, None)
        self.claims |= {ELASTIC: Evidence(limit, fields), ERROR: solution.error}
        if limit > FURTHEST * domain.guess and domain.prove(UNYIELDING, Evidence(0.0, fields)):
            self.claims[UNYIELDING], limit = replace(self.claims.pop(ELASTIC), value=0.0), np.inf
        # Just past the limit, the element that governs stands out from any that only sit at yield.
        excess = domain.excess(response, 1.001 * min(limit, FURTHEST * domain.guess))
        return limit, np.exp(_CONTENDS[body.mesh.simplex.dimension] * (excess - excess.max()))

    def is_decided_at_a_singularity(self, body: Body, weights: Array, shear: Array) -> bool:
        """Whether the elements that decide the answer, by their `weights`, lie where stress is unbounded.

        Such a point that is only well stressed would decide it on a finer mesh, so it is noted too.
        """
        deciding, stressed = [], []
        shear = shear * np.array([bool(each.surfaces()) for each in body.criteria])[body.material]
        for point, shares in unbounded_places(self.job.problem, self.job.ground, body):
            near = shares < _AT_THE_POINT
            deciding += [point] * bool(weights @ near > _DECIDES)
            stressed += [point] * bool(shear[near].max() > _STRESSED * shear.max())
        self._singular_rounds = self._singular_rounds + 1 if deciding else 0
        self.singular_at = next(iter(deciding + stressed), None)
        return bool(deciding)

    def error_left(self, value: float, estimate: float) -> float:
        """The relative error left in a value, from an estimate on this mesh and the last two changes."""
        values = [value, *(row.value for row in self.history[:-3:-1] if row.value is not None)]
        last, before, *_ = *np.abs(np.diff(values)) / (max(values) or 1), np.inf, np.inf
        exact = estimate < _EXACT and self.claims[ERROR].value < NEARLY_EXACT
        # A value that keeps falling may have the rest of a geometric series to go.
        falling = len(values) == 3 and values[0] < values[1] < values[2]
        left = last * max(_LEAST_LEFT, falling and 1 / max(before / last - 1, 1 / _MOST_LEFT))
        return estimate if exact else float(max(left, min(estimate, before / 2)))
