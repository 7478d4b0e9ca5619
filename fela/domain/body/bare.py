"""Points where a load ends on ground that has no strength, so that no stress field can carry it."""

import numpy as np

from fela.base.arrays import Array, norm
from fela.domain.body.body import Body
from fela.domain.body.loading import Loading
from fela.domain.body.scales import net_intensity
from fela.domain.simplex import TRIANGLE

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
    strong = mesh.elements[(body.cohesion > 0) | ~body.crumbles[:, None]]
    size, nodes = surface_pushes(body, loading), mesh.side_nodes[sides].astype(np.int64)
    scale, count = net_intensity(body, loading), len(mesh.nodes)
    if mesh.simplex == TRIANGLE:
        held = np.setdiff1d(np.flatnonzero((mesh.twins < 0) | body.covered), sides)
        places, strong = nodes * count, np.union1d(strong, mesh.side_nodes[held])
    else:
        # The step must be across an edge, which may well end on a support. A place is one end of an edge.
        places = nodes[..., None] * count + nodes[:, [[1, 2], [2, 0], [0, 1]]]
    steps = np.intersect1d(places[size <= _NONE * scale], places[size > _SOME * scale])
    return np.setdiff1d(steps // count, strong)


def always_bare(body: Body) -> Array:
    """The nodes that are bare edges at any multiplier, and not just at one where two loads cancel."""
    return np.intersect1d(bare_edges(body, body.at(1.0)), bare_edges(body, body.at(2.0)))
