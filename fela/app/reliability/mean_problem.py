"""The problem with its mean values: the meshes that its samples share, and what its fields prove of them."""

import threading
from dataclasses import replace
from functools import cached_property

import numpy as np

from fela.analysis.refinement.cell_mesh import refuse_too_many_cells, within_max_elements
from fela.analysis.refinement.growing import Outgrown, grown
from fela.analysis.refinement.job import Job
from fela.analysis.refinement.loop import Search
from fela.analysis.run import search_for
from fela.analysis.searches.seepage import with_seepage
from fela.app.reliability.random_problem import RandomProblem
from fela.base.arrays import Array
from fela.base.errors import FelaError
from fela.domain.body.body import Body
from fela.domain.body.evidence import Stresses
from fela.domain.body.loading import Loading
from fela.domain.geometry.endless import Box, first_box
from fela.domain.geometry.layout import lay_out
from fela.domain.mesh import Mesh
from fela.problem.materials import DEFAULTS
from fela.problem.model import Problem
from fela.problem.readers.source import Source
from fela.problem.text.dotted_keys import looked_up
from fela.proof.check.bounds import carries, falls
from fela.proof.check.mechanisms import Balance
from fela.proof.check.restraint import is_supported
from fela.proof.claims import FALLS, LOWER, STANDS, UPPER, Claims

# These keys move no line of the layout and change no head, so their samples can share meshes.
# A parameter is not among them, since its formulas may move anything.
_SHARE_MESHES = {
    "materials": set(DEFAULTS) - {"permeability", "cohesion_datum"},
    "loads": {"value", "force", "moment"},
    "seismic": {"kh", "kv"},
    "joints": {"cohesion", "friction_angle"},
    "walls": {"plastic_moment", "axial_capacity", "roughness"},
    "ties": {"capacity"},
    "reinforcements": {"capacity", "bond", "spacing", "lateral_capacity", "plastic_moment", "diameter"}
    | {"width", "friction"},
}
# If the mean's mechanism resists by under this times the loads' power, a better one is likely to run.
_NEARLY_FALLS = 1.1
# A gap that a first mesh nearly always reaches.
_FIRST_MESH_GAP = 0.5
_THIS_THREAD = threading.local()


