"""The audit of a rigid material."""

from fela.problem.criteria import Rigid
from fela.problem.materials import PartialFactors
from fela.problem.materials.rigid import RigidMaterial
from fela.proof.check.audit.strengths.expected import Expected


def expected(rock: RigidMaterial, plane: str, factors: PartialFactors) -> Expected:
    return Expected(Rigid(), drained=False)
