"""Searches among tetrahedra."""

import numpy as np

from fela.base.arrays import Array
from fela.base.boxes import BoxTree


class TetrahedronTree:
    """The tree finds which tetrahedron holds a point, from their corners and their sides' outward normals."""

    def __init__(self, corners: Array, normals: Array, on_sides: Array) -> None:
        self._tree, self._normals, self._on_sides = BoxTree(corners), normals, on_sides

    def holding(self, points: Array, tolerance: float) -> Array:
        """The tetrahedron that each point is deepest in, or is within the tolerance of, or else -1."""
        elements = np.full(len(points), -1)
        for asked, found in self._tree.near(points[:, None], tolerance):
            offsets = points[asked, None] - self._on_sides[found]
            outside = np.einsum("psd,psd->ps", self._normals[found], offsets).max(axis=1)
            held = np.flatnonzero(outside <= tolerance)
            held = held[outside[held].argsort(kind="stable")]
            distinct, deepest = np.unique(asked[held], return_index=True)
            elements[distinct] = found[held[deepest]]
        return elements
