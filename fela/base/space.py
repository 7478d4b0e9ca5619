"""Measures of triangles and tetrahedra in space, each given as [..., corner, coordinate]."""

import numpy as np

from fela.base.arrays import Array, norm


def area_vectors(triangles: Array) -> Array:
    """Give each triangle's area times its normal, from whose end the corners run anticlockwise."""
    first, second, third = np.moveaxis(triangles, -2, 0)
    return np.cross(second - first, third - first) / 2


def volumes_of(tetrahedra: Array) -> Array:
    """Give each one's volume, which is negative if it is inside out."""
    heights = tetrahedra[..., 3, :] - tetrahedra[..., 0, :]
    return np.einsum("...d,...d", area_vectors(tetrahedra[..., :3, :]), heights) / 3


def longest_edges(simplices: Array) -> Array:
    first, second = np.triu_indices(simplices.shape[-2], 1)
    return norm(simplices[..., first, :] - simplices[..., second, :]).max(axis=-1)


def over(triangles: Array, points: Array) -> tuple[Array, Array]:
    """Give the heights of points, [triangle, point, coordinate], and their feet's barycentric coordinates."""
    vectors = area_vectors(triangles)
    areas, offsets = norm(vectors)[:, None], points - triangles[:, :1]
    normals, opposite = vectors / areas, triangles[:, [2, 0, 1]] - triangles[:, [1, 2, 0]]
    gradients = np.cross(normals[:, None], opposite) / (2 * areas[..., None])
    return np.einsum("tpd,td->tp", offsets, normals), offsets @ gradients.swapaxes(1, 2) + [1, 0, 0]


def in_full(point: Array) -> str:
    """Write a point as a mesh file has it."""
    return f"({', '.join(f'{each:.9g}' for each in point)})"
