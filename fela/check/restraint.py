"""Whether the supports stop every rigid-body motion that the loads would drive."""

import numpy as np

from fela.arrays import Array, cross, largest
from fela.body.body import FIXED, FREE, Body
from fela.body.loading import Loading
from fela.body.structures import Beam, Block
from fela.elements import bernstein


def adrift(body: Body, loadings: list[Loading]) -> bool:
    """Whether some loading pushes some connected piece along a motion that nothing restrains."""
    mesh = body.mesh
    pieces = mesh.parts.copy()
    for structure in body.structures:
        touched = pieces[structure.sides // 3]
        pieces[np.isin(pieces, touched)] = touched[0]
    for piece in np.unique(pieces):
        mine = pieces == piece
        rows = _restraints(body, mine)
        stiffness, motions = np.linalg.eigh(rows.T @ rows)
        free = motions[:, stiffness <= 1e-13 * stiffness.max()]
        if any(
            largest(_resultant(body, mine, each) @ free) > 1e-7 * body.intensity(each) * mesh.extent
            for each in loadings
        ):
            return True
    return False


def _wrenches(body: Body, points: Array, forces: Array) -> Array:
    """Rows (x, y, moment), with the moment scaled to a force."""
    points, forces = np.broadcast_arrays(points, forces)
    return np.column_stack([forces.reshape(-1, 2), cross(points, forces).ravel() / body.mesh.extent])


def _restraints(body: Body, mine: Array) -> Array:
    mesh, sides = body.mesh, np.repeat(mine, 3)
    held, fixed = sides & (body.support != FREE), sides & (body.support == FIXED)
    rows = [
        _wrenches(body, mesh.ends[held], mesh.frames[held, :1]),
        _wrenches(body, mesh.ends[fixed], mesh.frames[fixed, 1:]),
    ]
    spin = np.array([[0.0, 0.0, 1.0]])
    for structure in body.structures:
        if not sides[structure.sides[0]]:
            continue
        if isinstance(structure, Block) and len(structure.freedom) < 3:
            rows.append(spin)
        elif isinstance(structure, Beam):
            rows.append(np.vstack([_wrenches(body, structure.joints[0], np.eye(2)), spin])[: structure.held])
            rows += [
                _wrenches(body, structure.joints[joint], pull)
                for joint, pull in map(structure.anchor, structure.ties)
            ]
    return np.vstack(rows)


def _resultant(body: Body, mine: Array, loading: Loading) -> Array:
    mesh, sides = body.mesh, np.repeat(mine, 3)
    nodal = mesh.lengths[sides, None, None] * (bernstein.products(1, 1, 2) @ loading.traction[sides])
    rows = [
        _wrenches(body, mesh.centres[mine], mesh.areas[mine, None] * loading.weight[mine]),
        _wrenches(body, mesh.ends[sides], nodal),
    ]
    for structure in body.structures:
        if sides[structure.sides[0]]:
            forces = loading.forces[structure.joint_places]
            rows.append(_wrenches(body, structure.joints, forces[:, :2]) + forces * [0, 0, 1 / mesh.extent])
    return np.vstack(rows).sum(axis=0)
