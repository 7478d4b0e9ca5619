"""The slips that bare cohesionless ground has in closed form. Each is an upper bound on the factor of safety.

Under a straight face with no effective traction, a thin slab slides once the effective body force along
the face is over 1 / F of the strength that the force across it gains with depth. Where a load ends on such
ground, the slip shrinks to that point and needs no strength at all.
"""

from dataclasses import dataclass

import numpy as np

from fela.base.arrays import Array, norm
from fela.domain.body.bare import bare_edges, surface_pushes
from fela.domain.body.body import Body
from fela.domain.body.scales import intensity
from fela.proof.check.bounds import MARGIN

# A push under this share of the loads is what rounding left of none.
_NONE = 1e-13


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
    """The body's slips. Overlooking cohesion under a `token` share of the weight gives only a guide."""
    strong, mesh, sides = body.safe(1), body.mesh, body.exposed
    loading = strong.fixed
    pushes, none = surface_pushes(body, loading), _NONE * intensity(body, loading)
    slight = token * np.ptp(mesh.nodes[:, 1]) * norm(loading.weight)[:, None]
    slight *= body.friction[:, None] > 0
    bare = (pushes <= none) & mesh.at_side_corners(strong.cohesion <= slight)[sides]
    # These closed forms need a straight envelope.
    curved = np.array([each.curved for each in body.criteria])[body.material]
    yields = np.array([bool(each.surfaces()) for each in body.criteria])[body.material] & ~curved
    faces = sides[bare.all(axis=1) & yields[mesh.owner(sides)]]
    elements = mesh.owner(faces)

    def slopes(corner_values: Array) -> Array:
        return np.einsum("ec,ecd->ed", corner_values[elements], mesh.gradients[elements])

    forces = np.einsum("ead,ed->ea", mesh.frames[faces], loading.weight[elements] - slopes(loading.pore))
    outwards, along = forces[:, 0], norm(forces[:, 1:])
    friction = body.friction[elements]
    resisting = -outwards * friction - (slopes(strong.cohesion) * mesh.normals[faces]).sum(axis=1)
    # Ground that is lifted needs no push along the face, and what rounding leaves of none is no push.
    driving = along + np.maximum(-resisting, 0)
    kept = driving > 1e-9 * norm(loading.weight[elements]) + none / mesh.extent
    edges = np.setdiff1d(bare_edges(body, body.fixed), mesh.elements[curved])
    loads = np.array([pushes[mesh.side_nodes[sides] == node].max() for node in edges])
    return BareSlips(
        np.concatenate(
            [mesh.side_corners[faces[kept]], mesh.nodes[edges, None].repeat(mesh.simplex.dimension, 1)]
        ),
        np.append(driving[kept], np.full(len(edges), 1e-300)),
        np.append(np.maximum(resisting[kept], 0), np.zeros(len(edges))),
        np.append(np.zeros(kept.sum()), loads),
    )
