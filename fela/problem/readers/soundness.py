"""These checks refuse the faults in a mesh that would change the answer without showing in a picture."""

import numpy as np
import shapely

from fela.base.arrays import Array, cross, norm, turned
from fela.base.errors import InputError
from fela.base.space import in_full
from fela.problem.readers.edges import edges, sides
from fela.problem.readers.source import Source

# A gap under this share of the nearby edges' length is taken for rounding in the file.
CLOSE = 1e-4
# An element that is this low, for its longest edge, has a size only by rounding.
FLAT = 1e-12
# Edges looked up at a time, so that a tangled mesh is refused before all its crossings are listed.
_BATCH = 256
UNMERGED = (
    "two nodes coincide at {} but aren't merged, so the mesh would act as if cracked there; "
    "merge them (in Gmsh, with Coherence or BooleanFragments)"
)


def check_tiling(source: Source) -> None:
    """Refuse triangles that don't tile their region edge to edge."""
    nodes, triangles = source.nodes, source.triangles
    corners = nodes[triangles]
    vectors = np.roll(corners, -1, axis=1) - corners
    flat = cross(vectors[:, 0], vectors[:, 1]) <= FLAT * norm(vectors).max(axis=1) ** 2
    refuse(corners[flat].mean(axis=1), "the element at {} has no area")
    pairs, edge_of, counts = edges(triangles)
    refuse(nodes[pairs[counts > 2]].mean(axis=1), "elements overlap: more than two share the edge at {}")
    rising = np.bincount(edge_of.ravel(), np.less(*sides(triangles).T))
    folded = (counts == 2) & (rising != 1)
    refuse(nodes[pairs[folded]].mean(axis=1), "elements overlap: the mesh folds over at {}")
    _check_joins(nodes, pairs[counts == 1])
    _check_overlap(nodes[pairs[counts == 1]])


def refuse(places: Array, message: str) -> None:
    if len(places):
        raise InputError(message.format(in_full(places[0])))


def _check_joins(nodes: Array, boundary: Array) -> None:
    """Refuse a crack, which is a boundary node on a boundary edge that doesn't end at it."""
    ends = nodes[boundary]
    lengths = norm(ends[:, 1] - ends[:, 0])
    outer, end_of = np.unique(boundary, return_inverse=True)
    reach = np.full(len(outer), np.inf)
    np.minimum.at(reach, end_of.ravel(), CLOSE * np.repeat(lengths, 2))
    tree = shapely.STRtree(shapely.linestrings(ends))
    for start in range(0, len(outer), _BATCH):
        batch = slice(start, start + _BATCH)
        near, edge = tree.query(shapely.points(nodes[outer[batch]]), "dwithin", reach[batch])
        foreign = (boundary[edge] != outer[batch][near, None]).all(axis=1)
        near, edge = near[foreign], edge[foreign]
        places = nodes[outer[batch][near]]
        gaps = norm(ends[edge] - places[:, None]).min(axis=1)
        refuse(places[gaps <= np.minimum(reach[batch][near], CLOSE * lengths[edge])], UNMERGED)
        refuse(
            places[gaps > reach[batch][near]],
            "the node at {} hangs on the side of an element that doesn't share it, so the mesh would act "
            "as if cracked there; mesh neighbouring areas with common edges",
        )


def _check_overlap(ends: Array) -> None:
    """Refuse triangles that overlap.

    Unfolded triangles overlap only if their boundary crosses itself, or runs through the body.
    """
    segments = shapely.linestrings(ends)
    tree = shapely.STRtree(segments)
    for start in range(0, len(segments), _BATCH):
        first, second = tree.query(segments[start : start + _BATCH], "crosses")
        crossing = shapely.intersection(segments[start + first[:1]], segments[second[:1]])
        refuse(shapely.get_coordinates(crossing), "elements overlap: their edges cross at {}")
    faces = shapely.get_parts(shapely.polygonize(segments))
    middles, inward = ends.mean(axis=1), 0.1 * CLOSE * turned(ends[:, 1] - ends[:, 0])
    filled, _ = shapely.STRtree(shapely.points(middles + inward)).query(faces, "contains")
    beyond, edge = shapely.STRtree(shapely.points(middles - inward)).query(faces, "contains")
    # Each face is wholly body or wholly void, so its probes all lie on the same side of their edges.
    refuse(middles[edge[np.isin(beyond, filled)]], "elements overlap: one area lies on another at {}")
