"""What the audit of a model returns, and the readings that several audits share."""

from collections.abc import Callable
from dataclasses import dataclass

from fela.base.arrays import Array
from fela.problem.criteria import Criterion, MohrCoulomb, SpatialMohrCoulomb
from fela.problem.criteria.solid import SolidMohrCoulomb
from fela.problem.materials import PartialFactors


@dataclass(frozen=True)
class Expected:
    """The criterion that a material should have on a mesh, and whether pore pressure should act in it.

    Its cohesion is `cohesion`, plus `gain` for each unit of depth below the level `datum`. Or else it is
    `of_stress`, a function that never falls, at the vertical effective stress; or `of_stresses`, at that
    in each stage so far. Each unit of suction that counts adds `suction`.
    """

    criterion: Criterion
    drained: bool
    cohesion: float = 0.0
    gain: float = 0.0
    datum: float | None = None
    of_stress: Callable[[Array], Array] | None = None
    of_stresses: Callable[[Array], Array] | None = None
    suction: float = 0.0


def undrained_factor(factors: PartialFactors) -> float:
    return factors.cohesion if factors.undrained_strength is None else factors.undrained_strength


def coulomb(plane: str, friction: float, cutoff: float | None) -> Criterion:
    """The criterion with this tan φ, which the hoop stress of a body of revolution must meet too."""
    kinds = {"axisymmetric": SpatialMohrCoulomb, "solid": SolidMohrCoulomb}
    return kinds.get(plane, MohrCoulomb)(friction, cutoff)
