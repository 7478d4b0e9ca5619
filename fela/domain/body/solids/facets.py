"""A solid's curved faces, which reach fela as flat facets. They are rounded off as a section's chords are.

The true normal is found at each facet's corners, by Max's weights, which are exact on a sphere or a cylinder.
Between them it tilts from the facet's own by δ, and the facet is given the shear (σn I − σ) δ.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from fela.base.arrays import Array, norm
from fela.domain.body.body import ROLLER, Body
from fela.domain.body.evidence import Stresses
from fela.domain.body.loading import Loading
from fela.domain.body.wedges import GENTLE
from fela.domain.elements import bernstein
from fela.domain.elements.tensors import SOLID

# Sides whose normals differ by less than this are in one plane, but for the digits of a mesh file.
_FLAT = 1e-5
# Facets of one curve differ from the next by less than this in the logarithm of their area.
_EVEN_AREAS = 1.5


@dataclass(frozen=True, eq=False)
class Facets:
    """The exposed `sides` of curved faces, which `facet` each is in, and [side, corner, axis] its `tilt`."""

    sides: Array
    facet: Array
    tilt: Array

    def rounded(self, loading: Loading, stresses: Stresses) -> Loading:
        """The loading with the shear that rounds off the edges, for the stress that it causes."""
        mesh, traction = stresses.mesh, loading.traction.copy()
        areas, normals = mesh.side_areas[self.sides], mesh.normals[self.sides]
        stress = bernstein.traces(stresses.stress, mesh.simplex)[self.sides].mean(axis=1)
        # The peaks average out over a whole facet.
        sums = _summed(self.facet, areas[:, None] * stress)
        mean = (sums[self.facet] / np.bincount(self.facet, areas)[self.facet, None])[:, None, :, None]
        pushes = normals[:, None, None] @ SOLID.acting_on(normals[:, None]) @ mean
        traction[self.sides] += pushes[..., 0] * self.tilt - (SOLID.acting_on(self.tilt) @ mean)[..., 0]
        return replace(loading, traction=traction)


def facets(body: Body) -> Facets:
    """The body's exposed sides that stand for a curved face. They are the same however it is refined."""
    mesh, outer = body.mesh, np.flatnonzero(body.mesh.twins < 0)
    nodes, normals, areas = mesh.side_nodes[outer], mesh.normals[outer], mesh.side_areas[outer]
    exposed, rollers = np.isin(outer, body.exposed), body.support[outer] == ROLLER
    # Each array of [side, edge] is flattened. An edge starts at the side's corner of the same number.
    own, starts, ends = np.arange(nodes.size) // 3, nodes.ravel(), np.roll(nodes, -1, axis=1).ravel()
    keys = [it.astype(np.int64) * len(mesh.nodes) + other for it, other in ((starts, ends), (ends, starts))]
    order = np.argsort(keys[0])
    beside = own[order[np.searchsorted(keys[0], keys[1], sorter=order)]]
    turns = 2 * np.arcsin((norm(normals[own] - normals[beside]) / 2).clip(max=1))
    facet = _joined(own, beside, (turns < _FLAT) & (exposed[own] == exposed[beside]))
    sizes, rim = np.log(np.bincount(facet, areas))[facet], facet[own] != facet[beside]
    even = rim & exposed[own] & exposed[beside] & (turns < GENTLE)
    even &= np.abs(sizes[own] - sizes[beside]) < _EVEN_AREAS
    face = _joined(own, beside, even | ~rim)
    # As in the plane, it takes three gentle turns to tell a curve from true corners.
    curved = np.bincount(face[np.unique(facet, return_index=True)[1]])[face] > 3
    if not curved.any():
        return Facets(np.empty(0, dtype=int), np.empty(0, dtype=int), np.empty((0, 3, 3)))

    # A facet's whole edge is all that it shares with another, and its corners are where two of those meet.
    steps, edges = mesh.nodes[ends] - mesh.nodes[starts], np.flatnonzero(rim & curved[own])
    whole = np.unique(facet[own[edges]] * len(outer) + facet[beside[edges]], return_inverse=True)[1]
    steps = steps[edges] / (norm(steps[edges]) * np.bincount(whole, norm(steps[edges]))[whole])[:, None]
    leaving, arriving = (np.lexsort((each[edges], facet[own[edges]])) for each in (starts, ends))
    weights = np.cross(steps[arriving], steps[leaving])
    kept = norm(weights) > _FLAT * norm(steps[arriving]) * norm(steps[leaving])
    leaving, arriving = edges[leaving[kept]], edges[arriving[kept]]
    side, node = own[leaving], starts[leaving]
    point = np.unique(face[side] * np.int64(len(mesh.nodes)) + node, return_inverse=True)[1]
    true = _summed(point, norm(weights[kept])[:, None] * normals[side])
    for edge in (leaving, arriving):
        # A roller mirrors the face, whose true normal then lies in it.
        mirrored = rollers[beside[edge]] & (np.abs(2 * turns[edge] - np.pi) < GENTLE)
        at, mirrors = point[mirrored], normals[beside[edge[mirrored]]]
        true[at] -= (true[at] * mirrors).sum(axis=1, keepdims=True) * mirrors
    tilts = true[point] / (true[point] * normals[side]).sum(axis=1, keepdims=True) - normals[side]
    return Facets(
        outer[curved],
        facet[curved],
        _fitted(facet[side], mesh.nodes[node], tilts, facet[curved], mesh.side_corners[outer[curved]]),
    )


def _joined(own: Array, beside: Array, linked: Array) -> Array:
    """[side]: a label, shared by the sides that are joined across `linked` edges."""
    links = coo_array((np.ones(linked.sum()), (own[linked], beside[linked])), (len(own) // 3,) * 2)
    return connected_components(links, directed=False)[1].astype(np.int64)


def _summed(labels: Array, values: Array) -> Array:
    sums = np.zeros((labels.max() + 1, *values.shape[1:]))
    np.add.at(sums, labels, values)
    return sums


def _fitted(owners: Array, points: Array, values: Array, facet: Array, corners: Array) -> Array:
    """[side, corner, value]: what is linear in each `facet`, and nearest the `values` at its own points."""
    counts = np.bincount(owners).clip(1)[:, None]
    centres, means = _summed(owners, points) / counts, _summed(owners, values) / counts
    arms = (points - centres[owners])[..., None]
    spreads = np.linalg.pinv(_summed(owners, arms * arms.mT), _FLAT, hermitian=True)
    slopes = spreads @ _summed(owners, arms * values[:, None])
    return means[facet, None] + (corners - centres[facet, None]) @ slopes[facet]
