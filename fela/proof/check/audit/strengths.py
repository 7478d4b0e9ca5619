"""A material's strength, straight from its keys."""

from itertools import combinations
from math import cos, exp, radians, sin, sqrt, tan

import numpy as np

from fela.base.arrays import Array
from fela.problem import criteria
from fela.problem.model.materials import Material
from fela.problem.model.problem import Problem


def strength_of(problem: Problem, material: Material, y: Array) -> tuple[criteria.Criterion, Array]:
    """The criterion, and the cohesion at each level."""
    factors, friction = problem.partial_factors, radians(material.friction_angle)
    if special := _special(problem, material):
        return special[0], np.full_like(y, special[1])
    cohesion = np.full_like(y, (material.yield_stress or 0) / sqrt(3) + material.cohesion)
    if material.cohesion_datum is not None:
        cohesion += material.cohesion_gradient * (material.cohesion_datum - y).clip(0)
    davis = 1.0
    if material.dilation_angle not in (None, material.friction_angle):
        dilation = radians(material.dilation_angle or 0)
        davis = cos(dilation) * cos(friction) / (1 - sin(dilation) * sin(friction))
    cohesion *= davis / (factors.cohesion if friction else _undrained(problem))
    if material.model == "rigid":
        return criteria.Rigid(), cohesion
    if problem.analysis.plane == "stress":
        return criteria.PlaneStressMises(), cohesion
    kind = criteria.MohrCoulomb
    if problem.analysis.plane == "axisymmetric":
        kind = criteria.SpatialMises if material.model == "von-mises" else criteria.SpatialMohrCoulomb
    return kind(davis * tan(friction) / factors.friction, material.tension_cutoff), cohesion


def is_drained(material: Material) -> bool:
    return bool(material.friction_angle or material.ucs or material.points)


def joint_strength(problem: Problem, cohesion: float, friction_angle: float) -> tuple[float, float]:
    like = Material(cohesion=cohesion, friction_angle=friction_angle)
    criterion, factored = strength_of(problem, like, np.zeros(1))
    return criterion.friction, float(factored[0])


def _undrained(problem: Problem) -> float:
    factors = problem.partial_factors
    return factors.cohesion if factors.undrained_strength is None else factors.undrained_strength


def _special(problem: Problem, it: Material) -> tuple[criteria.Criterion, float] | None:
    factors = problem.partial_factors
    if it.active and it.passive and it.shear:
        ends = np.array([it.active, -it.passive]) / it.shear
        return criteria.AnisotropicTresca(ends.mean(), np.ptp(ends) / 2), it.shear / _undrained(problem)
    if it.ucs and it.mi and it.gsi is not None:
        lacking, a = it.gsi - 100, (3 + exp(-it.gsi / 15) - exp(-100 / 15)) / 6
        mb, s = it.mi * exp(lacking / 14 / (2 - it.disturbance)), exp(lacking / 3 / (3 - it.disturbance))
        rock = criteria.HoekBrown(it.ucs, mb, s, a, max(factors.cohesion, factors.friction))
        return rock, rock.intercept
    if not it.points:
        return None
    slopes, intercepts = _sides(it.points) / max(factors.cohesion, factors.friction)
    if len(slopes) == 1:
        return criteria.MohrCoulomb(0.0, it.tension_cutoff), intercepts[0]
    at_zero = intercepts.argmin()
    envelope = criteria.Envelope(slopes, intercepts - intercepts[at_zero], it.tension_cutoff, slopes[at_zero])
    return envelope, intercepts[at_zero]


def _sides(points: tuple[tuple[float, float], ...]) -> Array:
    """[(slope, intercept), side]: the chords that no point is above, lowered until none is under them all."""
    x, y = np.transpose(points)
    lines: list[tuple[float, float]] = []
    for (x0, y0), (x1, y1) in combinations([*points, (np.inf, points[-1][1])], 2):
        slope = (y1 - y0) / (x1 - x0)
        over = (y0 + slope * (x - x0) >= y - 1e-14 * y[-1]).all() or x0 == x[-1]
        if over and (not lines or slope < lines[-1][0] - 1e-9 * lines[0][0]):
            lines.append((slope, y0 - slope * x0 if y0 - slope * x0 > 1e-9 * y0 else 0.0))
    strengths = (np.array(lines) @ [x, np.ones_like(x)]).min(axis=0)
    return np.transpose(lines) * np.min(y[y > 0] / strengths[y > 0])


def shansep(problem: Problem, clay: Material, stress: Array) -> Array:
    """The undrained strength at each vertical effective stress."""
    pressed, stress = stress > 0, stress.clip(1e-200)
    ratio = (
        clay.ocr + (clay.pop or 0) / stress
        if clay.preconsolidation is None
        else clay.preconsolidation / stress
    )
    strength = pressed * (clay.strength_ratio or 0) * stress * ratio.clip(1) ** (clay.exponent or 0)
    return strength.clip(clay.minimum) / _undrained(problem)
