"""A user's tetrahedra are cut along the planes on which the water's pressure or a cohesion kinks."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from fela.base.arrays import Array, cross, norm, turned
from fela.domain.geometry.plane.segments import segments_of
from fela.domain.mesh import Mesh
from fela.domain.solid.covering import borders
from fela.domain.solid.splitting import edges_of, split

# A cut within this share of an edge from a node would leave slivers, so the node is moved onto it instead.
_NEAR = 0.25
# No such move may leave an element with less than this share of its volume.
_KEPT = 0.3
# A direction that leaves a plane by a smaller angle, in radians, lies in it but for rounding.
_IN_PLANE = 1e-10


@dataclass(frozen=True, eq=False)
class Slice:
    """A slice is a plane along z, through a `point` and square to a unit `normal` in x and y.

    It matters only between `left` and `right`, under `top`, and in one `region` if it has one.
    """

    point: Array
    normal: Array
    left: float = -np.inf
    right: float = np.inf
    top: float = np.inf
    region: int | None = None

    def heights(self, mesh: Mesh, tolerance: float) -> Array:
        """[node]: the distance from the plane, which is zero for the nodes on it."""
        heights = (mesh.nodes[:, :2] - self.point) @ self.normal
        return np.where(np.abs(heights) <= tolerance, 0, heights)

    def crossings(self, mesh: Mesh, tolerance: float) -> tuple[Array, Array]:
        """Give the edges that it must cut, [edge, end], and the share of the way along each."""
        low, high = mesh.corners.min(axis=1) + tolerance, mesh.corners.max(axis=1) - tolerance
        matters = (high[:, 0] > self.left) & (low[:, 0] < self.right) & (low[:, 1] < self.top)
        matters &= self.region is None or mesh.region == self.region
        edges, edge_of = edges_of(mesh)
        edges = edges[np.unique(edge_of[matters])]
        first, second = self.heights(mesh, tolerance)[edges].T
        crossed = first * second < 0
        return edges[crossed], first[crossed] / (first - second)[crossed]


def table_slices(table: Array) -> Iterator[Slice]:
    """Give the stretches of an endless water table, and the verticals under its kinks."""
    steps = np.diff(table, axis=0)
    steps /= norm(steps)[:, None]
    for (start, end), step in zip(segments_of(table), steps, strict=True):
        yield Slice(start, turned(step), start[0], end[0])
    for kink in table[1:-1][np.abs(cross(steps[:-1], steps[1:])) > _IN_PLANE]:
        yield Slice(kink, np.array([1.0, 0.0]), top=kink[1])


def sliced(mesh: Mesh, slices: list[Slice], tolerance: float) -> Mesh:
    for each in slices:
        if len((crossings := each.crossings(mesh, tolerance))[0]):
            mesh = split(mesh, *crossings)[0]
    return mesh


def eased(mesh: Mesh, slices: list[Slice], patches: Iterable[Array], tolerance: float) -> Mesh:
    """Slide nodes onto the slices that just miss them, where that changes no region and no patch."""
    nodes, normals = _held_in(mesh, patches)
    for each in slices:
        edges, shares = each.crossings(mesh, tolerance)
        edges, shares = np.vstack([edges, edges[:, ::-1]]), np.append(shares, 1 - shares)
        order = shares.argsort()[: np.count_nonzero(shares < _NEAR)]
        points, done = mesh.nodes.copy(), np.zeros(len(mesh.nodes), dtype=bool)
        for (node, other), share in zip(edges[order], shares[order], strict=True):
            step = mesh.nodes[other] - mesh.nodes[node]
            if done[node] or (np.abs(normals[nodes == node] @ step) > _IN_PLANE * norm(step)).any():
                continue
            around = (mesh.elements == node).any(axis=1)
            points[node] += share * step
            volumes = Mesh(points, mesh.elements[around], mesh.region[around]).volumes
            done[node] = (volumes > _KEPT * mesh.volumes[around]).all()
            points[node] = points[node] if done[node] else mesh.nodes[node]
        mesh = Mesh(points, mesh.elements, mesh.region)
        lying = np.flatnonzero(each.heights(mesh, tolerance) == 0)
        nodes, normals = (
            np.append(nodes, lying),
            np.vstack([normals, np.tile([*each.normal, 0], (len(lying), 1))]),
        )
    return mesh


def _held_in(mesh: Mesh, patches: Iterable[Array]) -> tuple[Array, Array]:
    """Give the nodes on borders and on the rims of patches, each with the normal of a plane to stay in."""
    sides = borders(mesh)
    nodes, normals = [mesh.side_nodes[sides].ravel()], [mesh.normals[sides].repeat(3, axis=0)]
    for patch in patches:
        pairs = mesh.side_nodes[patch][:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2)
        rim = ~np.isin(pairs @ [len(mesh.nodes), 1], pairs @ [1, len(mesh.nodes)])
        outwards = np.cross(np.diff(mesh.nodes[pairs], axis=1)[:, 0], mesh.normals[patch].repeat(3, axis=0))[
            rim
        ]
        nodes.append(pairs[rim].ravel())
        normals.append((outwards / norm(outwards)[:, None]).repeat(2, axis=0))
    return np.concatenate(nodes), np.vstack(normals)
