"""A concave strength envelope of straight lines. A stress is admissible if it is within every one."""

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from fela.base.arrays import Array
from fela.problem.criteria.base import NO_TENSION, Criterion, PlasticFlow, Surface
from fela.problem.criteria.mohr_coulomb import MohrCoulomb, mohr_circle, share_of


@dataclass(frozen=True, eq=False)
class Envelope(Criterion):
    """|τ| ≤ cohesion + rise − σn × slope for each line, along the last axis of `slopes` and `rises`.

    Any axis before that is for the points.
    """

    slopes: Array
    rises: Array
    cutoff: float | None = None
    friction: float = 0.0

    @property
    def _lines(self) -> list[tuple[Array, Array, Array, Array]]:
        """The slope, sine, cosine and rise of each line."""
        cosines = 1 / np.hypot(1, self.slopes)
        parts = self.slopes, self.slopes * cosines, cosines, self.rises
        return list(zip(*(np.moveaxis(each, -1, 0) for each in parts), strict=True))

    def surfaces(self) -> list[Surface]:
        shear, centre = np.array([[0, 0, 0], [-0.5, 0.5, 0], [0, 0, -1]]), np.outer([1, 0, 0], [0.5, 0.5, 0])
        return MohrCoulomb(0, self.cutoff).surfaces()[1:] + [
            Surface(shear + np.multiply.outer(sine, centre), cosine, rise * cosine, slope)
            for slope, sine, cosine, rise in self._lines
        ]

    def slip_surfaces(self) -> list[Surface]:
        normal, shear = np.diag([1.0, 0.0]), np.diag([0.0, -1.0])
        return [replace(NO_TENSION, constant=self.cutoff or 0.0)] * (self.cutoff is not None) + [
            Surface(
                np.multiply.outer(sine, normal) + np.multiply.outer(cosine, shear), cosine, rise * cosine, 0.0
            )
            for _, sine, cosine, rise in self._lines
        ]

    def _limits(self, cohesion: Array, circle: bool) -> list[tuple[float, float, Array]]:
        """Each (a, b, k) of  a r + b s ≤ k,  for a circle's radius and centre or a traction's parts."""
        found = [
            (1.0, float(sine), (cohesion + rise) * cosine) if circle else (1.0, float(slope), cohesion + rise)
            for slope, sine, cosine, rise in self._lines
        ]
        if self.cutoff is not None:
            found.append((float(circle), 1.0, np.full_like(cohesion, self.cutoff)))
        return found

    def excess(self, stress: Array, cohesion: Array) -> Array:
        centre, radius = mohr_circle(stress)
        return np.max([a * radius + b * centre - k for a, b, k in self._limits(cohesion, True)], axis=0)

    def slip_excess(self, traction: Array, cohesion: Array) -> Array:
        normal, shear = traction[..., 0], np.abs(traction[..., 1])
        return np.max([a * shear + b * normal - k for a, b, k in self._limits(cohesion, False)], axis=0)

    def flow(self, strain: Array, cohesion: Array) -> PlasticFlow:
        x, y, shear = np.moveaxis(strain, -1, 0)
        return _most_power(x + y, np.hypot(x - y, shear), self._limits(cohesion, True))

    def slip_flow(self, jump: Array, cohesion: Array) -> PlasticFlow:
        return _most_power(jump[..., 0], np.abs(jump[..., 1]), self._limits(cohesion, False))

    def parting(self) -> Criterion:
        return replace(self, cutoff=0.0)

    def utilisation(self, stress: Array, cohesion: Array) -> Array:
        return share_in_use(stress, self.excess(stress, cohesion))

    def reduced(self, factor: float) -> Criterion:
        return replace(
            self, slopes=self.slopes / factor, rises=self.rises / factor, friction=self.friction / factor
        )

    def recession(self) -> Criterion:
        return MohrCoulomb(float(self.slopes.min()), 0.0)


def share_in_use(stress: Array, excess: Array) -> Array:
    """A circle's radius over the largest with its centre, given by how much it exceeds that."""
    radius = mohr_circle(stress)[1]
    return share_of(radius, radius - excess, stress)


def _most_power(dilation: Array, shear: Array, limits: list[tuple[float, float, Array]]) -> PlasticFlow:
    """The largest r × shear + s × dilation within the limits, with r ≥ 0.

    By duality it is the least sum of the k of two limits, with positive weights that give that rate.
    """
    lacking = np.maximum(min(b / a for a, b, _ in limits if a) * shear - dilation, 0)
    dilation, power = dilation + lacking, np.full(shear.shape, np.inf)
    for (a, b, k), (c, d, m) in combinations([*limits, (-1.0, 0.0, 0 * shear)], 2):
        if determinant := a * d - b * c:
            one, other = (shear * d - dilation * c) / determinant, (dilation * a - shear * b) / determinant
            sound = np.minimum(one, other) >= -1e-13 * (shear + dilation)
            power = np.where(sound, np.minimum(power, one.clip(0) * k + other.clip(0) * m), power)
    return PlasticFlow(power, lacking)
