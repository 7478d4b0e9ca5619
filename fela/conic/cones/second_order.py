"""The `Algebra` of second-order cones: x₀ ≥ |x₁…|, with the eigenvalues x₀ ± |x₁…|."""

import math
from collections.abc import Callable

import numpy as np

from fela.base.arrays import Array
from fela.conic.cones.algebra import LEAST_SHARE, dot
from fela.conic.kernels import call, numbers


def least_axis(vector: Array) -> Array:
    return np.sqrt(dot(vector[1:], vector[1:]))


def product(first: Array, second: Array) -> Array:
    call("multiply_cones", *first.shape, numbers(first), numbers(second), result := np.empty(first.shape))
    return result


def inverse(vector: Array) -> Array:
    result = -vector
    result[0] = vector[0]
    result /= _magnitude(vector) ** 2
    return result


def mapped(vector: Array, function: Callable[[Array], Array]) -> Array:
    radius = least_axis(vector)
    larger, smaller = function(vector[0] + np.array([radius, -radius]))
    result: Array = vector * ((larger - smaller) / (2 * radius + 1e-300))
    result[0] = (larger + smaller) / 2
    return result


def reach(vector: Array, step: Array) -> Array:
    return 1 / np.maximum(_shares(numbers(vector), 1 / _magnitude(vector), step), LEAST_SHARE)


def scaling(slack: Array, flow: Array) -> "_Boost":
    return _Boost(slack, flow)


class _Boost:
    """The scaling is a hyperbolic rotation times a number, and so is its own transpose."""

    def __init__(self, slack: Array, flow: Array) -> None:
        self._axis, self.point = np.empty((2, *slack.shape))
        self._shrink, self._inverse_size = np.empty((2, slack.shape[1]))
        found = self._axis, self._shrink, self.point, self._inverse_size
        call("scale_cones", *slack.shape, numbers(slack), numbers(flow), *found)

    def of_slack(self, vector: Array) -> Array:
        result, count = np.empty(vector.shape), math.prod(vector.shape[:-2])
        call("boost", *self.point.shape, count, self._axis, self._shrink, numbers(vector), result)
        return result

    to_flow = of_slack

    def divide(self, vector: Array) -> Array:
        result = np.empty(vector.shape)
        call("divide_cones", *vector.shape, self.point, self._inverse_size, numbers(vector), result)
        return result

    def reach(self, step: Array) -> float:
        return float(1 / np.maximum(_shares(self.point, self._inverse_size, step).max(), LEAST_SHARE))


def _magnitude(vector: Array) -> Array:
    """The square root of the determinant, which vanishes on the cone's surface."""
    radius = least_axis(vector)
    return np.sqrt((vector[0] - radius) * (vector[0] + radius))


def _shares(point: Array, inverse_size: Array, step: Array) -> Array:
    """[cone]: the share of the way to the surface that a step goes, given the point's magnitude."""
    shares = np.empty_like(inverse_size)
    call("share_of_reach", *point.shape, point, inverse_size, numbers(step), shares)
    return shares
