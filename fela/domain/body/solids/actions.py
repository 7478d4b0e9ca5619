"""Each of a solid's loads, as a `Loading` on a mesh."""

from dataclasses import replace

import numpy as np

from fela.base.arrays import Array, largest, norm
from fela.base.errors import InputError
from fela.domain.body.actions import unsupported
from fela.domain.body.loading import Loading
from fela.domain.body.solids.ground import SolidGround
from fela.problem.tables.loads import Footing, SurfaceLoad


class SolidActions:
    """This lays a problem's loads, weight and water on the mesh of its ground."""

    def __init__(self, ground: SolidGround) -> None:
        self.ground, self.placement = ground, ground.placement
        self.problem, self.solid, self.mesh = ground.problem, ground.solid, ground.mesh
        self.none = Loading.zero(self.mesh, self.placement.nodes)

    def load(self, index: int) -> Loading:
        """One of the problem's loads, with its partial factor."""
        load, key, factors = self.problem.loads[index], f"loads.{index}", self.problem.partial_factors
        traction, forces = self.none.traction, self.none.forces.copy()
        if isinstance(load, SurfaceLoad):
            traction = self._spread(load, key)
        elif isinstance(load, Footing):
            forces[self.placement.structures[key].first_node] = load.wrench
        else:
            raise InputError(f"a solid takes no '{load.type}' load", key=key)
        factor = factors.fixed_loads if load.fixed else factors.variable_loads
        return replace(self.none, traction=traction, forces=forces) * (factor * load.factor)

    def _spread(self, load: SurfaceLoad, key: str) -> Array:
        """The traction of a load that is spread over a patch."""
        mesh, sides, traction = self.mesh, self.placement.patch(key), self.none.traction.copy()
        corners = mesh.side_corners[sides]
        along = self.solid.along(key, corners, corners.mean(axis=1))
        traction[sides] = load.traction(mesh.normals[sides, None], along)
        lost = norm(traction - unsupported(mesh, self.placement.support, traction)).max(axis=1)
        for side in np.flatnonzero(lost > 1e-9 * largest(traction))[:1]:
            where = self.placement.where(side)
            raise InputError(f"lies on a support at {where}, which would take the load", key=key)
        return traction

    def gravity(self) -> Loading:
        """The ground's weight, the water's pressure in its pores, and the free water's."""
        ground, free = self.ground, self.placement.surface
        pressures = self.problem.water_weight * ground.free_depths * free[:, None]
        return replace(
            self.none,
            weight=np.outer(ground.unit_weights, [0, -1, 0]),
            traction=-pressures[..., None] * self.mesh.normals[:, None],
            pore=ground.pore,
        )

    def seismic(self) -> Loading:
        """The pseudo-static body forces, which are shares of the weight."""
        if (seismic := self.problem.seismic) is None:
            return self.none
        return replace(self.none, weight=np.outer(self.ground.unit_weights, seismic.coefficients))
