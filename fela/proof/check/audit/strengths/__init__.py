"""Each material's strength, straight from its keys. There is one file for each model.

None of them calls its model's own methods, or it would share that model's mistakes.
"""

from collections.abc import Callable
from math import radians, tan
from typing import Any

from fela.problem.materials import Material, PartialFactors
from fela.problem.model import Problem
from fela.proof.check.audit.strengths import (
    anisotropic_tresca,
    envelope,
    hoek_brown,
    mohr_coulomb,
    power_law,
    rigid,
    shansep,
    tresca,
    von_mises,
)
from fela.proof.check.audit.strengths.expected import Expected, undrained_factor

# Each takes a material of its own model, the plane and the partial factors.
AUDITS: dict[str, Callable[[Any, str, PartialFactors], Expected | None]] = {
    "mohr-coulomb": mohr_coulomb.expected,
    "tresca": tresca.expected,
    "von-mises": von_mises.expected,
    "rigid": rigid.expected,
    "shansep": shansep.expected,
    "hoek-brown": hoek_brown.expected,
    "envelope": envelope.expected,
    "anisotropic-tresca": anisotropic_tresca.expected,
    "power-law": power_law.expected,
}


def expected_strength(material: Material, plane: str, factors: PartialFactors) -> Expected | None:
    """The strength that a material should have. If no audit vouches for one, the check fails."""
    audit = AUDITS.get(material.model)
    return audit(material, plane, factors) if audit else None


def is_drained(material: Material) -> bool:
    """Whether pore pressure should act in a material."""
    expected = expected_strength(material, "strain", PartialFactors())
    return expected is not None and expected.drained


def joint_strength(problem: Problem, cohesion: float, friction_angle: float) -> tuple[float, float]:
    """A joint's tan φ and cohesion, after partial factors."""
    factors = problem.partial_factors
    divisor = factors.cohesion if friction_angle else undrained_factor(factors)
    return tan(radians(friction_angle)) / factors.friction, cohesion / divisor
