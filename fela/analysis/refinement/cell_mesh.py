"""Every mesh follows a random field's cells, so they alone may need more triangles than are allowed."""

from fela.analysis.refinement.job import Job
from fela.base.errors import InputError


def within_max_elements(job: Job) -> Job:
    """The job with a first mesh of its cells that is within `max_elements`, or else a refusal."""
    if not job.layout.cells or len(job.first_mesh) <= job.most_elements:
        return job
    mesh = job.mesher.coarsest() if job.layout.given is None else job.first_mesh
    if len(mesh) > job.most_elements:
        raise InputError(
            f"the random field's cells need {len(mesh):,} {job.mesher.noun}, over the {job.most_elements:,} "
            "allowed; allow more, or give a smaller model or a larger cell_size",
            key="analysis.max_elements",
        )
    return job.starting_from(mesh, job.mesher)
