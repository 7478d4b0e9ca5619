"""Whether the supports stop every rigid-body motion that the loads would drive."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fela.base.arrays import Array, cross, largest
from fela.base.errors import InputError
from fela.domain.body.body import FIXED, FREE, Body
from fela.domain.body.loading import Loading
from fela.domain.body.scales import intensity
from fela.domain.elements import bernstein
from fela.domain.simplex import LINE
from fela.problem.model import Problem

# A motion is free if its stiffness is under this share of the greatest, which is rounding.
_SLACK = 1e-13
# Loads balance if their resultant is under this share of their size. That allows for the digits typed.
_BALANCED = 1e-7


def _free_motions(body: Body) -> Iterator[tuple[Array, Array]]:
    """The elements of each connected piece, and as columns the motions that nothing stops it making."""
    pieces = body.mesh.parts.copy()
    for structure in body.structures:
        frame = [structure, *(body.structures[body.place_of(key)] for key in structure.fixed_to)]
        touched = pieces[body.mesh.owner(np.concatenate([each.bearing for each in frame]))]
        pieces[np.isin(pieces, touched)] = touched[0]
    for piece in np.unique(pieces):
        rows = _restraints(body, pieces == piece)
        stiffness, motions = np.linalg.eigh(rows.T @ rows)
        yield pieces == piece, motions[:, stiffness <= _SLACK * stiffness.max()]


def unrestrained(body: Body, loadings: list[Loading]) -> bool:
    """Whether some loading pushes some piece along a motion that nothing stops."""
    return any(
        largest(_resultant(body, mine, loading) @ free)
        > _BALANCED * intensity(body, loading) * body.mesh.extent**body.mesh.simplex.facet.dimension
        for mine, free in _free_motions(body)
        for loading in loadings
    )


def is_supported(problem: Problem, body: Body) -> bool:
    """Whether no loading of the analysis moves the body rigidly. Multiplied loads that vanish are refused."""
    loadings, heated = [body.multiplied] if problem.analysis.multiplied else [], False
    if problem.analysis.kind.cyclic:
        loadings = [body.combined(vertex) for vertex in problem.load_vertices()]
        heated = bool(problem.load_vertices()[:, problem.heated].any())
    if loadings and not any(loadings) and not heated:
        raise InputError("the multiplied loads are all zero, or cancel each other", key="loads")
    return not unrestrained(body, [body.fixed, *loadings])


def relieved(body: Body, loading: Loading) -> Loading:
    """The loading with the inertia that balances it. Where loads balance, their inertias cancel."""
    mesh, weight = body.mesh, loading.weight.copy()
    for mine, free in _free_motions(body):
        centres, axes = mesh.centres[mine], np.eye(mesh.simplex.dimension)
        velocities = _wrenches(body, centres[:, None], axes).reshape(*centres.shape, -1) @ free
        sizes = mesh.volumes[mine] * body.measure.weight(mesh.centres[mine])
        mass = np.einsum("e,edi,edj->ij", sizes, velocities, velocities)
        weight[mine] -= velocities @ np.linalg.solve(mass, _resultant(body, mine, loading) @ free)
    return replace(loading, weight=weight)


def _wrenches(body: Body, points: Array, forces: Array) -> Array:
    """Rows of a force's components and then its moment's, with the moment scaled to a force."""
    dimension = body.mesh.simplex.dimension
    points, forces = (each.reshape(-1, dimension) for each in np.broadcast_arrays(points, forces))
    moments = (cross if dimension == 2 else np.cross)(points, forces)
    return np.column_stack([forces, moments / body.mesh.extent])


def _on_nodes(body: Body, nodes: Array, wrenches: Array, lever: float) -> Array:
    """The same for forces and moments on a structure's nodes, with those moments over a lever."""
    dimension = body.mesh.simplex.dimension
    rows = _wrenches(body, nodes, wrenches[..., :dimension])
    rows[:, dimension:] += wrenches[..., dimension:] / lever
    return rows


def _restraints(body: Body, mine: Array) -> Array:
    """A row for each reaction that can act on the piece that has these elements."""
    mesh, sides = body.mesh, np.repeat(mine, body.mesh.simplex.corners)
    held, fixed = sides & (body.support != FREE), sides & (body.support == FIXED)
    rows = [
        _wrenches(body, mesh.side_corners[held], mesh.frames[held, :1]),
        _wrenches(body, mesh.side_corners[fixed, :, None], mesh.frames[fixed, None, 1:]),
    ]
    if body.axis is not None:
        # A ring can only move along its axis.
        return np.vstack([np.vstack(rows) * [0, 1, 0], [1, 0, 0], [0, 0, 1]])
    for structure in body.structures:
        if sides[structure.bearing[0]]:
            rows += [
                _on_nodes(body, structure.nodes[link.node], link.wrench, 1.0) for link in structure.restraints
            ]
    return np.vstack(rows)


def _resultant(body: Body, mine: Array, loading: Loading) -> Array:
    """The force and moment of a loading on the piece that has these elements."""
    mesh, sides = body.mesh, np.repeat(mine, body.mesh.simplex.corners)
    nodal = bernstein.products(1, 1, mesh.simplex.facet) @ loading.traction[sides]
    weighed = (
        (mesh.centres[mine], mesh.volumes[mine, None] * loading.weight[mine]),
        (mesh.side_corners[sides], mesh.side_areas[sides, None, None] * nodal),
    )
    rows = [_wrenches(body, at, body.measure.weight(at)[..., None] * forces) for at, forces in weighed]
    for structure in body.structures:
        if sides[structure.bearing[0]]:
            forces = loading.forces[structure.node_places] * body.measure.weight(structure.nodes)[:, None]
            rows.append(_on_nodes(body, structure.nodes, forces, mesh.extent))
    for wall in body.walls:
        if sides[wall.bearing[0]]:
            shares = wall.lengths[:, None, None] * bernstein.products(1, 1, LINE)
            ends = np.stack([wall.nodes[:-1], wall.nodes[1:]], axis=1)
            rows.append(_wrenches(body, ends, shares @ loading.spread[wall.node_places][:-1]))
    return np.vstack(rows).sum(axis=0)
