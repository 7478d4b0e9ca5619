"""The sides of a solid's mesh that must be let slip, if frictionless ground is to keep its volume exactly.

Where the faces round an edge lie in two planes, a continuous velocity has one condition fewer on its volume.
If they only nearly do, as when a mesher or a file has rounded the nodes, that condition is there but too weak
for a solver to see, and no mechanism passes the checker. A velocity that may jump has no such condition.
"""

import numpy as np

from fela.base.arrays import Array, norm
from fela.domain.mesh import Mesh

# Faces at an angle under the first are in one plane to the checker. A solver can see the second.
_FLAT, _BENT = 3e-13, 2e-3


def nearly_flat(mesh: Mesh) -> Array:
    """[side]: whether it has an edge at which two faces are nearly, but not quite, in one plane."""
    ends = np.sort([mesh.side_nodes, np.roll(mesh.side_nodes, 1, axis=1)], axis=0)
    edges = (ends[0].astype(np.int64) * len(mesh.nodes) + ends[1]).ravel()
    order = edges.argsort()
    listed, normals, found = edges[order], mesh.normals[order // 3], []
    for apart in range(1, np.unique(edges, return_counts=True)[1].max()):
        pairs = np.flatnonzero(listed[apart:] == listed[:-apart])
        pairs = pairs[mesh.twins[order[pairs] // 3] != order[pairs + apart] // 3]
        sines = norm(np.cross(normals[pairs], normals[pairs + apart]))
        found.append(listed[pairs[(sines > _FLAT) & (sines < _BENT)]])
    return np.asarray(np.isin(edges, np.concatenate(found)).reshape(-1, 3).any(axis=1))
