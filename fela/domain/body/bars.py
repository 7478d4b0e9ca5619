"""Reinforcement: a straight member with ground on both faces, which may slip through that ground."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fela.base.arrays import Array, norm, turned
from fela.domain.body.structures import Link, Member

# Ito and Matsui's force grows exponentially with friction. Past e to this power it is taken as unlimited.
_JAMMED = 12


def evenly(grips: Array) -> Array:
    """[(least, most), span, end], from one known grip for each span."""
    return np.tile(grips[:, None], (2, 1, 2))


@dataclass(frozen=True, eq=False)
class ItoMatsui:
    """The ground on each face of a row of piles, [face, span], whose strength limits its push on them.

    `cohesion` and the vertical effective `stress` are [(least, most), face, span, end]. Rigid ground has an
    infinite `friction`.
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
        """[(least, most), span, end], per unit of the row's width: Ito and Matsui's plastic flow (1975)."""
        tangent, gap = self.friction.clip(1e-9, 1e3)[..., None], self.spacing - self.diameter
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
    """Its toe is its tail. The ground's force on it, along it or else `across` it, is within its `grip`.

    `bond` is that grip, unless it follows from the ground's strength. `head` is what holds its head. A factor
    of safety divides its own strengths only if it is `factored`.
    """

    across: bool
    bond: Array | ItoMatsui
    head: tuple[Link, ...]
    factored: bool

    @cached_property
    def frames(self) -> Array:
        """Its spans share one direction: a bend that joining left in a sheet would let it carry nothing."""
        along = (self.nodes[-1] - self.nodes[0]) / norm(self.nodes[-1] - self.nodes[0])
        return np.tile([along, turned(along)], (len(self.lengths), 1, 1))

    @cached_property
    def grip(self) -> Array:
        """[(least, most), span, end], which may be infinite."""
        return self.bond.push if isinstance(self.bond, ItoMatsui) else self.bond

    @cached_property
    def slips(self) -> Array:
        """[span]: whether its grip is limited."""
        return np.isfinite(self.grip.sum(axis=(0, 2)))

    @property
    def links(self) -> list[Link]:
        return [*self.head, *self.fixings]

    @property
    def mirrored(self) -> bool:
        return bool(self.fixings)

    @property
    def narrows(self) -> bool:
        return not isinstance(self.bond, ItoMatsui)

    @property
    def capacities(self) -> list[float]:
        grips = self.grip[0, self.slips].max(axis=1)
        return super().capacities + grips[grips > 0].tolist()

    def _scaled(self, share: float) -> "Bar":
        def times(capacity: float | None) -> float | None:
            return capacity and share * capacity

        def weaker(links: tuple[Link, ...]) -> tuple[Link, ...]:
            return tuple(replace(link, above=times(link.above)) for link in links)

        shares = np.where(self.slips, share, 1)[:, None]
        return replace(
            self,
            tension=times(self.tension),
            moment=times(self.moment),
            bond=self.bond if isinstance(self.bond, ItoMatsui) else shares * self.bond,
            head=weaker(self.head),
            fixings=weaker(self.fixings),
        )

    def reduced(self, factor: float) -> "Bar":
        bar = self._scaled(1 / factor) if self.factored else self
        return replace(bar, bond=bar.bond.reduced(factor)) if isinstance(bar.bond, ItoMatsui) else bar

    def spent(self) -> "Bar":
        return replace(self._scaled(0.0), bond=evenly(np.where(self.slips, 0, np.inf)))
