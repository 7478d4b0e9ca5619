"""The audit of an anisotropic undrained strength."""

import numpy as np

from fela.problem.materials import PartialFactors
from fela.problem.materials.anisotropic_tresca import AnisotropicTresca, AnisotropicTrescaMaterial
from fela.proof.check.audit.strengths.expected import Expected, undrained_factor


def expected(clay: AnisotropicTrescaMaterial, plane: str, factors: PartialFactors) -> Expected:
    ends = np.array([clay.active, -clay.passive]) / clay.shear
    ellipse = AnisotropicTresca(ends.mean(), np.ptp(ends) / 2)
    return Expected(ellipse, drained=False, cohesion=clay.shear / undrained_factor(factors))
