"""What the samples of a study have in common, and what that proves of each with no solve."""

import threading
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from fela.analysis.refinement.job import Job
from fela.analysis.refinement.loop import Search
from fela.analysis.run import search_for
from fela.analysis.searches.seepage import with_seepage
from fela.base.arrays import Array
from fela.base.errors import FelaError
from fela.domain.body.body import Body
from fela.domain.body.loading import Loading
from fela.domain.geometry.layout import lay_out
from fela.problem.model.materials import DEFAULTS
from fela.problem.model.overrides import looked_up
from fela.problem.model.problem import Problem
from fela.problem.readers.source import Source
from fela.proof.check.bounds import carries, falls
from fela.proof.check.mechanisms import Balance
from fela.proof.check.restraint import is_supported
from fela.proof.claims import FALLS, LOWER, STANDS, UPPER, Claims

# These keys move no line of the layout and change no head, so their samples can share meshes.
_IN_PLACE = {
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
_NEARLY = 1.1
# A gap that a first mesh nearly always reaches.
_ROUGHLY = 0.5
_LAST = threading.local()


@dataclass(frozen=True)
class Setting:
    """A study's problem. Those with the same `digest` are one, so a worker prepares each only once."""

    digest: str
    seed: int
    problem: Problem = field(compare=False)
    source: Source | None = field(compare=False)


def loaded(body: Body) -> Body:
    """With every load at its stated value, and fixed."""
    return replace(body, fixed=body.at(1.0), multiplied=body.fixed * 0)


def job_of(problem: Problem, source: Source | None) -> Job:
    job = Job(problem, lay_out(problem, source), source=source, parallel=False)
    if problem.seepage:
        job, stopped = with_seepage(job)
        if job.layout.heads is None:
            raise KeyboardInterrupt if stopped == "interrupted" else FelaError(job.warnings[-1])
    if (
        job.layout.cells
        and job.layout.given is None
        and problem.mesh.size is None
        and problem.analysis.refine
    ):
        # The cells make a mesh that is fine enough for most samples, without any grading.
        job = job.starting_from(job.mesher.coarsest(), job.mesher)
    if not is_supported(problem, job.first_body):
        raise FelaError("it isn't supported: the loads would move it as a rigid body")
    return job


class Shared:
    """What the samples of one study have in common: their layout, a coarse mesh, and the mean's fields."""

    def __init__(self, setting: Setting) -> None:
        problem = setting.problem
        self.setting, self.fields = setting, any(entry.correlation_length for entry in problem.random)
        keys = [[step.lower() for step in entry.steps] for entry in problem.random]
        # A number that is 0 in the mean problem may bring lines of its own once it isn't.
        data = problem.model_dump(mode="json")
        self.in_place = all(looked_up(data, entry.key)[1] for entry in problem.random) and all(
            _IN_PLACE.get(table, set()) & set(rest[table != "seismic" :][:1]) for table, *rest in keys
        )

    @cached_property
    def job(self) -> Job:
        """That of the means, on a layout that has the cells of any fields."""
        problem = self.setting.problem
        kept = [entry.model_dump() for entry in problem.random if entry.correlation_length]
        cells = {"random": kept, "correlations": [], "realisation": {"seed": 0, "sample": 0}}
        job = job_of(problem.changed(cells) if kept else problem, self.setting.source)
        means = job.problem.changed({"realisation": None})
        return replace(job.starting_from(job.first_mesh, job.mesher), problem=means)

    def _on_its_mesh(self, problem: Problem) -> Job:
        """The job of a problem that has the layout of the means, and starts from their first mesh."""
        job = Job(problem, self.job.layout, source=self.job.source, parallel=False)
        return job.starting_from(self.job.first_mesh, self.job.mesher)

    def _search(self, gap: float) -> Search:
        """The mean problem, refined to a gap."""
        search = search_for(self._on_its_mesh(self.job.problem.changed({"analysis.gap": gap})))
        search.run()
        return search

    @cached_property
    def kept(self) -> Claims:
        """The mean's two bounds. With random fields, a finer mesh would suit no sample better."""
        return self._search(_ROUGHLY if self.fields else self.job.problem.analysis.gap).claims

    @property
    def local(self) -> bool:
        """Whether the mean problem's mechanism is a local slip."""
        return self.setting.problem.analysis.kind.holds_local_slips and self._search(_ROUGHLY).local

    def job_for(self, problem: Problem) -> Job:
        """The job of a sample."""
        return self._on_its_mesh(problem) if self.in_place else job_of(problem, self.setting.source)

    def reused(self, job: Job) -> tuple[Claims, bool]:
        """What the mean's fields prove of a sample; and if nothing, whether it seems likelier to fall."""
        if not self.in_place:
            return {}, False
        bodies, nearly = {id(job.first_mesh): job.first_body} if self.fields else {}, False
        for claim in (self.kept[bound] for bound in (LOWER, UPPER) if bound in self.kept):
            if id(claim.mesh) not in bodies:
                bodies[id(claim.mesh)] = job.body(claim.mesh)
            body = loaded(bodies[id(claim.mesh)])
            if claim.mechanism is None:
                alike = [len(each.links) for each in body.structures] == list(
                    map(len, claim.stresses[0].ties)
                )
                if alike and carries(body, 0.0, claim.stresses[0] * self._scale(body)):
                    return {STANDS: claim}, False
            elif len(claim.mechanism.interfaces) == len(body.interfaces):
                balance = Balance(body, claim.mechanism)
                nearly = balance.dissipation < _NEARLY * balance.power(body.fixed)
                if nearly and falls(body, claim.mechanism):
                    return {FALLS: claim}, True
        return {}, nearly

    def _scale(self, body: Body) -> float:
        """The factor that would make the loads that the mean's stress field carries the sample's."""
        before, now = self._carried, _forces(body.fixed)
        return float(before @ now / (before @ before or 1))

    @cached_property
    def _carried(self) -> Array:
        claim = self.kept[LOWER]
        return _forces(self.job.body(claim.mesh).at(claim.value))


def _forces(loading: Loading) -> Array:
    return np.concatenate([each.ravel() for each in (loading.weight, loading.traction, loading.forces)])


def shared(setting: Setting) -> Shared:
    """Each thread keeps that of its last study, since Shapely's prepared shapes can't be used by two."""
    if not hasattr(_LAST, "shared") or _LAST.shared.setting != setting:
        _LAST.shared = Shared(setting)
    found: Shared = _LAST.shared
    return found
