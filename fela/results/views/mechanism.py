"""The quantities that are shown of a mechanism, scaled so that its greatest speed is 1."""

import numpy as np

from fela.base.arrays import Array, largest, norm
from fela.domain.body.body import ROLLER, Body
from fela.domain.body.evidence import Mechanism
from fela.domain.elements import bernstein
from fela.proof.check.mechanisms import Balance, weighted_strain_rates
from fela.results.views.field import Field, Values, evaluate


def _slip_densities(body: Body, balance: Balance) -> Array:
    """[element, (straining, dissipation)] of the slip lines, spread over the triangles beside them."""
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
                np.add.at(totals, sides // 3, amounts / 2)
    return totals / (mesh.areas * body.measure.weight(mesh.centres))[:, None]


def mechanism_field(caption: str, body: Body, mechanism: Mechanism) -> Field:
    balance, divisions = Balance(body, mechanism), mechanism.degree
    speeds = norm(bernstein.basis(divisions, bernstein.lattice(divisions)) @ mechanism.velocity)
    scale = 1 / (largest(speeds) or 1)
    strain, slip = (
        scale * weighted_strain_rates(body, mechanism)[..., :3],
        scale * _slip_densities(body, balance),
    )
    spent, sizes = balance.interior.dissipation, body.mesh.areas * body.measure.weight(body.mesh.centres)
    power = scale * spent * spent.shape[1] / sizes[:, None]

    def sample(elements: Array, places: Array) -> Values:
        velocity = scale * evaluate(mechanism.velocity, elements, places, body.measure)
        # A ring's strain rate may be unbounded on the axis, so there it is taken from a little inside.
        inner = places if body.axis is None else 0.97 * places + 0.01
        radii = body.measure.weight((inner[..., None, :] @ body.mesh.corners[elements])[..., 0, :])
        x, y, shear = np.moveaxis(evaluate(strain, elements, inner), -1, 0) / radii**2
        sliding, spent = (slip[elements, part] + np.zeros_like(x) for part in (0, 1))
        return {
            "velocity": velocity,
            "speed": norm(velocity),
            "shear_strain_rate": np.hypot(x - y, shear) + sliding,
            "slip_strain_rate": sliding,
            "dissipation_density": evaluate(power[..., None], elements, places)[..., 0] + spent,
            "slip_dissipation_density": spent,
        }

    return Field(caption, body.mesh, body.material, divisions, sample)
