"""A result's mechanism, stress, residual stress and seepage, each with a caption that says what it is."""

from dataclasses import replace

import numpy as np

from fela.base.arrays import Array
from fela.domain.body.elastic import Response, cycled
from fela.domain.body.evidence import Stresses
from fela.domain.body.measure import Planar
from fela.domain.enclosures.materials import pore_pressures, zones_of
from fela.proof.check import cycles
from fela.proof.claims import BARE, ELASTIC, FALLS, KOITER, RATCHET, RESIDUAL, SHAKEDOWN, STANDS, Claim
from fela.proof.quantities.findings import Findings
from fela.proof.quantities.shown import body_of, first_of, shown_mechanism, shown_stress
from fela.results.views.field import Field, Values, evaluate
from fela.results.views.mechanism import mechanism_field
from fela.results.views.rolling import about_the_wheel, track_of
from fela.results.views.seepage import seepage_field
from fela.results.views.stress import State, components, principal
from fela.results.views.summary import rounded

OVERALL = {"mechanism": "overall", "stress": "overall_stress"}
_AT_EACH_VERTEX = ("stress_xx", "stress_yy", "stress_xy", "stress_zz", "utilisation")


def fields_of(findings: Findings) -> dict[str, Field]:
    """Those of "mechanism", "stress", "residual" and "seepage" that the result has."""
    found = {}
    if kinematic := shown_mechanism(findings):
        claim, body, mechanism = kinematic
        field = mechanism_field(_mechanism_caption(findings, claim), body, mechanism)
        found["mechanism"] = _with_water(findings, field) if body.at(1.0).pore.any() else field
    if cyclic := first_of(findings, RESIDUAL, SHAKEDOWN, ELASTIC):
        found |= (_rolling if findings.problem.rolling else _cyclic)(findings, cyclic)
    elif static := shown_stress(findings):
        claim, body, loading, stresses = static
        field = _total(_stress_caption(findings, claim), State.of(body, loading, stresses))
        multiplier = findings.claims[claim].value if body.multiplied.pore.any() else 1.0
        found["stress"] = _with_water(findings, field, multiplier) if loading.pore.any() else field
    # The ground with its slips held has the same seepage.
    if findings.layout.heads and not findings.layout.holds:
        found["seepage"] = seepage_field(findings)
    return found


def overall_fields(held: Findings) -> dict[str, Field]:
    """The fields of the ground with its local slips held, under their names in a result folder."""
    return {OVERALL[name]: field for name, field in fields_of(held).items()}


def _with_water(findings: Findings, field: Field, multiplier: float = 1.0) -> Field:
    """With the pore pressure itself. A bound's is a plane to its safe side, and in coarse ground far off."""
    problem, layout, mesh = findings.problem, findings.layout, field.mesh
    pressures, zones = pore_pressures(problem, layout), zones_of(problem, layout, mesh)

    def sample(elements: Array, places: Array) -> Values:
        points = (places[..., None, :] @ mesh.corners[elements])[..., 0, :]
        owners, pore = np.broadcast_to(elements, points.shape[:-1]), np.zeros(points.shape[:-1])
        for zone, pressure in enumerate(pressures):
            if pressure and (mine := zones[owners] == zone).any():
                pore[mine] = pressure.at(points[mine, None], mesh.centres[owners[mine]])[:, 0]
        return field.sample(elements, places) | {"pore_pressure": multiplier * pore}

    return replace(field, sample=sample)


def _mechanism_caption(findings: Findings, claim: Claim) -> str:
    if claim in (KOITER, RATCHET):
        return "Ratcheting mechanism: the movement in each cycle"
    if claim == FALLS:
        return "Mechanism under the fixed loads alone"
    upper = findings.collapse.upper if claim.vertex is not None and findings.collapse else findings.upper
    if BARE in findings.claims and upper is not None:
        return (
            "Mechanism of the model as given; a slip with no thickness gives the upper bound, "
            f"{rounded(upper, 1)}"
        )
    kind = "Local slip, in the model as given" if findings.has_local_slips else "Collapse mechanism"
    return (
        ("Overall mechanism, of the held (hatched) ground only" if findings.layout.holds else kind)
        + ("" if claim.vertex is None else f" at load vertex {claim.vertex}")
        + ("" if upper is None else f": upper bound {rounded(upper, 1)}")
    )


def _stress_caption(findings: Findings, claim: Claim) -> str:
    if claim == STANDS:
        return "A stress field that carries the fixed loads alone"
    if findings.lower is None:
        return f"Stress field at about {findings.claims[claim].value:.5g}, which is no bound"
    kind = (
        "Overall stress field, of the held (hatched) ground only" if findings.layout.holds else "Stress field"
    )
    return f"{kind}: lower bound {rounded(findings.lower, -1)}"


def _total(caption: str, state: State) -> Field:
    degree = state.stresses.degree
    return Field(caption, state.stresses.mesh, state.material, 1 if degree == 1 else degree + 1, state.sample)


def _residual(
    claim: Claim, multiplier: float, stresses: Stresses, material: Array, measure: Planar | None = None
) -> Field:
    def sample(elements: Array, places: Array) -> Values:
        stress = evaluate(stresses.stress, elements, places, measure)
        return components("residual", stress) | principal("residual", stress)

    kind = "Residual stress of least energy" if claim == RESIDUAL else "One of the possible residual stresses"
    caption = f"{kind}, at a multiplier of {multiplier:.5g}"
    return Field(caption, stresses.mesh, material, stresses.degree + 1, sample)


def _with_vertices(field: Field, states: list[State]) -> Field:
    def sample(elements: Array, places: Array) -> Values:
        found = field.sample(elements, places)
        for index, state in enumerate(states):
            total = state.sample(elements, places)
            found |= {f"vertex_{index}_{name}": total[name] for name in _AT_EACH_VERTEX if name in total}
        return found

    return replace(field, sample=sample)


def vertex_states(findings: Findings, claim: Claim) -> list[State]:
    """The total stress at each load vertex."""
    problem, evidence = findings.problem, findings.claims[claim]
    body, (fixed, *loads) = (
        cycled(problem, findings.layout, body_of(findings, claim)),
        evidence.stresses,
    )
    residual = None if claim == ELASTIC else loads.pop()
    totals = cycles.states(
        body, Response(fixed, tuple(loads)), problem.load_vertices(), evidence.value, residual
    )
    return [State.of(body, *total) for total in totals]


def _cyclic(findings: Findings, claim: Claim) -> dict[str, Field]:
    evidence, states = findings.claims[claim], vertex_states(findings, claim)
    residual = None if claim == ELASTIC else evidence.stresses[-1]
    worst = int(np.argmax([state.severity() for state in states]))
    kind = "Elastic" if residual is None else "Total"
    stress = _total(
        f"{kind} stress at load vertex {worst}, at a multiplier of {evidence.value:.5g}", states[worst]
    )
    if residual is None:
        return {"stress": _with_vertices(stress, states)}
    field = _residual(claim, evidence.value, residual, states[0].material, states[0].measure)
    return {"stress": stress, "residual": _with_vertices(field, states)}


def _rolling(findings: Findings, claim: Claim) -> dict[str, Field]:
    samples, evidence = track_of(findings), findings.claims[claim]
    residual = evidence.stresses[-1]
    state = about_the_wheel(samples, evidence.value, samples.sampled(residual.stress))
    found = {"stress": _total(f"Stress about the wheel, at a multiplier of {evidence.value:.5g}", state)}
    if claim != ELASTIC:
        found["residual"] = _residual(claim, evidence.value, residual, samples.body.material)
    return found
