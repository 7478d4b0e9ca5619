"""The quantities that are shown of a mechanism: its velocity, strain rate and dissipation."""

import numpy as np

from fela.base.arrays import Array, largest, norm
from fela.domain.body.body import ROLLER, Body
from fela.domain.body.evidence import Mechanism
from fela.domain.elements import bernstein
from fela.proof.check.mechanisms import Balance, weighted_strain_rates
from fela.results.views.field_view import FieldView, Values, evaluate, positions


def mechanism_field(caption: str, body: Body, mechanism: Mechanism) -> FieldView:
    """A mechanism as a field to show, scaled so that its greatest speed is 1."""
    balance, divisions = Balance(body, mechanism), mechanism.degree
    speeds = norm(
        bernstein.basis(divisions, bernstein.lattice(divisions, body.mesh.simplex)) @ mechanism.velocity
    )
    scale = 1 / (largest(speeds) or 1)
    volumes = (body.mesh.areas * body.measure.weight(body.mesh.centres))[:, None]
    strain_rates = scale * weighted_strain_rates(body, mechanism)[..., :3]
    slip_densities = scale * (_slip_line_totals(body, balance) / volumes)
    # Each control's dissipation is for an equal share of its triangle.
    dissipation = balance.interior.dissipation
    densities = scale * dissipation * dissipation.shape[1] / volumes

    def sample(elements: Array, barycentric: Array) -> Values:
        velocity = scale * evaluate(mechanism.velocity, elements, barycentric, body.measure)
        # A ring's strain rate may be unbounded on the axis, so there it is taken from a little inside.
        inner = barycentric if body.axis is None else 0.97 * barycentric + 0.01
        radii = body.measure.weight(positions(body.mesh, elements, inner))
        x, y, shear = np.moveaxis(evaluate(strain_rates, elements, inner), -1, 0) / radii**2
        slip_rate, slip_dissipation = (slip_densities[elements, part] + np.zeros_like(x) for part in (0, 1))
        density = evaluate(densities[..., None], elements, barycentric)[..., 0]
        return {
            "velocity": velocity,
            "speed": norm(velocity),
            "shear_strain_rate": np.hypot(x - y, shear) + slip_rate,
            "slip_strain_rate": slip_rate,
            "dissipation_density": density + slip_dissipation,
            "slip_dissipation_density": slip_dissipation,
        }

    return FieldView(caption, body.mesh, body.material, divisions, sample)


def _slip_line_totals(body: Body, balance: Balance) -> Array:
    """The slip lines' [element, (straining, dissipation)], shared between the triangles beside each."""
    mesh, totals = body.mesh, np.zeros((len(body.mesh), 2))
    # Ground that slides on a roller, a structure or a joint, or parts from one, isn't itself sheared.
    in_ground = ~body.covered & (body.support != ROLLER)
    in_ground[body.weak_sides] = False
    for zone in balance.zones:
        if zone.sides is not None:
            straining = zone.straining.sum(axis=1) * in_ground[zone.sides]
            amounts = np.column_stack([straining, zone.dissipation.sum(axis=1)])
            across = np.where(np.isin(zone.sides, body.plain), mesh.twins[zone.sides], zone.sides)
            for sides in (zone.sides, across):
                np.add.at(totals, mesh.owner(sides), amounts / 2)
    return totals
