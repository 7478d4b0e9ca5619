"""Bernstein polynomials on any simplex.

A field is a weighted mean of its control values, so a convex condition met at those is met
everywhere. Every basis function has the same integral, and a derivative is a Bernstein field of
one degree less, made of differences of control values. `Simplex.exponents` numbers the controls.
"""

from functools import cache
from math import factorial, prod

import numpy as np

from fela.base.arrays import Array
from fela.domain.simplex import SIMPLICES, TRIANGLE, Simplex


@cache
def raised(degree: int, simplex: Simplex) -> Array:
    """[i, j]: the control that gradient j of the barycentrics weighs in control i of a derivative."""
    steps = np.eye(simplex.corners, dtype=int)
    return simplex.control_at(simplex.exponents(degree - 1)[:, None] + steps, degree)


@cache
def corner_controls(degree: int, simplex: Simplex) -> Array:
    """[corner]: the control that lies there."""
    return simplex.exponents(degree).argmax(axis=0)


@cache
def side_controls(degree: int, simplex: Simplex) -> Array:
    """[side, control of the side]: the controls that lie on each side, in that side's own order."""
    corners = np.eye(simplex.corners, dtype=int)[np.array(simplex.sides)]
    return simplex.control_at(simplex.facet.exponents(degree) @ corners, degree)


def lattice(degree: int, simplex: Simplex) -> Array:
    """[control, corner]: where each control lies. It turns a linear field's corner values into controls."""
    return simplex.exponents(degree) / degree


def centroids(degree: int, simplex: Simplex) -> Array:
    """[control, corner]: each basis function's centroid, where a linear field has its weighted mean."""
    return (simplex.exponents(degree) + 1) / (degree + simplex.corners)


def _multinomials(powers: Array) -> Array:
    return np.array([factorial(sum(row)) / prod(map(factorial, row)) for row in powers.tolist()])


def basis(degree: int, places: Array) -> Array:
    """[..., i]: basis function i at `places`, which have a barycentric coordinate for each corner."""
    powers = SIMPLICES[places.shape[-1]].exponents(degree)
    values = np.multiply.outer(_multinomials(powers), np.ones(places.shape[:-1]))
    # A ring asks for hundreds of places in each triangle, where multiplying is far quicker than raising.
    for place, exponents in zip(np.moveaxis(places, -1, 0).copy(), powers.T, strict=True):
        for index in np.repeat(np.arange(len(powers)), exponents):
            values[index] *= place
    return np.moveaxis(values, 0, -1)


@cache
def products(first: int, second: int, simplex: Simplex) -> Array:
    """[i, j]: the mean over the simplex of the product of basis functions of two degrees."""
    left, right = simplex.exponents(first), simplex.exponents(second)
    joint = _multinomials((left[:, None] + right).reshape(-1, simplex.corners)).reshape(len(left), len(right))
    return np.outer(_multinomials(left), _multinomials(right)) / joint / simplex.count(first + second)


@cache
def lattice_triangles(degree: int) -> Array:
    """The anticlockwise triangles that join a triangle's lattice points."""
    upright = raised(degree, TRIANGLE)
    if degree == 1:
        return upright
    inverted = TRIANGLE.exponents(degree - 2)[:, None] + 1 - np.eye(3, dtype=int)
    return np.vstack([upright, TRIANGLE.control_at(inverted, degree)])


def through(values: Array, simplex: Simplex) -> Array:
    """[element, control, component]: the field that has these values at the lattice points."""
    degree = simplex.degree_of(values.shape[1])
    return np.linalg.inv(basis(degree, lattice(degree, simplex))) @ values


def gradient(controls: Array, barycentric_gradients: Array) -> Array:
    """[element, control, component, direction] from [element, control, component] and `Mesh.gradients`."""
    simplex = SIMPLICES[barycentric_gradients.shape[1]]
    degree = simplex.degree_of(controls.shape[1])
    return degree * controls[:, raised(degree, simplex)].swapaxes(2, 3) @ barycentric_gradients[:, None]


def traces(controls: Array, simplex: Simplex) -> Array:
    """[side, control, ...] from [element, control, ...]: the field on each side of the mesh."""
    along = controls[:, side_controls(simplex.degree_of(controls.shape[1]), simplex)]
    return along.reshape(-1, *along.shape[2:])
