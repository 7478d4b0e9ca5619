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

    def of_stresses(stresses: Array) -> Array:
        stresses = stresses.clip(1e-200)
        stated = clay.preconsolidation or clay.ocr * stresses[0] + (clay.pop or 0)
        ratio = stresses.max(axis=0).clip(stated) / stresses[-1]
        strength = clay.strength_ratio * stresses[-1] * ratio ** (clay.exponent or 0)
        return strength.clip(clay.minimum) / undrained_factor(factors)

    criterion = coulomb(plane, 0.0, clay.tension_cutoff)
    return Expected(criterion, drained=False, of_stress=of_stress, of_stresses=of_stresses)
