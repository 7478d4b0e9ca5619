"""Warnings about what a correct result might still not mean."""

from collections.abc import Iterator

from fela.analysis.warnings.boundaries import place_among, reached_edges, unsupported_sides
from fela.analysis.warnings.general import (
    bare_load_edge,
    doubtful_bounds,
    fluids,
    governing,
    steadying_earthquake,
    unmultiplied_strengths,
)
from fela.analysis.warnings.members import head_warnings, member_warnings
from fela.analysis.warnings.solids import solid_warnings
from fela.analysis.warnings.stages import stage_warnings
from fela.analysis.warnings.water import water_warnings
from fela.domain.body.body import Body
from fela.domain.body.build import build
from fela.domain.enclosures.materials import unit_weights
from fela.domain.geometry.layout import Layout
from fela.domain.ground import Ground
from fela.domain.solid.solid import Solid
from fela.problem.model import Problem
from fela.proof.claims import UPPER
from fela.proof.numbers import Quantities
from fela.proof.proof import Proof
from fela.proof.quantities.extent import extent_of, least_depth, moving


def result_warnings(
    problem: Problem, ground: Ground, proof: Proof, found: Quantities, body: Body | None
) -> list[str]:
    """Every warning that follows from a problem, its fields, and its `body` on any mesh, if it has one."""
    if isinstance(ground, Solid):
        return list(solid_warnings(problem, ground, proof, found, body))
    bare = bare_load_edge(problem, ground, body) if body else ()
    return [
        *_of_the_mechanism(problem, ground, proof, found),
        *_of_the_ground(problem, ground, proof),
        *bare,
        *doubtful_bounds(problem, found),
    ]


def _of_the_mechanism(problem: Problem, layout: Layout, proof: Proof, found: Quantities) -> Iterator[str]:
    # It is the overall mechanism whose bounds are relied on.
    last = proof.held if proof.held and UPPER in proof.held.claims else proof
    if (mechanism := governing(last)) and (found.status != "unstable" or last is not proof):
        body = build(problem, last.layout, mechanism.mesh)
        yield from reached_edges(problem, last.layout, body, mechanism, "overall " * (last is not proof))
        yield from steadying_earthquake(problem, unit_weights(problem, layout, body.mesh), mechanism)
    yield from unsupported_sides(problem, layout, governing(proof))


def _of_the_ground(problem: Problem, layout: Layout, proof: Proof) -> Iterator[str]:
    yield from fluids(problem)
    yield from _slivers(problem, proof)
    yield from water_warnings(problem, layout)
    yield from stage_warnings(problem, layout)
    yield from member_warnings(problem, layout)
    yield from head_warnings(problem, layout)
    yield from unmultiplied_strengths(problem)


def _slivers(problem: Problem, proof: Proof) -> Iterator[str]:
    """A warning for each mechanism that is only skin deep. One under a multiplied load may rightly be."""
    if problem.analysis.multiplied == "loads":
        return
    layout = proof.layout
    depth = least_depth(problem, layout) or least_depth(problem.changed({"analysis.min_depth": None}), layout)
    for each, words in ((proof, "The"), (proof.held, "Even the overall")):
        mechanism = each and governing(each)
        if mechanism and (extent := extent_of(layout, mechanism)) and extent.depth < depth:
            points, moves = moving(mechanism)
            yield (
                f"{words} mechanism is a sliver at {place_among(layout, points[moves])}, only "
                f"{extent.depth:.2g} deep. Its bounds say only that the rest of the ground is no weaker."
            )
