"""The checks on a line member. Its section forces are integrated afresh from the earth pressure on it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fela.base.arrays import Array, largest
from fela.domain.body.loading import Loading
from fela.domain.body.structures import Member
from fela.domain.elements import bernstein
from fela.domain.mesh import Mesh
from fela.domain.simplex import LINE
from fela.proof.check.structures.motion import Motion


@dataclass(frozen=True)
class Sections:
    """What the part of a member nearer the head does to the rest, as Bernstein controls [span, control].

    `axial` is tension, `shear` acts to the member's left, and `moment` is anticlockwise. `toe` is the
    (x, y, moment) that the whole member puts on the toe's restraint. `load` is the force per length on it,
    along it and to its left.
    """

    axial: Array
    shear: Array
    moment: Array
    toe: Array
    load: Array


def _from_head(controls: Array, lengths: Array, steps: Array) -> Array:
    """The integral from each point to the head, with a step added at every node passed."""
    shares = (
        np.moveaxis(controls, 1, -1) * lengths.reshape(-1, *[1] * (controls.ndim - 1)) / controls.shape[1]
    )
    pieces = np.concatenate([np.moveaxis(shares, -1, 1), steps[1:, None]], axis=1)
    flat = pieces.reshape(-1, *pieces.shape[2:])
    return np.cumsum(flat[::-1], axis=0)[::-1].reshape(pieces.shape)


def sections(member: Member, pulls: Array, loading: Loading, ties: Array) -> Sections:
    """The forces in a member, by statics from its head down."""
    spread = bernstein.lattice(pulls.shape[1] - 1, LINE) @ loading.spread[member.node_places][:-1]
    np.add.at(spread, member.spans, member.towards_head(pulls))
    forces = loading.forces[member.node_places].copy()
    for link, force in member.pulled(ties):
        forces[link.node] += force * link.wrench
    resultant = _from_head(spread, member.lengths, forces[:, :2])
    axial, shear = np.moveaxis(resultant @ member.frames.mT, -1, 0)
    moment = _from_head(shear, member.lengths, forces[:, 2])
    return Sections(
        axial, shear, moment, forces[0] + np.append(resultant[0, 0], moment[0, 0]), spread @ member.frames.mT
    )


def imbalance(member: Member, mesh: Mesh, pulls: Array, loading: Loading, ties: Array) -> float:
    """What is left at the toe, in the directions in which nothing holds it."""
    toe = sections(member, pulls, loading, ties).toe / [1, 1, member.size]
    return largest(toe[member.held :]) / member.size


def overstress(
    member: Member, mesh: Mesh, pulls: Array, loading: Loading, ties: Array, scale: float
) -> float:
    return excess(member, sections(member, pulls, loading, ties), ties, scale)


def excess(member: Member, found: Sections, ties: Array, scale: float) -> float:
    """The most by which a force passes its capacity, as a share of that plus what a stress `scale` causes."""
    unit = scale * member.size
    demands = [
        (found.axial.max(), member.tension, unit),
        (-found.axial.min(), member.compression, unit),
        # An even load q bends a span of length L by about q L² / 10.
        (largest(found.moment), member.moment, unit * member.size / 10),
        *((force, link.above, unit) for link, force in member.pulled(ties)),
        *((-force, link.below, unit) for link, force in member.pulled(ties)),
    ]
    shares = [(demand - limit) / (limit + floor) for demand, limit, floor in demands if limit is not None]
    return float(np.max(shares, initial=-np.inf))


class _StoredMotion(NamedTuple):
    """A member's entry in a mechanism's `motions`, cut into its parts. Any left off the end are zero.

    The `gaps` along it and the `steps` across it are the jumps at the start of each span.
    """

    velocities: Array
    spins: Array
    slips: Array
    gaps: Array
    steps: Array


def _parts(member: Member, values: Array, degree: int) -> _StoredMotion:
    spans = len(member.lengths)
    *ends, count = np.cumsum([2 * (degree * spans + 1), spans + 1, spans * (degree + 1), spans, spans])
    return _StoredMotion(*np.split(np.pad(values, (0, count - len(values))), ends))


def velocities(member: Member, values: Array, degree: int) -> tuple[Array, Array]:
    """The velocity [span, control, direction], and each node's (vx, vy, spin)."""
    flat, spins, _, gaps, steps = _parts(member, values, degree)
    controls = flat.reshape(-1, 2)
    velocity = controls[degree * np.arange(len(member.lengths))[:, None] + np.arange(degree + 1)]
    velocity[:, 0] += gaps[:, None] * member.frames[:, 0] + steps[:, None] * member.frames[:, 1]
    return velocity, np.column_stack([controls[::degree], spins])


def slips(member: Member, values: Array, degree: int) -> Array:
    """[span, control]: the velocity of the ground past a reinforcement."""
    return _parts(member, values, degree).slips.reshape(-1, degree + 1)


def deformation(member: Member, values: Array, degree: int) -> tuple[Array, Array]:
    """[span, control]: the extension, and the rotation, from the node below to the node above."""
    velocity, nodes = velocities(member, values, degree)
    stretch, sway = np.moveaxis(np.diff(velocity, axis=1) @ member.frames.mT, -1, 0)
    slopes = np.column_stack([nodes[:-1, 2], sway * degree / member.lengths[:, None], nodes[1:, 2]])
    return np.column_stack([_parts(member, values, degree).gaps, stretch]), np.diff(slopes, axis=1)


def link_rates(member: Member, nodes: Array, hosts: Mapping[str, Motion]) -> list[float]:
    """How fast each link is drawn out."""
    return [
        ((hosts[link.host.key].nodes[link.host.node] if link.host else 0) - nodes[link.node]) @ link.wrench
        for link in member.links
    ]


def motion(member: Member, mesh: Mesh, values: Array, degree: int, hosts: Mapping[str, Motion]) -> Motion:
    """Its motion. Each rate dissipates at its capacity, and is forbidden if that is unlimited."""
    velocity, nodes = velocities(member, values, degree)
    stretch, rotation = deformation(member, values, degree)
    steps = _parts(member, values, degree).steps
    # Each is a rate, the capacity that resists it, and the size that weighs it if it is forbidden.
    rates = [
        (np.maximum(stretch, 0).sum(), member.tension, member.size),
        (np.maximum(-stretch, 0).sum(), member.compression, member.size),
        (np.abs(rotation).sum(), member.moment, member.size**2),
        # The shear force has no limit of its own, but there is none without a moment.
        (np.abs(steps).sum(), 0.0 if member.moment == 0 else None, member.size),
        ((np.abs(nodes[0]) * [1, 1, member.size])[: member.held].sum(), None, member.size),
    ]
    for link, rate in zip(member.links, link_rates(member, nodes, hosts), strict=True):
        size = member.size ** (2 if link.wrench[2] else 1)
        rates += [(max(rate, 0), link.above, size), (max(-rate, 0), link.below, size)]
    dissipation = sum(rate * capacity for rate, capacity, _ in rates if capacity is not None)
    violation = sum(rate * size for rate, capacity, size in rates if capacity is None)
    swept = member.lengths[:, None, None] * bernstein.products(1, degree, LINE) @ velocity
    # A loading has an entry for the span above each node, and the head has none above it.
    swept = np.pad(swept, ((0, 1), (0, 0), (0, 0)))
    # Its bending is a second difference of its velocity, summed over its spans.
    lever = (member.size / member.lengths).sum()
    return Motion(
        member.towards_head(velocity[member.spans]), nodes, swept, float(dissipation), float(violation), lever
    )
