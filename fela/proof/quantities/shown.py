"""Which of a result's claims are the ones on show."""

from dataclasses import replace

from fela.domain.body.body import Body
from fela.domain.body.build import build
from fela.domain.body.evidence import Mechanism, Stresses
from fela.domain.body.loading import Loading
from fela.proof.quantities.findings import Findings


def first_of(findings: Findings, *names: str) -> str | None:
    return next((name for name in names if name in findings.proof.claims), None)


def body_of(findings: Findings, name: str) -> Body:
    """The body on a claim's mesh, with the strength at which the claim holds."""
    evidence = findings.proof.claims[name]
    body = build(findings.problem, findings.proof.layout, evidence.mesh)
    return body.reduced(evidence.value) if findings.problem.analysis.type == "safety" else body


def static_claim(findings: Findings) -> tuple[str, Body, Loading, Stresses] | None:
    """The stress field under one loading."""
    name = first_of(findings, "lower", "optimum", "stands")
    if name is None:
        return None
    body, evidence = body_of(findings, name), findings.proof.claims[name]
    return name, body, body.fixed if name == "stands" else body.at(evidence.value), evidence.stresses[0]


def collapse_claim(findings: Findings) -> str | None:
    """The name of the least upper bound, at whichever load vertex."""
    claims = findings.proof.claims
    uppers = [name for name in claims if name.startswith("upper")]
    return first_of(findings, "falls", "no_capacity") or min(
        uppers, key=lambda name: claims[name].value, default=None
    )


def kinematic_claim(findings: Findings) -> tuple[str, Body, Mechanism] | None:
    """The mechanism that governs. Alternating plasticity has none."""
    name = collapse_claim(findings)
    if findings.mode == "ratcheting" or (findings.mode == "collapse" and name is None):
        name = first_of(findings, "koiter", "ratchet")
    if name is None or findings.mode == "alternating":
        return None
    mechanism = findings.proof.claims[name].mechanism
    return (name, body_of(findings, name), replace(mechanism, parts=())) if mechanism else None
