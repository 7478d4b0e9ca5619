"""Points where a load ends on ground that has no strength, so that no stress field can carry it."""

import numpy as np

from fela.base.arrays import Array, norm
from fela.domain.body.body import Body
from fela.domain.body.loading import Loading


def bare_edges(body: Body, loading: Loading) -> Array:
    """The nodes at which the effective traction on cohesionless ground steps up from zero.

    Without cohesion, a plane with no traction has no stress beside it, and so neither has the next
    plane around the node. That holds at any friction angle.
    """
    mesh, sides = body.mesh, body.exposed
    yields = np.array([bool(criterion.surfaces()) for criterion in body.criteria])[body.material, None]
    held = np.setdiff1d(np.flatnonzero((mesh.twins < 0) | body.covered), sides)
    strong = np.union1d(mesh.triangles[(body.cohesion > 0) | ~yields], mesh.side_nodes[held])
    pore = mesh.at_side_ends(loading.pore)[sides, :, None] * mesh.normals[sides, None]
    size, nodes = norm(loading.traction[sides] + pore), mesh.side_nodes[sides]
    scale = body.net_intensity(loading)
    return np.setdiff1d(np.intersect1d(nodes[size <= 1e-9 * scale], nodes[size > 1e-4 * scale]), strong)


def always_bare(body: Body) -> Array:
    """The nodes that are bare edges at any multiplier, and not just at one where two loads cancel."""
    return np.intersect1d(bare_edges(body, body.at(1.0)), bare_edges(body, body.at(2.0)))
