"""Which fields a result has, each under the name of its files and with a caption that says what it is."""

from dataclasses import replace

import numpy as np

from fela.base.arrays import Array
from fela.domain.enclosures.materials import pore_pressures, zones_of
from fela.proof.claims import BARE, FALLS, KOITER, RATCHET, STANDS, Claim
from fela.proof.quantities.findings import Findings
from fela.proof.quantities.shown import cyclic_claim, shown_mechanism, shown_stress
from fela.results.text.numbers import bounds_text
from fela.results.views.cyclic import cyclic_fields
from fela.results.views.field_view import FieldView, Values, interpolate, positions
from fela.results.views.mechanism import mechanism_field
from fela.results.views.seepage import seepage_field
from fela.results.views.stress import StressState

# The name that each field of the ground with its local slips held has in a result folder.
OVERALL_NAMES = {"mechanism": "overall", "stress": "overall_stress"}


def fields_of(findings: Findings) -> dict[str, FieldView]:
    """Those of "mechanism", "stress", "residual" and "seepage" that the result has."""
    fields = {}
    if kinematic := shown_mechanism(findings):
        claim, body, mechanism = kinematic
        field = mechanism_field(_mechanism_caption(findings, claim), body, mechanism)
        pore = body.at(1.0).pore
        fields["mechanism"] = _with_pore_pressure(findings, field, pore) if pore.any() else field
    if cyclic := cyclic_claim(findings):
        fields |= cyclic_fields(findings, cyclic)
    elif static := shown_stress(findings):
        claim, body, loading, stresses = static
        field = StressState.of(body, loading, stresses).view(_stress_caption(findings, claim))
        multiplier = findings.claims[claim].value if body.multiplied.pore.any() else 1.0
        pore = loading.pore
        fields["stress"] = _with_pore_pressure(findings, field, pore, multiplier) if pore.any() else field
    # The ground with its slips held has the same seepage.
    if findings.heads and not findings.is_held:
        fields["seepage"] = seepage_field(findings)
    return fields


def deep_field(deep: Findings) -> FieldView:
    """The mechanism of the lowest deep slip, from the findings that are only that slip."""
    caption = "Lowest deep slip found, in the model as given" + _upper_bound(None, deep.upper)
    return replace(fields_of(deep)["mechanism"], caption=caption)


def _with_pore_pressure(
    findings: Findings, field: FieldView, used: Array, multiplier: float = 1.0
) -> FieldView:
    """A field that shows the true pore pressure, times the partial factor on gravity.

    The one `used` by a bound is a plane to the safe side of that, and in a large triangle may be far off.
    A solid's mesh follows every kink, so there the two are the same.
    """
    if findings.solid:
        return replace(
            field, sample=lambda *at: field.sample(*at) | {"pore_pressure": interpolate(used, *at)}
        )
    problem, layout, mesh = findings.problem, findings.layout, field.mesh
    pressures, zones = pore_pressures(problem, layout), zones_of(problem, layout, mesh)
    multiplier *= problem.partial_factors.gravity

    def sample(elements: Array, barycentric: Array) -> Values:
        points = positions(mesh, elements, barycentric)
        owners, pore = np.broadcast_to(elements, points.shape[:-1]), np.zeros(points.shape[:-1])
        for zone, pressure in enumerate(pressures):
            if pressure and (inside := zones[owners] == zone).any():
                pore[inside] = pressure.at(points[inside, None], mesh.centres[owners[inside]])[:, 0]
        return field.sample(elements, barycentric) | {"pore_pressure": multiplier * pore}

    return replace(field, sample=sample)


def _mechanism_caption(findings: Findings, claim: Claim) -> str:
    if claim in (KOITER, RATCHET):
        return "Ratcheting mechanism: the movement in each cycle"
    if claim == FALLS:
        return "Mechanism under the fixed loads alone"
    ends = findings.collapse if claim.vertex is not None and findings.collapse else findings
    lower, upper = ends.lower, ends.upper
    if BARE in findings.claims and upper is not None:
        return (
            "Mechanism of the model as given; a slip with no thickness gives the upper bound, "
            f"{bounds_text(lower, upper)[1]}"
        )
    if findings.is_held:
        what = "Overall mechanism, of the held (hatched) ground only"
    else:
        what = "Local slip, in the model as given" if findings.has_local_slips else "Collapse mechanism"
    return (
        what
        + ("" if claim.vertex is None else f" at load vertex {claim.vertex}")
        + _upper_bound(lower, upper)
    )


def _stress_caption(findings: Findings, claim: Claim) -> str:
    if claim == STANDS:
        return "A stress field that carries the fixed loads alone"
    if findings.lower is None:
        return f"Stress field at about {findings.claims[claim].value:.5g}, which is no bound"
    what = "Overall stress field, of the held (hatched) ground only" if findings.is_held else "Stress field"
    return f"{what}: lower bound {bounds_text(findings.lower, findings.upper)[0]}"


def _upper_bound(lower: float | None, upper: float | None) -> str:
    return "" if upper is None else f": upper bound {bounds_text(lower, upper)[1]}"
