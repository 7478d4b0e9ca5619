"""Whether a stress field in a box can be carried on through endless ground.

Beside the box the stress is the same all along each level, with the flank's σx. Under it, σy goes straight
down, σx is the field's `deep` one, and both gain the ground's weight. There is no shear but for what the load
and the weight above a flank apply. In axisymmetry the hoop stress is σx. That is in equilibrium if the box's
edges have that shear, and within yield everywhere if it is along them.
"""

from collections.abc import Iterator

import numpy as np

from fela.base.arrays import Array, largest
from fela.domain.body.beyond import Beyond, Flank
from fela.domain.body.body import Body
from fela.domain.body.evidence import Stresses
from fela.domain.body.loading import Loading
from fela.domain.elements import bernstein
from fela.proof.check.calculus import identity
from fela.proof.check.standards import Standard
from fela.proof.check.stresses import effective


def carried_on(
    body: Body, loading: Loading, stresses: Stresses, scale: Array, standard: Standard
) -> tuple[float, float]:
    """The largest unbalanced stress at the box's edges and the largest excess over yield, both relative."""
    assert body.beyond
    mesh, unbalanced, excess = body.mesh, [0.0], [0.0]
    acting, cohesion = effective(body, loading, stresses)
    total, pore, cohesion = (
        bernstein.traces(each, mesh.simplex) for each in (stresses.stress, acting - stresses.stress, cohesion)
    )
    for sides, chosen, outer, shear in _outside(body, body.beyond, loading, stresses, total):
        owners = mesh.owner(sides)
        real = chosen & (body.measure.at_controls(stresses.degree, sides)[1] > 0) & np.ones(shear.shape, bool)
        unbalanced.append(largest((shear / mesh.most_nearby(scale)[owners, None])[real]))
        stress = outer[..., [0, 1, 2, 0][: body.stress_components]] + pore[sides]
        found = _excess(body, owners, stress, cohesion[sides])
        excess.append(np.max((found / standard.strength(scale[owners, None], stress, cohesion[sides]))[real]))
    if len(body.beyond.base) and not _is_pressed_evenly(body, body.beyond.base, loading):
        unbalanced.append(1.0)
    return float(np.max(unbalanced)), float(np.max(excess))


def _outside(
    body: Body, beyond: Beyond, loading: Loading, stresses: Stresses, total: Array
) -> Iterator[tuple[Array, Array | bool, Array, Array]]:
    """Some sides, those of their controls that count, (σx, σy, τ) beyond them, and the unbalanced shear."""
    if len(base := beyond.base):
        under = total[base, :, :3] * [0, 1, 0] + [stresses.deep, 0, 0]
        yield base, True, under, total[base, :, 2]
    for flank in beyond.flanks:
        sides = flank.sides
        levels = body.measure.at_controls(stresses.degree, sides)[0] @ body.mesh.ends[sides, :, 1:]
        shear, vertical = _from_above(body, flank, loading, levels[..., 0])
        beside = np.stack([total[sides, :, 0], vertical, shear], axis=-1)
        # A shear that is the same at every radius is in no equilibrium on rings.
        yield (
            sides,
            True,
            beside,
            np.abs(total[sides, :, 2] - shear) + np.abs(shear) * (body.axis is not None),
        )
        if len(base):
            lowest = levels[-1:, :, 0] == levels[-1].min()
            yield sides[-1:], lowest, beside[-1:] * [0, 1, 0] + [stresses.deep, 0, 0], shear[-1:]


def _from_above(body: Body, flank: Flank, loading: Loading, levels: Array) -> Array:
    """[(τ, σy), ...]: the surface's traction, and the body force on all the ground above each level."""
    mesh = body.mesh
    x, (low, high) = mesh.ends[flank.sides[0], 0, 0], np.sort(mesh.ends[flank.sides, :, 1]).T
    surface = loading.traction[flank.top, np.abs(mesh.ends[flank.top, :, 0] - x).argmin()]
    above = (high - levels[..., None]).clip(0, high - low)
    return np.moveaxis(surface + above @ loading.weight[mesh.owner(flank.sides)], -1, 0)


def _excess(body: Body, owners: Array, stress: Array, cohesion: Array) -> Array:
    return body.by_material(
        owners,
        lambda it, mine: it.excess(stress[mine, :, : it.stress_components], cohesion[mine]),
        cohesion.shape,
    )


def _is_pressed_evenly(body: Body, base: Array, loading: Loading) -> bool:
    """Whether the ground along the base has one weight, straight down, and can take any even pressure."""
    owners = body.mesh.owner(base)
    weight, pressure = loading.weight[owners], -identity(body.stress_components)[None]
    criteria = (body.criteria[at].recession() for at in np.unique(body.material[owners]))
    bears = all(it.excess(pressure[:, : it.stress_components], np.zeros(1))[0] <= 1e-12 for it in criteria)
    return bool(bears and (weight == weight[0]).all() and weight[0, 0] == 0 and weight[0, 1] <= 0)
