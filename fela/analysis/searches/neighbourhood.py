"""The ground round a hold, in which deep slips are sought while some holds are eased, and a slip there."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array
from fela.domain.body.body import Body
from fela.domain.body.evidence import Mechanism
from fela.domain.body.patch import Patch
from fela.domain.geometry.layout import Hold
from fela.domain.mesh import Mesh
from fela.domain.meshing.mesher import Mesher
from fela.proof.check.mechanisms import Balance
from fela.proof.quantities.extent import Extent, moving

# A mechanism's band is the triangles that hold this share of its straining.
_MOST = 0.9
# A hold that raises a factor by more than this ratio distorts the mechanism that is found at the lower one.
GENTLE = 1.25
# Under such a hold, an estimate is too low by about this share of what the hold adds.
_HOPEFUL = 0.12
# Another mesh changes a slip's depth by less than this share.
_SAME = 0.2
# No slip's mesh has been split more often than this.
_MOST_SPLITS = 5
# Still ground grips a wedge of under twice the friction angle, which a low factor raises to about this.
_SHARP = np.radians(95)
# Trimming one corner may leave another, but seldom more than so many times.
_TRIMS = 3


@dataclass(frozen=True, eq=False)
class Neighbourhood:
    """The ground of a `body` in an `area`, with the rest still.

    The `firm` holds keep their cohesion, and the `loose` ones are eased. Mechanisms are drawn down as far as
    the `deepest`.
    """

    body: Body
    area: Any
    firm: tuple[Hold, ...]
    loose: tuple[Hold, ...]
    deepest: float = np.inf
    # Whether its slip has been found, and only the factor at which that runs is still sought.
    proving: bool = False

    @cached_property
    def patch(self) -> Patch:
        """The part of the body that may move."""
        chosen = shapely.intersects(self.area, shapely.polygons(self.body.mesh.corners))
        return Patch.of(self.body, _blunted(self.body.mesh, chosen) if self.proving else chosen)

    def added(self, share: float) -> Array:
        """[element of the patch]: the cohesion of the firm holds, and this share of the loose ones'."""
        centres = self.patch.body.mesh.centres
        parts = [(hold, 1.0) for hold in self.firm] + [(hold, share) for hold in self.loose]
        return np.max(
            [part * it.cohesion * shapely.contains_xy(it.area, centres) for it, part in parts], axis=0
        )

    def round_about(self, slips: Sequence["SlipTrial"], room: float) -> "Neighbourhood":
        """The part of it that these slips move, with some room round them."""
        grounds = shapely.union_all([each.ground for each in slips])
        return replace(self, area=self.area & grounds.buffer(room))


@dataclass(frozen=True, eq=False)
class SlipTrial:
    """A mechanism that was found with a `share` of the hold's cohesion, and at the factor `tried`.

    It runs on the ground as given at about `factor`, and its `reach` is its depth in least depths. The holds
    raise its factor by a ratio of `lift`, and at that higher factor the same slip takes the share `needed`.
    """

    place: Neighbourhood
    share: float
    tried: float
    mechanism: Mechanism
    extent: Extent | None
    reach: float
    factor: float
    lift: float
    needed: float

    @property
    def deep(self) -> bool:
        return self.reach >= 1

    @property
    def held_factor(self) -> float:
        """The factor at which it runs with the holds."""
        return self.factor * self.lift

    @property
    def runs(self) -> bool:
        """Whether it seems to run on the ground as given at the factor tried."""
        return self.factor < self.tried

    @property
    def likely(self) -> float:
        """The factor at which its slip is likely to be proved."""
        return self.factor + _HOPEFUL * (self.held_factor - self.factor) * (self.lift > GENTLE)

    def beats(self, other: "SlipTrial", share: float) -> bool:
        """Whether its factor is under another's by this share, and that estimate is no more hopeful."""
        return self.factor * (1 + share) < other.factor and self.lift <= other.lift

    def is_like(self, other: Extent) -> bool:
        """Whether an extent is that of the same slip, on another mesh."""
        if (own := self.extent) is None:
            return False
        moved = np.abs(np.subtract(own.box, other.box)).max() / (other.box[2] - other.box[0] + other.depth)
        return bool(moved < _SAME / 2 and abs(own.depth - other.depth) < _SAME * other.depth)

    @cached_property
    def ground(self) -> Any:
        return ground_of(self.mechanism)

    @cached_property
    def band(self) -> Array:
        """[element of the whole body]: whether it is among those that hold most of the straining."""
        patch = self.place.patch
        strain, band = np.zeros(len(patch.body.mesh)), np.zeros_like(patch.chosen)
        for zone in Balance(patch.body, self.mechanism).zones:
            strain += np.bincount(zone.elements, zone.straining.sum(axis=1), len(strain))
        order = np.argsort(-strain)
        most = order[: 1 + np.searchsorted(strain[order].cumsum(), _MOST * strain.sum())]
        band[np.flatnonzero(patch.chosen)[most]] = True
        return band

    def carried_to(self, mesh: Mesh, mesher: Mesher) -> Mesh:
        """Another mesh of the same ground, split until it is about as fine as this one along the band."""
        own = self.place.body.mesh
        centres = own.centres[own.most_nearby(self.band.astype(float)) > 0]
        for _ in range(_MOST_SPLITS):
            if not (coarser := np.bincount(mesh.locate(centres)[0], minlength=len(mesh)) > 1).any():
                break
            mesh = mesher.split(mesh, coarser)
        return mesh

    def along_band(self) -> Neighbourhood:
        """Its place with its share of the loose holds, which is firm outside its band to guide it."""
        place = self.place
        band = shapely.union_all(shapely.polygons(place.body.mesh.corners[self.band]))
        loose = tuple(Hold(hold.area, self.share * hold.cohesion) for hold in place.loose)
        guides = tuple(Hold(hold.area - band, hold.cohesion) for hold in loose)
        return replace(place, firm=place.firm + guides, loose=loose, proving=True)


def _blunted(mesh: Mesh, chosen: Array) -> Array:
    """The chosen elements, without any that make a sharp corner in the still ground.

    Such a corner has no room to dilate, which keeps the mechanism from being made exact.
    """
    tangents = mesh.frames[:, 1].reshape(len(mesh), -1, 2)
    angles = np.arccos(-(tangents * np.roll(tangents, 1, axis=1)).sum(axis=2).clip(-1, 1))
    inner = np.ones(len(mesh.nodes), dtype=bool)
    inner[mesh.side_nodes[mesh.twins < 0]] = False
    for _ in range(_TRIMS):
        sharp = np.bincount(mesh.elements.ravel(), (angles * chosen[:, None]).ravel()) < _SHARP
        trimmed = chosen & ~(sharp & inner)[mesh.elements].any(axis=1)
        chosen = trimmed if trimmed.any() else chosen
    return chosen


def ground_of(mechanism: Mechanism) -> Any:
    """The convex area in which a mechanism moves."""
    points, moves = moving(mechanism)
    return shapely.multipoints(points[moves]).convex_hull
