"""Warnings that are the same for a plane section and a solid."""

from collections.abc import Iterator

import numpy as np

from fela.base.arrays import Array, norm
from fela.domain.body.bare import always_bare
from fela.domain.body.body import Body
from fela.domain.body.evidence import Mechanism
from fela.domain.ground import Ground
from fela.problem.model import Problem
from fela.proof.claims import least_upper
from fela.proof.numbers import Quantities
from fela.proof.proof import Proof

# A mechanism runs against the seismic force if over this share of its movement does. Less may be symmetry.
_AGAINST = 0.1


def governing(proof: Proof) -> Mechanism | None:
    """The mechanism of the least upper bound."""
    claim = least_upper(proof.claims)
    return proof.claims[claim].mechanism if claim else None


def fluids(problem: Problem) -> Iterator[str]:
    for name in problem.fluids:
        yield (
            f"Material '{name}' has weight and no strength, so it flows unless it lies level. If it stands "
            "for a surcharge, leave it out and give its weight as a load."
        )


def unmultiplied_strengths(problem: Problem) -> Iterator[str]:
    if problem.analysis.multiplied == "gravity":
        for label in sorted({each.label for _, each in problem.zones if each.follows_overburden}):
            yield (
                f"{label} ground keeps the strength of its stated weight, however much gravity is multiplied."
            )


def steadying_earthquake(problem: Problem, unit_weights: Array, mechanism: Mechanism) -> Iterator[str]:
    """A warning for each level coefficient that has the sign that holds the mechanism back."""
    weights, drift = unit_weights * mechanism.mesh.volumes, mechanism.velocity.mean(axis=1)
    for key, axis, along in zip(("kh", "kz"), "xz", drift.T[::2], strict=False):
        given = getattr(problem.seismic, key, 0.0)
        if np.sign(given) * (weights @ along) < -_AGAINST * (weights @ norm(drift)):
            yield (
                f"The seismic force holds the mechanism back, since a positive {key} acts along +{axis}. "
                f"Try {key} = {-given:g}, which drives it."
            )


def bare_load_edge(problem: Problem, ground: Ground, body: Body) -> Iterator[str]:
    """A warning for the first load that ends on ground with no strength at its surface."""
    what = "A load" if problem.loads else "The water's push"
    outcome = "Its edge fails however small it is."
    if any(criterion.curved for criterion in body.criteria):
        outcome = "No mesh has a stress field that carries its edge."
    for node in always_bare(body)[:1]:
        yield (
            f"{what} ends at {ground.where(body.mesh.nodes[node])} on ground with no cohesion and no "
            f"surcharge. {outcome} Give the surface a little cohesion, taper the pressure to zero, or load "
            "it through a footing."
        )


def doubtful_bounds(problem: Problem, found: Quantities) -> Iterator[str]:
    """Warnings that a number is no bound, or shows less than it seems to."""
    analysis = problem.analysis
    if not problem.associated:
        yield "With dilation under the friction angle, Davis's reduction gives an estimate and no bounds."
    if analysis.kind.plastic and not analysis.bounding:
        yield f"With {analysis.polygon.fit} polygons in both programs, one of them gives no bound."
    if found.lower is not None and found.lower < 0:
        yield "The lower bound is negative: it isn't proved to stand under its fixed loads."
