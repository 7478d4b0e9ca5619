"""The audit of a SHANSEP strength, by way of the overconsolidation ratio."""

from fela.base.arrays import Array
from fela.problem.materials import PartialFactors
from fela.problem.materials.shansep import ShansepMaterial
from fela.proof.check.audit.strengths.expected import Expected, coulomb, undrained_factor


def expected(clay: ShansepMaterial, plane: str, factors: PartialFactors) -> Expected:
    def of_stress(stress: Array) -> Array:
        pressed, stress = stress > 0, stress.clip(1e-200)
        if clay.preconsolidation is None:
            ratio = clay.ocr + (clay.pop or 0) / stress
        else:
            ratio = clay.preconsolidation / stress
        strength = pressed * clay.strength_ratio * stress * ratio.clip(1) ** (clay.exponent or 0)
        return strength.clip(clay.minimum) / undrained_factor(factors)

    return Expected(coulomb(plane, 0.0, clay.tension_cutoff), drained=False, of_stress=of_stress)
