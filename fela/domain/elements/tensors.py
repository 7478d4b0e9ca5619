"""Stress (σx, σy, τ) as an operator on directions."""

import numpy as np

from fela.base.arrays import Array


def acting_on(directions: Array) -> Array:
    """[..., i, component]: the matrix that gives σ · direction. Its transpose gives a strain."""
    x, y = directions[..., 0], directions[..., 1]
    zero = np.zeros_like(x)
    return np.stack([np.stack([x, zero, y], axis=-1), np.stack([zero, y, x], axis=-1)], axis=-2)


def traction_operator(frames: Array) -> Array:
    """[side, (σn, τ), component]"""
    return frames @ acting_on(frames[:, 0])


def unit_tension(stress_components: int) -> Array:
    """An all-round tension of 1. After (σx, σy, τ), every component of a stress is a normal one."""
    return (np.arange(stress_components) != 2).astype(float)


def widened(values: Array, stress_components: int) -> Array:
    """With zeros added along the last axis."""
    return np.pad(values, [(0, 0)] * (values.ndim - 1) + [(0, stress_components - values.shape[-1])])
