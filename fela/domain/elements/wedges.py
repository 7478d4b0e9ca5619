"""How fast the elastic stress grows towards a point where wedges of material meet.

Displacements r^λ U(θ) are in equilibrium if, for every V(θ) that the edges allow,

    ∫ (B₁ V′ − λ B₀ V)ᵀ D (B₁ U′ + λ B₀ U) dθ = 0,

where B₀ and B₁ give the strain of a gradient along r and along θ. This is Williams's problem, as a
quadratic eigenvalue problem. The stress is unbounded if some λ has a real part between 0 and 1.
"""

import numpy as np
from scipy.linalg import eigvals, null_space

from fela.base.arrays import Array, turned
from fela.domain.elements import bernstein
from fela.domain.elements.tensors import PLANE

# On wedges of up to a right angle, this degree finds λ to 1e-4.
_DEGREE = 4
# Translations have λ = 0 and an even stress has λ = 1. A λ this close to either is that one.
_SAME = 5e-3


def least_exponent(angles: Array, moduli: Array, held: tuple[Array, Array] | None) -> float:
    """λ, or 1 if the stress is bounded.

    Wedge i has `moduli[i]`, and lies between `angles` i and i + 1. `held` gives the directions, as rows,
    in which the first edge and the last can't move. With None the wedges close round the point.
    """
    points, weights = np.polynomial.legendre.leggauss(2 * _DEGREE)
    places = np.column_stack([1 - points, 1 + points]) / 2
    values = bernstein.basis(_DEGREE, places)
    slopes = _DEGREE * bernstein.basis(_DEGREE - 1, places) @ np.diff(np.eye(_DEGREE + 1), axis=0)
    size = 2 * (_DEGREE * len(moduli) + 1)
    forms = np.zeros((2, 2, size, size))
    for index, (first, width) in enumerate(zip(angles, np.diff(angles), strict=False)):
        turns = first + width * places[:, 1]
        radial = np.column_stack([np.cos(turns), np.sin(turns)])
        strains = np.einsum(
            "aqc,aqdk->aqkcd", [values, slopes / width], PLANE.acting_on(np.array([radial, turned(radial)]))
        ).reshape(2, len(turns), 3, -1)
        mine = slice(2 * _DEGREE * index, 2 * _DEGREE * (index + 1) + 2)
        forms[..., mine, mine] += np.einsum(
            "q,aqki,kl,bqlj->abij", width * weights, strains, moduli[index], strains, optimize=True
        )
    first, last = np.eye(size)[:2], np.eye(size)[-2:]
    free = null_space(
        first - last if held is None else np.vstack([held[0] @ first, held[1] @ last, 0 * first])
    )
    (mass, coupling), (_, stiffness) = free.T @ forms @ free
    none, unit = np.zeros_like(mass), np.eye(len(mass))
    lower = np.linalg.solve(mass, np.hstack([stiffness, coupling.T - coupling]))
    roots = eigvals(np.vstack([np.hstack([none, unit]), lower])).real
    return float(roots[(roots > _SAME) & (roots < 1 - _SAME)].min(initial=1.0))
