"""Stress (σx, σy, τ) as an operator on directions."""

import numpy as np

from fela.arrays import Array


def acting_on(directions: Array) -> Array:
    """[..., i, component]: the matrix that gives σ · direction. Its transpose gives a strain."""
    x, y = directions[..., 0], directions[..., 1]
    zero = np.zeros_like(x)
    return np.stack([np.stack([x, zero, y], axis=-1), np.stack([zero, y, x], axis=-1)], axis=-2)


def traction_operator(frames: Array) -> Array:
    """[side, (σn, τ), component]"""
    return frames @ acting_on(frames[:, 0])
