"""A rigid-plastic line member, with its links.

Along a span, s runs towards the head and n points to its left. The part nearer the head acts on the
rest with a force N along s, a force V along n and an anticlockwise moment M. Under a load q,

    N′ = −q_s,    V′ = −q_n,    M′ = −V,    −compression ≤ N ≤ tension,    |M| ≤ moment.

In the lower bound these are Bernstein polynomials of just the degree that makes equilibrium exact, so
the capacities hold between joints too. In the upper bound the velocity has parts u along s and w along
n. N works on u′, and M on w″ and on a hinge at each end of each span. At the start of a span, u may jump
if N is limited, and N works on that too. With no M there is no V, so then w may jump for nothing. A member
needs both to follow the two sides of a slip that crosses it.

A link is a force of unknown size on a joint: a tie, a head, or a fixing to another wall or to a roller.

Reinforcement is such a member, with a limit on q_s if it is a nail, or on q_n if it is a row of piles. In
the upper bound the ground on both faces then has a slip of its own past the member, on which that q works.
"""

import numpy as np

from fela.analysis.formulations.base import Formulation, Moving
from fela.analysis.formulations.strength import bounded, gripped
from fela.base.arrays import Array
from fela.domain.body.bars import Bar, ItoMatsui
from fela.domain.body.structures import Member
from fela.domain.elements import bernstein


def _joints(member: Member, owner: Formulation) -> tuple[Array, Array, Array]:
    """Rows [joint, (x, y, spin)] with their loads and ties; and the ties' columns and scales."""
    assembly, stress = owner.assembly, owner.body.typical_stress()
    free = np.ones((len(member.nodes), 3), dtype=bool)
    free[0, : member.held] = False
    rows = assembly.rows(*free.shape, where=free)
    assembly.load(rows, [loading.forces[member.node_places] for loading in owner.loadings])
    owner.nodes[member.key] = rows
    columns, scales = np.zeros(len(member.links), dtype=int), np.zeros(len(member.links))
    for index, link in enumerate(member.links):
        unit = member.size ** (2 if link.wrench[2] else 1)
        columns[index], scales[index] = bounded(
            assembly, (), (link.below, link.above), unit, stress, _divided(member)
        )
        assembly.add(rows[link.joint], columns[index], -scales[index] * link.wrench)
        if link.host:
            assembly.add(owner.nodes[link.host[0]][link.host[1]], columns[index], scales[index] * link.wrench)
    return rows, columns, scales


def _divided(member: Member) -> bool:
    return isinstance(member, Bar) and member.factored


def _grips(bar: Bar, owner: Formulation, side: int, places: Array) -> tuple[Array, Array]:
    """The force per length that the ground puts on the spans that can slip, at these places along each."""
    divided = bar.factored or isinstance(bar.bond, ItoMatsui)
    return gripped(owner.assembly, bar.grip[side, bar.slips] @ places.T, owner.body.typical_stress(), divided)


def _unknown(member: Member, static: Formulation, count: int) -> Array:
    """[span, control]: the axial forces that equilibrium doesn't fix.

    A sheet's is zero at a free end, and so is its slope on bare sand. A limit there would have no interior.
    """
    unknown = np.ones((len(member.lengths), count), dtype=bool)
    if isinstance(member, Bar) and member.tension:
        bare = np.ones((len(member.lengths), count - 1), dtype=bool)
        np.logical_and.at(bare, member.spans, member.towards_head(static.unstressed(member.sides)))
        gripping, held = member.grip[0].max(axis=1) > 0, {link.joint for link in member.links}
        # The second of each pair is the member as seen from its head.
        for end, forces, unloaded, grips in (
            (0, unknown, bare, gripping),
            (len(bare), unknown[::-1, ::-1], bare[::-1, ::-1], gripping[::-1]),
        ):
            if end not in held:
                forces[grips.cumsum() == 0], first = False, grips.argmax()
                forces[first, :2] &= np.array([False, not unloaded[first, 0]])
    return unknown


def _spread(member: Member, owner: Formulation) -> list[Array]:
    return [loading.spread[member.node_places][:-1] for loading in owner.loadings]


def _sections(member: Member, owner: Formulation, axial: Array, bending: int) -> list[tuple[Array, float]]:
    """The axial forces, of which those marked are within their capacities; and so many moments to a span."""
    stress, divided = owner.body.typical_stress(), _divided(member)
    forces, moments = (member.compression, member.tension), (member.moment, member.moment)
    return [
        bounded(owner.assembly, axial.shape, forces, member.size, stress, divided, axial),
        bounded(owner.assembly, (len(axial), bending), moments, member.size**2 / 10, stress, divided),
    ]


