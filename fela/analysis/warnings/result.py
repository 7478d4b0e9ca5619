"""Warnings about what a correct result might still not mean."""

from collections.abc import Iterator

from fela.analysis.refinement.job import Job
from fela.analysis.searches.holding import fluids
from fela.analysis.warnings.boundaries import confined, inside, unsupported_sides
from fela.analysis.warnings.members import member_remarks
from fela.analysis.warnings.water import water_remarks
from fela.base.arrays import norm
from fela.domain.body.bare import always_bare
from fela.domain.body.body import Body
from fela.domain.body.build import build
from fela.domain.body.evidence import Mechanism
from fela.domain.enclosures.materials import unit_weights
from fela.proof.quantities.extent import extent_of, least_depth, moving
from fela.proof.quantities.findings import Proof
from fela.proof.quantities.numbers import Quantities


def remarks(job: Job, proof: Proof, found: Quantities) -> Iterator[str]:
    problem = job.problem
    # It is the overall mechanism whose bounds are relied on.
    last = proof.held if proof.held and "upper" in proof.held.claims else proof
    if (mechanism := _governing(last)) and (found.status != "unstable" or last is not proof):
        body = build(problem, last.layout, mechanism.mesh)
        yield from confined(problem, last.layout, body, mechanism, "overall " * (last is not proof))
        yield from _steadied(job, body, mechanism)
    yield from unsupported_sides(problem, job.layout, _governing(proof))
    for name in fluids(problem):
        yield (
            f"Material '{name}' has weight and no strength, so it flows unless it lies level. If it stands "
            "for a surcharge, leave it out and give its weight as a load."
        )
    yield from _slivers(job, proof)
    yield from water_remarks(problem, job.layout)
    yield from member_remarks(problem, job.layout)
    for index, member in enumerate(problem.reinforcements):
        if (plate := job.layout.paths.get(f"plates.{index}")) is not None and not getattr(
            member, "plate_width", None
        ):
            yield (
                f"A geogrid with a head_capacity and no plate_width bears on a plate of its own: "
                f"{norm(plate[:, 1] - plate[:, 0]).sum():.3g} wide for reinforcements.{index}."
            )
            break
    for index, member in enumerate(problem.reinforcements):
        if member.type == "pile" and member.ends[0, 1] < member.ends[1, 1]:
            yield f"reinforcements.{index} has its head under its toe, since a path starts at the head."
    weighed = problem.analysis.type == "limit" and problem.analysis.multiply == "gravity"
    if weighed and any(material.model == "shansep" for _, material in problem.zones):
        yield "SHANSEP ground keeps the strength of its stated weight, however much gravity is multiplied."
    if not problem.rolling:
        yield from _unconfined(job)
    if not problem.associated:
        yield "With dilation under the friction angle, Davis's reduction gives an estimate and no bounds."
    if not problem.analysis.bounding and problem.analysis.type != "elastic":
        yield f"With {problem.analysis.polygon.fit} polygons in both programs, one of them gives no bound."
    if problem.analysis.type == "limit" and found.lower is not None and found.lower < 0:
        yield "The lower bound is negative: it isn't proved to stand under its fixed loads."


def _steadied(job: Job, body: Body, mechanism: Mechanism) -> Iterator[str]:
    if seismic := job.problem.seismic:
        weights = unit_weights(job.problem, job.layout, body.mesh) * body.mesh.areas
        drift = mechanism.velocity.mean(axis=1)
        if seismic.kh * (weights @ drift[:, 0]) < -0.1 * abs(seismic.kh) * (weights @ norm(drift)):
            yield (
                f"The seismic force holds the mechanism back, since a positive kh acts along +x. "
                f"Try kh = {-seismic.kh:g}, which drives it."
            )


def _unconfined(job: Job) -> Iterator[str]:
    body, what = job.first_body, "A load" if job.problem.loads else "The water's push"
    for node in always_bare(body)[:1]:
        yield (
            f"{what} ends at {job.layout.where(body.mesh.nodes[node])} on ground with no cohesion and no "
            "surcharge. Its edge fails however small it is. Give the surface a little cohesion, taper the "
            "pressure to zero, or load it through a footing."
        )


def _governing(proof: Proof) -> Mechanism | None:
    uppers = [each for name, each in proof.claims.items() if name.startswith("upper")]
    return min(uppers, key=lambda each: each.value).mechanism if uppers else None


def _slivers(job: Job, proof: Proof) -> Iterator[str]:
    problem, layout = job.problem, job.layout
    if problem.analysis.type != "safety" and problem.analysis.multiply == "loads":
        return
    depth = least_depth(problem, layout) or least_depth(problem.changed({"analysis.min_depth": None}), layout)
    for each, words in ((proof, "The"), (proof.held, "Even the overall")):
        mechanism = each and _governing(each)
        if mechanism and (extent := extent_of(layout, mechanism)) and extent.depth < depth:
            points, moves = moving(mechanism)
            yield (
                f"{words} mechanism is a sliver at {inside(layout, points[moves])}, only "
                f"{extent.depth:.2g} deep. Its bounds say only that the rest of the ground is no weaker."
            )
