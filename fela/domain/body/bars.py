"""Reinforcement on a mesh: a straight member with ground on both faces, through which it may slip."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fela.base.arrays import Array
from fela.domain.body.structures import Link, Member

# Ito and Matsui's force grows exponentially with friction. Past e to this power it is taken as unlimited.
_JAMMED = 12
# The range that tan φ is kept to. The formula divides by it, and rigid ground's is infinite.
_FRICTIONS = 1e-9, 1e3


def evenly(grips: Array) -> Array:
    """[(least, most), span, end]: a grip that is known exactly, and is even along each span."""
    return np.tile(grips[:, None], (2, 1, 2))


@dataclass(frozen=True, eq=False)
class ItoMatsui:
    """The ground on each face of a row of piles, whose strength limits its push on them.

    `friction` is tan φ, [face, span], and is infinite in rigid ground. `cohesion` and the vertical effective
    `stress` are [(least, most), face, span, end].
    """

    diameter: float
    spacing: float
    friction: Array
    cohesion: Array
    stress: Array

    def reduced(self, factor: float) -> "ItoMatsui":
        return replace(self, friction=self.friction / factor, cohesion=self.cohesion / factor)

    @property
    def push(self) -> Array:
        """[(least, most), span, end]: the push at which it flows between them, per unit of the row's width.

        This is the closed form of Ito and Matsui (1975). `root` is their √N = tan(45° + φ / 2), and
        `spreading` and `wedging` are the logarithms of the two factors by which the piles raise the stress.
        """
        tangent, gap = self.friction.clip(*_FRICTIONS)[..., None], self.spacing - self.diameter
        root = tangent + np.hypot(1, tangent)
        power = root * tangent + 2 * tangent * root
        spreading = power * np.log(self.spacing / gap)
        wedging = self.diameter / gap * root**2 * tangent * np.tan(np.pi / 8 + np.arctan(tangent) / 4)
        jammed = spreading + wedging > _JAMMED
        spread, wedged = (np.expm1(each * ~jammed) for each in (spreading, wedging))
        per_cohesion = (1 + spread) * (
            wedged / (root**2 * tangent) - 2 / root
        ) + 2 * gap / self.spacing / root
        per_cohesion += spread * (2 * tangent + 2 * root + 1 / root) / power
        per_stress = ((1 + spread) * (1 + wedged) - gap / self.spacing) / root**2
        return np.where(jammed, np.inf, per_cohesion * self.cohesion + per_stress * self.stress).mean(axis=1)


@dataclass(frozen=True, eq=False)
class Bar(Member):
    """A geogrid, nail, strip, anchor or row of piles. Its toe is its tail.

    across    whether the ground slips across it, as between piles, and not along it
    grip      [(least, most), span, end]: the limit of the ground's force per length that way, or infinity
    ground    what that grip follows from, if it follows from the ground's strength
    head      what holds its head
    factored  whether a factor of safety divides its own strengths
    """

    across: bool
    grip: Array
    head: tuple[Link, ...]
    factored: bool
    ground: ItoMatsui | None = None

    @cached_property
    def frames(self) -> Array:
        """Its spans share one direction: a bend that joining left in a sheet would let it carry nothing."""
        return np.tile(self.chord, (len(self.lengths), 1, 1))

    @cached_property
    def slips(self) -> Array:
        """[span]: whether its grip is limited."""
        return np.isfinite(self.grip.sum(axis=(0, 2)))

    @property
    def slip_axis(self) -> int:
        """The axis of its `frames` along which the ground slips past it."""
        return int(self.across)

    @property
    def capacities(self) -> list[float]:
        grips = self.grip[0, self.slips].max(axis=1)
        return super().capacities + grips[grips > 0].tolist()

    @property
    def links(self) -> list[Link]:
        return [*self.head, *self.fixings]

    @property
    def mirrored(self) -> bool:
        return bool(self.fixings)

    @property
    def narrows(self) -> bool:
        return self.ground is None

    def reduced(self, factor: float) -> "Bar":
        bar = self._scaled(1 / factor) if self.factored else self
        if self.ground is None:
            return bar
        ground = self.ground.reduced(factor)
        return replace(bar, ground=ground, grip=ground.push)

    def without_capacity(self) -> "Bar":
        return replace(self._scaled(0.0), ground=None, grip=evenly(np.where(self.slips, 0, np.inf)))

    def _scaled(self, share: float) -> "Bar":
        """The bar with this share of each limit that it has."""

        def times(capacity: float | None) -> float | None:
            return capacity and share * capacity

        def weaker(links: tuple[Link, ...]) -> tuple[Link, ...]:
            return tuple(replace(link, above=times(link.above)) for link in links)

        return replace(
            self,
            tension=times(self.tension),
            moment=times(self.moment),
            grip=np.where(self.slips, share, 1)[:, None] * self.grip,
            head=weaker(self.head),
            fixings=weaker(self.fixings),
        )
