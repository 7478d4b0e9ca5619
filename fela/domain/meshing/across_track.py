"""Meshes of the rectangle across a wheel's track: a graded grid, which is refined by halving sides."""

from itertools import pairwise

import numpy as np

from fela.base.arrays import Array
from fela.domain.mesh import Mesh, tidy

# A cell is this share of a radius at the contact, and grows in proportion to its distance from there.
_SIZE = 0.7
# At the contact's edge, stress changes as the root of the distance. These lines, in radii, follow that.
_SHALLOW, _UNDER = np.array([0.01, 0.06, 0.2]), np.array([0, 0.4, 0.7, 0.9, 1])


def first_grid(radius: float, top: float, breaks: Array, width: float) -> Mesh:
    """A grid in (z, y), with a line at each of the depths `breaks` and one at the contact's edge."""
    shallow = radius * _SHALLOW
    clear = (np.abs(shallow[:, None] - breaks).min(axis=1) > shallow / 3) & (shallow < breaks[-1])
    depths = _graded(np.union1d(breaks, shallow[clear]), 0.4 * radius)
    across = np.append(radius * _UNDER, radius + _graded(np.array([0, width - radius]), 0.6 * radius)[1:])
    nodes = np.stack(np.meshgrid(across, top - depths), axis=-1).reshape(-1, 2)
    # Away from the contact, the thin rows of the top layer fan out to an even depth.
    count = min(int(np.searchsorted(depths, breaks[1])), len(_SHALLOW) + 2)
    sinking = np.linspace(0, depths[count], count, endpoint=False) - depths[:count]
    nodes[: count * len(across), 1] -= np.outer(sinking, 1 - _nearness(across, radius)).ravel()
    firsts = np.arange(len(nodes)).reshape(len(depths), -1)[:-1, :-1]
    below, turned = len(across), np.indices(firsts.shape).sum(axis=0) % 2
    cuts = np.array([[[0, below, below + 1], [0, below + 1, 1]], [[0, below, 1], [1, below, below + 1]]])
    triangles = (firsts[..., None, None] + cuts[turned]).reshape(-1, 3)
    return tidy(nodes, triangles, np.zeros(len(triangles), dtype=int))


def _nearness(z: Array, radius: float) -> Array:
    """It is 1 under the contact, and fades beside it."""
    return 1 / (1 + np.maximum(z / radius - 1, 0) ** 2)


def _graded(breaks: Array, scale: float) -> Array:
    lines = []
    for start, end in pairwise(breaks):
        low, high = np.arcsinh(np.array([start, end]) / scale)
        lines += [[start], scale * np.sinh(np.linspace(low, high, int((high - low) / _SIZE) + 2)[1:-1])]
    return np.concatenate([*lines, breaks[-1:]])


def halved(mesh: Mesh, chosen: Array, radius: float) -> tuple[Mesh, Array]:
    """The mesh with the longest side of each chosen triangle halved, and each new triangle's parent.

    A neighbour halves its own longest side first, which keeps the angles from closing up. Depth counts for
    more near the contact, on the scale of its `radius`.
    """
    edges, numbers = np.unique(np.sort(mesh.side_nodes, axis=1), axis=0, return_inverse=True)
    z, depth = mesh.ends[..., 0], mesh.nodes[:, 1].max() - mesh.ends[..., 1]
    stretched = depth + np.sqrt(radius * depth) * _nearness(z.mean(axis=1, keepdims=True), radius)
    lengths = np.hypot(np.diff(z), np.diff(stretched)).reshape(-1, 3)
    order = (lengths.argmax(axis=1)[:, None] + np.arange(3)) % 3
    corners, sides = (np.take_along_axis(each, order, 1) for each in (mesh.triangles, numbers.reshape(-1, 3)))
    cut = np.zeros(len(edges), dtype=bool)
    while not cut[sides[chosen, 0]].all():
        cut[sides[chosen, 0]] = True
        chosen = np.flatnonzero(cut[sides].any(axis=1))
    middles = np.where(cut, len(mesh.nodes) + np.cumsum(cut) - 1, -1)[sides]
    (a, b, c), (ab, bc, ca) = corners.T, middles.T
    pieces = [
        ((a, b, c), ab < 0),
        ((ab, b, c), (ab >= 0) & (bc < 0)),
        ((ab, b, bc), bc >= 0),
        ((ab, bc, c), bc >= 0),
        ((a, ab, c), (ab >= 0) & (ca < 0)),
        ((a, ab, ca), ca >= 0),
        ((ab, c, ca), ca >= 0),
    ]
    triangles = np.vstack([np.column_stack(piece)[made] for piece, made in pieces])
    parents = np.concatenate([np.flatnonzero(made) for _, made in pieces])
    nodes = np.vstack([mesh.nodes, mesh.nodes[edges[cut]].mean(axis=1)])
    return Mesh(nodes, triangles, mesh.region[parents]), parents
