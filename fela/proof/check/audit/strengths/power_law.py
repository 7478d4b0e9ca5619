"""The audit of a power-law strength.

The programs and the checker take the curve from one criterion, so that is tried here against the law itself.
"""

import numpy as np

from fela.problem.criteria import Criterion, MohrCoulomb
from fela.problem.materials import PartialFactors
from fela.problem.materials.power_law import PowerLaw, PowerLawMaterial
from fela.proof.check.audit.strengths.expected import Expected


def expected(soil: PowerLawMaterial, plane: str, factors: PartialFactors) -> Expected | None:
    divisor = max(factors.cohesion, factors.friction)
    tension = min(each for each in (soil.d, soil.tension_cutoff) if each is not None)
    cohesion = (soil.c + soil.a * pow(soil.d, soil.b)) / divisor
    if soil.b == 1:
        at_apex = soil.c == 0 and tension == soil.d
        line = MohrCoulomb(soil.a / divisor, None if at_apex else tension)
        return Expected(line, drained=True, cohesion=cohesion)
    curve = PowerLaw(factor=divisor, parts=False, a=soil.a, b=soil.b, c=soil.c, d=soil.d, cutoff=tension)
    # A safety analysis divides it further, so it is tried that way too.
    sound = all(_follows(curve.reduced(more), soil, divisor * more, cohesion / more) for more in (1.0, 1.7))
    return Expected(curve, drained=True, cohesion=cohesion) if sound else None


def _follows(curve: Criterion, soil: PowerLawMaterial, divisor: float, cohesion: float) -> bool:
    """Whether, at a few pressures, it yields on the law's curve and a slip dissipates what it should."""
    pressure = (cohesion + soil.d or 1.0) * np.array([0.1, 1, 10, 100])
    shear = (soil.a * (pressure + soil.d) ** soil.b + soil.c) / divisor
    slope = soil.a * soil.b * (pressure + soil.d) ** (soil.b - 1) / divisor
    curve, cohesions = curve.about(pressure[-1]), np.full(len(pressure), cohesion)
    on_curve = curve.slip_excess(np.column_stack([-pressure, shear]), cohesions)
    power = curve.slip_flow(np.column_stack([slope, np.ones_like(slope)]), cohesions).dissipation
    # The circle that touches the curve there is at yield, or else is beyond it somewhere else.
    centre, radius = -pressure - shear * slope, shear * np.hypot(1, slope)
    touching = curve.excess(np.column_stack([centre, centre, radius]), cohesions)
    errors = np.abs(on_curve), np.abs(power - (shear - pressure * slope)), -touching
    return bool((np.array(errors) <= 1e-9 * (pressure + soil.d + radius)).all())
