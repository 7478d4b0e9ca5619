"""Layers cut into zones, until one SHANSEP material in each follows D-Stability's strengths.

A material has one POP, OCR or preconsolidation. In D-Stability they vary from point to point, after a change
of water level, a fill or an excavation, under a load, and along a state line.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from fela.app.importers.fitting import fitted, shansep
from fela.app.importers.ground import Layer, solid
from fela.app.importers.soils import Keys, Undrained
from fela.base.arrays import Array

# A zone is cut while its strength is anywhere further off than this, which is less than a soil's is known to.
_TOLERANCE = 0.04
# Each cut adds lines to the mesh and a material to the file. More than this hardly moves a dike's factor.
_MOST_CUTS = 30
# A cut keeps this many metres from the lines that it runs beside, or it would leave slivers to mesh.
_CLEARANCE = 0.25
# A cut that crosses a layer's two edges at 1 in 8 is within its clearance of them for this many clearances.
_GRAZING = 16
# Strength falls to nothing at the surface, so an error is a share of at least this much of the zone's mean.
_FLOOR = 0.5

# The effective `stress` that the engine will find, D-Stability's (`loaded`), and the yield stress (`past`).
# `model` is a place among the zone's.
POINT = np.dtype(
    [*((name, float) for name in ("x", "y", "area", "stress", "loaded", "past")), ("model", int)]
)


@dataclass(frozen=True, eq=False)
class Zone:
    """Part of a layer, with the points that sample it.

    It has one of the `models`, or one below the phreatic line and one above.
    """

    layer: Layer
    area: Any
    models: list[Keys | Undrained]
    points: Array

    @cached_property
    def strengths(self) -> list[Keys]:
        return [
            self._fit(at, each) if isinstance(each, Undrained) else each
            for at, each in enumerate(self.models)
        ]

    def _fit(self, at: int, model: Undrained) -> Keys:
        # A zone on one side of the water needs a strength for the other too, as the user may move it.
        mine = self.points[self.points["model"] == at]
        mine = mine if len(mine) else self.points
        strength, scale = _wanted(model, mine)
        return fitted(model, mine["stress"], strength, mine["area"] / scale**2)

    @cached_property
    def errors(self) -> Array:
        """[point]: the share by which the fit is too strong."""
        found = np.zeros(len(self.points))
        for at, model in enumerate(self.models):
            if isinstance(model, Undrained) and len(
                mine := self.points[chosen := self.points["model"] == at]
            ):
                strength, scale = _wanted(model, mine)
                found[chosen] = (shansep(self.strengths[at], mine["stress"]) - strength) / scale
        return found


def _wanted(model: Undrained, points: Array) -> tuple[Array, Array]:
    """D-Stability's strength, and the one that an error is a share of."""
    strength = model.strength(points["loaded"], points["past"])
    return strength, np.maximum(strength, _FLOOR * strength.mean() or 1)


def divided(zones: list[Zone], edges: list[float], lines: list[Array]) -> list[Zone]:
    """Cuts prefer the `edges` of loads, where strength jumps, and keep clear of the water's `lines`."""
    zones, others = list(zones), shapely.MultiLineString(lines)
    cuts = {zone: _best_cut(zone, edges, others) for zone in zones}
    for _ in range(_MOST_CUTS):
        zone = max(zones, key=lambda each: cuts[each][0])
        if not (halves := cuts[zone][1]):
            break
        zones[zones.index(zone) : zones.index(zone) + 1] = halves
        cuts |= {half: _best_cut(half, edges, others) for half in halves}
    return zones


def _best_cut(zone: Zone, edges: list[float], others: Any) -> tuple[float, list[Zone]]:
    """What it gains, and the two halves. It parts the points that are too strong from those too weak."""
    if np.abs(zone.errors).max(initial=0) <= _TOLERANCE:
        return 0, []
    corners, found = shapely.get_coordinates(zone.area), []
    for axis, key in enumerate("xy"):
        order = zone.points[key].argsort()
        places, areas = zone.points[key][order], zone.points["area"][order]
        before, sums = np.cumsum(areas), np.cumsum(areas * zone.errors[order])
        gains = sums[:-1] ** 2 / before[:-1] + (sums[-1] - sums[:-1]) ** 2 / np.cumsum(areas[::-1])[-2::-1]
        # The best in each sixth of the zone, since the best of all may be too near a line.
        parted = np.flatnonzero(np.diff(places) > 0)
        for at in (each[gains[each].argmax()] for each in np.array_split(parted, 6) if len(each)):
            middle, reach = places[at : at + 2].mean(), max(places[at + 1] - places[at], _CLEARANCE)
            marks = (np.array(edges if key == "x" else []), corners[:, axis])
            near = [each[np.abs(each - middle).argmin()] for each in marks if len(each)]
            place = next((each for each in near if abs(each - middle) <= reach), round(middle, 1))
            found.append((gains[at], axis, place))
    for gain, axis, place in sorted(found, reverse=True):
        if halves := _halves(zone, axis, place, others):
            return gain, halves
    return 0, []


def _halves(zone: Zone, axis: int, place: float, others: Any) -> list[Zone]:
    """None, if the cut would run close beside another line."""
    low, high = np.reshape(zone.area.bounds, (2, 2)) + np.array([[-1], [1]])
    start, end = low.copy(), high.copy()
    start[axis] = end[axis] = place
    cut, before = shapely.LineString([start, end]), zone.points["xy"[axis]] < place
    beside = shapely.union(zone.area.boundary, others & zone.area) & cut.buffer(_CLEARANCE)
    if before.all() or not before.any() or beside.length > 2 * _GRAZING * _CLEARANCE:
        return []
    areas = [solid(zone.area & shapely.box(*box)) for box in ((*low, *end), (*start, *high))]
    if min(part.area for area in areas for part in area.geoms or [area]) < 4 * _CLEARANCE**2:
        return []
    return [
        Zone(zone.layer, area, zone.models, zone.points[mine])
        for area, mine in zip(areas, (before, ~before), strict=True)
    ]
