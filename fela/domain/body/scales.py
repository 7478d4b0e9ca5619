"""The sizes of a body's loads and strengths, each as a stress. They scale programs and measure errors."""

from dataclasses import replace

import numpy as np

from fela.base.arrays import Array, largest, norm
from fela.domain.body.body import Body
from fela.domain.body.loading import Loading

# An even pressure this many times the other loads would cost the solvers digits, so they leave it out.
_DWARFS = 10
# If less than this share of it is left, the pressure is all that there is.
_ROUNDING = 1e-13


def intensity(body: Body, loading: Loading) -> float:
    """The largest stress that a loading applies directly: the scale of its effects."""
    mesh = body.mesh
    weight = largest(norm(loading.weight)) * mesh.volumes.sum() / mesh.extent ** (mesh.simplex.dimension - 1)
    forces = [largest(loading.forces[each.node_places] / each.levers) / each.area for each in body.structures]
    stresses = loading.traction, loading.spread, loading.pore, loading.joint_pressure, loading.weakening
    return max(weight, *map(largest, stresses), *forces)


def ambient(body: Body, loading: Loading) -> float:
    """A pressure that lies on the whole surface, as deep water's does, if it dwarfs the other loads."""
    pressures = -loading.traction[body.surface] @ body.mesh.normals[body.surface, :, None]
    least = float(pressures.min()) if pressures.size else 0.0
    return least if least > 0 and least > _DWARFS * _beyond(body, loading, least) else 0.0


def _beyond(body: Body, loading: Loading, pressure: float) -> float:
    """The intensity with an even pressure taken off the surface and out of the pores."""
    traction = loading.traction + pressure * (body.surface[:, None] * body.mesh.normals)[:, None]
    pore, joint_pressure = (np.maximum(each - pressure, 0) for each in (loading.pore, loading.joint_pressure))
    return intensity(body, replace(loading, traction=traction, pore=pore, joint_pressure=joint_pressure))


def net_intensity(body: Body, loading: Loading) -> float:
    """The intensity without an ambient pressure, except for the strength that friction makes of that."""
    if not (pressure := ambient(body, loading)):
        return intensity(body, loading)
    gained = body.friction[:, None] * (pressure - loading.pore)
    net = max(_beyond(body, loading, pressure), float(gained.max()))
    return net if net > _ROUNDING * pressure else pressure


def _confinement(body: Body) -> float:
    """The stress that the fixed loads cause half way down."""
    return net_intensity(body, body.fixed) / 2


def _mean_strength(body: Body, confinement: float) -> float:
    strength: Array = body.cohesion.mean(axis=1) + confinement * body.friction
    if not (strong := strength > 0).any():
        return max((line.cohesion for line in body.weak), default=0.0)
    return float(1 / np.average(1 / strength[strong], weights=body.mesh.volumes[strong]))


def typical_strength(body: Body) -> float:
    """A mean strength in which the weak ground counts for most, since that decides the load."""
    return _mean_strength(body, _confinement(body))


def least_strength(body: Body) -> float:
    """The least strength that isn't zero, among the ground, its cut-offs, the contacts and the structures."""
    cohesion, confinement = body.cohesion.max(axis=1), _confinement(body)
    every = np.concatenate(
        [
            cohesion,
            confinement * body.friction,
            [criterion.cutoff or 0.0 for criterion in body.criteria],
            *(contact.roughness * cohesion for contact in body.contacts),
            *(structure.capacities for structure in body.structures),
            *([line.cohesion, confinement * line.criterion.friction] for line in body.weak),
        ]
    )
    return float(every[every > 0].min()) if (every > 0).any() else 0.0


def typical_stress(body: Body) -> float:
    """A stress of the size that the solution will have, besides an ambient pressure."""
    confinement = _confinement(body)
    return max(_mean_strength(body, confinement), confinement) or intensity(body, body.multiplied) or 1.0
