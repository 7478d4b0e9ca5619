"""Array types and small helpers shared by every stage."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Sparse: TypeAlias = Any


def cross(first: Array, second: Array) -> Array:
    """The out-of-plane component of the cross product of plane vectors."""
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def norm(vectors: Array) -> Array:
    return np.sqrt(np.einsum("...i,...i", vectors, vectors))


def turned(vectors: Array) -> Array:
    """Plane vectors turned a quarter turn anticlockwise."""
    return np.stack([-vectors[..., 1], vectors[..., 0]], axis=-1)


def largest(values: Array) -> float:
    """The largest magnitude: zero if there is none, NaN if any is NaN."""
    return float(np.abs(values).max(initial=0.0))
