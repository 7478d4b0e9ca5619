"""The fields of an elastic or shakedown result: the worst load vertex's stress, and the residual one."""

from dataclasses import replace

import numpy as np

from fela.base.arrays import Array
from fela.domain.body.elastic import Response, cycled
from fela.domain.body.evidence import Evidence
from fela.domain.body.measure import Measure
from fela.proof.check import cycles
from fela.proof.claims import ELASTIC, RATCHETING_RESIDUAL, RESIDUAL, Claim
from fela.proof.quantities.findings import Findings
from fela.proof.quantities.shown import body_of
from fela.results.views.field_view import FieldView, Values, evaluate
from fela.results.views.rolling import across_the_track, residual_of, state_about_wheel, track_of
from fela.results.views.stress import COMPONENTS, StressState, stress_quantities

_AT_EACH_VERTEX = (*(f"stress_{part}" for part in COMPONENTS), "utilisation")


def cyclic_fields(findings: Findings, claim: Claim) -> dict[str, FieldView]:
    """The "stress" of a claim about varying loads, and its "residual" unless it is of first yield."""
    if findings.problem.rolling:
        return _rolling_fields(findings, claim)
    evidence, states = findings.claims[claim], vertex_states(findings, claim)
    worst = int(np.argmax([state.severity() for state in states]))
    where = f"at load vertex {worst}, {_at_multiplier(evidence)}"
    if claim == ELASTIC:
        return {"stress": _with_vertices(states[worst].view(f"Elastic stress {where}"), states)}
    residual = _residual_field(claim, evidence, states[0].material, states[0].measure)
    return {
        "stress": states[worst].view(f"Total stress {where}"),
        "residual": _with_vertices(residual, states),
    }


def vertex_states(findings: Findings, claim: Claim) -> list[StressState]:
    """The total stress at each load vertex."""
    problem, evidence = findings.problem, findings.claims[claim]
    body = cycled(problem, findings.ground, body_of(findings, claim))
    fixed, *loads = evidence.stresses
    residual = None if claim == ELASTIC else loads.pop()
    response = Response(fixed, tuple(loads))
    totals = cycles.states(body, response, problem.load_vertices(), evidence.value, residual)
    return [StressState.of(body, *total) for total in totals]


def _rolling_fields(findings: Findings, claim: Claim) -> dict[str, FieldView]:
    track, evidence = track_of(findings), findings.claims[claim]
    state = state_about_wheel(track, evidence.value, residual_of(track, evidence))
    fields = {"stress": state.view(f"Stress about the wheel, {_at_multiplier(evidence)}")}
    if claim != ELASTIC:
        residual = _residual_field(claim, evidence, track.body.material)
        fields["residual"] = across_the_track(findings, evidence, residual) if track.wheel else residual
    return fields


def _residual_field(
    claim: Claim, evidence: Evidence, material: Array, measure: Measure | None = None
) -> FieldView:
    residual = evidence.stresses[-1]

    def sample(elements: Array, barycentric: Array) -> Values:
        return stress_quantities("residual", evaluate(residual.stress, elements, barycentric, measure))

    what = (
        "Residual stress of least energy"
        if claim in (RESIDUAL, RATCHETING_RESIDUAL)
        else "One of the possible residual stresses"
    )
    return FieldView(
        f"{what}, {_at_multiplier(evidence)}", residual.mesh, material, residual.degree + 1, sample
    )


def _with_vertices(field: FieldView, states: list[StressState]) -> FieldView:
    """A field that also has each load vertex's stress and utilisation, as in "vertex_0_stress_xx"."""

    def sample(elements: Array, barycentric: Array) -> Values:
        found = field.sample(elements, barycentric)
        for index, state in enumerate(states):
            total = state.sample(elements, barycentric)
            found |= {f"vertex_{index}_{name}": total[name] for name in _AT_EACH_VERTEX if name in total}
        return found

    return replace(field, sample=sample)


def _at_multiplier(evidence: Evidence) -> str:
    return f"at a multiplier of {evidence.value:.5g}"
