"""The slips that bare cohesionless ground has in closed form. Each is an upper bound on the factor of safety.

Under a straight face with no effective traction, a thin slab slides once the effective body force along
the face is over 1 / F of the strength that the force across it gains with depth. Where a load ends on such
ground, the slip shrinks to that point and needs no strength at all.
"""

from dataclasses import dataclass

import numpy as np

from fela.base.arrays import Array, norm
from fela.domain.body.bare import bare_edges
from fela.domain.body.body import Body
from fela.proof.check.bounds import MARGIN


@dataclass(frozen=True, eq=False)
class BareSlips:
    """Each lies between its `ends`. `driving` and `resisting` are shear stresses per unit depth.

    At the edge of a load both ends are one point, and `load` is the traction there.
    """

    ends: Array
    driving: Array
    resisting: Array
    load: Array

    @property
    def factors(self) -> Array:
        return (1 + MARGIN) * self.resisting / np.maximum(self.driving, 1e-300)


def bare_slips(body: Body, token: float = 0.0) -> BareSlips:
    """Any cohesion under a `token` share of the ground's weight is overlooked, to give only a guide."""
    strong, mesh, sides = body.safe(1), body.mesh, body.exposed
    loading, yields = strong.fixed, np.array([bool(each.surfaces()) for each in body.criteria])
    pore = mesh.at_side_ends(loading.pore)[sides, :, None] * mesh.normals[sides, None]
    pushes = norm(loading.traction[sides] + pore)
    slight = token * np.ptp(mesh.nodes[:, 1]) * norm(loading.weight)[:, None]
    slight *= np.array([each.friction > 0 for each in body.criteria])[body.material, None]
    bare = (pushes <= 1e-13 * body.intensity(loading)) & mesh.at_side_ends(strong.cohesion <= slight)[sides]
    faces = sides[bare.all(axis=1) & yields[body.material[sides // 3]]]
    elements = faces // 3

    def slopes(field: Array) -> Array:
        return np.einsum("ec,ecd->ed", field[elements], mesh.gradients[elements])

    outwards, along = np.einsum(
        "ead,ed->ae", mesh.frames[faces], loading.weight[elements] - slopes(loading.pore)
    )
    friction = np.array([each.friction for each in body.criteria])[body.material[elements]]
    resisting = -outwards * friction - (slopes(strong.cohesion) * mesh.normals[faces]).sum(axis=1)
    # Ground that is lifted needs no push along the face, and what rounding leaves of none is no push.
    driving = np.abs(along) + np.maximum(-resisting, 0)
    kept = driving > 1e-9 * norm(loading.weight[elements]) + 1e-13 * body.intensity(loading) / mesh.extent
    edges = bare_edges(body, body.fixed)
    loads = np.array([pushes[mesh.side_nodes[sides] == node].max() for node in edges])
    return BareSlips(
        np.concatenate([mesh.ends[faces[kept]], mesh.nodes[edges, None].repeat(2, axis=1)]),
        np.append(driving[kept], np.full(len(edges), 1e-300)),
        np.append(np.maximum(resisting[kept], 0), np.zeros(len(edges))),
        np.append(np.zeros(kept.sum()), loads),
    )
