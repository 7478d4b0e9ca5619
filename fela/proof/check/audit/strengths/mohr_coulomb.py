"""The audit of a Mohr–Coulomb strength."""

from math import cos, radians, sin, tan

from fela.problem.materials import PartialFactors
from fela.problem.materials.mohr_coulomb import MohrCoulombMaterial
from fela.proof.check.audit.strengths.expected import Expected, coulomb, undrained_factor


def expected(soil: MohrCoulombMaterial, plane: str, factors: PartialFactors) -> Expected:
    friction, davis = radians(soil.friction_angle), 1.0
    if soil.dilation_angle is not None and soil.dilation_angle != soil.friction_angle:
        dilation = radians(soil.dilation_angle)
        davis = cos(dilation) * cos(friction) / (1 - sin(dilation) * sin(friction))
    criterion = coulomb(plane, davis * tan(friction) / factors.friction, soil.tension_cutoff)
    kept = davis / (factors.cohesion if friction else undrained_factor(factors))
    cohesion, gain = kept * soil.cohesion, kept * soil.cohesion_gradient
    angle = (
        {"none": 0, "saturation": friction}[soil.suction]
        if isinstance(soil.suction, str)
        else radians(soil.suction)
    )
    suction = davis * tan(angle) / factors.friction
    return Expected(criterion, friction > 0, cohesion, gain, soil.cohesion_datum, suction=suction)
