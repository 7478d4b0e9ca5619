"""The ground round a hold, in which deep slips are sought while some of the holds are eased."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from fela.analysis.refinement.job import Job
from fela.base.arrays import Array
from fela.domain.body.evidence import Mechanism
from fela.domain.body.patch import Patch
from fela.domain.geometry.layout import Hold
from fela.domain.mesh import Mesh
from fela.proof.check.mechanisms import Balance

# A mechanism's band is the triangles that hold this share of its straining.
_MOST = 0.9


@dataclass(frozen=True, eq=False)
class Neighbourhood:
    """The ground of `job` in an `area`, with the rest still.

    The `firm` holds keep their cohesion, and the `loose` ones are eased. Mechanisms are drawn down as far as
    the `deepest`.
    """

    job: Job
    mesh: Mesh
    area: Any
    firm: tuple[Hold, ...]
    loose: tuple[Hold, ...]
    deepest: float = np.inf
    # Whether its slip has been found, and only the factor at which that runs is still sought.
    proving: bool = False

    @cached_property
    def patch(self) -> Patch:
        """The part of the body that may move."""
        chosen = shapely.intersects(self.area, shapely.polygons(self.mesh.corners))
        return Patch.of(self.job.body(self.mesh), chosen)

    def added(self, share: float) -> Array:
        """[element of the patch]: the cohesion of the firm holds, and this share of the loose ones'."""
        centres = self.patch.body.mesh.centres
        parts = [(hold, 1.0) for hold in self.firm] + [(hold, share) for hold in self.loose]
        return np.max(
            [part * it.cohesion * shapely.contains_xy(it.area, centres) for it, part in parts], axis=0
        )

    def band(self, mechanism: Mechanism) -> Array:
        """The elements of the patch that hold most of a mechanism's straining."""
        strain = np.zeros(len(mechanism.mesh))
        for zone in Balance(self.patch.body, mechanism).zones:
            strain += np.bincount(zone.elements, zone.straining.sum(axis=1), len(strain))
        order = np.argsort(-strain)
        return order[: 1 + np.searchsorted(strain[order].cumsum(), _MOST * strain.sum())]

    def refined(self, mechanisms: list[Mechanism]) -> "Neighbourhood":
        """The same ground, with more triangles where these mechanisms of the patch strain."""
        chosen = np.zeros(len(self.mesh), dtype=bool)
        chosen[np.flatnonzero(self.patch.chosen)[np.concatenate(list(map(self.band, mechanisms)))]] = True
        return replace(self, mesh=self.job.mesher.split(self.mesh, chosen))

    def along(self, mechanism: Mechanism, share: float) -> "Neighbourhood":
        """The same with a share of the loose holds, which is firm outside a mechanism's band to guide it."""
        band = shapely.union_all(shapely.polygons(mechanism.mesh.corners[self.band(mechanism)]))
        guides = tuple(Hold(hold.area - band, share * hold.cohesion) for hold in self.loose)
        loose = tuple(Hold(hold.area, share * hold.cohesion) for hold in self.loose)
        return replace(self, firm=self.firm + guides, loose=loose, proving=True)
