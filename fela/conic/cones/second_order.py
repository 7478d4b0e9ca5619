"""The `Algebra` of second-order cones: x₀ ≥ |x₁…|, with the eigenvalues x₀ ± |x₁…|."""

import math
from collections.abc import Callable

import numpy as np

from fela.base.arrays import Array
from fela.conic.cones.algebra import dot
from fela.conic.kernels import call, numbers

# A step that goes no nearer the surface than this share of the way can be taken without limit.
_LEAST_SHARE = 1e-12


def least_axis(vector: Array) -> Array:
    return np.sqrt(dot(vector[1:], vector[1:]))


def product(first: Array, second: Array) -> Array:
    result = first[0] * second + second[0] * first
    result[0] = dot(first, second)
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
    size = _magnitude(vector)
    return 1 / np.maximum(_shares(vector / size, size, step), _LEAST_SHARE)


def scaling(slack: Array, flow: Array) -> "_Boost":
    return _Boost(slack, flow)


class _Boost:
    """The scaling is a hyperbolic rotation times a number, and so is its own transpose."""

    def __init__(self, slack: Array, flow: Array) -> None:
        slack_size, flow_size = _magnitude(slack), _magnitude(flow)
        slack_unit, flow_unit = slack / slack_size, flow / flow_size
        twice_cosh = np.sqrt(2 + 2 * dot(slack_unit, flow_unit))
        flow_unit[1:] *= -1
        self._axis = numbers((slack_unit + flow_unit) / twice_cosh)
        self._shrink = np.sqrt(flow_size / slack_size)
        self.point = self.of_slack(slack)
        self._size = np.sqrt(slack_size * flow_size)
        self._unit = self.point / self._size

    def of_slack(self, vector: Array) -> Array:
        result, (size, cones) = np.empty(vector.shape), self._axis.shape
        call(
            "boost",
            size,
            cones,
            math.prod(vector.shape[:-2]),
            self._axis,
            self._shrink,
            numbers(vector),
            result,
        )
        return result

    to_flow = of_slack

    def divide(self, vector: Array) -> Array:
        point = self.point
        head = (point[0] * vector[0] - dot(point[1:], vector[1:])) / self._size**2
        result = (vector - head * point) / point[0]
        result[0] = head
        return result

    def reach(self, step: Array) -> float:
        return float(1 / np.maximum(_shares(self._unit, self._size, step).max(), _LEAST_SHARE))


def _magnitude(vector: Array) -> Array:
    """The square root of the determinant, which vanishes on the cone's surface."""
    radius = least_axis(vector)
    return np.sqrt((vector[0] - radius) * (vector[0] + radius))


def _shares(unit: Array, size: Array, step: Array) -> Array:
    """[cone]: the share of the way to the surface that a step goes, from a vector of that magnitude."""
    shares = np.empty_like(size)
    call("share_of_reach", *unit.shape, numbers(unit), size, numbers(step), shares)
    return shares
