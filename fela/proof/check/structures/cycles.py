"""A member in a cycle of loads: its elastic forces, and their work on its plastic flow."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fela.base.arrays import Array, largest
from fela.domain.body.bars import Bar
from fela.domain.body.loading import Loading
from fela.domain.body.structures import Member
from fela.domain.elements import bernstein
from fela.domain.simplex import LINE
from fela.proof.check.structures.member import deformation, link_rates, sections, slips
from fela.proof.check.structures.motion import Motion


@dataclass(frozen=True)
class Forces:
    """A member's forces that may have a limit. Each is [span, control], but for those in its `links`.

    `grip` is the ground's load on a reinforcement, along the spans where that is limited.
    """

    axial: Array
    moment: Array
    links: Array
    grip: Array

    @classmethod
    def of(cls, member: Member, pulls: Array, loading: Loading, ties: Array) -> "Forces":
        found = sections(member, pulls, loading, ties)
        grip = (
            found.load[member.slips, :, member.slip_axis] if isinstance(member, Bar) else found.load[:0, :, 0]
        )
        return cls(found.axial, found.moment, np.array([force for _, force in member.pulled(ties)]), grip)

    def size(self, member: Member) -> float:
        """The largest, as a stress over the member's length."""
        return max(largest(self.axial), largest(self.moment) / member.size) / member.size

    def on_rates(self, degree: int) -> "Forces":
        """The values that do the same work on the `plastic_rates` of a velocity of this degree."""

        def means(controls: Array, of: int) -> Array:
            return (of + 1) * controls @ bernstein.products(of, controls.shape[1] - 1, LINE).T

        axial = np.hstack([self.axial[:, :1], means(self.axial, degree - 1)])
        moment = np.hstack([self.moment[:, :1], means(self.moment, degree - 2), self.moment[:, -1:]])
        return Forces(axial, moment, self.links, means(self.grip, degree))

    def flat(self) -> Array:
        return np.concatenate([each.ravel() for each in vars(self).values()])


def plastic_rates(member: Member, values: Array, degree: int, hosts: Mapping[str, Motion]) -> Array:
    """Its stretch, its rotation, the drawing out of its links and the ground's slip past it, in one row."""
    past = slips(member, values, degree) * member.lengths[:, None] / (degree + 1)
    links = np.array(link_rates(member, hosts[member.key].nodes, hosts))
    gripped = past[member.slips] if isinstance(member, Bar) else past[:0]
    return Forces(*deformation(member, values, degree), links, gripped).flat()


def cycle_of(
    member: Member, degree: int, rates: Array, reversals: Array, forces: Sequence[Forces]
) -> tuple[float, float]:
    """The work of the load vertices' `forces` in a cycle, and what it dissipates besides its net `rates`.

    Each rate goes forwards at the vertex where its force is greatest, and back where that is least. It goes
    further each way by its `reversals`, if it has a limit both ways.
    """
    spans = len(member.lengths)

    def width(*limits: float | None) -> float:
        return sum(np.inf if each is None else each for each in limits)

    grips = member.grip[1, member.slips] if isinstance(member, Bar) else np.empty((0, 2))
    widths = Forces(
        np.full((spans, degree + 1), width(member.tension, member.compression)),
        np.full((spans, degree + 1), width(member.moment, member.moment)),
        np.array([width(link.below, link.above) for link in member.links]),
        2 * grips @ bernstein.centroids(degree, LINE).T,
    ).flat()
    limited, values = np.isfinite(widths), np.array([each.flat() for each in forces])
    again = np.abs(reversals) * limited
    work = (rates.clip(0) + again) @ values.max(axis=0) - ((-rates).clip(0) + again) @ values.min(axis=0)
    return float(work), float(again[limited] @ widths[limited])
