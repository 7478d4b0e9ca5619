"""The rows of a rigid-plastic line member, with its links.

Along a span, s runs towards the head and n points to its left. The part nearer the head acts on the
rest with a force N along s, a force V along n and an anticlockwise moment M. Under a load q,

    N′ = −q_s,    V′ = −q_n,    M′ = −V,    −compression ≤ N ≤ tension,    |M| ≤ moment.

In the lower bound these are Bernstein polynomials of just the degree that makes equilibrium exact, so
the capacities hold between nodes too. In the upper bound the velocity has parts u along s and w along
n. N works on u′, and M on w″ and on a hinge at each end of each span. At the start of a span, u may jump
if N is limited, and N works on that too. With no M there is no V, so then w may jump for nothing. A member
needs both to follow the two sides of a slip that crosses it.

A link is a force of unknown size on a node: a tie, a head, or a fixing to another wall or to a roller.

In shakedown each limit holds with λ times each load vertex's elastic force added. In the upper bound that is
its mean over each rate, with the weights that make their product its work.
"""

import numpy as np

from fela.analysis.formulations.base import ForceColumns, Formulation, Moving
from fela.analysis.formulations.strength import bounded
from fela.base.arrays import Array
from fela.domain.body.scales import typical_stress
from fela.domain.body.structures import Member
from fela.domain.elements import bernstein
from fela.domain.simplex import LINE
from fela.proof.check.structures.cycles import Forces

# An even load q bends a span of length L by about q L² over this, which sets the unit of a moment's column.
_MOMENT_DIVISOR = 10


