"""Ito and Matsui's (1975) force on a row of piles, from their equilibrium equations.

The model uses the closed form that they print. Here the two equations behind it are integrated instead.
Ground with the active stress σ = σv / N − 2c / √N lies in front of the row, where √N = tan(45° + φ / 2).
Behind that it is squeezed through a channel as wide as the gap D₂, and before that through a wedge, whose
faces open at 45° + φ / 2 to the spacing D₁. The sides of both are at yield, and press with p = N σ + 2c √N:

    channel   D₂ dσ/dx = 2 (p tan φ + c),                over a length of (D₁ − D₂) tan(22.5° + φ / 4) / 2
    wedge     d(D σ)/dD = p + (p tan φ + c) / √N,        from D = D₂ to D₁

Each pile takes D₁ σ at the back, less D₂ σ at the front.
"""

import numpy as np
from scipy.linalg import expm

from fela.base.arrays import Array
from fela.domain.body.bars import ItoMatsui

# Ground jams between piles that multiply its stress by about e¹² or more, and may then push without limit.
_JAMS = 1.6e5
# The range of tan φ. Clay has a trace of friction, which shows in a very narrow gap, and rigid ground jams.
_FRICTIONS = 1e-9, 1e3
# What the integral and the closed form may differ by, as a share of the force.
_CLOSE = 1e-8


def is_ito_matsui_force(grip: Array, ground: ItoMatsui, factor: float = 1.0) -> bool:
    """Whether `grip` is the force of this ground on the piles, with its strength divided by a factor."""
    spacing, gap = ground.spacing, ground.spacing - ground.diameter
    frictions, places = np.unique(np.clip(ground.friction / factor, *_FRICTIONS), return_inverse=True)
    shares = np.array([_unit_forces(each, spacing, gap) for each in frictions])
    per_stress, per_cohesion, jams = shares.T[:, places.reshape(ground.friction.shape), None]
    # The grip is per unit width of the row, and is the mean of those from the ground on each face.
    force = (per_stress * ground.stress + per_cohesion * ground.cohesion / factor).mean(axis=1) / spacing
    unlimited = np.isposinf(grip) & (jams > 0).any(axis=0)
    return bool((unlimited | np.isclose(grip, force, _CLOSE, 0)).all())


def _unit_forces(tangent: float, spacing: float, gap: float) -> tuple[float, float, bool]:
    """The force on one pile for a unit σv and for a unit c, and whether the ground jams.

    A row of two numbers is a linear form in (σ, c), so each equation's integral is a matrix exponential.
    """
    angle = np.arctan(tangent)
    root = np.tan(np.pi / 4 + angle / 2)
    stress, cohesion = np.eye(2)
    pressure = root**2 * stress + 2 * root * cohesion
    shear = pressure * tangent + cohesion
    channel = 2 * shear / gap * (spacing - gap) / 2 * np.tan(np.pi / 8 + angle / 4)
    # In terms of ln D, this equation has constant coefficients too.
    wedge = (pressure + shear / root - stress) * np.log(spacing / gap)
    growth = channel[0] + wedge[0]
    if growth > 2 * np.log(_JAMS):
        return np.nan, np.nan, True
    back = expm(np.outer(stress, wedge)) @ expm(np.outer(stress, channel))
    front = np.array([[1 / root**2, -2 / root], [0, 1]])
    per_stress, per_cohesion = (spacing * back[0] - gap * stress) @ front
    return per_stress, per_cohesion, growth > np.log(_JAMS)
