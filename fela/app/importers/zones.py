"""Layers are cut into zones, until one SHANSEP material in each follows D-Stability's strengths.

A material has one POP, OCR or preconsolidation. In D-Stability they vary from point to point, after a change
of water level, a fill or an excavation, under a load, and along a state line.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from fela.app.importers.fitting import fit_shansep, shansep_strength
from fela.app.importers.ground import StixLayer, without_slivers
from fela.app.importers.soils import MaterialKeys, Undrained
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

# A sample of a layer: the `area` that it stands for, σ′v as fela will find it (`stress`) and as D-Stability
# has it (`loaded`), and the yield stress. `model` is an index into its zone's models.
SAMPLE = np.dtype(
    [*((name, float) for name in ("x", "y", "area", "stress", "loaded", "yield_stress")), ("model", int)]
)


@dataclass(frozen=True, eq=False)
class StrengthZone:
    """A zone is a part of a layer, with the points that sample it.

    It has one of the `models`, or one below the phreatic line and one above.
    """

    layer: StixLayer
    area: Any
    models: list[MaterialKeys | Undrained]
    points: Array

    @cached_property
    def strengths(self) -> list[MaterialKeys]:
        """A material's keys for each of the models, fitted if the model is undrained."""
        return [
            self._fit(at, each) if isinstance(each, Undrained) else each
            for at, each in enumerate(self.models)
        ]

    def _fit(self, at: int, model: Undrained) -> MaterialKeys:
        # A zone on one side of the water needs a strength for the other too, as the user may move it.
        mine = self.points[self.points["model"] == at]
        mine = mine if len(mine) else self.points
        strength, scale = _wanted(model, mine)
        return fit_shansep(model, mine["stress"], strength, mine["area"] / scale**2)

    @cached_property
    def errors(self) -> Array:
        """The shares by which the fit is too strong, at each point."""
        found = np.zeros(len(self.points))
        for at, model in enumerate(self.models):
            chosen = self.points["model"] == at
            if isinstance(model, Undrained) and len(mine := self.points[chosen]):
                strength, scale = _wanted(model, mine)
                found[chosen] = (shansep_strength(self.strengths[at], mine["stress"]) - strength) / scale
        return found


def _wanted(model: Undrained, points: Array) -> tuple[Array, Array]:
    """Return D-Stability's strength at each point, and the one that an error is a share of."""
    strength = model.strength(points["loaded"], points["yield_stress"])
    return strength, np.maximum(strength, _FLOOR * strength.mean() or 1)


def cut_into_zones(zones: list[StrengthZone], edges: list[float], lines: list[Array]) -> list[StrengthZone]:
    """Cut the worst zone in two, again and again.

    Cuts prefer the `edges` of loads, where strength jumps, and keep clear of the water's `lines`.
    """
    zones, others = list(zones), shapely.MultiLineString(lines)
    cuts = {zone: _best_cut(zone, edges, others) for zone in zones}
    for _ in range(_MOST_CUTS):
        zone = max(zones, key=lambda each: cuts[each][0])
        if not (halves := cuts[zone][1]):
            break
        zones[zones.index(zone) : zones.index(zone) + 1] = halves
        cuts |= {half: _best_cut(half, edges, others) for half in halves}
    return zones


def _best_cut(zone: StrengthZone, edges: list[float], others: Any) -> tuple[float, list[StrengthZone]]:
    """Return the gain and the halves of the cut that best parts too strong points from too weak ones."""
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


def _halves(zone: StrengthZone, axis: int, place: float, others: Any) -> list[StrengthZone]:
    """Return a zone's halves, or none if the cut would run close beside another line."""
    low, high = np.reshape(zone.area.bounds, (2, 2)) + np.array([[-1], [1]])
    start, end = low.copy(), high.copy()
    start[axis] = end[axis] = place
    cut, before = shapely.LineString([start, end]), zone.points["xy"[axis]] < place
    beside = shapely.union(zone.area.boundary, others & zone.area) & cut.buffer(_CLEARANCE)
    if before.all() or not before.any() or beside.length > 2 * _GRAZING * _CLEARANCE:
        return []
    areas = [without_slivers(zone.area & shapely.box(*box)) for box in ((*low, *end), (*start, *high))]
    if min(part.area for area in areas for part in area.geoms or [area]) < 4 * _CLEARANCE**2:
        return []
    return [
        StrengthZone(zone.layer, area, zone.models, zone.points[mine])
        for area, mine in zip(areas, (before, ~before), strict=True)
    ]
