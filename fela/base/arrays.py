"""Every package shares these array types and small helpers."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Sparse: TypeAlias = Any


def cross(first: Array, second: Array) -> Array:
    """Give the out-of-plane component of the cross product of plane vectors."""
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def norm(vectors: Array) -> Array:
    """Give the length of each vector along the last axis."""
    return np.sqrt(np.einsum("...i,...i", vectors, vectors))


def turned(vectors: Array) -> Array:
    """Turn plane vectors a quarter turn anticlockwise."""
    return np.stack([-vectors[..., 1], vectors[..., 0]], axis=-1)


def largest(values: Array) -> float:
    """Give the largest magnitude: zero if there is none, and NaN if any is NaN."""
    return float(np.abs(values).max(initial=0.0))
