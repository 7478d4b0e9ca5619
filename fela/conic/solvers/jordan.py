"""The algebra of second-order cones, on arrays [component, cone]."""

import numpy as np

from fela.base.arrays import Array


def dot(first: Array, second: Array) -> Array:
    return np.einsum("...mc,mc->...c", first, second)


def radius(vector: Array) -> Array:
    return np.sqrt(dot(vector[1:], vector[1:]))


def magnitude(vector: Array) -> Array:
    """The square root of the determinant, which vanishes on the cone's surface."""
    tail = radius(vector)
    return np.sqrt((vector[0] - tail) * (vector[0] + tail))


def inverse(vector: Array) -> Array:
    result = -vector
    result[0] = vector[0]
    result /= magnitude(vector) ** 2
    return result


def product(first: Array, second: Array) -> Array:
    result = first[0] * second + second[0] * first
    result[0] = dot(first, second)
    return result


def towards_band(vector: Array, goal: float) -> Array:
    """The change that brings both eigenvalues within a factor of ten of a goal, lowering none by much."""
    tail = radius(vector)
    values = vector[0] + np.array([tail, -tail])
    larger, smaller = np.maximum(np.clip(values, goal / 10, 10 * goal) - values, -10 * goal)
    return _with_eigenvalues(vector, tail, larger, smaller)


def _with_eigenvalues(vector: Array, tail: Array, larger: Array, smaller: Array) -> Array:
    result: Array = vector * ((larger - smaller) / (2 * tail + 1e-300))
    result[0] = (larger + smaller) / 2
    return result


def clipped(vector: Array, most: float) -> Array:
    """The vector with neither eigenvalue over a limit."""
    tail = radius(vector)
    larger, smaller = np.minimum(vector[0] + np.array([tail, -tail]), most)
    return _with_eigenvalues(vector, tail, larger, smaller)


def reach(vector: Array, step: Array) -> Array:
    """[cone]: how many times a step can be taken from inside it before it leaves."""
    size = magnitude(vector)
    return _reach(vector / size, size, step)


def _reach(unit: Array, size: Array, step: Array) -> Array:
    seen = boost(unit, step, -1)
    return 1 / np.maximum((radius(seen) - seen[0]) / size, 1e-12)


def boost(unit: Array, vector: Array, sign: float) -> Array:
    """The hyperbolic rotation that takes the axis to `unit`, or with sign -1 its inverse."""
    head, tail = vector[..., 0, :], vector[..., 1:, :]
    result = np.empty_like(vector)
    result[..., 0, :] = turned = unit[0] * head + sign * dot(tail, unit[1:])
    np.multiply(((head + turned) * (sign / (1 + unit[0])))[..., None, :], unit[1:], out=result[..., 1:, :])
    result[..., 1:, :] += tail
    return result


class Scaling:
    """The Nesterov–Todd scaling W, for which W⁻¹ slack = W flow = `point`."""

    def __init__(self, slack: Array, flow: Array) -> None:
        slack_size, flow_size = magnitude(slack), magnitude(flow)
        slack_unit, flow_unit = slack / slack_size, flow / flow_size
        twice_cosh = np.sqrt(2 + 2 * dot(slack_unit, flow_unit))
        flow_unit[1:] *= -1
        self._axis = (slack_unit + flow_unit) / twice_cosh
        self._shrink = np.sqrt(flow_size / slack_size)
        self.point = self.inverse(slack)
        self._size = np.sqrt(slack_size * flow_size)
        self._unit = self.point / self._size

    def inverse(self, vector: Array) -> Array:
        result = boost(self._axis, vector, -1)
        result *= self._shrink
        return result

    def divide(self, vector: Array) -> Array:
        """The x for which point ∘ x = vector."""
        point = self.point
        head = (point[0] * vector[0] - dot(point[1:], vector[1:])) / self._size**2
        result = (vector - head * point) / point[0]
        result[0] = head
        return result

    def reach(self, step: Array) -> float:
        """How many times a scaled step can be taken from `point` before it leaves a cone."""
        return float(_reach(self._unit, self._size, step).min())
