"""The audit of a von Mises strength."""

from math import sqrt

from fela.problem.criteria import MohrCoulomb, PlaneStressMises, SpatialMises
from fela.problem.criteria.solid import SolidMises
from fela.problem.materials import PartialFactors
from fela.problem.materials.von_mises import VonMisesMaterial
from fela.proof.check.audit.strengths.expected import Expected, undrained_factor


def expected(metal: VonMisesMaterial, plane: str, factors: PartialFactors) -> Expected:
    criterion = {
        "strain": MohrCoulomb(),
        "stress": PlaneStressMises(),
        "axisymmetric": SpatialMises(),
        "solid": SolidMises(),
    }[plane]
    in_shear = metal.yield_stress / sqrt(3)
    return Expected(criterion, drained=False, cohesion=in_shear / undrained_factor(factors))
