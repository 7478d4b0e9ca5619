"""Criteria on all six components of a stress. The traction on a side has a normal stress and two shears."""

import math
from dataclasses import dataclass, replace

import numpy as np

from fela.base.arrays import Array, norm
from fela.problem.criteria.base import NO_TENSION, PlasticFlow, Surface
from fela.problem.criteria.mohr_coulomb import MohrCoulomb

# [i, j]: the component of a stress that is σij.
COMPONENT = np.array([[0, 2, 5], [2, 1, 4], [5, 4, 3]])
# The i and the j of each component.
_ENTRIES = (0, 1, 0, 2, 1, 0), (0, 1, 1, 2, 2, 2)
# [row, component]: a stress's mean, and then its deviator along five axes, whose length is √(2 J₂ / 3).
_MEAN_AND_DEVIATOR = np.array(
    [
        np.array([1, 1, 0, 1, 0, 0]) / 3,
        np.array([1, -1, 0, 0, 0, 0]) / math.sqrt(6),
        np.array([1, 1, 0, -2, 0, 0]) / math.sqrt(18),
        *np.eye(6)[[4, 5, 2]] * math.sqrt(2 / 3),
    ]
)
DEVIATOR = _MEAN_AND_DEVIATOR[1:]


def principal(tensors: Array) -> Array:
    """[..., (least, middle, greatest)]: the principal values. Those of a damaged tensor are NaN."""
    sound = np.isfinite(tensors).all(axis=-1, keepdims=True)
    return np.where(sound, np.linalg.eigvalsh(np.where(sound, tensors, 0)[..., COMPONENT]), np.nan)


def principal_strains(strain: Array) -> Array:
    """The same for a strain, whose shears are engineering ones."""
    return principal(strain * [1, 1, 0.5, 1, 0.5, 0.5])


def outer_circle(stress: Array) -> tuple[Array, Array]:
    """The centre and radius of the Mohr circle through the greatest and least principal stresses."""
    least, _, greatest = np.moveaxis(principal(stress), -1, 0)
    return (greatest + least) / 2, (greatest - least) / 2


@dataclass(frozen=True)
class SolidMohrCoulomb(MohrCoulomb):
    """The greatest and least principal stresses are within Mohr–Coulomb, and within the cut-off.

    Its cones have two more unknowns, a and b, with  a I ⪰ σ ⪰ b I.  The circle from b to a is then held
    as in the plane, so dividing the strength only narrows that one cone.
    """

    stress_components, extra_unknowns = 6, 2
    circle = staticmethod(outer_circle)

    def surfaces(self) -> list[Surface]:
        def on_extras(*rows: list[float]) -> Array:
            return np.pad(rows, ((0, 0), (6, 0)))

        stress, axis = np.pad(_MEAN_AND_DEVIATOR, ((0, 0), (0, 2))), np.eye(6, 1)
        above = Surface(stress - axis * on_extras([1, 0]), semidefinite=True)
        below = Surface(axis * on_extras([0, 1]) - stress, semidefinite=True)
        circle = on_extras([self.sine / 2, self.sine / 2], [-0.5, 0.5])
        capped = [] if self.cutoff is None else [Surface(on_extras([1, 0]), constant=self.cutoff)]
        return [above, below, Surface(circle, weight=self.cosine, friction=self.friction), *capped]

    def pinned_surfaces(self, planes: Array, strengthless: bool) -> list[Surface]:
        """The same for points with no traction on some planes, and no tension. Each cone has an interior.

        `planes` [point, 3, 3] projects on the planes' normals. Where it is `strengthless`, all three
        principal stresses are one.
        """
        above, below, circle, *_ = self.surfaces()
        basis, others = np.eye(6)[COMPONENT].transpose(2, 0, 1), (np.eye(3) - planes)[:, None]
        across = (basis - others @ basis @ others)[..., *_ENTRIES].mT
        greatest = np.reshape(planes.any(axis=(1, 2)), (-1, 1, 1)) * np.eye(8)[6]
        equations = [
            Surface(np.pad(across, ((0, 0), (0, 0), (0, 2))), at_apex=True),
            Surface(greatest, at_apex=True),
        ]
        if strengthless:
            return [*equations, *(replace(each, at_apex=True) for each in (above, below, circle))]
        # Along those normals a I − σ is zero, so a − b is added there.
        room = (planes[:, *_ENTRIES] @ _MEAN_AND_DEVIATOR.T)[..., None] * (np.eye(8)[7] - np.eye(8)[6])
        return [*equations, replace(above, matrix=above.matrix + room), below, circle]

    def slip_surfaces(self) -> list[Surface]:
        shear = Surface(np.diag([self.sine, -self.cosine, -self.cosine]), weight=self.cosine, friction=0.0)
        return [shear] if self.cutoff is None else [shear, replace(NO_TENSION, constant=self.cutoff)]

    def flow(self, strain: Array, cohesion: Array) -> PlasticFlow:
        dilation, magnitudes = (
            strain[..., [0, 1, 3]].sum(axis=-1),
            np.abs(principal_strains(strain)).sum(axis=-1),
        )
        return self._flow(dilation, magnitudes, cohesion * self.cosine, self.sine, cap=1)


def _root_j2(values: Array) -> Array:
    return norm(values - np.roll(values, 1, axis=-1)) / math.sqrt(6)


def _mises_circle(stress: Array) -> tuple[Array, Array]:
    values = principal(stress)
    return values.mean(axis=-1), _root_j2(values)


@dataclass(frozen=True)
class SolidMises(SolidMohrCoulomb):
    """√J₂ ≤ c, where c is the yield stress in shear. It has no friction, and only a contact has a cut-off."""

    extra_unknowns = 0
    circle = staticmethod(_mises_circle)

    def surfaces(self) -> list[Surface]:
        rows = np.vstack([np.zeros(6), -math.sqrt(1.5) * DEVIATOR])
        return [Surface(rows, weight=1.0, friction=0.0)]

    def flow(self, strain: Array, cohesion: Array) -> PlasticFlow:
        rate = 2 * _root_j2(principal_strains(strain))
        return PlasticFlow(cohesion * rate, np.abs(strain[..., [0, 1, 3]].sum(axis=-1)))