class MeanProblem:
    """What a study's samples have in common: their layout, a coarse mesh, and the mean's two bounds."""

    def __init__(self, sampled: RandomProblem) -> None:
        self.sampled = sampled
        self.shares_meshes = _shares_meshes(sampled.problem)
        self._varies_in_space = any(entry.correlation_length for entry in sampled.problem.random)

    @cached_property
    def job(self) -> Job:
        """The job of the mean values, on a layout that has the cells of any random fields."""
        problem = self.sampled.problem
        if spatial := [entry.model_dump() for entry in problem.random if entry.correlation_length]:
            # Only a sample is laid out with cells, and every sample has the same ones.
            first = {"seed": 0, "sample": 0}
            problem = problem.changed({"random": spatial, "correlations": [], "realisation": first})
        job = _new_job(problem, self.sampled.source, self._box)
        means = job.problem.changed({"realisation": None})
        return replace(job.starting_from(job.first_mesh, job.mesher), problem=means)

    def job_for(self, sample: Problem) -> Job:
        """The job of a sample."""
        if self.shares_meshes:
            return self._on_shared_mesh(sample)
        return _new_job(
            sample, self.sampled.source, self._box and first_box(sample).holding(self._box, sample.endless)
        )

    @cached_property
    def _box(self) -> Box | None:
        """The box that the mean's endless ground grows to. A sample's search doesn't grow its own."""
        if not self.sampled.problem.endless:
            return None
        job = replace(_new_job(self.sampled.problem, self.sampled.source, None), may_grow=True)
        while True:
            try:
                search_for(job).run()
            except Outgrown as outgrown:
                job = grown(job, outgrown.shares)
            else:
                return job.layout.box

    def has_local_slip(self) -> bool:
        """Whether the mean problem's mechanism is a local slip."""
        return self.sampled.problem.analysis.kind.holds_local_slips and self._search(_FIRST_MESH_GAP).local

    def proves(self, sample: Job) -> tuple[Claims, bool]:
        """What the mean's fields prove of a sample with no solve, and whether it seems likelier to fall."""
        if not self.shares_meshes:
            return {}, False
        bodies = {id(sample.first_mesh): sample.first_body} if self._varies_in_space else {}

        def body_on(mesh: Mesh) -> Body:
            if id(mesh) not in bodies:
                bodies[id(mesh)] = sample.body(mesh)
            return fully_loaded(bodies[id(mesh)])

        lower, upper = self._bounds.get(LOWER), self._bounds.get(UPPER)
        if lower and self._carries(body_on(lower.mesh), lower.stresses[0]):
            return {STANDS: lower}, False
        if upper is None or (mechanism := upper.mechanism) is None:
            return {}, False
        # A strength that is drawn as zero can change which interfaces a body has.
        if len(mechanism.interfaces) != len((body := body_on(upper.mesh)).interfaces):
            return {}, False
        balance = Balance(body, mechanism)
        nearly = balance.dissipation < _NEARLY_FALLS * balance.power(body.fixed)
        return {FALLS: upper} if nearly and falls(body, mechanism) else {}, nearly

    @cached_property
    def _bounds(self) -> Claims:
        """The mean's two bounds. With random fields, a finer mesh would suit no sample better."""
        return self._search(
            _FIRST_MESH_GAP if self._varies_in_space else self.job.problem.analysis.gap
        ).claims

    def _carries(self, body: Body, stresses: Stresses) -> bool:
        """Whether the mean's stress field carries a sample's loads, once it is scaled to fit them best."""
        if [len(each.links) for each in body.structures] != [len(forces) for forces in stresses.ties]:
            return False
        carried, wanted = self._carried_forces, _all_forces(body.fixed)
        return bool(carries(body, 0.0, stresses * float(carried @ wanted / (carried @ carried or 1))))

    @cached_property
    def _carried_forces(self) -> Array:
        lower = self._bounds[LOWER]
        return _all_forces(self.job.body(lower.mesh).at(lower.value))

    def _search(self, gap: float) -> Search:
        """The mean problem, refined to a gap."""
        search = search_for(self._on_shared_mesh(self.job.problem.changed({"analysis.gap": gap})))
        search.run()
        return search

    def _on_shared_mesh(self, problem: Problem) -> Job:
        job = Job(problem, self.job.layout, source=self.job.source, parallel=False)
        return job.starting_from(self.job.first_mesh, self.job.mesher)


def mean_problem(sampled: RandomProblem) -> MeanProblem:
    """A study's mean problem. Each thread keeps its own, since two can't share Shapely's prepared shapes."""
    mean: MeanProblem | None = getattr(_THIS_THREAD, "mean", None)
    if mean is None or mean.sampled != sampled:
        mean = _THIS_THREAD.mean = MeanProblem(sampled)
    return mean


def fully_loaded(body: Body) -> Body:
    """The body with every load fixed at its stated value."""
    return replace(body, fixed=body.at(1.0), multiplied=body.fixed * 0)


def _shares_meshes(problem: Problem) -> bool:
    """Whether every sample has the layout of the mean problem."""
    data = problem._numbers()
    for entry in problem.random:
        table, *rest = (step.lower() for step in entry.steps)
        # Each of these tables but [seismic] has entries, so a name or an index comes before the key.
        key = rest[:1] if table == "seismic" else rest[1:2]
        # A number that is 0 in the mean problem may bring lines of its own once it isn't.
        if not looked_up(data, entry.key)[1] or _SHARE_MESHES.get(table, set()).isdisjoint(key):
            return False
    return True


def _new_job(problem: Problem, source: Source | None, box: Box | None) -> Job:
    """The job of a problem on a layout of its own, with its seepage solved."""
    job = Job(problem, lay_out(problem, source, box=box), source=source, parallel=False)
    refuse_too_many_cells(job)
    if problem.seepage:
        job, stopped = with_seepage(job)
        if job.layout.heads is None:
            raise KeyboardInterrupt if stopped == "interrupted" else FelaError(job.warnings[-1])
    free_to_mesh = job.layout.given is None and problem.mesh.size is None and problem.analysis.refine
    if job.layout.cells and free_to_mesh:
        # The cells make a mesh that is fine enough for most samples, without any grading.
        job = job.starting_from(job.mesher.coarsest(), job.mesher)
    job = within_max_elements(job)
    if not is_supported(problem, job.first_body):
        raise FelaError("it isn't supported: the loads would move it as a rigid body")
    return job


def _all_forces(loading: Loading) -> Array:
    return np.concatenate([each.ravel() for each in (loading.weight, loading.traction, loading.forces)])
