"""Which of a result's fields are the ones on show."""

from dataclasses import replace
from typing import NamedTuple

from fela.domain.body.body import Body
from fela.domain.body.build import build
from fela.domain.body.elastic import Response, cycled
from fela.domain.body.evidence import Mechanism, Stresses
from fela.domain.body.loading import Loading
from fela.proof.check.cycles import states
from fela.proof.check.standards import State
from fela.proof.claims import (
    ELASTIC,
    FALLS,
    KOITER,
    LOWER,
    NO_CAPACITY,
    OPTIMUM,
    RATCHET,
    RATCHETING,
    RATCHETING_RESIDUAL,
    RESIDUAL,
    SHAKEDOWN,
    STANDS,
    Claim,
    least_upper,
)
from fela.proof.quantities.findings import Findings


class ShownStress(NamedTuple):
    """A claim's stress field, with its body and the loading that it carries."""

    claim: Claim
    body: Body
    loading: Loading
    stresses: Stresses


class ShownCycle(NamedTuple):
    """A body, its loading and total stress at each load vertex, and any residual stress."""

    body: Body
    states: list[State]
    residual: Stresses | None


class ShownMechanism(NamedTuple):
    """A claim's mechanism, with its body."""

    claim: Claim
    body: Body
    mechanism: Mechanism


def first_of(findings: Findings, *claims: Claim) -> Claim | None:
    """The first of these claims that a result makes."""
    return next((claim for claim in claims if claim in findings.claims), None)


def body_of(findings: Findings, claim: Claim) -> Body:
    """The body on a claim's mesh, with the strength at which the claim holds."""
    evidence = findings.claims[claim]
    body = build(findings.problem, findings.ground, evidence.mesh)
    return body.reduced(evidence.value) if findings.problem.analysis.kind.divides_strength else body


def cyclic_claim(findings: Findings) -> Claim | None:
    """The claim about varying loads that is on show. Where corners are singular, it leaves them out."""
    return first_of(findings, RATCHETING_RESIDUAL, RATCHETING, RESIDUAL, SHAKEDOWN, ELASTIC)


def shown_cycle(findings: Findings) -> ShownCycle | None:
    """That claim's total stress at each load vertex, and its residual stress."""
    if (claim := cyclic_claim(findings)) is None or findings.problem.rolling:
        return None
    body, evidence = (
        cycled(findings.problem, findings.ground, body_of(findings, claim)),
        findings.claims[claim],
    )
    fixed, *loads = evidence.stresses
    residual = None if claim == ELASTIC else loads.pop()
    response, vertices = Response(fixed, tuple(loads)), findings.problem.load_vertices()
    return ShownCycle(body, states(body, response, vertices, evidence.value, residual), residual)


def shown_stress(findings: Findings) -> ShownStress | None:
    """The stress field nearest to collapse, in a result that has one loading."""
    claim = first_of(findings, LOWER, OPTIMUM, STANDS)
    if claim is None:
        return None
    body, evidence = body_of(findings, claim), findings.claims[claim]
    loading = body.fixed if claim == STANDS else body.at(evidence.value)
    return ShownStress(claim, body, loading, evidence.stresses[0])


def one_state(findings: Findings) -> ShownCycle | None:
    """That stress field, as a cycle that has no other."""
    static = shown_stress(findings)
    return static and ShownCycle(static.body, [(static.loading, static.stresses)], None)


def collapse_claim(findings: Findings) -> Claim | None:
    """The claim whose mechanism runs under the least load."""
    return first_of(findings, FALLS, NO_CAPACITY) or least_upper(findings.claims)


def shown_mechanism(findings: Findings) -> ShownMechanism | None:
    """The mechanism that governs. Alternating plasticity has none, and nor has a rolling load."""
    if findings.problem.rolling:
        return None
    claim = collapse_claim(findings)
    if findings.mode == "ratcheting" or (findings.mode == "collapse" and claim is None):
        claim = first_of(findings, KOITER, RATCHET)
    if claim is None or findings.mode == "alternating":
        return None
    if (mechanism := findings.claims[claim].mechanism) is None:
        return None
    return ShownMechanism(claim, body_of(findings, claim), replace(mechanism, parts=()))
