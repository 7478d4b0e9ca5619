"""These tests say whether a mesh really is a mesh of some facets. They trust nothing about who made it."""

from collections.abc import Sequence

import numpy as np
import shapely
from scipy.sparse import csr_array

from fela.base.arrays import Array
from fela.domain.mesh import Mesh
from fela.domain.solid.drawn.facets import Facet
from fela.domain.solid.drawn.prisms import AIR
from fela.domain.solid.tiling import has_volumes, is_sound


def lying_on(mesh: Mesh, sides: Array, facets: Sequence[Facet], near: float) -> tuple[Array, Array]:
    """Pair some sides with the facets that they lie wholly on, facing its way between its two regions."""
    if not facets:
        return sides[:0], sides[:0]
    used, corners = np.unique(mesh.side_nodes[sides], return_inverse=True)
    nodes, corners = mesh.nodes[used], corners.ravel()
    planes = [np.flatnonzero(np.abs(facet.heights(nodes)) <= near) for facet in facets]
    starts = np.append(0, np.cumsum(list(map(len, planes))))
    on = csr_array((np.ones(starts[-1]), np.concatenate(planes), starts), (len(facets), len(nodes)))
    has = csr_array((np.ones(len(corners)), corners, 3 * np.arange(len(sides) + 1)), (len(sides), len(nodes)))
    counts = (has @ on.T).tocoo()
    side, facet = sides[counts.row[counts.data == 3]], counts.col[counts.data == 3]
    axes, regions = np.array([it.axes for it in facets]), np.array([(it.back, it.front) for it in facets])
    kept = (_regions(mesh, side) == regions[facet]).all(axis=1)
    kept &= np.einsum("sd,sd->s", mesh.normals[side], axes[facet, 2]) > 0
    side, facet = side[kept], facet[kept]
    areas = shapely.buffer([it.area for it in facets], 2 * near, quad_segs=2)
    shapely.prepare(areas)
    drawn = np.einsum("scd,sad->sca", mesh.side_corners[side], axes[facet, :2])
    kept = shapely.covers(areas[facet], shapely.polygons(drawn))
    return side[kept], facet[kept]


def _regions(mesh: Mesh, sides: Array) -> Array:
    """[side, (back, front)]"""
    fronts = np.where(mesh.twins[sides] < 0, AIR, mesh.region[mesh.neighbour(sides)])
    return np.column_stack([mesh.region[mesh.owner(sides)], fronts])


def borders(mesh: Mesh) -> Array:
    """Give the sides on the boundary, and one of each pair between two regions."""
    back, front = _regions(mesh, np.arange(mesh.side_count)).T
    return np.flatnonzero(back > front)


def covering(mesh: Mesh, sides: Array, facets: Sequence[Facet], near: float) -> Array | None:
    """Give those of some sides that are on the facets, or None unless they have each one's whole area."""
    side, facet = lying_on(mesh, sides, facets, near)
    areas = np.array([it.area for it in facets])
    missed = np.bincount(facet, mesh.side_areas[side], len(facets)) - shapely.area(areas)
    return side if (np.abs(missed) <= 2 * near * shapely.length(areas)).all() else None


def fills(mesh: Mesh, facets: Sequence[Facet], volumes: Array, near: float) -> bool:
    """Say whether the tetrahedra tile regions of these `volumes` exactly, with no crack, fold or overlap.

    The number of positive ones at a point changes only across a side that has no twin in its region. So it
    is one in the region and zero outside if those sides cover the region's facets once, and nothing else.
    """
    if not is_sound(mesh, len(volumes)):
        return False
    found = covering(mesh, sides := borders(mesh), facets, near)
    if found is None or not np.array_equal(np.sort(found), sides):
        return False
    return has_volumes(mesh, volumes, sides, near)
