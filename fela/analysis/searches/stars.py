"""Tetrahedra are divided about their centres before an elastic stress is found on them.

On a plain mesh so few fields are in equilibrium that the nearest to the elastic one has false peaks, of up to
thrice the true stress. A star can carry any linear tractions that balance, which frees its neighbours.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fela.analysis.refinement.remeshing import Guide
from fela.domain.body.evidence import Stresses
from fela.domain.elements import bernstein
from fela.domain.mesh import Mesh
from fela.domain.meshing.mesher import ErrorEstimate

# The elements of a star, each of which has one side of the tetrahedron.
RAYS = 4


def starred(mesh: Mesh) -> Mesh:
    """The mesh with an element on each of its sides, in their order."""
    owners = mesh.owner(np.arange(mesh.side_count))
    elements = np.column_stack([mesh.side_nodes[:, ::-1], len(mesh.nodes) + owners])
    return Mesh(np.vstack([mesh.nodes, mesh.centres]), elements, mesh.region[owners])


def unstarred(guide: Guide, loads: Sequence[Stresses]) -> Guide:
    """The mesh that a guide's stars were made of, with their errors and the way that some stresses change.

    At the edge of a pressure the stress turns, and only thinner wedges round it will follow that.
    """
    mesh, error = guide.mesh, guide.errors.error.reshape(-1, RAYS).sum(axis=1)
    sides, elements = mesh.elements[:, 2::-1].reshape(-1, RAYS, 3), np.empty((len(error), RAYS), dtype=int)
    elements[:, np.array(mesh.simplex.sides)] = sides
    whole = Mesh(mesh.nodes[: -len(error)], elements, mesh.region[::RAYS])
    stress = np.concatenate([each.stress for each in loads], axis=-1)
    slopes = bernstein.gradient(stress, mesh.gradients).reshape(len(whole), -1, 3)
    return Guide(whole, replace(ErrorEstimate.alone(error), changes=np.array([slopes.mT @ slopes] * 2)))
