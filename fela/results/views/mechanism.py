"""The quantities that are shown of a mechanism: its velocity, strain rate and dissipation."""

import numpy as np

from fela.base.arrays import Array, largest, norm
from fela.domain.body.body import ROLLER, Body
from fela.domain.body.evidence import Mechanism
from fela.domain.elements import bernstein
from fela.domain.elements.tensors import SOLID
from fela.problem.criteria.solid import principal_strains
from fela.proof.check.mechanisms import Balance, weighted_strain_rates
from fela.results.views.field_view import FieldView, Values, evaluate, positions


def mechanism_field(caption: str, body: Body, mechanism: Mechanism) -> FieldView:
    """A mechanism as a field to show, scaled so that its greatest speed is 1."""
    balance, divisions = Balance(body, mechanism), mechanism.degree
    speeds = norm(
        bernstein.basis(divisions, bernstein.lattice(divisions, body.mesh.simplex)) @ mechanism.velocity
    )
    scale = 1 / (largest(speeds) or 1)
    volumes = (body.mesh.volumes * body.measure.weight(body.mesh.centres))[:, None]
    strain_rates = scale * weighted_strain_rates(body, mechanism)
    slip_densities = scale * (_slip_line_totals(body, balance) / volumes)
    # Each control's dissipation is for an equal share of its element.
    dissipation = balance.interior.dissipation
    densities = scale * dissipation * dissipation.shape[1] / volumes

    def sample(elements: Array, barycentric: Array) -> Values:
        velocity = scale * evaluate(mechanism.velocity, elements, barycentric, body.measure)
        # A ring's strain rate may be unbounded on the axis, so there it is taken from a little inside.
        inner = barycentric if body.axis is None else 0.97 * barycentric + 0.01
        radii = body.measure.weight(positions(body.mesh, elements, inner))
        shear = _greatest_shear(evaluate(strain_rates, elements, inner) / radii[..., None] ** 2)
        slip_rate, slip_dissipation = (
            slip_densities[elements, part] + np.zeros_like(shear) for part in (0, 1)
        )
        density = evaluate(densities[..., None], elements, barycentric)[..., 0]
        return {
            "velocity": velocity,
            "speed": norm(velocity),
            "shear_strain_rate": shear + slip_rate,
            "slip_strain_rate": slip_rate,
            "dissipation_density": density + slip_dissipation,
            "slip_dissipation_density": slip_dissipation,
        }

    return FieldView(caption, body.mesh, body.material, divisions, sample)


def _greatest_shear(strain: Array) -> Array:
    """The greatest engineering shear strain: in the plane, or in any direction of a solid."""
    if strain.shape[-1] == SOLID.components:
        return np.ptp(principal_strains(strain), axis=-1)
    return np.hypot(strain[..., 0] - strain[..., 1], strain[..., 2])


def _slip_line_totals(body: Body, balance: Balance) -> Array:
    """The slip lines' [element, (straining, dissipation)], shared between the elements beside each."""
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
