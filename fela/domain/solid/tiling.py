"""What a mesh must be to fit any solid, whatever its faces."""

import numpy as np

from fela.base.arrays import Array
from fela.domain.mesh import Mesh


def is_sound(mesh: Mesh, regions: int) -> bool:
    """Say whether a mesh has tetrahedra of positive volume in known regions, and no side with two twins."""
    if mesh.elements.shape[1:] != (4,) or not len(mesh) or not np.isfinite(mesh.nodes).all():
        return False
    if not (mesh.volumes > 0).all() or mesh.region.min() < 0 or mesh.region.max() >= regions:
        return False
    # With its least node first, a side that is there twice has the same nodes in the same order.
    nodes = mesh.side_nodes.astype(np.int64)
    turned = np.take_along_axis(nodes, (nodes.argmin(axis=1)[:, None] + np.arange(3)) % 3, axis=1)
    return len(np.unique(turned @ len(mesh.nodes) ** np.arange(3))) == mesh.side_count


def has_volumes(mesh: Mesh, volumes: Array, borders: Array, near: float) -> bool:
    """Say whether the regions have these volumes, but for what moving their `borders` so far could change."""
    missed = np.bincount(mesh.region, mesh.volumes, len(volumes)) - volumes
    return bool(np.abs(missed).sum() <= 2 * near * mesh.side_areas[borders].sum())
