"""The elastic stress of each load on one mesh, solved in two ways whose difference measures its error."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from fela.analysis.formulations.elastic import Projection, displacements, nearest_displacements
from fela.analysis.refinement.job import Job
from fela.analysis.warnings.elastic import relaxed
from fela.base.arrays import Array, largest
from fela.base.errors import FelaError
from fela.base.process.child import DiedError
from fela.base.process.deadline import killably
from fela.conic.solvers import one_thread
from fela.domain.body.body import Body
from fela.domain.body.curves import Curves, curves
from fela.domain.body.elastic import (
    Flexibility,
    Response,
    compliances,
    flexibilities,
    settling,
    solved_compliances,
    starts,
    with_third,
)
from fela.domain.body.evidence import Evidence, Stresses
from fela.domain.body.loading import Loading
from fela.domain.body.solids.facets import Facets
from fela.domain.elements import bernstein
from fela.domain.meshing.mesher import ErrorEstimate
from fela.problem.criteria.spatial import widest_circle
from fela.proof.check.elasticity import differences, misfit
from fela.proof.check.restraint import relieved

# A stress under this share of the locked one is rounding.
_FREELY = 1e-9
# Nothing can interrupt a factorisation. Up to so many elements, by dimension, they take about a second.
_QUICK = {2: 3_000, 3: 300}


@dataclass(frozen=True, eq=False)
class ElasticSolution:
    """The elastic stresses on a mesh, with how far they are from those of continuous displacements.

    `response` has the corners of curved boundaries rounded off, and `exact` balances the loads as they
    stand. `misfit` is each element's part of the squared relative error in energy. `scatter` is the
    doubt in the shear stress in each element, per unit multiplier, and `fixed_scatter` that of the
    fixed loads.
    """

    response: Response
    exact: Response
    displacements: tuple[Array, ...]
    compliance: Array
    misfit: Array
    scatter: Array
    fixed_scatter: Array
    members: dict[str, Flexibility]

    @property
    def error(self) -> Evidence:
        """The relative error in energy, with the fields that show it."""
        return Evidence(
            float(np.sqrt(self.misfit.sum())), self.response.loads, displacements=self.displacements
        )

    def greatest_shear(self, vertices: Array) -> Array:
        """[element]: the largest shear stress at any of these load vertices, per unit multiplier."""
        shears = [_shear(self.response.combined(vertex).stress) for vertex in vertices]
        return np.max(shears, axis=(0, 2)) + 1e-300

    def overshoot(self, vertices: Array) -> Array:
        """[element]: by how much the control values, where yield is tested, overstate that shear."""
        degree, simplex = self.response.fixed.degree, self.response.fixed.mesh.simplex
        within = bernstein.basis(degree, bernstein.lattice(2 * degree, simplex))
        shears = [_shear(within @ self.response.combined(vertex).stress) for vertex in vertices]
        return self.greatest_shear(vertices) - np.max(shears, axis=(0, 2))

    def errors(self, local: Array) -> ErrorEstimate:
        """Equal parts for the `local` error where the answer is decided, and for pollution from afar."""
        near, far = (part / (part.sum() or 1) for part in (local, np.sqrt(self.misfit)))
        return ErrorEstimate.alone(near + far)


def solve_elastic(job: Job, body: Body) -> ElasticSolution:
    """The elastic stresses. Every list here has the fixed loads first, and then each load by itself."""
    problem = job.problem
    solved, full = (
        solved_compliances(problem, body),
        compliances(problem, body.stress_components)[body.material],
    )
    initial, loads = starts(problem, job.ground, body), zip(problem.loads, body.loads, strict=True)
    loadings = [body.fixed, *(relieved(body, each * (not load.fixed)) for load, each in loads)]
    exact, rounded, moves = _responses(job, body, solved, loadings, initial)
    if problem.endless and body.fixed:
        at_rest = _responses(job, settling(problem, job.layout, body), solved, loadings[:1], initial[:1])
        exact[:1], rounded[:1], moves[:1] = at_rest
    exact, rounded = (list(map(partial(_completed, full), fields, initial)) for fields in (exact, rounded))
    job.warn(*relaxed(problem, body, exact[0], initial[0], solved))

    reach = np.abs(problem.load_vertices()).max(axis=0)
    fixed_scatter, *scatters = map(_scatter, rounded, differences(body, rounded, initial, moves, solved))
    return ElasticSolution(
        Response(rounded[0], tuple(rounded[1:])),
        Response(exact[0], tuple(exact[1:])),
        tuple(moves[1:]),
        full,
        misfit(body, rounded[1:], initial[1:], moves[1:], solved, reach),
        reach @ scatters,
        fixed_scatter,
        flexibilities(problem),
    )


def _responses(
    job: Job, body: Body, compliance: Array, loadings: list[Loading], initial: Sequence[Stresses]
) -> tuple[list[Stresses], list[Stresses], list[Array]]:
    """What `_solved` gives, in a process that can be stopped if it would take long."""
    degree, curved, members = job.problem.analysis.order, curves(job.ground, body), flexibilities(job.problem)
    task = partial(_solved, body, degree, compliance, loadings, initial, curved, members)
    try:
        return killably(task) if len(body.mesh) > _QUICK[body.mesh.simplex.dimension] else task()
    except DiedError:
        raise FelaError("The elastic solve was killed or crashed, perhaps for want of memory") from None


def _solved(
    body: Body,
    degree: int,
    compliance: Array,
    loadings: list[Loading],
    initial: Sequence[Stresses],
    curved: Curves | Facets,
    members: dict[str, Flexibility],
) -> tuple[list[Stresses], list[Stresses], list[Array]]:
    """Each loading's stress as it stands and with its curves rounded off, and its displacement."""
    # CHOLMOD is slow to load, and only an elastic stress needs it.
    from fela.conic.solvers.cholesky import factorise

    with one_thread():
        project = Projection(body, degree, compliance, factorise, members)
        guesses = [each.stress[..., : compliance.shape[-1]] for each in initial]
        exact = rounded = project(loadings, guesses)
        if len(curved.sides):
            loadings = list(map(curved.rounded, loadings, exact))
            rounded = project(loadings, guesses)
        if body.members or body.weak:
            changes = [
                replace(it, stress=it.stress - guess) for it, guess in zip(rounded, guesses, strict=True)
            ]
            return exact, rounded, nearest_displacements(body, degree, compliance, changes, factorise)
        return exact, rounded, displacements(body, degree, compliance, loadings, initial, factorise)


def _shear(stress: Array) -> Array:
    return widest_circle(stress)[1]


def _scatter(stresses: Stresses, apart: Array) -> Array:
    """[element]: the doubt in a shear stress, given how far `apart` the two solutions for it are."""
    # Yield is tested at the control values, which lie a little outside the field's own values.
    at_lattice = bernstein.basis(stresses.degree, bernstein.lattice(stresses.degree, stresses.mesh.simplex))
    return _shear(apart).max(axis=1) + _shear(stresses.stress - at_lattice @ stresses.stress).max(axis=1)


def _completed(compliance: Array, found: Stresses, start: Stresses) -> Stresses:
    """A stress with its σz, and with none of what rounding leaves in a body that expands freely."""
    stress = with_third(found.stress, start.stress, compliance)
    return replace(found, stress=stress * (largest(stress) > _FREELY * largest(start.stress)))
