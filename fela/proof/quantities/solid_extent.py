"""Where a solid's mechanism is, and how deep it goes."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from fela.base.arrays import Array, norm
from fela.domain.body.evidence import Mechanism
from fela.domain.elements import bernstein
from fela.domain.mesh import Mesh
from fela.domain.solid.solid import Solid
from fela.proof.quantities.extent import moving

# Depths are measured exactly at so many points at a time. Few batches are needed.
_BATCH = 32


@dataclass(frozen=True)
class SolidExtent:
    """The ground that moves: its box (left, bottom, right, top, least z, greatest z), depth and volume."""

    box: tuple[float, ...]
    depth: float
    volume: float


def solid_extent_of(solid: Solid, mechanism: Mechanism) -> SolidExtent | None:
    """The ground that moves in a mechanism, or None if only a footing does."""
    mesh, (points, moves) = mechanism.mesh, moving(mechanism)
    if not moves.any():
        return None
    points, boundary = points[moves], mesh.twins < 0
    low, high = ((end + solid.origin).tolist() for end in (points.min(axis=0), points.max(axis=0)))
    exposed = boundary & ~supported(solid, mesh)
    depth = _greatest_distance(points, mesh, exposed if exposed.any() else boundary)
    return SolidExtent(
        (*low[:2], *high[:2], low[2], high[2]), depth, float(mesh.volumes @ moves.mean(axis=1))
    )


def supported(solid: Solid, mesh: Mesh, types: tuple[str, ...] = ("fixed", "roller")) -> Array:
    """[side]: whether it lies on a support of one of these types."""
    found = np.zeros(mesh.side_count, dtype=bool)
    for key, kind in solid.supports.items():
        if kind in types:
            found[solid.sides_on(mesh, key)] = True
    return found


def _greatest_distance(points: Array, mesh: Mesh, sides: Array) -> float:
    """No point is further from the sides than from a sample of them, which rules out most points."""
    triangles = mesh.side_corners[sides]
    samples = bernstein.lattice(6, mesh.simplex.facet) @ triangles
    most, best = KDTree(samples.reshape(-1, 3)).query(points)[0], 0.0
    order = np.argsort(-most)
    for batch in np.split(order, range(_BATCH, len(order), _BATCH)):
        if most[batch[0]] <= best * (1 + 1e-12):
            break
        best = max(best, float(_distances(points[batch], triangles, mesh.normals[sides]).min(axis=1).max()))
    return best


def _distances(points: Array, triangles: Array, normals: Array) -> Array:
    """[point, triangle]: to its plane if the point is over it, and otherwise to its nearest edge."""
    edges, offsets = np.roll(triangles, -1, axis=1) - triangles, points[:, None, None] - triangles
    along = (np.vecdot(offsets, edges) / np.vecdot(edges, edges)).clip(0, 1)
    over = (np.vecdot(offsets, np.cross(normals[:, None], edges)) >= 0).all(axis=-1)
    to_edges = norm(offsets - along[..., None] * edges).min(axis=-1)
    return np.where(over, np.abs(np.vecdot(offsets[:, :, 0], normals)), to_edges)
