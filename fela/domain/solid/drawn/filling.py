"""Gmsh fills some prisms with tetrahedra here."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fela.base.arrays import Array, norm
from fela.base.process.gmsh_session import gmsh_model
from fela.domain.mesh import Mesh
from fela.domain.solid.drawn.facets import Facet
from fela.domain.solid.drawn.fitting import lying_on
from fela.domain.solid.drawn.prisms import AIR, NEAR, Prism
from fela.domain.solid.solid import Grading

# Sizes grow by this share of the distance from an edge. Refinement will add what a faster growth lacks.
_GROWTH = 0.8
# OpenCASCADE takes points within this distance to be one, whatever the units.
_CONFUSION = 1e-7
_TETRAHEDRON = 4
_OPTIONS = {
    "General.NumThreads": 1,
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.LcIntegrationPrecision": 1e-3,
    # A layer may pinch out at any angle.
    "Mesh.AngleToleranceFacetOverlap": 1e-6,
    "Mesh.OptimizeThreshold": 0.4,
}


def tetrahedra(
    prisms: Sequence[Prism],
    sheets: Sequence[Facet],
    extent: float,
    grading: Grading,
    algorithm: int,
) -> tuple[Array, Array]:
    """Give the nodes and elements of a mesh that follows the prisms and some `sheets` in them or on them."""
    # A power of two changes no digit.
    scale = 2.0 ** np.ceil(np.log2(_CONFUSION / (NEAR * extent / 2)))
    options = {"Mesh.Algorithm": algorithm, "Mesh.MeshSizeMax": scale * grading.size}
    with gmsh_model(_OPTIONS | options) as gmsh:
        occ = gmsh.model.occ
        ground: list[tuple[int, int]] = []
        for prism in prisms:
            ends = [(2, _surface(occ, rings, scale)) for rings in prism.outlines]
            own = [each for each in occ.extrude(ends, *scale * prism.sweep) if each[0] == 3]
            # The plane has already parted the regions that are drawn out, and they come first.
            if ground and prism.laid_over:
                ground = occ.cut(ground, own, removeTool=prism.region == AIR)[0]
            elif prism.region == AIR:
                occ.remove(own, recursive=True)
            ground += own * (prism.region != AIR)
        if len(every := ground + [(2, _surface(occ, each.rings, scale)) for each in sheets]) > 1:
            occ.fragment(every, [])
        occ.synchronize()
        if len(grading.edges) and grading.near < grading.size:
            gmsh.model.mesh.setSizeCallback(_sizes(scale * grading.edges, scale * grading.near))
        gmsh.model.mesh.generate(3)
        tags, coordinates, _ = gmsh.model.mesh.getNodes()
        corners = gmsh.model.mesh.getElementsByType(_TETRAHEDRON)[1]
    order = np.argsort(tags)
    return coordinates.reshape(-1, 3)[order] / scale, np.searchsorted(tags[order], corners).reshape(-1, 4)


def _surface(occ: Any, rings: list[Array], scale: float) -> int:
    loops = []
    turns = [np.cross(ring[:-1] - ring[0], ring[1:] - ring[0]).sum(axis=0) for ring in rings]
    for ring, turn in zip(rings, turns, strict=True):
        # Gmsh reverses each hole, and so needs it to run the way that the outline does.
        ring = ring if turn @ turns[0] > 0 else ring[::-1]
        apart = scale * norm(np.diff(ring, axis=0)) > 2 * _CONFUSION
        points = [occ.addPoint(*point) for point in scale * ring[:-1][apart]]
        loops.append(occ.addCurveLoop(list(map(occ.addLine, points, points[1:] + points[:1]))))
    return int(occ.addPlaneSurface(loops))


def _sizes(edges: Array, near: float) -> Any:
    starts, steps = edges[:, 0], edges[:, 1] - edges[:, 0]
    duals = steps / np.maximum((steps * steps).sum(axis=1, keepdims=True), 1e-300)

    def size(_dimension: int, _tag: int, x: float, y: float, z: float, most: float) -> float:
        offsets = (x, y, z) - starts
        offsets -= (offsets * duals).sum(axis=1, keepdims=True).clip(0, 1) * steps
        return min(most, near + _GROWTH * float((offsets * offsets).sum(axis=1).min()) ** 0.5)

    return size


def flattened(mesh: Mesh, facets: Sequence[Facet], near: float) -> Mesh:
    """Move each node by the least that puts it on the planes of all its facets, to rounding."""
    side, facet = lying_on(mesh, np.arange(mesh.side_count), facets, 4 * near)
    node, facet = np.divmod(np.unique(mesh.side_nodes[side] * len(facets) + facet[:, None]), len(facets))
    normals, offsets = (
        np.array([it.normal for it in facets])[facet],
        np.array([it.offset for it in facets])[facet],
    )
    misses = offsets - np.einsum("nd,nd->n", mesh.nodes[node], normals)
    squares, pulls = np.zeros((len(mesh.nodes), 3, 3)), np.zeros((len(mesh.nodes), 3, 1))
    np.add.at(squares, node, normals[:, :, None] * normals[:, None])
    np.add.at(pulls, node, (misses[:, None] * normals)[..., None])
    # Planes that are all but one would send a node far along them.
    nodes = mesh.nodes + (np.linalg.pinv(squares, 1e-10, hermitian=True) @ pulls)[..., 0]
    pair, axis = np.nonzero((np.abs(normals) == 1) & (np.count_nonzero(normals, axis=1) == 1)[:, None])
    nodes[node[pair], axis] = offsets[pair] * normals[pair, axis]
    return Mesh(nodes, mesh.elements, mesh.region)
