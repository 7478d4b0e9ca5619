"""Bodies of tetrahedra that need no problem file, for testing the programs and their solvers."""

from dataclasses import replace
from itertools import permutations

import numpy as np

from fela.domain.body.body import FIXED, FREE, ROLLER, Body
from fela.domain.body.loading import Loading
from fela.domain.body.structures import RigidFooting
from fela.domain.mesh import tidy


def grid(xs, ys, zs):
    """A box cut at these coordinates, with six tetrahedra in each cell."""
    nodes = np.stack(np.meshgrid(xs, ys, zs, indexing="ij"), axis=-1).astype(float)
    numbers = np.arange(nodes[..., 0].size).reshape(nodes.shape[:3])
    strides, first = np.array([len(ys) * len(zs), len(zs), 1]), numbers[:-1, :-1, :-1].ravel()
    paths = np.array([np.append(0, strides[list(order)].cumsum()) for order in permutations(range(3))])
    elements = (first[:, None, None] + paths).reshape(-1, 4)
    return tidy(nodes.reshape(-1, 3), elements, np.zeros(len(elements), dtype=int))


def facing(mesh, axis, way):
    """[side]: whether it is on the boundary, and faces this way along an axis."""
    return (mesh.twins < 0) & (way * mesh.normals[:, axis] > 0.99)


def solid_body(mesh, criterion, support, multiplied, cohesion=1.0, structures=()):
    cohesion = np.full(mesh.elements.shape, cohesion)
    material = np.zeros(len(mesh), dtype=int)
    return Body(
        mesh,
        (criterion,),
        material,
        cohesion,
        0 * cohesion,
        support,
        structures,
        multiplied * 0,
        multiplied,
        (),
    )


def quarter_footing(mesh, criterion, roughness=1.0):
    """A footing on 0 ≤ x, z ≤ 1 of a box's top, under a force of 1, with rollers at x = 0 and z = 0."""
    top, rollers = facing(mesh, 1, 1), facing(mesh, 0, -1) | facing(mesh, 2, -1)
    support = np.select([rollers, top | (mesh.twins >= 0)], [ROLLER, FREE], FIXED)
    sides = np.flatnonzero(top & (mesh.side_corners[..., ::2].max(axis=(1, 2)) < 1 + 1e-9))
    footing = RigidFooting(
        "loads.0", sides, roughness, True, np.array([[0.5, 0, 0.5]]), 0, 1.0, np.eye(6)[1:2]
    )
    load = replace(Loading.zero(mesh, 1), forces=-np.eye(6)[1:2])
    return solid_body(mesh, criterion, support, load, structures=(footing,))


def graded_footing(cells, criterion):
    """That footing on a grid that is finer near its edges, of about 6 × cells³ tetrahedra."""
    inner, outer = (np.linspace(0, 1, count + 1) ** 1.7 for count in (cells // 2, cells - cells // 2))
    across = np.append(1 - inner[::-1], 1 + 2.2 * outer[1:])
    return quarter_footing(grid(across, -2 * np.linspace(1, 0, cells + 1) ** 2, across), criterion)
