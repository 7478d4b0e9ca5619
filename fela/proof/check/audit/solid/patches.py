"""Which sides of a solid's boundary each support and load lies on, from the keys that place it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from shapely.ops import substring

from fela.base.arrays import Array, largest, norm
from fela.problem.tables.loads import LineLoad
from fela.proof.check.audit.solid import plumb
from fela.proof.check.audit.solid.site import Site

# A side is drawn out along an axis if no more of its normal than this is along it.
_SQUARE = 1e-6
# A side follows a line if under this much of its normal is along it. Tidying may tilt a short one.
_FOLLOWS = 0.5
# A stretch is cut near its middle, where no node is likely to be.
_MIDWAY = np.array([0.5381, 0.4619])


@dataclass(frozen=True, eq=False)
class StatedPatch:
    """A patch has the sides that are `surely` on it, and those that it `may` have been moved on to.

    Both are masks over [outer]. A side that is only partly on it is in the first and not the second.
    Weighted by `sizes`, its sides add up to a `size` that has this `centre`, to within `room`.
    """

    surely: Array
    may: Array
    sizes: Array
    size: float
    centre: Array
    room: float
    line: Any = None


class Patches:
    """These are the patches of one site, each found when it is asked for."""

    def __init__(self, site: Site) -> None:
        self.site = site

    @cached_property
    def loads(self) -> list[StatedPatch]:
        return [self.of(f"loads.{at}", load) for at, load in enumerate(self.site.problem.loads)]

    def of(self, key: str, entry: Any) -> StatedPatch:
        """The patch of a support or a load."""
        site, across = self.site, getattr(entry, "across", None)
        if site.source:
            return self._group(site.source.nodes[site.source.group(2, entry.group, key)] - site.origin)
        if plan := getattr(entry, "plan", None):
            return self._plan(shapely.Polygon(np.array(plan) - site.origin[::2]))
        stretch = np.array(across or (0, site.width)) - site.origin[2]
        if isinstance(entry, LineLoad):
            return self._strip(self._about(entry.at - site.origin[:2], entry.width, stretch), stretch)
        if between := getattr(entry, "between", None):
            return self._between(between - site.origin[0], stretch)
        return self._strip(shapely.LineString(entry.path - site.origin[:2]), stretch, site.tidied)

    def covers(self, patch: StatedPatch, on: Array) -> bool:
        """Whether the sides `on` are the patch, and have its area and centroid."""
        within = on.any() and (patch.surely <= on).all() and (on <= patch.may).all()
        return bool(within and self.miss(patch, on) <= patch.room)

    def miss(self, patch: StatedPatch, on: Array) -> float:
        """The least area that would have to be added or moved, for some sides to have a patch's totals."""
        sizes, known = patch.sizes * on, np.isfinite(patch.centre)
        moments = sizes @ (self.site.on_sides[:, -1] - patch.centre)[:, known]
        return max(abs(sizes.sum() - patch.size), largest(moments) / self.site.extent)

    def _between(self, between: Array, stretch: Array) -> StatedPatch:
        """It takes in the steps of a top that is the same all across, and otherwise only what is seen."""
        seen = self._plan(shapely.box(between.min(), stretch[0], between.max(), stretch[1]))
        if (top := self._top(between, stretch)) is None:
            return seen
        traced = self._strip(top, stretch)
        return traced if (seen.surely <= traced.may).all() and self.covers(traced, traced.may) else seen

    def _group(self, triangles: Array) -> StatedPatch:
        site, on = self.site, np.zeros(len(self.site.outer), dtype=bool)
        # No edge of a regular mesh passes through a point with these shares of a side's corners.
        points = np.array([0.2903, 0.3319, 0.3778]) @ site.corners
        facing = np.abs(site.normals).argmax(axis=1)
        for axis in range(3):
            mine = np.flatnonzero(facing == axis)
            point, _, level = plumb.crossings(triangles, points[mine], axis)
            on[mine[point[np.abs(level - points[mine[point], axis]) <= site.give]]] = True
        areas = norm(np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])) / 2
        centre = areas @ triangles.mean(axis=1) / areas.sum()
        return StatedPatch(on, on, site.areas, areas.sum(), centre, site.give * site.extent)

    def _plan(self, plan: Any) -> StatedPatch:
        """What is seen from above, within an outline."""
        site, points = self.site, self.site.on_sides
        upward = site.normals[:, 1] > _SQUARE
        seen = np.zeros(points.shape[:2], dtype=bool)
        highest = plumb.tops(site.mesh, points[upward].reshape(-1, 3)).reshape(-1, points.shape[1])
        seen[upward] = points[upward, :, 1] >= highest - site.give
        shadows = shapely.polygons(site.corners[..., ::2])
        grown, shrunk = (plan.buffer(way * site.joined, join_style="mitre") for way in (1, -1))
        shapely.prepare([grown, shrunk])
        may = np.asarray(seen.all(axis=1))
        # A side may be in view only beyond the outline, and under an overhang within it.
        surely = (seen & shapely.contains_xy(shrunk, points[..., 0], points[..., 2])).any(axis=1)
        surely[may] = shapely.intersects(shrunk, shadows[may])
        may[may] = shapely.covers(grown, shadows[may])
        sizes, centre = site.areas * site.normals[:, 1], np.insert(plan.centroid.coords[0], 1, np.nan)
        return StatedPatch(surely, may, sizes, plan.area, centre, site.joined * plan.length)

    def _strip(self, line: Any, stretch: Array, aside: float = 0.0) -> StatedPatch:
        """What a line sweeps out over a stretch of z. It may have been moved `aside`, on to the ground."""
        site, near, (first, last) = self.site, self.site.joined, stretch
        shapely.prepare(line)
        level = np.flatnonzero(np.abs(site.normals[:, 2]) <= _SQUARE)
        level = level[shapely.dwithin(line, shapely.points(site.on_sides[level, -1, :2]), aside + near)]
        corners, z = site.corners[level, :, :2], site.corners[level, :, 2]
        at = shapely.line_locate_point(line, shapely.points(corners.mean(axis=1)))
        back, ahead = (
            shapely.get_coordinates(line.interpolate((at + step).clip(0))) for step in (-site.give, site.give)
        )
        tangents = (ahead - back) / norm(ahead - back)[:, None]
        follows = np.abs((tangents * site.normals[level, :2]).sum(axis=1)) < _FOLLOWS
        places = at[:, None] + ((corners - back[:, None]) * tangents[:, None]).sum(axis=2)
        misses = shapely.distance(line, shapely.points(corners))
        close = (misses <= aside + near).all(axis=1)
        # What was moved to reach the ground may have slid as far along it.
        slid = near + misses[close & follows & (at > 0) & (at < line.length)].max(initial=0)
        into, within = _reaches(places, 0, line.length, slid)
        over, between = _reaches(z, first, last, near)
        surely, may = np.zeros((2, len(site.outer)), dtype=bool)
        surely[level], may[level] = follows & into & over & (close | ~within), close & within & between
        centre, depth = np.append(line.centroid.coords[0], stretch.mean()), last - first
        room = 2 * (slid * depth + near * line.length)
        return StatedPatch(surely, may, site.areas, line.length * depth, centre, room, line)

    def _rings(self, stretch: Array) -> Array:
        """The outlines of a cut across the mesh within a stretch, each with the ground on its right."""
        site = self.site
        z = stretch @ _MIDWAY
        beyond = site.corners[..., 2] > z
        cut = beyond.any(axis=1) & ~beyond.all(axis=1)
        one, other = site.corners[cut], np.roll(site.corners[cut], -1, axis=1)
        ends = []
        # Taking each edge from its near end gives its two sides the same point.
        for near, far in ((other, one), (one, other)):
            crossing = (near[..., 2] <= z) & (far[..., 2] > z)
            start, step = near[crossing], (far - near)[crossing]
            ends.append((start + step * (z - start[:, 2:]) / step[:, 2:])[:, :2])
        segments = shapely.multilinestrings(np.stack(ends[::-1], axis=1))
        return shapely.get_parts(shapely.line_merge(segments, directed=True))

    def _about(self, middle: Array, length: float, stretch: Array) -> Any:
        """The line of this length along the boundary, that has its middle at a point."""
        rings, point = self._rings(stretch), shapely.Point(middle)
        ring = rings[shapely.distance(rings, point).argmin()]
        return _part_of(ring, ring.project(point) - length / 2, length)

    def _top(self, between: Array, stretch: Array) -> Any:
        """The line along the top of the ground from one x to another, with any steps, if it is unbroken."""
        site, rings = self.site, self._rings(stretch)
        x = between + min(site.joined, np.ptp(between) / 4) * np.sign(between[::-1] - between)
        points = np.column_stack([x, x, np.full(2, stretch @ _MIDWAY)])
        ends = shapely.points(x, plumb.tops(site.mesh, points))
        ring = rings[shapely.distance(rings, ends[0]).argmin()]
        if not shapely.dwithin(ring, ends, site.give).all():
            return None
        start, end = shapely.line_locate_point(ring, ends[np.argsort(x)])
        inner = np.array(_part_of(ring, start, (end - start) % ring.length).coords)
        # Its ends were found just inside, so that a step there is no part of it.
        for at, beside, wanted in ((0, 1, between.min()), (-1, -2, between.max())):
            step = inner[at] - inner[beside]
            inner[at] += step * (wanted - inner[at, 0]) / step[0]
        return shapely.LineString(inner if x[0] < x[1] else inner[::-1])


def _reaches(values: Array, low: float, high: float, margin: float) -> tuple[Array, Array]:
    """From [side, corner]: whether some of each side is surely in a range, and whether all of it may be."""
    least, most = values.min(axis=1), values.max(axis=1)
    surely = (most > low + margin) & (least < high - margin)
    return surely, (least >= low - margin) & (most <= high + margin)


def _part_of(ring: Any, start: float, length: float) -> Any:
    """A length of a closed line, which may pass its first point."""
    start %= ring.length
    return substring(shapely.LineString([*ring.coords, *ring.coords[1:]]), start, start + length)
