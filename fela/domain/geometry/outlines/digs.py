"""A dig takes ground away from a section's layers, and from the regions that are listed before it."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array, norm
from fela.base.errors import InputError
from fela.domain.geometry.outlines.coverage import ring_fault
from fela.domain.geometry.outlines.section import CRUMB
from fela.domain.geometry.plane.areas import Piece, area_of, polygons_of, rings_of, sides_of
from fela.domain.geometry.plane.segments import project, segments_of
from fela.domain.geometry.plane.tolerances import LargestMove

# The place of a section's layers in the list of regions.
LAYERS = -1
# A region that fitting would change by over this share of its area is thin, and was drawn so on purpose.
_RESHAPED = 0.1


@dataclass
class Digs:
    """A dig that misses a line by under the `tolerance` is set on it. Under `least`, it is on it already.

    `cuts` has each dig's area as given and as tidied, by its place in the list of regions.
    """

    tolerance: float
    least: float
    moves: LargestMove
    cuts: dict[int, tuple[Any, Any]] = field(default_factory=dict)

    def add(self, place: int, piece: Piece, ground: list[tuple[int, Any]], walls: list[Any]) -> None:
        """Add the next dig. The `ground` is each earlier part's place and area, before any dig."""
        key = f"regions.{place}"
        for at, ring in enumerate(piece):
            name = f"{key}.holes.{at - 1}" if at else f"{key}.polygon"
            if fault := next(ring_fault(ring, name, lambda it: f"({it[0]:.12g}, {it[1]:.12g})"), None):
                raise InputError.of([fault])
        given = area_of(piece)
        # It is judged as given: one that only tidying leaves idle is a near miss, and has that warning.
        if all(self._untouched(area, at, given) for at, area in ground):
            raise InputError(
                "digs no ground away; it cuts only the section and the regions listed before it", key=key
            )
        areas = [self.left(area, at) for at, area in ground]
        # What goes wholly leaves no line to miss.
        staying = [area.boundary for area in areas if not self._swallows(given, area)]
        lines = shapely.get_parts(shapely.union_all([*staying, *walls]))
        sides = np.concatenate([np.empty((0, 2, 2)), *(segments_of(np.array(it.coords)) for it in lines)])
        cut = polygons_of(area_of([self.fitted(ring, sides) for ring in piece]) if len(sides) else given)
        self.cuts[place] = given, cut

    def left(self, area: Any, place: int) -> Any:
        """Give what the digs leave of an area that has this place in the list."""
        for given, cut in (cut for at, cut in self.cuts.items() if at > place):
            area = (
                shapely.MultiPolygon()
                if self._swallows(given, area)
                else self._swept(self.without(area, cut), cut)
            )
        return area

    def followed(self, piece: Piece) -> Piece:
        """Set a region on the digs so far, as tidied, where it just misses them. A thin lining stays."""
        if not self.cuts or self._all.is_empty:
            return piece
        sides = sides_of(
            shapely.GeometryCollection([it for _, cut in self.cuts.values() for it in cut.geoms])
        )
        own = replace(self, moves=LargestMove())
        fitted = [own.fitted(ring, sides) for ring in piece]
        before, after = area_of(piece), area_of(fitted)
        if (before ^ after).area > _RESHAPED * before.area or not shapely.Polygon(fitted[0]).is_valid:
            return piece
        self.moves.record(own.moves.place[None], np.array([own.moves.furthest]))
        return fitted

    def without(self, area: Any, cut: Any) -> Any:
        """Subtract, with no spike where rounding has left one's vertex just off the other's side."""
        if not self.cuts:
            return area - cut
        if not area.intersects(cut):
            return area
        cut = polygons_of(shapely.make_valid(shapely.snap(cut, area, self.least)))
        return polygons_of(polygons_of(shapely.make_valid(shapely.snap(area, cut, self.least))) - cut)

    def dug(self, pieces: list[Piece], place: int) -> list[Piece]:
        """Give what is left of a region. A hole stays listed, and so dry, unless a dig breaks into it."""
        later = shapely.union_all([cut for at, (_, cut) in self.cuts.items() if at > place])
        return [
            each
            for piece in pieces
            for each in (self._cut(piece, place, later) if later.intersects(area_of(piece[:1])) else [piece])
        ]

    def _cut(self, piece: Piece, place: int, later: Any) -> Iterator[Piece]:
        opened = [ring for ring in piece[1:] if later.intersects(area_of([ring]))]
        shut = [ring for ring in piece[1:] if not later.intersects(area_of([ring]))]
        for part in polygons_of(self.left(area_of([piece[0], *opened]), place)).geoms:
            rest = rings_of(part) + [ring for ring in shut if (part & area_of([ring])).area]
            if not area_of(rest).is_empty:
                yield rest

    def with_cavities(self, regions: list[list[Piece]], ground: Any) -> list[list[Piece]]:
        """List each cavity that was dug between several parts as a hole in one of them."""
        regions = [list(pieces) for pieces in regions]
        places = [(pieces, at) for pieces in regions for at in range(len(pieces))]
        for ring in (np.array(ring.coords) for part in ground.geoms for ring in part.interiors):
            cavity = shapely.Polygon(ring)
            inside, rim = cavity.point_on_surface(), cavity.buffer(self.least)
            listed = any(area_of([it]).intersects(inside) for own, at in places for it in own[at][1:])
            if not listed and (cavity & self._all).area > self.least * cavity.length:
                own, at = max(places, key=lambda it: (shapely.LineString(it[0][it[1]][0]) & rim).length)
                shell = shapely.make_valid(shapely.snap(area_of(own[at][:1]), cavity, self.least))
                own[at] = [*rings_of(polygons_of(shell | cavity)), *own[at][1:], ring]
        return regions

    def trimmed(self, lines: list[Array], ground: Any, key: str) -> list[Array]:
        """Leave out the stretches of a support whose ground has been dug away."""
        corners, kept = shapely.multipoints(shapely.get_coordinates(ground)), []
        for line in lines:
            sides = segments_of(np.array(shapely.snap(shapely.LineString(line), corners, self.least).coords))
            middles = shapely.points(sides.mean(axis=1))
            dug = shapely.dwithin(self._all, middles, self.tolerance + self.least)
            kept += list(sides[~dug | shapely.dwithin(ground, middles, self.tolerance + self.least)])
        if not kept:
            raise InputError("all the ground that it holds is dug away", key=key)
        merged = shapely.line_merge(shapely.multilinestrings(kept), directed=True)
        return list(map(shapely.get_coordinates, shapely.get_parts(merged)))

    @property
    def _all(self) -> Any:
        return shapely.union_all([cut for _, cut in self.cuts.values()])

    def _swept(self, area: Any, cut: Any) -> Any:
        """Let a dig take the crumbs that it leaves beside it."""
        parts = shapely.get_parts(area)
        sizes = shapely.length(parts)
        crumbs = (4 * shapely.area(parts) < self.tolerance * sizes) & (sizes < 2 * CRUMB * self.tolerance)
        crumbs &= shapely.dwithin(parts, cut, self.least)
        places = shapely.get_coordinates(shapely.centroid(parts[crumbs]))
        self.moves.record(places, (4 * shapely.area(parts) / sizes)[crumbs])
        return shapely.MultiPolygon(list(parts[~crumbs])) if crumbs.any() else area

    def _untouched(self, area: Any, place: int, dig: Any) -> bool:
        earlier = shapely.union_all([given for at, (given, _) in self.cuts.items() if at > place])
        return polygons_of(polygons_of(area & dig) - earlier).is_empty

    def _swallows(self, dig: Any, area: Any) -> bool:
        return bool(area.is_empty or dig.buffer(self.least, join_style="mitre").covers(area))

    def fitted(self, ring: Array, sides: Array) -> Array:
        """Set each vertex on the side or corner that it just misses, and each side through such corners."""
        if not self.tolerance:
            return ring
        moved = np.array([self._onto(point, sides) for point in ring])
        self.moves.record(ring, norm(moved - ring))
        corners, lines = np.unique(sides.reshape(-1, 2), axis=0), shapely.multilinestrings(sides)
        shapely.prepare(lines)
        runs = [self._through(a, b, corners, lines) for a, b in segments_of(moved) if (a != b).any()]
        return np.vstack([*runs, moved[-1:]])

    def _onto(self, point: Array, sides: Array) -> Array:
        nearest = project(point, sides)[1]
        best = norm(nearest - point).argmin()
        for target in (*sorted(sides[best], key=lambda end: norm(end - point)), nearest[best]):
            if (miss := norm(target - point)) <= self.tolerance:
                return np.array(target if miss > self.least else point)
        return point

    def _through(self, start: Array, end: Array, corners: Array, lines: Any) -> Array:
        """Give a side's start, and the corners that it passes. One that runs along a line keeps to it."""
        length = norm(end - start)
        along = (end - start) / length
        stations = (corners - start) @ along
        feet = start + stations[:, None] * along
        misses = norm(feet - corners)
        between = np.minimum(stations, length - stations) > self.tolerance
        near = np.flatnonzero(between & (misses <= self.tolerance))
        beside = shapely.points(feet[near, None] + self.tolerance * np.array([along, -along]))
        near = near[(misses[near] <= self.least) | ~shapely.dwithin(lines, beside, self.least).any(axis=1)]
        self.moves.record(feet[near], misses[near] * (misses[near] > self.least))
        return np.vstack([start, corners[near[np.argsort(stations[near])]]])
