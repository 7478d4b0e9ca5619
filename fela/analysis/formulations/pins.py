"""The stresses that a free surface leaves no room in ground that takes no tension.

With no traction on a plane, cohesionless ground has no stress at all, and ground cut off at zero tension
has only a compression along the plane. Round a node on that surface the same holds for every triangle:
one after another without cohesion, and by the balance of the whole fan without tension.
"""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from fela.base.arrays import Array, cross
from fela.domain.body.bare import surface_pushes
from fela.domain.body.body import Body
from fela.domain.body.loading import Loading
from fela.domain.body.scales import intensity
from fela.domain.elements import bernstein
from fela.domain.simplex import TRIANGLE

# An effective traction under this share of its loading's largest stress is what rounding left of none.
_NONE = 1e-13
# A surface that turns by less is straight to rounding.
_STRAIGHT = 1e-12
# One that turns inwards by less leaves so little room that it is better to allow no stress at the node.
_GENTLE = 1e-3


def along(tangents: Array) -> Array:
    """A unit compression along each tangent."""
    x, y = np.moveaxis(tangents, -1, 0)
    return -np.stack([x * x, y * y, x * y], axis=-1)


def pins(body: Body, degree: int, loadings: Sequence[Loading]) -> Array:
    """[element, control, 3]: what the effective stress is a multiple of, or NaN where it is free."""
    mesh, sides = body.mesh, body.exposed
    none = _NONE * np.array([intensity(body, each) for each in loadings])[:, None, None]
    unweakened = ~np.any([each.weakening for each in loadings], axis=0)
    loose = body.crumbles[:, None] & (body.cohesion == 0) & unweakened
    brittle = loose | np.array([criterion.cutoff == 0 for criterion in body.criteria])[body.material, None]
    found = np.full((len(mesh), mesh.simplex.count(degree), 3), np.nan)
    if not brittle.any() or mesh.simplex != TRIANGLE:
        return found
    bare = (np.array([surface_pushes(body, each) for each in loadings]) <= none).all(axis=0)
    ends = mesh.at_side_corners(np.arange(mesh.triangles.size).reshape(-1, 3))[sides]
    uniaxial, corners = along(mesh.frames[sides, 1]), bernstein.corner_controls(degree, TRIANGLE)

    # Along each side that is bare from end to end.
    whole = bare.all(axis=1) & brittle.ravel()[ends].all(axis=1)
    states = uniaxial * ~loose.ravel()[ends].all(axis=1, keepdims=True)
    controls = bernstein.side_controls(degree, TRIANGLE)[mesh.place(sides[whole])]
    found[mesh.owner(sides[whole, None]), controls] = states[whole, None]

    # Round each node where brittle ground lies between two bare sides.
    at_corners, fans = found[:, corners].reshape(-1, 3), _fans(body, brittle, loadings, none)
    leaving, arriving = np.full((2, brittle.size), -1)
    for first, end in ((leaving, 0), (arriving, 1)):
        chosen = np.flatnonzero(bare[:, end] & brittle.ravel()[ends[:, end]])
        at_corners[ends[chosen, end]], first[fans[ends[chosen, end]]] = uniaxial[chosen], chosen
    closed = np.flatnonzero((leaving[fans] >= 0) & (arriving[fans] >= 0))
    before, after = (mesh.frames[sides[each[fans[closed]]], 1] for each in (arriving, leaving))
    turn = np.arctan2(cross(before, after), (before * after).sum(axis=1))
    states = along(after) * (np.abs(turn) <= _STRAIGHT)[:, None]
    at_corners[closed[turn > -_GENTLE]] = states[turn > -_GENTLE]

    # Through loose ground, from any corner that is pinned.
    fans = _fans(body, loose, loadings, none)
    at_corners[loose.ravel() & np.isin(fans, fans[~np.isnan(at_corners[:, 0])])] = 0
    found[:, corners] = at_corners.reshape(-1, 3, 3)
    return found


def likely_rays(body: Body) -> Array:
    """(cos 2θ, sin 2θ) for a compression along each direction that a pinned one may have.

    Those are along or across a side of the boundary, and along gravity.
    """
    if body.mesh.simplex != TRIANGLE:
        return np.empty((0, 2))
    stress = along(np.vstack([body.mesh.frames[body.mesh.twins < 0].reshape(-1, 2), [[0.0, 1.0]]]))
    rays = np.column_stack([stress[:, 0] - stress[:, 1], 2 * stress[:, 2]])
    return rays[np.unique(rays.round(9) + 0.0, axis=0, return_index=True)[1]]


def _fans(body: Body, chosen: Array, loadings: Sequence[Loading], none: Array) -> Array:
    """A label for each corner, shared by the chosen ones round a node that have the same pore pressure."""
    mesh, count = body.mesh, chosen.size
    ends = mesh.at_side_corners(np.arange(count).reshape(-1, 3))
    first, second = ends[body.joined].ravel(), mesh.across(ends, body.joined).ravel()
    linked = chosen.ravel()[first] & chosen.ravel()[second]
    pore = np.array([each.pore.ravel() for each in loadings])
    linked &= (np.abs(pore[:, first] - pore[:, second]) <= none[:, 0]).all(axis=0)
    links = coo_array((np.ones(linked.sum()), (first[linked], second[linked])), (count, count))
    return connected_components(links, directed=False)[1]
