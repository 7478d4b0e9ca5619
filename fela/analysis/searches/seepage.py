"""Finding the seepage, on finer and finer meshes, before any stability is asked about."""

from dataclasses import dataclass, replace

import numpy as np

from fela.analysis.refinement.job import Job
from fela.base import limits
from fela.base.errors import InputError
from fela.domain.body.placing import boundary_sides
from fela.domain.geometry.pores import Heads
from fela.domain.mesh import Mesh
from fela.domain.meshing.generate import STEEP, Sizing, generate
from fela.domain.meshing.sizing import size_for
from fela.domain.seepage.adapt import children, flipped, refined
from fela.domain.seepage.network import Network
from fela.domain.seepage.newton import Newton
from fela.domain.seepage.quantities import is_balanced
from fela.domain.seepage.remarks import boundary_remarks

# The triangles of the first mesh, and of the largest. Only a singular junction of materials gets that far.
_FIRST, _MOST = 150, 60_000
# A size can halve in each round, so this many reach far below what any accuracy needs.
_MOST_ROUNDS = 16
# A round that would add under this share of triangles isn't worth its time.
_LITTLE = 0.03
# A mesh that will be refined again needs no closer balance.
_ROUGHLY = 5e-4
# A finer mesh may mend a failure, but not after so many in a row.
_MOST_FAILURES = 4


@dataclass(frozen=True)
class Found:
    """`heads` is None if the seepage didn't converge."""

    heads: Heads | None
    stopped: str


def find_seepage(job: Job) -> Found:
    problem, alone = job.problem, job.problem.analysis.type == "seepage"
    most = min((alone and problem.analysis.max_elements) or _MOST, limits.ELEMENTS)
    network = _first(job, alone)
    start = np.full(len(network.mesh.nodes), max(network.highest, network.level.max()))
    failures = 0
    for count in range(_MOST_ROUNDS):
        mesh, newton = network.mesh, Newton(network)
        job.tell(f"solving the seepage on {len(mesh):,} triangles")
        head = np.zeros(network.count)
        head[network.labels] = start[mesh.triangles]
        head = newton.solve(head, _ROUGHLY)
        wanted, failures = children(network, head), 0 if is_balanced(network, head) else failures + 1
        reasons = {
            "seepage": failures == _MOST_FAILURES,
            "gap": wanted.max() < 4 and np.mean(wanted > 1.3) < _LITTLE,
            "refine": alone and not problem.analysis.refine,
            "time_limit": job.remaining <= 0,
            "stalled": count == _MOST_ROUNDS - 1,
        }
        if stopped := next((reason for reason, holds in reasons.items() if holds), ""):
            break
        finer, start = refined(network, head, wanted)
        if len(finer) > most:
            stopped = "max_elements"
            break
        network = Network(problem, job.layout, finer)
    head = newton.solve(head)
    if not is_balanced(network, head):
        imbalance, worst = network.balance(head)[1], np.abs(network.unbalanced(head)).argmax()
        drawn = " More may be drawn off than the ground can supply." * bool((network.supply < 0).any())
        job.warn(
            "The seepage didn't converge, so no bound is given: its flow is out of balance by "
            f"{imbalance:.2g} of itself, most of all at {job.layout.where(network.points[worst])}.{drawn}"
        )
        return Found(None, "seepage")
    job.warn(*boundary_remarks(network, head))
    if stopped in ("seepage", "stalled", "max_elements", "time_limit"):
        job.warn(
            f"The seepage mesh stopped at {len(mesh):,} triangles, short of its usual accuracy, most of all "
            f"at {job.layout.where(mesh.centres[wanted.argmax()])}."
            + " Flow may squeeze through a point there, where a wall or a zone only touches tight ground."
            * (stopped == "stalled")
        )
    return Found(Heads(mesh, head[network.labels]), stopped.replace("seepage", "stalled"))


def _first(job: Job, alone: bool) -> Network:
    problem, layout = job.problem, job.layout
    if layout.given is not None or (alone and (problem.mesh.size or not problem.analysis.refine)):
        mesh: Mesh = replace(job).first_mesh
    else:
        mesh = generate(layout, Sizing(float(size_for(layout.whole.area, _FIRST)), [], STEEP))
    for key in problem.boundaries:
        boundary_sides(layout, mesh, key)
    network = Network(problem, layout, mesh)
    if not network.permeability.any():
        raise InputError(
            "seepage.boundaries: no head reaches pervious ground; it must be at or above some of its path"
        )
    outlets = network.pieces[network.faces | ~np.isnan(network.given)]
    for point in network.points[(network.supply != 0) & ~np.isin(network.pieces, outlets)][:1]:
        raise InputError(
            f"seepage.boundaries: the flux at {layout.where(point)} is on ground that is sealed off from "
            "every head and face, so nothing sets its water's level"
        )
    for centre in mesh.centres[network.unreached][:1]:
        taken = "has no pore pressure" if problem.confined else "is taken as dry"
        job.warn(f"No head reaches the ground at {layout.where(centre)}, which is sealed off, so it {taken}.")
    return Network(problem, layout, flipped(network, mesh))
