"""Elastic analysis: the multiplier at first yield, over the whole load domain."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from fela.analysis.formulations.elastic import Projection, displacements
from fela.analysis.refinement.job import Job, Plan
from fela.analysis.refinement.loop import Search
from fela.base.arrays import Array, largest, norm
from fela.conic.solvers import one_thread
from fela.conic.solvers.linear import factorise
from fela.domain.body.body import Body
from fela.domain.body.curves import curves
from fela.domain.body.elastic import Response, compliances, cycled, solved_compliances, starts, with_third
from fela.domain.body.evidence import Evidence, Stresses
from fela.domain.body.singular import unbounded_points
from fela.domain.elements import bernstein
from fela.domain.meshing.sizing import Errors
from fela.problem.criteria.spatial import widest_circle
from fela.proof.check.cycles import FURTHEST, Domain, largest_multiplier
from fela.proof.check.elasticity import differences, energies, misfit
from fela.proof.check.restraint import relieved
from fela.proof.quantities.findings import Round
from fela.proof.quantities.numbers import NEARLY_EXACT

# A singular point with under this share of the greatest shear stress matters only in a speck of ground.
_STRESSED = 0.4
# A stress under this share of the locked one is rounding.
_FREELY = 1e-9


@dataclass(frozen=True, eq=False)
class Elasticity:
    """The elastic stresses on a mesh, with how far the two solutions for them differ.

    `response` has the corners of curved boundaries rounded off, and `exact` balances the loads as they
    stand. `misfit` is each triangle's part of the squared relative error in energy. `scatter` is the
    doubt in the shear stress in each triangle, per unit multiplier, and `fixed_scatter` that of the
    fixed loads.
    """

    response: Response
    exact: Response
    displacements: tuple[Array, ...]
    compliance: Array
    misfit: Array
    scatter: Array
    fixed_scatter: Array

    @property
    def error(self) -> Evidence:
        return Evidence(
            float(np.sqrt(self.misfit.sum())), self.response.loads, displacements=self.displacements
        )


def _shear(stress: Array) -> Array:
    return widest_circle(stress)[1]


def respond(job: Job, body: Body) -> Elasticity:
    problem, degree = job.problem, job.problem.analysis.order
    compliance, full = (
        solved_compliances(problem, body),
        compliances(problem, body.stress_components)[body.material],
    )
    every = starts(problem, job.layout, body)
    loadings = [
        body.fixed,
        *(
            relieved(body, each * (not load.fixed))
            for load, each in zip(problem.loads, body.loads, strict=True)
        ),
    ]
    with one_thread():
        project = Projection(body, degree, compliance, factorise)
        guesses = [each.stress[..., : compliance.shape[-1]] for each in every]
        exact = rounded = project(loadings, guesses)
        if len((curved := curves(job.layout, body)).sides):
            loadings = list(map(curved.rounded, loadings, exact))
            rounded = project(loadings, guesses)
        moves = displacements(body, degree, compliance, loadings, every, factorise)
    exact, rounded = (list(map(partial(_completed, full), fields, every)) for fields in (exact, rounded))
    _warn_if_relaxed(job, body, exact[0], every[0], compliance)

    reach = np.abs(problem.load_vertices()).max(axis=0)
    # Yield is tested at the control values, which lie a little outside the field's own values.
    at_lattice = bernstein.basis(degree, bernstein.lattice(degree))
    steady, *doubts = (
        _shear(apart).max(axis=1) + _shear(each.stress - at_lattice @ each.stress).max(axis=1)
        for each, apart in zip(rounded, differences(body, rounded, every, moves, compliance), strict=True)
    )
    return Elasticity(
        Response(rounded[0], tuple(rounded[1:])),
        Response(exact[0], tuple(exact[1:])),
        tuple(moves[1:]),
        full,
        misfit(body, rounded[1:], every[1:], moves[1:], compliance, reach),
        reach @ doubts,
        steady,
    )


def _completed(compliance: Array, found: Stresses, start: Stresses) -> Stresses:
    """With its σz, and with none of what rounding leaves in a body that expands freely."""
    stress = with_third(found.stress, start.stress, compliance)
    return replace(found, stress=stress * (largest(stress) > _FREELY * largest(start.stress)))


def _warn_if_relaxed(job: Job, body: Body, fixed: Stresses, start: Stresses, compliance: Array) -> None:
    initial = job.problem.initial_stress
    if initial and initial.k0 is not None and not any(load.fixed for load in job.problem.loads):
        change, whole = (
            energies(body, it, compliance).sum() for it in (fixed.stress - start.stress, start.stress)
        )
        if change > 1e-6 * whole:
            job.warn("The K0 stress isn't in equilibrium in this ground, so it was let relax elastically.")


class Elastic(Search):
    """Refines until the answer stops moving, and the two elastic solutions agree where it is decided."""

    headline = "elastic"
    # A small step would change the answer too little to show its error.
    least_growth = 1.8

    def __init__(self, job: Job) -> None:
        super().__init__(job)
        self.vertices = job.problem.load_vertices()
        self.uncertainty = np.inf
        self.singular_rounds = 0
        self.singular_at: Array | None = None

    @property
    def gap(self) -> float:
        return self.uncertainty

    @property
    def settled(self) -> bool:
        return self.singular_rounds >= 3

    def round(self, elements: int) -> Round:
        return Round(elements, None, None, self.job.seconds, self.value(self.headline))

    def first_yield(self, body: Body, elasticity: Elasticity) -> tuple[float, Array]:
        """Claims the elastic limit, and gives it with each triangle's nearness to yield, from 0 to 1."""
        response, domain = elasticity.response, Domain(body, self.vertices, body.exposed)
        limit = largest_multiplier(partial(domain.elastic, response), domain.guess)
        fields = response.fixed, *response.loads
        self.claims.pop("unyielding", None)
        self.claims |= {"elastic": Evidence(limit, fields), "error": elasticity.error}
        if limit > FURTHEST * domain.guess and domain.prove("unyielding", Evidence(0.0, fields)):
            self.claims["unyielding"], limit = replace(self.claims.pop("elastic"), value=0.0), np.inf
        excess = domain.excess(response, 1.001 * min(limit, FURTHEST * domain.guess))
        # A triangle within about 2 % of yield may be the one that governs on the next mesh.
        return limit, np.exp(50 * (excess - excess.max()))

    def watch_singularity(self, body: Body, weights: Array, shear: Array) -> bool:
        """Whether the triangles that decide the answer mostly lie where the elastic stress is unbounded.

        Such a point that is only well stressed would decide it on a finer mesh, so it is noted too.
        """
        deciding, stressed = [], []
        shear = shear * np.array([bool(each.surfaces()) for each in body.criteria])[body.material]
        for point, room in unbounded_points(self.job.problem, self.job.layout, body):
            near = norm(body.mesh.corners - point).min(axis=1) < 0.02 * room
            deciding += [point] * bool(weights @ near > 0.4)
            stressed += [point] * bool(shear[near].max() > _STRESSED * shear.max())
        self.singular_rounds = self.singular_rounds + 1 if deciding else 0
        self.singular_at = next(iter(deciding + stressed), None)
        return bool(deciding)

    def finish(self) -> None:
        if self.singular_at is not None:
            self.stopped = "outcome" if self.stopped == "gap" else self.stopped
            self.job.warn(
                f"The elastic stress is unbounded at {self.job.layout.where(self.singular_at)}, so the "
                f"{self.headline} limit depends on the mesh, and tends to zero as the mesh is refined."
            )
        if self.value("elastic") == 0:
            self.job.warn(
                "The elastic stress under the fixed loads alone is already at or past yield. Ground that "
                "hangs on a fixed side does that under its own weight; initial_stress.k0 starts it at rest."
            )

    def confirmed(self, value: float, estimate: float) -> float:
        """The relative error left in a value, from an estimate on this mesh and the last two changes."""
        values = [value, *(row.value for row in self.history[:-3:-1] if row.value is not None)]
        last, before, *_ = *np.abs(np.diff(values)) / (max(values) or 1), np.inf, np.inf
        exact = estimate < 1e-5 and self.claims["error"].value < NEARLY_EXACT
        # A value that keeps falling may have the rest of a geometric series to go.
        falling = len(values) == 3 and values[0] < values[1] < values[2]
        left = last * max(1.5, falling and 1 / max(before / last - 1, 0.1))
        return estimate if exact else float(max(left, min(estimate, before / 2)))

    def advance(self, body: Body, plan: Plan) -> Errors | None:
        elasticity = respond(self.job, body := cycled(self.job.problem, self.job.layout, body))
        limit, nearness = self.first_yield(body, elasticity)
        if not 0 < limit < np.inf:
            self.uncertainty = 0.0
            return None
        governing = int(nearness.argmax())
        doubt = (elasticity.scatter + elasticity.fixed_scatter / limit) / shear_reach(
            elasticity.response, self.vertices
        )[governing]
        local = float((doubt * nearness).max())
        self.uncertainty = self.confirmed(limit, local)
        if self.watch_singularity(body, nearness == 1, shear_reach(elasticity.response, self.vertices)):
            self.uncertainty = np.inf
        return elastic_errors(elasticity, doubt * nearness)


def shear_reach(response: Response, vertices: Array) -> Array:
    """[element]: the largest elastic shear stress at any vertex, per unit multiplier."""
    return np.max([_shear(response.combined(vertex).stress) for vertex in vertices], axis=(0, 2)) + 1e-300


def elastic_errors(elasticity: Elasticity, local: Array) -> Errors:
    """Equal parts for the error where the answer is decided, and for the error that pollutes it from afar."""
    near, far = (part / (part.sum() or 1) for part in (local, np.sqrt(elasticity.misfit)))
    return Errors.alone(near + far)
