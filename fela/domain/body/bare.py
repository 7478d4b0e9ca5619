"""Points where a load ends on ground that has no strength, so that no stress field can carry it."""

import numpy as np

from fela.base.arrays import Array, norm
from fela.domain.body.body import Body
from fela.domain.body.loading import Loading
from fela.domain.body.scales import net_intensity

# A step is from under the first of these shares of the loads to over the second, so rounding makes none.
_NONE, _SOME = 1e-9, 1e-4


def surface_pushes(body: Body, loading: Loading) -> Array:
    """[exposed side, corner]: the size of the effective traction."""
    mesh, sides = body.mesh, body.exposed
    pore = mesh.at_side_corners(loading.pore)[sides, :, None] * mesh.normals[sides, None]
    return norm(loading.traction[sides] + pore)


def bare_edges(body: Body, loading: Loading) -> Array:
    """The nodes at which the effective traction on cohesionless ground steps up from zero.

    Without cohesion, a plane with no traction has no stress beside it, and so neither has the next
    plane around the node. That holds at any friction angle.
    """
    mesh, sides = body.mesh, body.exposed
    held = np.setdiff1d(np.flatnonzero((mesh.twins < 0) | body.covered), sides)
    strong = np.union1d(mesh.elements[(body.cohesion > 0) | ~body.crumbles[:, None]], mesh.side_nodes[held])
    size, nodes = surface_pushes(body, loading), mesh.side_nodes[sides]
    scale = net_intensity(body, loading)
    return np.setdiff1d(np.intersect1d(nodes[size <= _NONE * scale], nodes[size > _SOME * scale]), strong)


def always_bare(body: Body) -> Array:
    """The nodes that are bare edges at any multiplier, and not just at one where two loads cancel."""
    return np.intersect1d(bare_edges(body, body.at(1.0)), bare_edges(body, body.at(2.0)))
