"""Warnings about what a correct result might still not mean."""

from collections.abc import Iterator

from fela.analysis.warnings.boundaries import place_among, reached_edges, unsupported_sides
from fela.analysis.warnings.members import head_warnings, member_warnings
from fela.analysis.warnings.stages import stage_warnings
from fela.analysis.warnings.water import water_warnings
from fela.base.arrays import norm
from fela.domain.body.bare import always_bare
from fela.domain.body.body import Body
from fela.domain.body.build import build
from fela.domain.body.evidence import Mechanism
from fela.domain.enclosures.materials import unit_weights
from fela.domain.geometry.layout import Layout
from fela.problem.model import Problem
from fela.proof.claims import UPPER, least_upper
from fela.proof.numbers import Quantities
from fela.proof.proof import Proof
from fela.proof.quantities.extent import extent_of, least_depth, moving

# A mechanism runs against the seismic force if over this share of its movement does. Less may be symmetry.
_AGAINST = 0.1


def result_warnings(
    problem: Problem, layout: Layout, proof: Proof, found: Quantities, body: Body | None
) -> list[str]:
    """Every warning that follows from a problem, its fields, and its `body` on any mesh, if it has one."""
    bare = _bare_load_edge(problem, layout, body) if body else ()
    return [
        *_of_the_mechanism(problem, layout, proof, found),
        *_of_the_ground(problem, layout, proof),
        *bare,
        *_doubtful_bounds(problem, found),
    ]


def _of_the_mechanism(problem: Problem, layout: Layout, proof: Proof, found: Quantities) -> Iterator[str]:
    # It is the overall mechanism whose bounds are relied on.
    last = proof.held if proof.held and UPPER in proof.held.claims else proof
    if (mechanism := _governing(last)) and (found.status != "unstable" or last is not proof):
        body = build(problem, last.layout, mechanism.mesh)
        yield from reached_edges(problem, last.layout, body, mechanism, "overall " * (last is not proof))
        yield from _steadying_earthquake(problem, layout, body, mechanism)
    yield from unsupported_sides(problem, layout, _governing(proof))


def _of_the_ground(problem: Problem, layout: Layout, proof: Proof) -> Iterator[str]:
    for name in problem.fluids:
        yield (
            f"Material '{name}' has weight and no strength, so it flows unless it lies level. If it stands "
            "for a surcharge, leave it out and give its weight as a load."
        )
    yield from _slivers(problem, proof)
    yield from water_warnings(problem, layout)
    yield from stage_warnings(problem, layout)
    yield from member_warnings(problem, layout)
    yield from head_warnings(problem, layout)
    if problem.analysis.multiplied == "gravity":
        for label in sorted({each.label for _, each in problem.zones if each.follows_overburden}):
            yield (
                f"{label} ground keeps the strength of its stated weight, however much gravity is multiplied."
            )


def _governing(proof: Proof) -> Mechanism | None:
    """The mechanism of the least upper bound."""
    claim = least_upper(proof.claims)
    return proof.claims[claim].mechanism if claim else None


def _steadying_earthquake(
    problem: Problem, layout: Layout, body: Body, mechanism: Mechanism
) -> Iterator[str]:
    """A warning if kh has the sign that holds the mechanism back."""
    if seismic := problem.seismic:
        weights = unit_weights(problem, layout, body.mesh) * body.mesh.areas
        drift = mechanism.velocity.mean(axis=1)
        if seismic.kh * (weights @ drift[:, 0]) < -_AGAINST * abs(seismic.kh) * (weights @ norm(drift)):
            yield (
                f"The seismic force holds the mechanism back, since a positive kh acts along +x. "
                f"Try kh = {-seismic.kh:g}, which drives it."
            )


def _slivers(problem: Problem, proof: Proof) -> Iterator[str]:
    """A warning for each mechanism that is only skin deep. One under a multiplied load may rightly be."""
    if problem.analysis.multiplied == "loads":
        return
    layout = proof.layout
    depth = least_depth(problem, layout) or least_depth(problem.changed({"analysis.min_depth": None}), layout)
    for each, words in ((proof, "The"), (proof.held, "Even the overall")):
        mechanism = each and _governing(each)
        if mechanism and (extent := extent_of(layout, mechanism)) and extent.depth < depth:
            points, moves = moving(mechanism)
            yield (
                f"{words} mechanism is a sliver at {place_among(layout, points[moves])}, only "
                f"{extent.depth:.2g} deep. Its bounds say only that the rest of the ground is no weaker."
            )


def _bare_load_edge(problem: Problem, layout: Layout, body: Body) -> Iterator[str]:
    """A warning for the first load that ends on ground with no strength at its surface."""
    what = "A load" if problem.loads else "The water's push"
    outcome = "Its edge fails however small it is."
    if any(criterion.curved for criterion in body.criteria):
        outcome = "No mesh has a stress field that carries its edge."
    for node in always_bare(body)[:1]:
        yield (
            f"{what} ends at {layout.where(body.mesh.nodes[node])} on ground with no cohesion and no "
            f"surcharge. {outcome} Give the surface a little cohesion, taper the pressure to zero, or load "
            "it through a footing."
        )


def _doubtful_bounds(problem: Problem, found: Quantities) -> Iterator[str]:
    """Warnings that a number is no bound, or shows less than it seems to."""
    analysis = problem.analysis
    if not problem.associated:
        yield "With dilation under the friction angle, Davis's reduction gives an estimate and no bounds."
    if analysis.kind.plastic and not analysis.bounding:
        yield f"With {analysis.polygon.fit} polygons in both programs, one of them gives no bound."
    if found.lower is not None and found.lower < 0:
        yield "The lower bound is negative: it isn't proved to stand under its fixed loads."
