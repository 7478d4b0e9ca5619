"""A metric gives the size and shape that a triangle should have, as a way of measuring length.

A metric is held as its logarithm (a, b, c), standing for exp [[a + b, c], [c, a − b]]. So it can be
averaged and interpolated linearly. A triangle suits it if each side measures 1. There are then
exp(a) / EQUILATERAL of them to a unit area, each exp √(b² + c²) times as long as it is wide.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from fela.base.arrays import Array
from fela.domain.mesh import Mesh

# This is the area of an equilateral triangle of unit side.
EQUILATERAL = 3**0.5 / 4
# From the nearest centre, a point's own triangle is seldom more than a few away, even among needles.
_STEPS = 12


def forms(logs: Array) -> Array:
    """[..., 3]: the factors on x², y² and xy in a squared length."""
    a, b, c = logs[..., 0], logs[..., 1], logs[..., 2]
    stretch = np.hypot(b, c) + 1e-12
    mean, spread = np.exp(a) * np.cosh(stretch), np.exp(a) * np.sinh(stretch) / stretch
    return np.stack([mean + spread * b, mean - spread * b, 2 * spread * c], axis=-1)


def squared(form: Array, vectors: Array) -> Array:
    """Give the squared length of each vector, as measured by one of the `forms`."""
    x, y = vectors[..., 0], vectors[..., 1]
    return form[..., 0] * x * x + form[..., 1] * y * y + form[..., 2] * x * y


def shapes(tensors: Array, longest: float) -> Array:
    """[..., 3]: the metrics of unit size that are like these 2 × 2 tensors, up to the `longest` stretch."""
    xx, yy, xy = tensors[..., 0, 0], tensors[..., 1, 1], tensors[..., 0, 1]
    deviator = np.stack([xx - yy, 2 * xy], axis=-1) / (xx + yy + 1e-300)[..., None]
    size = np.hypot(*deviator.T).T + 1e-300
    stretch = np.arctanh(np.minimum(size, np.tanh(np.log(longest))))
    return np.concatenate([0 * size[..., None], deviator * (stretch / size)[..., None]], axis=-1)


@dataclass(frozen=True, eq=False)
class Metric:
    """A metric's `logs` are given at the nodes of a mesh, and are linear between them."""

    mesh: Mesh
    logs: Array

    @cached_property
    def _centres(self) -> KDTree:
        return KDTree(self.mesh.centres)

    def at(self, points: Array) -> Array:
        """Each point walks towards its triangle. One that meets the boundary takes the value there."""
        mesh, elements = self.mesh, self._centres.query(points)[1]
        weights, lost = np.zeros((len(points), 3)), np.arange(len(points))
        facing = np.asarray(mesh.simplex.opposite)
        for step in range(_STEPS):
            here = elements[lost]
            x, y = (points.take(lost, axis=0) - mesh.centres.take(here, axis=0)).T[..., None]
            slopes = mesh.gradients.take(here, axis=0)
            weights[lost] = found = 1 / 3 + slopes[..., 0] * x + slopes[..., 1] * y
            across = mesh.neighbour(mesh.side(here, facing[least := found.argmin(axis=1)]))
            moving = (found[np.arange(len(lost)), least] < -1e-9) & (across >= 0) & (step < _STEPS - 1)
            if not len(lost := lost[moving]):
                break
            elements[lost] = across[moving]
        weights = weights.clip(0)
        at_corners = self.logs.take(mesh.triangles.take(elements, axis=0), axis=0)
        return np.einsum("pj,pjk->pk", weights, at_corners) / (weights @ np.ones((3, 1)))
