"""The `Algebra` of second-order cones: x₀ ≥ |x₁…|, with the eigenvalues x₀ ± |x₁…|."""

from collections.abc import Callable

import numpy as np

from fela.base.arrays import Array
from fela.conic.cones.algebra import dot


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
    return _reach(vector / size, size, step)


def scaling(slack: Array, flow: Array) -> "_Boost":
    return _Boost(slack, flow)


class _Boost:
    """The scaling is a hyperbolic rotation times a number, and so is its own transpose."""

    def __init__(self, slack: Array, flow: Array) -> None:
        slack_size, flow_size = _magnitude(slack), _magnitude(flow)
        slack_unit, flow_unit = slack / slack_size, flow / flow_size
        twice_cosh = np.sqrt(2 + 2 * dot(slack_unit, flow_unit))
        flow_unit[1:] *= -1
        self._axis = (slack_unit + flow_unit) / twice_cosh
        self._shrink = np.sqrt(flow_size / slack_size)
        self.point = self.of_slack(slack)
        self._size = np.sqrt(slack_size * flow_size)
        self._unit = self.point / self._size

    def of_slack(self, vector: Array) -> Array:
        result = _turned_to_axis(self._axis, vector)
        result *= self._shrink
        return result

    to_flow = of_slack

    def divide(self, vector: Array) -> Array:
        point = self.point
        head = (point[0] * vector[0] - dot(point[1:], vector[1:])) / self._size**2
        result = (vector - head * point) / point[0]
        result[0] = head
        return result

    def reach(self, step: Array) -> float:
        return float(_reach(self._unit, self._size, step).min())


def _magnitude(vector: Array) -> Array:
    """The square root of the determinant, which vanishes on the cone's surface."""
    radius = least_axis(vector)
    return np.sqrt((vector[0] - radius) * (vector[0] + radius))


def _reach(unit: Array, size: Array, step: Array) -> Array:
    seen = _turned_to_axis(unit, step)
    return 1 / np.maximum((least_axis(seen) - seen[0]) / size, 1e-12)


def _turned_to_axis(unit: Array, vector: Array) -> Array:
    """The vector under the hyperbolic rotation that takes `unit` to the axis."""
    head, tail = vector[..., 0, :], vector[..., 1:, :]
    result = np.empty_like(vector)
    result[..., 0, :] = turned = unit[0] * head - dot(tail, unit[1:])
    np.multiply(((head + turned) * (-1 / (1 + unit[0])))[..., None, :], unit[1:], out=result[..., 1:, :])
    result[..., 1:, :] += tail
    return result
