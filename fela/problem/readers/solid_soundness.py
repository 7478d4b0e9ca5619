"""These checks refuse the faults in a mesh of tetrahedra that would change the answer without showing."""

import numpy as np

from fela.base.arrays import Array, norm
from fela.base.boxes import BoxTree
from fela.base.space import area_vectors, longest_edges, over, volumes_of
from fela.problem.readers.edges import edges
from fela.problem.readers.faces import labels_of, sides
from fela.problem.readers.soundness import CLOSE, FLAT, UNMERGED, refuse

_CRACKED = "so the mesh would act as if cracked there; mesh neighbouring volumes with common faces"


def check_packing(nodes: Array, tetrahedra: Array) -> None:
    """Refuse tetrahedra that don't fill their volume face to face."""
    corners = nodes[tetrahedra]
    flat = 6 * volumes_of(corners) <= FLAT * longest_edges(corners) ** 3
    refuse(corners[flat].mean(axis=1), "the element at {} has no volume")
    labels = labels_of(triangles := sides(tetrahedra))
    counts = np.bincount(labels)[labels]
    refuse(nodes[triangles[counts > 2]].mean(axis=1), "elements overlap: more than two share the face at {}")
    # Going round a face, its nodes' numbers rise twice as seen from one side, and once from the other.
    rises = np.bincount(labels, (triangles < np.roll(triangles, -1, axis=1)).sum(axis=1))[labels]
    folded = (counts == 2) & (rises != 3)
    refuse(nodes[triangles[folded]].mean(axis=1), "elements overlap: the mesh folds over at {}")

    outer = triangles[counts == 1]
    tree, (pairs, _, sharing) = BoxTree(nodes[outer]), edges(outer)
    _check_joins(nodes, outer, pairs, tree)
    _check_crossings(nodes, outer, pairs, tree)
    _check_beyond(nodes[outer], corners)
    refuse(
        nodes[pairs[sharing > 2]].mean(axis=1),
        "two parts of the mesh meet only along the edge at {}, which can carry no force; "
        "join them by a face, or move them apart",
    )


def _check_joins(nodes: Array, outer: Array, pairs: Array, tree: BoxTree) -> None:
    """Refuse a crack, which is a boundary node on a boundary face that doesn't have it for a corner."""
    reach, used = np.full(len(nodes), np.inf), np.unique(outer)
    np.minimum.at(reach, pairs, CLOSE * longest_edges(nodes[pairs])[:, None])
    hanging = [used[:0]]
    for near, face in tree.near(nodes[used, None], reach[used]):
        foreign = (outer[face] != used[near, None]).all(axis=1)
        node, corners = used[near[foreign]], nodes[outer[face[foreign]]]
        refuse(nodes[node[norm(corners - nodes[node, None]).min(axis=1) <= reach[node]]], UNMERGED)
        shares = over(corners, nodes[node, None])[1].clip(0)
        nearest = (shares @ corners)[:, 0] / shares.sum(axis=2)
        hanging.append(node[norm(nearest - nodes[node]) <= reach[node]])
    message = "the node at {} hangs on the side of an element that doesn't share it, " + _CRACKED
    refuse(nodes[np.concatenate(hanging)], message)


def _check_crossings(nodes: Array, outer: Array, pairs: Array, tree: BoxTree) -> None:
    """Refuse a boundary that passes through itself."""
    for edge, face in tree.near(nodes[pairs], 0.0):
        apart = (outer[face, None] != pairs[edge, :, None]).all(axis=(1, 2))
        ends = nodes[pairs[edge[apart]]]
        heights, shares = over(nodes[outer[face[apart]]], ends)
        through = (heights.prod(axis=1) < 0) & (np.abs(heights).min(axis=1) > CLOSE * longest_edges(ends))
        weights = np.abs(heights[through, None, ::-1]) / np.ptp(heights[through], axis=1)[:, None, None]
        inside = (weights @ shares[through]).min(axis=(1, 2)) >= -FLAT
        refuse((weights @ ends[through])[inside, 0], "elements overlap: their faces cross at {}")


def _check_beyond(faces: Array, corners: Array) -> None:
    """Refuse a boundary face that has ground just outside it."""
    vectors, centres = area_vectors(faces), faces.mean(axis=1)
    probes = centres + 0.1 * CLOSE * vectors / longest_edges(faces)[:, None]
    for probe, element in BoxTree(corners).near(probes[:, None], 0.0):
        around = corners[element][:, sides(np.arange(4)[None])]
        beyond = np.einsum("psd,psd->ps", area_vectors(around), probes[probe, None] - around[:, :, 0])
        refuse(
            centres[probe[beyond.max(axis=1) <= FLAT * volumes_of(corners[element])]],
            "elements overlap at {}, or meet there in faces that don't match, " + _CRACKED,
        )
