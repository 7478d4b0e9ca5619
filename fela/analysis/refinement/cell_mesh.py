"""Every mesh follows a random field's cells, so they alone may need more triangles than are allowed."""

from fela.analysis.refinement.job import Job
from fela.base.errors import InputError
from fela.domain.geometry.random_cells import fewest_triangles
from fela.domain.solid.solid import Solid


def refuse_too_many_cells(job: Job) -> None:
    """Refuse at once, with no mesh, if the count of the cells shows that none is within `max_elements`."""
    if isinstance(job.ground, Solid):
        return
    if (fewest := fewest_triangles(job.problem, job.layout.regions, job.layout.cells)) > job.most_elements:
        raise _refusal(job, f"at least {fewest:,} triangles")


def within_max_elements(job: Job) -> Job:
    """The job with a first mesh of its cells that is within `max_elements`, or else a refusal."""
    refuse_too_many_cells(job)
    if isinstance(job.ground, Solid) or not job.layout.cells or len(job.first_mesh) <= job.most_elements:
        return job
    mesh = job.mesher.coarsest() if job.layout.given is None else job.first_mesh
    if len(mesh) > job.most_elements:
        raise _refusal(job, f"{len(mesh):,} {job.mesher.noun}")
    return job.starting_from(mesh, job.mesher)


def _refusal(job: Job, needed: str) -> InputError:
    return InputError(
        f"the random field's cells need {needed}, over the {job.most_elements:,} "
        "allowed; allow more, or give a smaller model or a larger cell_size",
        key="analysis.max_elements",
    )
