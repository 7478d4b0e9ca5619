"""The audit of a Hoek–Brown strength."""

from math import exp

from fela.problem.materials import PartialFactors
from fela.problem.materials.hoek_brown import HoekBrown, HoekBrownMaterial
from fela.proof.check.audit.strengths.expected import Expected


def expected(rock: HoekBrownMaterial, plane: str, factors: PartialFactors) -> Expected:
    lacking, a = rock.gsi - 100, (3 + exp(-rock.gsi / 15) - exp(-100 / 15)) / 6
    mb = rock.mi * exp(lacking / 14 / (2 - rock.disturbance))
    s = exp(lacking / 3 / (3 - rock.disturbance))
    curve = HoekBrown(max(factors.cohesion, factors.friction), parts=False, ucs=rock.ucs, mb=mb, s=s, a=a)
    return Expected(curve, drained=True, cohesion=curve.intercept)
