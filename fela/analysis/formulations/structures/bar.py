"""Reinforcement is a line member with a limit on the ground's load: q_s on a nail, q_n on a row of piles.

In the lower bound, that load's control values are within the least grip. In the upper bound the ground on
both faces has a slip of its own past the member, on which the greatest grip works. See `member` for the rest.
"""

import numpy as np

from fela.analysis.formulations.base import ForceColumns, Formulation
from fela.analysis.formulations.strength import gripped
from fela.analysis.formulations.structures.member import MemberRows
from fela.base.arrays import Array
from fela.domain.body.bars import Bar
from fela.domain.elements import bernstein
from fela.domain.simplex import LINE
from fela.proof.check.structures.cycles import Forces

_LEAST, _MOST = range(2)


class BarRows(MemberRows):
    """The rows of one reinforcement in one formulation."""

    def __init__(self, bar: Bar, owner: Formulation) -> None:
        super().__init__(bar, owner)
        self.bar, self.factored = bar, bar.factored

    def _shear_unit(self) -> float:
        """With no moment there is no shear. A free unknown that must be zero costs the solver digits."""
        return 0.0 if self.bar.moment == 0 else self.bar.size

    def _unknown_axial(self) -> Array:
        """A sheet's force is zero at a free end, and so is its slope on bare sand.

        A limit there would leave the cones no interior.
        """
        bar, unknown = self.bar, super()._unknown_axial()
        if not bar.tension:
            return unknown
        bare = np.ones((self.spans, self.degree + 1), dtype=bool)
        np.logical_and.at(bare, bar.spans, bar.towards_head(self.owner.unstressed(bar.sides)))
        gripping, held = bar.grip[_LEAST].max(axis=1) > 0, {link.node for link in bar.links}
        from_tail = 0, unknown, bare, gripping
        from_head = self.spans, unknown[::-1, ::-1], bare[::-1, ::-1], gripping[::-1]
        for end, forces, unloaded, grips in (from_tail, from_head):
            if end not in held:
                forces[grips.cumsum() == 0], first = False, grips.argmax()
                forces[first, :2] &= np.array([False, not unloaded[first, 0]])
        return unknown

    def _limit_load(self, contact: Array, on_ground: Array) -> None:
        """The force's slope equals that load, but on a short span it is a difference of large numbers."""
        rows = self._slipping_rows()
        self._add_load(np.where(np.arange(2) == self.bar.slip_axis, rows[..., None], -1), contact, on_ground)
        grips = self._grips(_LEAST, bernstein.lattice(self.degree, LINE), self.varying)
        self.assembly.add(rows[self.bar.slips], *grips)

    def _slips(self, contact: Array, pulls: Array, varying: list[Forces]) -> tuple[Array, ForceColumns]:
        bar, rows = self.bar, self._slipping_rows()
        beside = bar.towards_head(rows[bar.spans])
        self.assembly.add(beside[..., None], contact[:, :, 0], bar.frames[0, bar.slip_axis] @ pulls)
        grips, scales = self._grips(_MOST, bernstein.centroids(self.degree, LINE), varying)
        self.assembly.add(rows[bar.slips], grips, scales * bar.lengths[bar.slips, None] / (self.degree + 1))
        return rows, ForceColumns(grips, scales)

    def _slipping_rows(self) -> Array:
        """New rows [span, control], for the spans whose grip is limited."""
        return self.assembly.rows(self.spans, self.degree + 1, where=self.bar.slips[:, None])

    def _grips(self, side: int, places: Array, varying: list[Forces]) -> tuple[Array, Array]:
        """The columns and scales of the ground's force per length, at these places along those spans."""
        bar = self.bar
        divided = bar.factored or bar.ground is not None
        return gripped(
            self.assembly,
            bar.grip[side, bar.slips] @ places.T,
            self.stress,
            divided,
            [each.grip for each in varying],
        )
