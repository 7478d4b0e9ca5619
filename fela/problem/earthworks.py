"""The ground of one stage: what has been placed and dug so far, and the supports that still hold any."""

from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array
from fela.problem.definition import NO_GROUND, Definition
from fela.problem.rules.stages import Entry
from fela.problem.slices import layers_of, shadow, stations

# A stage's entries, each with the place in the file's list of the one that it comes from.
Placed = list[tuple[int, dict[str, Any]]]
# Outlines that share less than this part of a region only touch.
_TOUCHING = 1e-9
_OUTLINE = ("polygon", "holes", "across", "plan", "top", "bottom")
# A support is on an outline if it is within this share of its own length, as rounded coordinates are.
_NEAR = 1e-3


class Earthworks:
    """Its steps are in the order of the works, since a dig cuts only what is listed before it.

    Each step is a region's place in the file, and whether its outline is dug there or filled. `absent` has
    what is absent before the first stage, and in each up to this one. A region is known by its areas in some
    slices along z, of which a plane problem has one.
    """

    def __init__(self, whole: Definition, absent: list[set[Entry]]) -> None:
        self._whole, names = whole, [("regions", each.name) for each in whole.regions]
        places, self._thickness = stations(whole)
        # A limited region empties its holes, so they stay empty when it goes.
        self._emptying = {at for at, it in whole.fills.items() if it.limited}
        taken = [
            it.model_copy(update={"holes": ()}) if at in self._emptying else it
            for at, it in enumerate(whole.regions)
        ]
        self._areas = [np.array([shadow(it, z, z) for z in places]) for it in taken]
        self._layers, self._limited = layers_of(whole), [it.limited for it in whole.regions]
        given = [at for at, it in enumerate(whole.regions) if it.material and names[at] not in absent[0]]
        self._steps = [(at, at in whole.digs) for at in sorted(given, key=self._limited.__getitem__)]
        for before, after in pairwise(absent):
            for at in (at for at, name in enumerate(names) if name in after - before):
                self._remove(at)
            for at in (at for at, name in enumerate(names) if name in before - after):
                # A region takes the place of a section's layers by itself, and a limited one of anything.
                clears = at in whole.fills and not self._limited[at]
                clears = clears and self._meets(at, self._steps, shapely.Polygon())
                self._steps += [(at, True)] * clears + [(at, at in whole.digs)]

    def regions(self, stated: list[dict[str, Any]]) -> Placed:
        """The stage's regions and digs, from the file's."""
        outlines = [{key: each[key] for key in _OUTLINE if key in each} for each in stated]
        for at in self._emptying:
            outlines[at].pop("holes", None)
        found, solid = [], self._whole.solid
        laid_over: list[tuple[int, bool]] = []
        for at, dug in self._steps:
            entry = outlines[at] | {"material": NO_GROUND} if dug else stated[at]
            if self._limited[at]:
                laid_over.append((at, False))
            elif solid and self._meets(at, laid_over, shapely.Polygon()):
                # With no `across`, it would go under the limited regions that came before it.
                entry = entry | {"across": [0.0, solid.width]}
                laid_over.append((at, False))
            found.append((at, entry))
        return found

    def supports(self, stated: list[dict[str, Any]]) -> Placed:
        """The file's supports, less the stretches that lie only on absent regions."""
        whole, placed, found = self._whole, {at for at, dug in self._steps if not dug}, []
        for at, (support, entry) in enumerate(zip(whole.supports, stated, strict=True)):
            stretch = support.across or (0.0, whole.solid.width if whole.solid else 0.0)
            areas = {own: shadow(region, *stretch) for own, region in whole.fills.items()}
            there = shapely.GeometryCollection([self._layers, *(areas[own] for own in placed)])
            gone = shapely.GeometryCollection([areas[own] for own in areas if own not in placed])
            corners = shapely.multipoints(shapely.get_coordinates([there, gone]))
            line = shapely.LineString(support.path)
            near = _NEAR * line.length
            points = shapely.get_coordinates(shapely.snap(line, corners, near))
            sides = np.stack([points[:-1], points[1:]], axis=1)
            middles = shapely.points(sides.mean(axis=1))
            bare = shapely.dwithin(gone, middles, near) & ~shapely.dwithin(there, middles, near)
            if not bare.any():
                found.append((at, entry))
            elif not bare.all():
                rest = shapely.line_merge(shapely.multilinestrings(sides[~bare]), directed=True)
                paths = (np.array(it.coords).tolist() for it in shapely.get_parts(rest))
                found += [(at, entry | {"path": path}) for path in paths]
        return found

    def _remove(self, at: int) -> None:
        """An outline takes all that is in it. A region takes its own ground, and leaves what came after."""
        if at not in self._whole.fills:
            self._steps.append((at, True))
            return
        steps, own = self._steps, self._steps.index((at, False))
        # A region that it lies inside may be listed after it, unless that is laid over it.
        hosts = [
            place
            for place, (other, dug) in enumerate(steps)
            if not (dug or self._limited[at] or self._limited[other] or (other, True) in steps)
            and self._areas[other][0].covers(self._areas[at][0])
        ]
        steps.insert(max([own, *hosts]) + 1, (at, True))
        self._steps = steps[:own]
        for other, dug in steps[own + 1 :]:
            # A dig that has nothing left to cut would be refused.
            if not dug or self._meets(other, self._steps, self._layers):
                self._steps.append((other, dug))

    def _meets(self, at: int, steps: list[tuple[int, bool]], layers: Any) -> bool:
        """Whether there is ground in a region's outline, after these steps on these layers."""
        left, least = self._areas[at], _TOUCHING * self._size(self._areas[at])
        for other, dug in reversed(steps):
            if not dug and self._size(shapely.intersection(left, self._areas[other])) > least:
                return True
            left = shapely.difference(left, self._areas[other])
        return self._size(shapely.intersection(left, layers)) > least

    def _size(self, areas: Array) -> float:
        return float(shapely.area(areas) @ self._thickness)
