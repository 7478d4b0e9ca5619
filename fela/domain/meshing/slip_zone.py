"""Which sides of a solid's mesh may slip. All would take three times as long, and gain little more."""

from dataclasses import dataclass

import numpy as np

from fela.base.arrays import Array, norm
from fela.domain.mesh import Mesh

# This share of the sides, where the ground did the most work, gains nine tenths of what all would.
_SHARE = 0.35
# A mesh with fewer elements is solved in a moment with every side slipping.
_SMALL = 400


@dataclass(frozen=True, eq=False)
class SlipZone:
    """Sides slip at the singular `edges` [edge, end, coordinate], and where the `last` mesh did `work`."""

    edges: Array
    last: Mesh | None = None
    work: Array | None = None

    def __call__(self, mesh: Mesh) -> Array:
        if len(mesh) < _SMALL:
            return np.ones(mesh.side_count, dtype=bool)
        at_hubs = np.asarray(on_edges(mesh, self.edges)[mesh.side_nodes].any(axis=1))
        if self.last is None or self.work is None:
            return at_hubs
        work = (self.work / self.last.volumes)[self.last.locate(mesh.centres)[0]] * mesh.volumes
        beside = work[np.array(mesh.either_side(np.arange(mesh.side_count)))].sum(axis=0)
        return at_hubs | (beside > np.quantile(beside, 1 - _SHARE))


def on_edges(mesh: Mesh, edges: Array) -> Array:
    """[node]: whether it lies on any of some straight edges."""
    found = np.zeros(len(mesh.nodes), dtype=bool)
    for start, end in edges:
        offsets, step = mesh.nodes - start, end - start
        shares = np.clip(offsets @ step / (step @ step), 0, 1)
        found |= norm(offsets - shares[:, None] * step) < 1e-8 * mesh.extent
    return found
