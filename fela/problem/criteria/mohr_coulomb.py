"""Mohr–Coulomb in plane strain, with an optional tension cut-off. Tresca is its case φ = 0."""

import math
from dataclasses import dataclass, replace

import numpy as np

from fela.base.arrays import Array
from fela.problem.criteria.base import NO_TENSION, Criterion, PlasticFlow, Surface


def mohr_circle(stress: Array) -> tuple[Array, Array]:
    """The centre and the radius of the circle of the stresses in the plane."""
    x, y, shear = np.moveaxis(stress[..., :3], -1, 0)
    return (x + y) / 2, np.hypot((x - y) / 2, shear)


def sliding(on_side: Array) -> Array:
    """The size of a traction's shear, or of a jump's sliding. In a solid that has two components."""
    return np.abs(on_side[..., 1]) if on_side.shape[-1] == 2 else np.hypot(on_side[..., 1], on_side[..., 2])


def share_of(radius: Array, strength: Array, stress: Array) -> Array:
    """A radius over a strength. At an apex both vanish, and a floor that is too small to see makes that 1."""
    floor = 1e-5 * np.abs(stress).max(initial=0.0) + np.finfo(float).tiny
    return (radius + floor) / (np.maximum(strength, 0) + floor)


@dataclass(frozen=True)
class MohrCoulomb(Criterion):
    """radius ≤ c cos φ − centre sin φ, and centre + radius ≤ cutoff. `friction` is tan φ."""

    friction: float = 0.0
    cutoff: float | None = None
    circle = staticmethod(mohr_circle)

    @property
    def cosine(self) -> float:
        return 1 / math.hypot(1, self.friction)

    @property
    def sine(self) -> float:
        return self.friction * self.cosine

    def surfaces(self) -> list[Surface]:
        def circle(slope: float) -> Array:
            return np.array([[slope / 2, slope / 2, 0], [-0.5, 0.5, 0], [0, 0, -1]])

        shear = Surface(circle(self.sine), weight=self.cosine, friction=self.friction)
        return [shear] if self.cutoff is None else [shear, Surface(circle(1), constant=self.cutoff)]

    def slip_surfaces(self) -> list[Surface]:
        shear = Surface(np.array([[self.sine, 0], [0, -self.cosine]]), weight=self.cosine, friction=0.0)
        # A straight cap lies outside the cut-off's circular one, which keeps an upper bound safe.
        return [shear] if self.cutoff is None else [shear, replace(NO_TENSION, constant=self.cutoff)]

    def excess(self, stress: Array, cohesion: Array) -> Array:
        centre, radius = self.circle(stress)
        shear = radius + centre * self.sine - cohesion * self.cosine
        return shear if self.cutoff is None else np.maximum(shear, centre + radius - self.cutoff)

    def slip_excess(self, traction: Array, cohesion: Array) -> Array:
        normal = traction[..., 0]
        shear = sliding(traction) + normal * self.friction - cohesion
        return shear if self.cutoff is None else np.maximum(shear, normal - self.cutoff)

    def flow(self, strain: Array, cohesion: Array) -> PlasticFlow:
        x, y, shear = np.moveaxis(strain, -1, 0)
        return self._flow(x + y, np.hypot(x - y, shear), cohesion * self.cosine, self.sine, cap=1)

    def slip_flow(self, jump: Array, cohesion: Array) -> PlasticFlow:
        return self._flow(jump[..., 0], sliding(jump), cohesion, self.friction, cap=0)

    def _flow(self, dilation: Array, shear: Array, intercept: Array, slope: float, cap: float) -> PlasticFlow:
        """The largest s × dilation + r × shear with r ≤ intercept − slope × s and s + cap × r ≤ cutoff."""
        surplus = dilation - slope * shear
        if slope == 0 and self.cutoff is None:
            return PlasticFlow(intercept * shear, np.abs(surplus))
        apex = intercept / slope if slope else np.full_like(intercept, np.inf)
        tip = apex if self.cutoff is None else np.minimum(apex, self.cutoff)
        corner = (tip - cap * intercept) / (1 - cap * slope)
        opening = np.maximum(surplus, 0)
        power = np.maximum(intercept * shear + corner * opening, tip * (slope * shear + opening))
        return PlasticFlow(power, opening - surplus)

    def parting(self) -> Criterion:
        return replace(self, cutoff=0.0)

    def utilisation(self, stress: Array, cohesion: Array) -> Array:
        centre, radius = self.circle(stress)
        strength = cohesion * self.cosine - centre * self.sine
        if self.cutoff is not None:
            strength = np.minimum(strength, self.cutoff - centre)
        return share_of(radius, strength, stress)

    def reduced(self, factor: float) -> Criterion:
        return replace(self, friction=self.friction / factor)

    def recession(self) -> Criterion:
        return self if self.cutoff is None else self.parting()
