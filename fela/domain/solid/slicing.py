"""A user's tetrahedra are cut along the planes on which the water's pressure or a cohesion kinks."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np

from fela.base.arrays import Array, cross, norm, turned
from fela.base.space import longest_edges, volumes_of
from fela.domain.geometry.plane.segments import segments_of
from fela.domain.mesh import Mesh
from fela.domain.solid.covering import borders, covering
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
        # Cutting the longest first leaves the best shapes.
        edges = edges[np.argsort(-longest_edges(mesh.nodes[edges]), kind="stable")]
        first, second = self.heights(mesh, tolerance)[edges].T
        crossed = first * second < 0
        return edges[crossed], first[crossed] / (first - second)[crossed]


def table_slices(table: Array) -> Iterator[Slice]:
    """Give the verticals under the kinks of an endless water table, and then its stretches."""
    steps = np.diff(table, axis=0)
    steps /= norm(steps)[:, None]
    for kink in table[1:-1][np.abs(cross(steps[:-1], steps[1:])) > _IN_PLANE]:
        yield Slice(kink, np.array([1.0, 0.0]), top=kink[1])
    for (start, end), step in zip(segments_of(table), steps, strict=True):
        yield Slice(start, turned(step), start[0], end[0])


def sliced(given: Mesh, slices: list[Slice], patches: Collection[Array], tolerance: float) -> Mesh:
    """Make a mesh follow each slice, and still follow these sets of its sides."""
    mesh = given
    for index, each in enumerate(slices):
        if not len(each.crossings(mesh, tolerance)[0]):
            continue
        cover = covering(mesh, given, tolerance)
        held = [_on_borders(mesh), *(_on_rim(mesh, cover.sides_on(patch)) for patch in patches)]
        for earlier in slices[:index]:
            lying = np.flatnonzero(earlier.heights(mesh, tolerance) == 0)
            held.append((lying, np.tile([*earlier.normal, 0], (len(lying), 1))))
        nodes, normals = map(np.concatenate, zip(*held, strict=True))
        mesh = _eased(mesh, *each.crossings(mesh, tolerance), nodes, normals)
        mesh = split(mesh, *each.crossings(mesh, tolerance))[0]
    # A node that slid may have drawn its elements across an earlier slice, near where that one ends.
    for each in slices:
        mesh = split(mesh, *each.crossings(mesh, tolerance))[0]
    return mesh


def _eased(mesh: Mesh, edges: Array, shares: Array, held: Array, normals: Array) -> Mesh:
    """Slide nodes along these edges to the cuts just beside them. Those `held` stay square to `normals`."""
    edges, shares = np.vstack([edges, edges[:, ::-1]]), np.append(shares, 1 - shares)
    order = shares.argsort()[: np.count_nonzero(shares < _NEAR)]
    points, done = mesh.nodes.copy(), np.zeros(len(mesh.nodes), dtype=bool)
    for (node, other), share in zip(edges[order], shares[order], strict=True):
        step = mesh.nodes[other] - mesh.nodes[node]
        if done[node] or (np.abs(normals[held == node] @ step) > _IN_PLANE * norm(step)).any():
            continue
        around = (mesh.elements == node).any(axis=1)
        points[node] += share * step
        done[node] = (volumes_of(points[mesh.elements[around]]) > _KEPT * mesh.volumes[around]).all()
        points[node] = points[node] if done[node] else mesh.nodes[node]
    return Mesh(points, mesh.elements, mesh.region)


def _on_borders(mesh: Mesh) -> tuple[Array, Array]:
    """Give the nodes of the boundary and the interfaces, each with the normal of a side that it is on."""
    sides = borders(mesh)
    return mesh.side_nodes[sides].ravel(), mesh.normals[sides].repeat(3, axis=0)


def _on_rim(mesh: Mesh, patch: Array) -> tuple[Array, Array]:
    """Give the nodes round a patch, each with the direction out of it across an edge that it is on."""
    pairs = mesh.side_nodes[patch][:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2)
    rim = ~np.isin(pairs @ [len(mesh.nodes), 1], pairs @ [1, len(mesh.nodes)])
    starts, ends = mesh.nodes[pairs[rim].T]
    outwards = np.cross(ends - starts, mesh.normals[patch].repeat(3, axis=0)[rim])
    return pairs[rim].ravel(), (outwards / norm(outwards)[:, None]).repeat(2, axis=0)
