"""The ground closes off some voids. Free water doesn't reach them, and a column passes through them."""

from collections.abc import Iterator

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from fela.base.arrays import Array
from fela.base.errors import InputError
from fela.domain.body.body import FIXED
from fela.domain.body.solids.placing import SolidPlacement
from fela.domain.mesh import Mesh
from fela.domain.solid.solid import ENDS

# A side whose normal rises by less than this is upright, and areas that differ by this share are equal.
_SLIGHT = 1e-7


def round_voids(placement: SolidPlacement, wet: Array) -> Array:
    """[side]: whether it bounds a cavity, or a tunnel or notch that rollers and held ends close.

    Another recess that they shut off from the sky is refused if some of its sides are `wet`.
    """
    mesh, support, edges = placement.mesh, placement.support, _edges(placement.mesh)
    # The real ground may stop at any other fixed support, and let water by.
    leaky = support == FIXED
    for key in set(ENDS) & placement.solid.supports.keys():
        leaky[placement.patch(key)] = False
    closed = np.zeros(mesh.side_count, dtype=bool)
    for sides in _pieces(placement, edges):
        if np.isin(edges[sides], edges[leaky]).any():
            continue
        plan, centres = mesh.side_areas[sides] * mesh.normals[sides, 1], mesh.side_corners[sides].mean(axis=1)
        if abs(plan.sum()) < _SLIGHT * np.abs(plan).sum():
            # This is the volume within it, which is negative if the ground is outside.
            closed[sides] = plan @ centres[:, 1] < 0
        elif wet[sides].any() and _is_roofed(mesh, sides):
            raise InputError(
                f"is over the recess at {placement.where(sides[0])}, which supports shut off, so it isn't "
                "clear whether water fills it; model the ground all round it",
                key="water.table",
            )
    return closed


def recesses(placement: SolidPlacement) -> Iterator[Array]:
    """The sides of each piece of the surface that is wholly under the ground, such as a tunnel's."""
    return (each for each in _pieces(placement, _edges(placement.mesh)) if _is_roofed(placement.mesh, each))


def _pieces(placement: SolidPlacement, edges: Array) -> list[Array]:
    """The sides of each piece into which the supports part the surface."""
    surface = np.flatnonzero(placement.surface)
    links = coo_array(
        (np.ones(3 * len(surface)), (edges[surface].ravel(), edges[surface, :1].repeat(3))),
        (edges.max() + 1,) * 2,
    )
    piece = connected_components(links, directed=False)[1][edges[surface, 0]]
    return [surface[piece == label] for label in np.unique(piece)]


def _edges(mesh: Mesh) -> Array:
    """[side, edge]: a number for each edge."""
    nodes = mesh.side_nodes.astype(np.int64)
    least, most = np.sort([nodes, np.roll(nodes, 1, axis=1)], axis=0)
    return np.unique(least * len(mesh.nodes) + most, return_inverse=True)[1].reshape(-1, 3)


def _is_roofed(mesh: Mesh, sides: Array) -> bool:
    """Whether there is ground over all of the space that some sides face."""
    outside = mesh.side_corners[sides].mean(axis=1) + 1e-6 * mesh.extent * mesh.normals[sides]
    return bool((first_tops(mesh, mesh.twins < 0, outside) >= 0).all())


def first_tops(mesh: Mesh, among: Array, points: Array) -> Array:
    """[point]: the lowest side over it that faces up and is `among` [side] some of the boundary's, or -1."""
    tops = np.flatnonzero(among & (mesh.normals[:, 1] > _SLIGHT))
    tree = shapely.STRtree(shapely.polygons(mesh.side_corners[tops][..., ::2]))
    point, top = tree.query(shapely.points(points[:, ::2]), "dwithin", 1e-12 * mesh.extent)
    rise = heights_to(mesh, tops[top], points[point])
    order = np.argsort(rise)[np.sort(rise) > 0]
    found, (point, first) = np.full(len(points), -1), np.unique(point[order], return_index=True)
    found[point] = tops[top[order[first]]]
    return found


def heights_to(mesh: Mesh, sides: Array, points: Array) -> Array:
    """How far the plane of each side is over its own point."""
    normals = mesh.normals[sides]
    return ((mesh.side_corners[sides, 0] - points) * normals).sum(axis=-1) / normals[..., 1]
