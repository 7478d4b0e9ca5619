"""Bernstein tables on rings: triangles or sides that are turned about an axis, and so weighted by the radius.

`radii` is [owner, corner]. A stress or a velocity is S / r, with S a Bernstein field. Writing each control
value of S as its radius times a value makes the field a weighted mean of those values, as in the plane.
A control on the axis has no weight, and stands for nothing.
"""

from functools import cache

import numpy as np

from fela.base.arrays import Array
from fela.domain.elements import bernstein
from fela.domain.simplex import LINE, SIMPLICES, TRIANGLE

# Gauss points along the radius. They find a dissipation's weights to 1e-9, even if r changes by 1e7.
_ALONG = 24


def at_controls(radii: Array, degree: int) -> tuple[Array, Array]:
    """Each control's place [owner, control, corner] and radius. The degree is at least 2.

    A linear field's value at that place, times that radius, is the control value of their product.
    """
    powers = SIMPLICES[radii.shape[1]].exponents(degree)
    weights = radii @ powers.T / degree
    places = powers * (degree * weights[..., None] - radii[:, None]).clip(0)
    totals = places.sum(axis=-1, keepdims=True)
    return filled(places / np.where(totals > 0, totals, 1), weights), weights


def filled(values: Array, weights: Array) -> Array:
    """[owner, control, component]: the values, with the mean of the others at each on the axis."""
    if (real := (weights > 0)[..., None]).all():
        return values
    mean = (values * real).sum(axis=1, keepdims=True) / np.maximum(real.sum(axis=1, keepdims=True), 1)
    return np.where(real, values, mean)


def times_linear(values: Array, degree: int) -> Array:
    """[element, control of this degree, control of one less]: the product with a linear field."""
    raised = bernstein.raised(degree, TRIANGLE)
    shares = np.zeros((3, TRIANGLE.count(degree), len(raised)))
    for corner in range(3):
        shares[corner, raised[:, corner], np.arange(len(raised))] = 1
    return np.einsum("ej,jab,aj->eab", values, shares, bernstein.lattice(degree, TRIANGLE))


def derivatives(gradients: Array, degree: int) -> Array:
    """[element, direction, control of one less, control of this degree]"""
    picks = np.eye(TRIANGLE.count(degree))[bernstein.raised(degree, TRIANGLE)]
    return degree * np.einsum("ijc,ejd->edic", picks, gradients)


def strain_operator(radii: Array, gradients: Array, radius: float, degree: int) -> Array:
    """[element, control, (εr, εz, γ, εθ), displacement control, direction]: r ε, for a polynomial one.

    The radii are shares of this `radius`.
    """
    along, up = np.moveaxis(times_linear(radii, degree)[:, None] @ derivatives(gradients, degree), 1, 0)
    none, hoop = 0 * up, np.broadcast_to(np.eye(up.shape[1]) / radius, up.shape)
    return np.stack(
        [np.stack(pair, axis=-1) for pair in ((along, none), (none, up), (up, along), (hoop, none))], 2
    )


@cache
def _gauss(count: int) -> tuple[Array, Array]:
    points, weights = np.polynomial.legendre.leggauss(count)
    return (1 + points) / 2, weights / 2


def _slices(start: Array, end: Array) -> tuple[Array, Array]:
    """[owner, point]: shares of the way from one radius to another, and their weights.

    They are even in log r, which makes 1 / r smooth. From the axis they are even in r.
    """
    (along, lengths), graded = _gauss(_ALONG), np.minimum(start, end) > 0
    growth = np.log(np.where(graded, end, 1) / np.where(graded, start, 1))[:, None]
    # So slight a growth gives even steps, where none would give 0 / 0.
    growth = np.where(np.abs(growth) < 1e-12, 1e-12, growth)
    whole = np.expm1(growth)
    return np.expm1(growth * along) / whole, lengths * growth * np.exp(growth * along) / whole


def quadrature(radii: Array, degree: int) -> tuple[Array, Array]:
    """Places [owner, point, corner] and weights for a mean. Each triangle is cut at its middle radius."""
    if radii.shape[1] == LINE.corners:
        steps, weights = _slices(*radii.T)
        return np.stack([1 - steps, steps], axis=-1), weights
    (least, middle, most), (inner, between, outer) = np.sort(radii).T, np.eye(3)[np.argsort(radii).T]
    share, (across, widths) = ((middle - least) / (most - least))[:, None], _gauss(degree // 2 + 1)
    cut = between[:, None] + across[:, None] * (inner + share * (outer - inner) - between)[:, None]
    places, sizes = [], []
    for tip, start, area in ((inner, least, share), (outer, most, 1 - share)):
        steps, lengths = _slices(start, middle)
        places.append(tip[:, None, None] + steps[..., None, None] * (cut - tip[:, None])[:, None])
        sizes.append((2 * area * steps * lengths)[..., None] * widths)
    return np.hstack(places).reshape(len(radii), -1, 3), np.hstack(sizes).reshape(len(radii), -1)


def products(radii: Array, first: int, second: int, power: int = 1) -> Array:
    """[owner, i, j]: the mean of the product of basis functions of two degrees, over r to a power.

    It means nothing where that product doesn't vanish on the axis as fast.
    """
    places, weights = quadrature(radii, first + second)
    at = (places @ radii[..., None])[..., 0]
    weights = weights / np.where(at > 0, at, np.inf) ** power
    return (bernstein.basis(first, places) * weights[..., None]).mT @ bernstein.basis(second, places)