class MemberRows:
    """The rows of one member in one formulation. `factored` says whether a factor divides its capacities."""

    factored = False

    def __init__(self, member: Member, owner: Formulation) -> None:
        self.member, self.owner = member, owner
        self.assembly, self.degree, self.spans = owner.assembly, owner.degree, len(member.lengths)
        self.stress = typical_stress(owner.body)
        self.varying = [swing.members[member.key] for swing in owner.varying]

    def balance(self, contact: Array, on_ground: Array) -> tuple[Array, Array]:
        member, assembly, degree = self.member, self.assembly, self.degree
        nodes, links = self._nodes()
        self.owner.sections[member.key] = (
            (axial, axial_scale),
            (shear, shear_scale),
            (moment, moment_scale),
            _,
        ) = (
            self._axial(unknown := self._unknown_axial(), [each.axial for each in self.varying]),
            ForceColumns(*bounded(assembly, unknown.shape, (None, None), self._shear_unit(), 1.0)),
            self._moments(degree + 3, [each.moment for each in self.varying]),
            links,
        )

        along = assembly.rows(self.spans, degree + 1, 2)
        self._add_slope(along[..., 0], axial, -axial_scale)
        self._add_slope(along[..., 1], shear, -shear_scale)
        self._add_load(along, contact, on_ground)
        self._limit_load(contact, on_ground)

        turning = assembly.rows(*shear.shape)
        self._add_slope(turning, moment, moment_scale)
        assembly.add(turning, shear, shear_scale)

        for rows, end, sign in ((nodes[:-1], 0, -1), (nodes[1:], -1, 1)):
            assembly.add(rows[:, :2], axial[:, end, None], sign * axial_scale * member.frames[:, 0])
            assembly.add(rows[:, :2], shear[:, end, None], sign * shear_scale * member.frames[:, 1])
            assembly.add(rows[:, 2], moment[:, end], sign * moment_scale)
        return links.columns, np.asarray(links.scale)

    def move(self, contact: Array, pulls: Array) -> Moving:
        member, assembly, degree = self.member, self.assembly, self.degree
        nodes, links = self._nodes()
        inner = assembly.rows(self.spans, degree - 1, 2)
        rows = np.concatenate([nodes[:-1, None, :2], inner, nodes[1:, None, :2]], axis=1)
        touched = member.towards_head(rows[member.spans])
        assembly.add(touched[..., None], contact, pulls)
        assembly.load(touched, self.owner.applied(member.sides))
        shares = member.lengths[:, None, None] / (degree + 1) * bernstein.centroids(degree, LINE)
        spread = [shares @ each for each in self._spread()]
        assembly.load(rows, spread)

        working = [each.on_rates(degree) for each in self.varying]
        axial, axial_scale = self._axial(
            np.ones((self.spans, degree), dtype=bool), [it.axial[:, 1:] for it in working]
        )
        moment, moment_scale = self._moments(degree + 1, [each.moment for each in working])
        stretch = np.diff(np.eye(degree + 1), axis=0)
        # The slope's controls are degree / length times `stretch` on w, with a node's spin before and after.
        kinks = np.diff(np.pad(stretch, ((1, 1), (0, 0))), axis=0)
        along, across = member.frames[:, 0, None, None], member.frames[:, 1, None, None]
        assembly.add(rows[:, None], axial[..., None, None], axial_scale * stretch[..., None] * along)
        slopes = moment_scale * degree / member.lengths[:, None, None, None]
        assembly.add(rows[:, None], moment[..., None, None], slopes * kinks[..., None] * across)
        assembly.add(nodes[:-1, 2], moment[:, 0], -moment_scale)
        assembly.add(nodes[1:, 2], moment[:, -1], moment_scale)

        (slips, grips), gaps = self._slips(contact, pulls, working), self._gaps(contact, pulls, spread)
        parting = axial[:, :1]
        if member.tension is not None:
            parting, _ = self._axial(
                np.ones((self.spans, 1), dtype=bool), [it.axial[:, :1] for it in working]
            )
            assembly.add(gaps[:, :1], np.hstack([parting, axial[:, :1]]), axial_scale * np.array([1, -1]))
        parts = rows[:, :-1].ravel(), rows[-1, -1], nodes[:, 2], slips.ravel(), gaps.T.ravel()
        order = np.concatenate(parts)
        forces = (
            ForceColumns(np.hstack([parting, axial]), axial_scale),
            ForceColumns(moment, moment_scale),
            links,
            grips,
        )
        return Moving(lambda velocities: velocities[order], moment, forces)

    def _nodes(self) -> tuple[Array, ForceColumns]:
        """The rows [node, (x, y, spin)], with their loads and links; and the links' columns."""
        member, assembly, owner = self.member, self.assembly, self.owner
        free = np.ones((len(member.nodes), 3), dtype=bool)
        free[0, : member.held] = False
        rows = owner.nodes[member.key] = assembly.rows(*free.shape, where=free)
        assembly.load(rows, [loading.forces[member.node_places] for loading in owner.loadings])
        columns, scales = np.zeros(len(member.links), dtype=int), np.zeros(len(member.links))
        for index, link in enumerate(member.links):
            unit, limits = member.size ** (2 if link.wrench[2] else 1), (link.below, link.above)
            varying = [np.array(each.links[index]) for each in self.varying]
            columns[index], scales[index] = bounded(
                assembly, (), limits, unit, self.stress, self.factored, True, varying
            )
            assembly.add(rows[link.node], columns[index], -scales[index] * link.wrench)
            if host := link.host:
                assembly.add(owner.nodes[host.key][host.node], columns[index], scales[index] * link.wrench)
        return rows, ForceColumns(columns, scales)

    def _axial(self, unknown: Array, varying: list[Array]) -> ForceColumns:
        """The axial forces [span, control]. Only the `unknown` ones are held within the capacities."""
        limits, size = (self.member.compression, self.member.tension), self.member.size
        return ForceColumns(
            *bounded(self.assembly, unknown.shape, limits, size, self.stress, self.factored, unknown, varying)
        )

    def _moments(self, count: int, varying: list[Array]) -> ForceColumns:
        """So many moments to each span, within the capacity."""
        limits, unit = (self.member.moment, self.member.moment), self.member.size**2 / _MOMENT_DIVISOR
        shape = self.spans, count
        return ForceColumns(
            *bounded(self.assembly, shape, limits, unit, self.stress, self.factored, True, varying)
        )

    def _add_slope(self, rows: Array, columns: Array, scale: Array | float) -> None:
        """Add to the rows the derivative along each span of the polynomial that has these controls."""
        step = scale * (columns.shape[1] - 1) / self.member.lengths[:, None]
        self.assembly.add(rows, columns[:, 1:], step)
        self.assembly.add(rows, columns[:, :-1], -step)

    def _add_load(self, rows: Array, contact: Array, on_ground: Array) -> None:
        """Add the load q, of the ground and of each loading, to rows [span, control, (along, across)]."""
        member, assembly = self.member, self.assembly
        touched, frames = member.towards_head(rows[member.spans]), member.frames[member.spans]
        assembly.add(touched[..., None], contact, frames[:, None] @ on_ground)
        assembly.load(touched, [traction @ frames.mT for traction in self.owner.applied(member.sides)])
        places = bernstein.lattice(self.degree, LINE)
        assembly.load(rows, [places @ each @ member.frames.mT for each in self._spread()])

    def _spread(self) -> list[Array]:
        """[span, end, direction]: what each loading puts on the spans themselves, and not on a face."""
        return [loading.spread[self.member.node_places][:-1] for loading in self.owner.loadings]

    def _gaps(self, contact: Array, pulls: Array, spread: list[Array]) -> Array:
        """The rows [span, (along, across)] of the jump from each node to the start of the span beyond it."""
        member, assembly, frames = self.member, self.assembly, self.member.frames[self.member.spans]
        free = np.outer(np.arange(self.spans) > 0, [member.tension is not None, member.moment == 0])
        gaps = assembly.rows(self.spans, 2, where=free)
        firsts = np.where(np.arange(self.degree + 1)[:, None] == 0, gaps[:, None], -1)
        touched = member.towards_head(firsts[member.spans])
        assembly.add(touched[..., None], contact, frames[:, None] @ pulls)
        assembly.load(touched, [each @ frames.mT for each in self.owner.applied(member.sides)])
        assembly.load(firsts, [each @ member.frames.mT for each in spread])
        return gaps

    def _shear_unit(self) -> float:
        """The shear force that a unit of its column stands for, for each unit of stress."""
        return self.member.size

    def _unknown_axial(self) -> Array:
        """[span, control]: the axial forces that equilibrium doesn't fix beforehand."""
        return np.ones((self.spans, self.degree + 2), dtype=bool)

    def _limit_load(self, contact: Array, on_ground: Array) -> None:
        """Limit the load q. On a wall, only the strength of its contact does that."""

    def _slips(self, contact: Array, pulls: Array, varying: list[Forces]) -> tuple[Array, ForceColumns]:
        """The rows [span, control] of the ground's velocity past it, and its grips. A wall has none."""
        return np.full((self.spans, self.degree + 1), -1), ForceColumns(np.empty(0, dtype=int), 1.0)
