"""The stresses that a free surface leaves no room in a solid that takes no tension.

With no traction on a plane, cohesionless ground has no stress at all, and ground cut off at zero tension has
none across that plane. The same holds in each element round a point of the surface: one after another
without cohesion, and without tension by their balance, unless the surface is hollow there.
"""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from fela.base.arrays import Array, norm
from fela.domain.body.body import ROLLER, Body
from fela.domain.body.loading import Loading
from fela.domain.body.scales import intensity
from fela.domain.elements import bernstein

# An effective traction under this share of its loading's largest stress is what rounding left of none.
_NONE = 1e-13
# Normals that differ by less than the root of this are one.
_FLAT = 1e-12
# A surface that turns inwards by less leaves so little room that it is better to allow none.
_GENTLE = 1e-3


def unstressed_planes(body: Body, degree: int, loadings: Sequence[Loading]) -> Array:
    """[element, control, 3, 3]: the projection on the normals of the planes with no effective traction."""
    if degree == 1:
        # The middles of the edges show what holds all along them.
        return unstressed_planes(body, 2, loadings)[:, bernstein.corner_controls(2, body.mesh.simplex)]
    mesh, count = body.mesh, body.mesh.simplex.count(degree)
    places = bernstein.lattice(degree, mesh.simplex)
    strong = (body.cohesion + np.sum([np.abs(each.weakening) for each in loadings], axis=0)) @ places.T != 0
    loose = (body.crumbles[:, None] & ~strong).ravel()
    brittle = loose | np.repeat(np.array([each.cutoff == 0 for each in body.criteria])[body.material], count)
    found = np.zeros((len(mesh) * count, 3, 3))
    if not brittle.any():
        return found.reshape(len(mesh), count, 3, 3)

    controls = bernstein.traces(np.arange(len(found)).reshape(len(mesh), count), mesh.simplex)
    none = _NONE * np.array([intensity(body, each) for each in loadings])[:, None]
    pores = np.array([(each.pore @ places.T).ravel() for each in loadings])
    bare = _bare(body, degree, loadings, pores[:, controls], none) & brittle[controls]
    at, normals = controls[bare], mesh.normals[np.nonzero(bare)[0]]
    np.add.at(found, at, normals[:, :, None] * normals[:, None])

    first, second = controls[body.joined].ravel(), mesh.across(controls, body.joined).ravel()
    alike = (np.abs(pores[:, first] - pores[:, second]) <= none).all(axis=0)

    def fans(chosen: Array) -> tuple[Array, Array]:
        """A label for each control, shared by the chosen ones round a point, and the pairs that it links."""
        linked = alike & chosen[first] & chosen[second]
        links = coo_array((np.ones(linked.sum()), (first[linked], second[linked])), (len(found),) * 2)
        return connected_components(links, directed=False)[1], linked

    labels, linked = fans(brittle)
    sums = np.zeros((labels.max() + 1, 3, 3))
    np.add.at(sums, labels, found)
    sums[_hollow(body, labels, at, normals, count)] = 0
    # A load or a support lets stress into a fan, and so does other ground. A roller is only a mirror.
    outer = ((mesh.twins < 0) | body.covered) & (body.support != ROLLER)
    openings = np.concatenate([controls[outer[:, None] & ~bare], first[~linked], second[~linked]])
    corners, ends = bernstein.corner_controls(degree, mesh.simplex), places > 0
    # At a crest, an element that has one of its two faces takes the other's plane too.
    found += sums[labels] * ~np.isin(labels, labels[openings])[:, None, None]
    for _ in range(2):
        # What is pinned already walls off the rest of its fan.
        free = brittle & ~found.any(axis=(1, 2))
        parts = fans(free)[0]
        closed = free & ~np.isin(parts, parts[openings])
        found[closed] = sums[labels[closed]]
        # What holds along an edge holds at its ends.
        by_element = found.reshape(len(mesh), count, 3, 3)
        beside = np.einsum("ecij,ck->ekij", by_element, ends)
        by_element[:, corners] = (
            beside * np.isin(labels, labels[at]).reshape(-1, count)[:, corners, None, None]
        )

    pinned, labels = found.any(axis=(1, 2)), fans(loose)[0]
    found[loose & np.isin(labels, labels[pinned])] = np.eye(3)
    sizes, axes = np.linalg.eigh(found[pinned := found.any(axis=(1, 2))])
    found[pinned] = axes * (sizes > _FLAT)[:, None] @ axes.mT
    return found.reshape(len(mesh), count, 3, 3)


def _bare(body: Body, degree: int, loadings: Sequence[Loading], pores: Array, none: Array) -> Array:
    """[side, control]: whether it is exposed, and has no effective traction."""
    mesh, sides = body.mesh, body.exposed
    places = bernstein.lattice(degree, mesh.simplex.facet)
    tractions = np.array([places @ each.traction[sides] for each in loadings])
    bare = np.zeros(pores.shape[1:], dtype=bool)
    pushes = norm(tractions + pores[:, sides, :, None] * mesh.normals[sides, None])
    bare[sides] = (pushes <= none[..., None]).all(axis=0)
    return bare


def _hollow(body: Body, labels: Array, bare: Array, normals: Array, count: int) -> Array:
    """The labels of the fans in which some ground lies outside the plane of one of its `bare` controls."""
    mesh, shape = body.mesh, (labels.max() + 1, len(labels))
    members = coo_array((np.ones(len(labels)), (labels, np.arange(len(labels)))), shape).tocsr()
    planes, others = members[labels[bare]].nonzero()
    points = (bernstein.lattice(mesh.simplex.degree_of(count), mesh.simplex) @ mesh.corners).reshape(-1, 3)
    arms = mesh.corners[others // count] - points[others, None]
    outside = (arms @ normals[planes, :, None])[..., 0] > _GENTLE * norm(arms).max(axis=1, keepdims=True)
    return labels[others[outside.any(axis=1)]]