def balance(member: Member, static: Formulation, contact: Array, on_ground: Array) -> tuple[Array, Array]:
    assembly, degree, lengths = static.assembly, static.degree, member.lengths[:, None]
    nodes, ties, tie_scales = _joints(member, static)
    (axial, axial_scale), (moment, moment_scale) = _sections(
        member, static, _unknown(member, static, degree + 2), degree + 3
    )
    shear, shear_scale = bounded(assembly, axial.shape, (None, None), member.size, 1.0)

    def slope(rows: Array, columns: Array, scale: float) -> None:
        step = scale * (columns.shape[1] - 1) / lengths
        assembly.add(rows, columns[:, 1:], step)
        assembly.add(rows, columns[:, :-1], -step)

    along = assembly.rows(len(lengths), degree + 1, 2)
    slope(along[..., 0], axial, -axial_scale)
    slope(along[..., 1], shear, -shear_scale)
    touched, frames = member.towards_head(along[member.spans]), member.frames[member.spans]
    assembly.add(touched[..., None], contact, frames[:, None] @ on_ground)
    assembly.load(touched, [traction @ frames.mT for traction in static.applied(member.sides)])
    assembly.load(
        along, [bernstein.lattice(degree, 2) @ each @ member.frames.mT for each in _spread(member, static)]
    )

    if isinstance(member, Bar):
        forces, scale = (shear, shear_scale) if member.across else (axial, axial_scale)
        slipping = assembly.rows(len(lengths), degree + 1, where=member.slips[:, None])
        slope(slipping, forces, scale)
        assembly.add(slipping[member.slips], *_grips(member, static, 0, bernstein.lattice(degree, 2)))

    turning = assembly.rows(*shear.shape)
    slope(turning, moment, moment_scale)
    assembly.add(turning, shear, shear_scale)

    for rows, end, sign in ((nodes[:-1], 0, -1), (nodes[1:], -1, 1)):
        assembly.add(rows[:, :2], axial[:, end, None], sign * axial_scale * member.frames[:, 0])
        assembly.add(rows[:, :2], shear[:, end, None], sign * shear_scale * member.frames[:, 1])
        assembly.add(rows[:, 2], moment[:, end], sign * moment_scale)
    return ties, tie_scales


def move(member: Member, power: Formulation, contact: Array, pulls: Array) -> Moving:
    assembly, degree, spans = power.assembly, power.degree, len(member.lengths)
    nodes, _, _ = _joints(member, power)
    rows = np.concatenate(
        [nodes[:-1, None, :2], assembly.rows(spans, degree - 1, 2), nodes[1:, None, :2]], axis=1
    )
    touched = member.towards_head(rows[member.spans])
    assembly.add(touched[..., None], contact, pulls)
    assembly.load(touched, power.applied(member.sides))
    shares = member.lengths[:, None, None] / (degree + 1) * bernstein.centroids(degree, 2)
    spread = [shares @ each for each in _spread(member, power)]
    assembly.load(rows, spread)

    (axial, axial_scale), (moment, moment_scale) = _sections(
        member, power, np.ones((spans, degree), dtype=bool), degree + 1
    )
    stretch = np.diff(np.eye(degree + 1), axis=0)
    # The slope's controls are degree / length times `stretch` on w, with a joint's spin before and after.
    kinks = np.diff(np.pad(stretch, ((1, 1), (0, 0))), axis=0)
    along, across = member.frames[:, 0, None, None], member.frames[:, 1, None, None]
    assembly.add(rows[:, None], axial[..., None, None], axial_scale * stretch[..., None] * along)
    slopes = moment_scale * degree / member.lengths[:, None, None, None]
    assembly.add(rows[:, None], moment[..., None, None], slopes * kinks[..., None] * across)
    assembly.add(nodes[:-1, 2], moment[:, 0], -moment_scale)
    assembly.add(nodes[1:, 2], moment[:, -1], moment_scale)
    slips = _slips(member, power, contact, pulls)
    gaps = _gaps(member, power, contact, pulls, spread)
    if member.tension is not None:
        parting, _ = _sections(member, power, np.ones((spans, 1), dtype=bool), 0)[0]
        assembly.add(gaps[:, :1], np.hstack([parting, axial[:, :1]]), axial_scale * np.array([1, -1]))
    order = np.concatenate([rows[:, :-1].ravel(), rows[-1, -1], nodes[:, 2], slips.ravel(), gaps.T.ravel()])
    return Moving(lambda velocities: velocities[order], None if isinstance(member, Bar) else moment)


def _slips(member: Member, power: Formulation, contact: Array, pulls: Array) -> Array:
    """Rows [span, control]: the velocity of the ground past a reinforcement."""
    assembly, shape = power.assembly, (len(member.lengths), power.degree + 1)
    if not isinstance(member, Bar):
        return np.full(shape, -1)
    slips = assembly.rows(*shape, where=member.slips[:, None])
    direction, beside = member.frames[0, int(member.across)], member.towards_head(slips[member.spans])
    assembly.add(beside[..., None], contact[:, :, 0], direction @ pulls)
    grips, scales = _grips(member, power, 1, bernstein.centroids(power.degree, 2))
    assembly.add(slips[member.slips], grips, scales * member.lengths[member.slips, None] / shape[1])
    return slips


def _gaps(member: Member, power: Formulation, contact: Array, pulls: Array, spread: list[Array]) -> Array:
    """Rows [span, (along, across)]: the jump from each joint to the first control of the span beyond it."""
    assembly, spans, frames = power.assembly, len(member.lengths), member.frames[member.spans]
    free = np.outer(np.arange(spans) > 0, [member.tension is not None, member.moment == 0])
    gaps = assembly.rows(spans, 2, where=free)
    firsts = np.where(np.arange(power.degree + 1)[:, None] == 0, gaps[:, None], -1)
    touched = member.towards_head(firsts[member.spans])
    assembly.add(touched[..., None], contact, frames[:, None] @ pulls)
    assembly.load(touched, [each @ frames.mT for each in power.applied(member.sides)])
    assembly.load(firsts, [each @ member.frames.mT for each in spread])
    return gaps
