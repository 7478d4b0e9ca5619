"""The audit of a Tresca strength."""

from fela.problem.materials import PartialFactors
from fela.problem.materials.tresca import TrescaMaterial
from fela.proof.check.audit.strengths.expected import Expected, coulomb, undrained_factor


def expected(clay: TrescaMaterial, plane: str, factors: PartialFactors) -> Expected:
    cohesion, gain = (each / undrained_factor(factors) for each in (clay.cohesion, clay.cohesion_gradient))
    criterion = coulomb(plane, 0.0, clay.tension_cutoff)
    return Expected(criterion, drained=False, cohesion=cohesion, gain=gain, datum=clay.cohesion_datum)
