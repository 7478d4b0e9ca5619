"""Bernstein polynomials on triangles and on lines.

A field is a weighted mean of its control values, so a convex condition met at those is met
everywhere. Every basis function has the same integral, and a derivative is a Bernstein field of
one degree less, made of differences of control values.
"""

from functools import cache
from math import factorial, isqrt, prod

import numpy as np

from fela.base.arrays import Array


@cache
def exponents(degree: int, corners: int = 3) -> Array:
    """The powers of the barycentric coordinates, a row for each control value.

    On a line (two corners) the rows run from the first corner to the second.
    """
    if corners == 1:
        return np.array([[degree]])
    rows = [
        (first, *rest) for first in range(degree, -1, -1) for rest in exponents(degree - first, corners - 1)
    ]
    return np.array(rows)


def _find(powers: Array, degree: int) -> Array:
    return (powers[..., None, :] == exponents(degree)).all(axis=-1).argmax(axis=-1)


def count(degree: int) -> int:
    return (degree + 1) * (degree + 2) // 2


def degree_of(controls: int) -> int:
    """The degree of a field with this many control values to a triangle."""
    return (isqrt(8 * controls + 1) - 3) // 2


@cache
def raised(degree: int) -> Array:
    """[i, j]: the control that gradient j of the barycentrics weighs in control i of a derivative."""
    return _find(exponents(degree - 1)[:, None] + np.eye(3, dtype=int), degree)


@cache
def side_controls(degree: int) -> Array:
    """[k]: the controls along side k, from corner k to corner k + 1."""
    first = np.pad(exponents(degree, 2), ((0, 0), (0, 1)))
    return np.stack([_find(np.roll(first, side, axis=1), degree) for side in range(3)])


def lattice(degree: int, corners: int = 3) -> Array:
    """Where the controls lie. It also turns a linear field's corner values into control values."""
    return exponents(degree, corners) / degree


def centroids(degree: int, corners: int = 3) -> Array:
    """Each basis function's centroid, where a linear field takes its mean under that weight."""
    return (exponents(degree, corners) + 1) / (degree + corners)


def _multinomials(powers: Array) -> Array:
    return np.array([factorial(sum(row)) / prod(map(factorial, row)) for row in powers.tolist()])


def basis(degree: int, points: Array) -> Array:
    """[..., i]: basis function i at barycentric points."""
    powers = exponents(degree, points.shape[-1])
    return _multinomials(powers) * np.prod(points[..., None, :] ** powers, axis=-1)


@cache
def products(first: int, second: int, corners: int = 3) -> Array:
    """[i, j]: the mean over the element of the product of basis functions of two degrees."""
    left, right = exponents(first, corners), exponents(second, corners)
    joint = _multinomials((left[:, None] + right).reshape(-1, corners)).reshape(len(left), len(right))
    return (
        np.outer(_multinomials(left), _multinomials(right)) / joint / len(exponents(first + second, corners))
    )


@cache
def lattice_triangles(degree: int) -> Array:
    """The anticlockwise triangles that join the lattice points."""
    upright = raised(degree)
    if degree == 1:
        return upright
    inverted = _find(exponents(degree - 2)[:, None] + 1 - np.eye(3, dtype=int), degree)
    return np.vstack([upright, inverted])


def through(values: Array) -> Array:
    """[element, control, component]: the field that has these values at the lattice points."""
    degree = degree_of(values.shape[1])
    return np.linalg.inv(basis(degree, lattice(degree))) @ values


def gradient(controls: Array, barycentric_gradients: Array) -> Array:
    """[element, control, component, direction] from [element, control, component]."""
    degree = degree_of(controls.shape[1])
    return degree * controls[:, raised(degree)].swapaxes(2, 3) @ barycentric_gradients[:, None]


def traces(controls: Array) -> Array:
    """[side, control, component] from [element, control, component]."""
    along = controls[:, side_controls(degree_of(controls.shape[1]))]
    return along.reshape(-1, *along.shape[2:])
