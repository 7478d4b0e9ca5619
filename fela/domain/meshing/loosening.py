"""Moving nodes off near misses. Sides that are all but in one plane make equations that are all but one.

No field can be polished to rounding on those. Gmsh leaves them wherever a shape is symmetric, since it places
nodes to only about 1e-10.
"""

from collections.abc import Sequence

import numpy as np

from fela.base.arrays import Array, norm
from fela.domain.mesh import Mesh
from fela.domain.solid.splitting import SIDE_EDGES, edges_of

# Two sides that are within the first angle are in one plane, and past the second they are plainly not.
_SAME, _DISTINCT = 1e-12, 1e-4
# A node moves by up to this share of the least height of an element at it, which spoils no shape.
_STEP = 0.05
# A direction is held by normals whose squares along it sum to more than this.
_HELD = 1e-14


def loosened(mesh: Mesh, moved: Array, held: Array, patches: Sequence[Array]) -> Mesh:
    """The mesh with some nodes `moved` a little, within its `held` sides and the patches' rims."""
    planes = np.zeros((len(mesh.nodes), 3, 3))
    for nodes, normals in [(mesh.side_nodes[held], mesh.normals[held]), *(_rim(mesh, it) for it in patches)]:
        np.add.at(planes, nodes, (normals[:, :, None] * normals[:, None])[:, None])
    sizes, axes = np.linalg.eigh(planes)
    room = np.full(len(mesh.nodes), np.inf)
    np.minimum.at(room, mesh.elements, 1 / norm(mesh.gradients).max(axis=1, keepdims=True))
    # The same seed makes the same mesh each time.
    draws = np.random.default_rng(0).uniform(0.3, 1, sizes.shape) * (sizes < _HELD)
    draws *= np.random.default_rng(1).choice([-1, 1], sizes.shape)
    steps = (axes @ draws[..., None])[..., 0] * (_STEP * room * moved)[:, None]
    return Mesh(mesh.nodes + steps, mesh.elements, mesh.region)


def near_misses(mesh: Mesh) -> Array:
    """[node]: whether it is on a side that is all but in the plane of another round one of its edges."""
    sides = np.flatnonzero(mesh.twins < np.arange(mesh.side_count))
    edges = edges_of(mesh)[1][:, SIDE_EDGES].reshape(-1, 3)[sides].ravel()
    order = np.argsort(edges)
    edges, sides, found = edges[order], sides.repeat(3)[order], np.zeros(len(mesh.nodes), dtype=bool)
    for apart in range(1, np.bincount(edges).max()):
        pairs = np.column_stack([sides[:-apart], sides[apart:]])[edges[:-apart] == edges[apart:]]
        angles = norm(np.cross(*mesh.normals[pairs.T]))
        found[mesh.side_nodes[pairs[(angles > _SAME) & (angles < _DISTINCT)]]] = True
    return found


def _rim(mesh: Mesh, sides: Array) -> tuple[Array, Array]:
    """The nodes of each edge round some sides, and the direction across it within its side."""
    edges, of_elements = edges_of(mesh)
    own = of_elements[:, SIDE_EDGES].reshape(-1, 3)[sides]
    places, which = np.nonzero(np.bincount(own.ravel(), minlength=len(edges))[own] == 1)
    nodes = edges[own[places, which]]
    across = np.cross(np.diff(mesh.nodes[nodes], axis=1)[:, 0], mesh.normals[sides[places]])
    return nodes, across / norm(across)[:, None]
