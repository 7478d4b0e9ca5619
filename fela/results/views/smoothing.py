"""A quantity made fit for contours: sampled finely, and with its jumps within a material averaged out.

This is for pictures alone. Files, profiles and meshes hold the values of the proved field.
"""

from dataclasses import replace

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from fela.base.arrays import Array
from fela.domain.elements import bernstein
from fela.domain.mesh import Mesh
from fela.proof.quantities.findings import Findings
from fela.results.views.field_view import FieldView, Values, evaluate

# A triangle's sides are cut into the fewest of these that is enough, so that sampling goes in batches.
_DIVISIONS = np.array([2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64])
# Stress truly jumps across the paths of these tables.
_BARRIERS = "walls", "joints", "reinforcements", "plates"


def finely_sampled(field: FieldView, name: str, frame: Array, steps: int) -> tuple[Array, Array, Array]:
    """The points, triangles and values of a plane field, at least so many `steps` along a frame.

    Each point belongs to one element, and has that one's own value.
    """
    mesh = field.mesh
    low, high = mesh.corners.min(axis=1), mesh.corners.max(axis=1)
    seen = ((high > frame[0]) & (low < frame[1])).all(axis=1)
    wanted = seen * steps * (high - low).max(axis=1) / np.ptp(frame, axis=0).max()
    divisions = _DIVISIONS[np.searchsorted(_DIVISIONS[:-1], wanted)] * (wanted > field.divisions)
    kept = np.repeat(divisions == 0, field.divisions**2)
    points, triangles, values = [field.points], [field.cells[kept]], [field.values[name]]
    for count in np.unique(divisions[divisions > 0]).tolist():
        chosen, lattice = np.flatnonzero(divisions == count), bernstein.lattice(count, mesh.simplex)
        first = sum(map(len, points)) + len(lattice) * np.arange(len(chosen))
        triangles.append((first[:, None, None] + bernstein.lattice_triangles(count)).reshape(-1, 3))
        points.append((lattice @ mesh.corners[chosen]).reshape(-1, 2))
        values.append(field.sample(chosen[:, None], lattice[None])[name].ravel())
    return np.vstack(points), np.vstack(triangles), np.concatenate(values)


def averaged(findings: Findings, field: FieldView, name: str) -> FieldView:
    """A field in which one quantity is continuous, except between materials and across structures and joints.

    Where elements share a display point, it takes the mean of their values. The polynomial through those
    is kept within their range, so that no overshoot seems to pass yield.
    """
    mesh, values = field.mesh, field.values[name]
    # A display point is known by its element's corners, each repeated as often as it counts in that point.
    repeats = [np.repeat(np.arange(len(row)), row) for row in mesh.simplex.exponents(field.divisions)]
    keys = np.sort(_joined_corners(findings, field)[:, repeats], axis=-1).reshape(len(values), -1)
    shared = np.unique(keys, axis=0, return_inverse=True)[1].ravel()
    means = (np.bincount(shared, values) / np.bincount(shared))[shared]
    controls = bernstein.through(means.reshape(len(mesh), -1, 1), mesh.simplex)

    def sample(elements: Array, barycentric: Array) -> Values:
        smooth = evaluate(controls, elements, barycentric)[..., 0].clip(means.min(), means.max())
        return field.sample(elements, barycentric) | {name: smooth}

    return replace(field, sample=sample)


def _joined_corners(findings: Findings, field: FieldView) -> Array:
    """[element, corner]: a label, shared by the corners at one node that nothing parts."""
    mesh = field.mesh
    owners, neighbours = mesh.either_side(np.arange(mesh.side_count))
    alike = (mesh.twins >= 0) & (field.material[owners] == field.material[neighbours])
    sides = np.flatnonzero(alike & ~_on_barriers(findings, mesh))
    corners = mesh.at_side_corners(np.arange(mesh.elements.size).reshape(mesh.elements.shape))
    ends = corners[sides].ravel(), mesh.across(corners, sides).ravel()
    links = coo_array((np.ones(len(ends[0])), ends), (mesh.elements.size,) * 2)
    return connected_components(links, directed=False)[1].reshape(mesh.elements.shape)


def _on_barriers(findings: Findings, mesh: Mesh) -> Array:
    found = np.zeros(mesh.side_count, dtype=bool)
    for key, path in ({} if findings.solid else findings.layout.paths).items():
        if key.startswith(_BARRIERS):
            found[mesh.sides_on(path, findings.layout.tolerance)[0]] = True
    return found
