"""The audit of the faces of rigid regions that have only a share of the ground's strength."""

from collections.abc import Iterable

import numpy as np

from fela.base.arrays import Array
from fela.domain.body.body import Body
from fela.problem.criteria import Rigid
from fela.problem.model import Problem
from fela.problem.tables.structures import Region


def are_as_rough(problem: Problem, body: Body, lined: Iterable[Array] = ()) -> bool:
    """Whether each bound gives every side of the ground the roughness of the rigid region across it.

    The criteria have an audit of their own. Sides `lined` by a joint or a structure have its strength.
    """
    mesh = body.mesh
    rigid = np.array([type(each) is Rigid for each in body.criteria])[body.material]
    expected, laid = np.ones((2, mesh.side_count))
    for index, part in enumerate(problem.parts.values()):
        if isinstance(part, Region) and part.roughness != 1:
            across = mesh.twins.reshape(len(mesh), -1)[rigid & (mesh.region == index)].ravel()
            across = across[across >= 0]
            expected[across[~rigid[mesh.owner(across)]]] = part.roughness
    for sides in lined:
        expected[sides] = 1
    for face in body.faces:
        laid[face.sides] = face.roughness
    return (
        np.array_equal(laid, expected)
        and np.array_equal(body.side_roughness, expected)
        and not any(face.separation for face in body.faces)
    )
