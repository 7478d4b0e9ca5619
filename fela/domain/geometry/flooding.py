"""The pools of the head boundaries.

A head says only what stands on its own path. That water is let flood the space outside the ground and the
walls, as far as they hold it.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from fela.base.arrays import Array, largest, norm, turned
from fela.base.errors import InputError
from fela.domain.geometry.coverage import Where
from fela.domain.geometry.moves import RESOLUTION
from fela.domain.geometry.noding import segments_of
from fela.domain.geometry.pools import TYPED, Pool, no_segments
from fela.domain.geometry.section import points_in
from fela.domain.geometry.strips import rings_of, skyline
from fela.problem.model.loads import Pressure, Traction
from fela.problem.model.problem import Problem


def reservoir_levels(problem: Problem, origin: Array) -> dict[str, float]:
    """The level of each head boundary, by key."""
    given = {key: each.value for key, each in problem.boundaries.items() if each.type == "head"}
    return {key: value - origin[1] for key, value in given.items() if value is not None}


class Flooding:
    """The `pools` of the head boundaries, one for each level, and `warnings` of where they aren't as drawn.

    The space under a level is cut into cells by the ground, the walls, and upright lines: at the model's
    sides, through each end of the path that is under water, and over the walls' tops. A cell that the path
    bounds is wet. Water goes on into the others unless it would then run off the model, or reach a face or
    another level, without first passing over a wall's top or a line of symmetry.
    """

    def __init__(
        self,
        problem: Problem,
        ground: Any,
        holes: Any,
        paths: dict[str, Array],
        origin: Array,
        extent: float,
        where: Where,
    ) -> None:
        self.problem, self.ground, self.paths, self.extent, self.where = problem, ground, paths, extent, where
        self.tolerance, self.levels = RESOLUTION * extent / 5, reservoir_levels(problem, origin)
        self.walls, self.supports = (
            self._segments(*(key for key in paths if key.startswith(kind))) for kind in ("walls", "supports")
        )
        self.outline = np.concatenate(list(map(segments_of, rings_of(shapely.orient_polygons(ground)))))
        self.holes = shapely.get_parts(holes)
        self.warnings: list[str] = []
        self.pools: tuple[Pool, ...] = ()
        # The higher water has any space that two could reach.
        for level in sorted(set(self.levels.values()), reverse=True):
            if pool := self._pool(level):
                self.pools += (pool,)

    @property
    def shores(self) -> list[Array]:
        """The points on the ground and the walls at which the water's pressure kinks or jumps."""
        points = [np.empty((0, 2))]
        for pool in self.pools:
            corners = shapely.get_coordinates(pool.basin)
            level = np.abs(corners[:, 1] - pool.surface[0, 1]) <= 5 * self.tolerance
            points += [corners[level], pool.brinks.reshape(-1, 2)]
        found = np.unique(np.vstack(points), axis=0)
        solid = np.concatenate([self.outline[~self._on(self.supports, self.outline)], self.walls])
        return list(found[self._on(solid, found[:, None]), None])

    def _segments(self, *keys: str) -> Array:
        return np.concatenate([no_segments(), *(self.paths[key] for key in keys)])

    def _on(self, lines: Array, segments: Array) -> Array:
        """[segment]: whether its middle is on one of the lines."""
        tree, found = shapely.STRtree(shapely.linestrings(lines)), np.zeros(len(segments), dtype=bool)
        found[tree.query(shapely.points(segments.mean(axis=1)), "dwithin", self.tolerance)[0]] = True
        return found

    def _unsupported(self, *keys: str) -> Array:
        """A head on a support is that of more ground, and no free water."""
        segments = self._segments(*keys)
        return segments[~self._on(self.supports, segments)]

    def _pool(self, level: float) -> Pool | None:
        keys = [key for key, own in self.levels.items() if own == level]
        bed = self._unsupported(*keys)
        if not (bed[..., 1] < level).any():
            return None
        points, counts = np.unique(np.unique(_sorted(bed), axis=0).reshape(-1, 2), axis=0, return_counts=True)
        ends = points[(counts == 1) & (points[:, 1] < level - self.tolerance)]
        cells, brinks = self._flooded(keys, level, bed, ends)
        # The path has its pressure, however thin the water on it and whatever becomes of its cells.
        film = shapely.buffer(shapely.linestrings(bed), 10 * self.tolerance, cap_style="flat")
        far = largest(self._barriers(bed)) + 2 * self.extent
        pool = Pool(shapely.union_all([*cells, *film]), np.array([[-far, level], [far, level]]), brinks)
        sealed = self.outline[~self._on(np.concatenate([bed, self.supports, self.walls]), self.outline)]
        under = _under(sealed, level - self.tolerance)
        wet = pool.faces(
            under, -turned(np.diff(under, axis=1)[:, 0]) / norm(np.diff(under, axis=1)), self.extent
        )
        pool.typed.update(self._typed(level, under[wet]))
        if self.problem.analysis.kind.mechanical:
            self.warnings += self._remarks(keys, pool, ends, under[wet], under[~wet])
        return pool

    def _barriers(self, bed: Array) -> Array:
        """A hole keeps water in or out, unless it is a pit with this bed in it. A section's base holds it."""
        left, bottom, right, _ = self.ground.bounds
        base = np.array([[[left, bottom], [right, bottom]]])[: bool(self.problem.section)]
        floors = segments_of(skyline(self.ground)).mean(axis=1), bed.mean(axis=1)
        sky, wet = (shapely.dwithin(self.holes, shapely.multipoints(it), self.tolerance) for it in floors)
        rims = map(segments_of, rings_of(self.holes[~(sky & wet)]))
        return np.concatenate([self.outline, self.walls, base, *rims])

    def _flooded(self, keys: list[str], level: float, bed: Array, ends: Array) -> tuple[Array, Array]:
        """The wet cells, and their brinks."""
        barriers = self._barriers(bed)
        (left, bottom), (right, _) = (each(barriers, axis=(0, 1)) for each in (np.min, np.max))
        # Water that is over a crest only by rounding doesn't pass it.
        top = barriers[..., 1].min(where=barriers[..., 1] > level - 5 * self.tolerance, initial=level)
        frame = shapely.box(left - self.extent, bottom - self.extent, right + self.extent, top)
        corners = self.outline[:, 0]
        edges = corners[[np.lexsort((-corners[:, 1], way * corners[:, 0]))[0] for way in (1, -1)]]
        feet, high = np.vstack([ends, edges]), max(level, barriers[..., 1].max()) + self.extent
        stops = _upright(np.vstack([self._wall_tops(), self._mirrored(edges)]), high)
        cuts = np.concatenate([stops, _upright(feet, high), _upright(feet, bottom - 2 * self.extent)])
        # A cut follows a wall or a face that is upright but for rounding.
        cuts = shapely.snap(
            shapely.linestrings(cuts), shapely.multipoints(barriers.reshape(-1, 2)), 5 * self.tolerance
        )
        lines = shapely.union_all([frame.exterior, *shapely.linestrings(barriers), *cuts])
        cells = shapely.get_parts(shapely.polygonize(shapely.get_parts(lines)))
        inner = points_in(cells)
        cells = cells[shapely.contains(frame, inner) & ~shapely.intersects(self.ground, inner)]
        listed = [np.concatenate(list(map(segments_of, rings_of(cell)))) for cell in cells]
        sides = _sorted(np.concatenate([no_segments(), *listed]))
        owner = np.repeat(np.arange(len(cells)), list(map(len, listed))).astype(int)
        long = norm(sides[:, 1] - sides[:, 0]) > 5 * self.tolerance

        def touching(segments: Array, chosen: Array | bool = True) -> Array:
            return np.bincount(owner, long & chosen & self._on(segments, sides), len(cells)) > 0

        others = [key for key, each in self.problem.boundaries.items() if each.type != "flux"]
        own = touching(bed)
        drained = touching(self._unsupported(*others), ~self._on(bed, sides))
        escapes = drained | touching(np.delete(segments_of(np.array(frame.exterior.coords)), 1, axis=0))
        for pool in self.pools:
            escapes |= shapely.contains(pool.basin, points_in(cells))
        opening = np.flatnonzero(long & ~self._on(barriers, sides))
        order = opening[np.lexsort(sides[opening].reshape(-1, 4).T)]
        pairs = segments_of(order)[(sides[order[1:]] == sides[order[:-1]]).all(axis=(1, 2))]
        one, other = owner[pairs].T

        def joined(chosen: Array, passable: Array | bool = True) -> Array:
            links = np.flatnonzero(chosen[one] & chosen[other] & passable)
            graph = coo_array((np.ones(len(links)), (one[links], other[links])), (len(cells),) * 2)
            return connected_components(graph, directed=False)[1]

        beyond = joined(~own, ~self._on(stops, sides[pairs[:, 0]]))
        held = own | ~np.isin(beyond, beyond[escapes & ~own])
        basins = joined(held)
        reached = np.isin(basins, basins[own])
        shared = np.isin(basins, basins[own & drained])
        if shared.any() and self.problem.analysis.kind.mechanical:
            self._share(keys[0], cells[shared], level)
        return cells[reached & ~shared], sides[pairs[reached[one] != reached[other], 0]]

    def _wall_tops(self) -> Array:
        """The points at which walls that are out of the ground stop rising."""
        buried = shapely.contains_xy(self.ground, self.walls.mean(axis=1)) & ~self._on(
            self.outline, self.walls
        )
        rising = self.walls[~buried & (np.ptp(self.walls[..., 1], axis=1) > self.tolerance)]
        low, high = np.take_along_axis(rising, rising[..., 1:].argsort(axis=1), axis=1).swapaxes(0, 1)
        return high[~(high[:, None] == low).all(axis=2).any(axis=1)]

    def _mirrored(self, edges: Array) -> Array:
        """Those of the model's two top corners that are on the axis, or on an upright roller."""
        kinds = self.problem.support_types(self.paths)
        rollers = self._segments(*(key for key, kind in kinds.items() if kind == "roller"))
        return edges[self._on(rollers[np.ptp(rollers[..., 0], axis=1) <= self.tolerance], edges[:, None])]

    def _share(self, key: str, cells: Array, level: float) -> None:
        """Water that two levels share presses only on their paths, which says nothing of a wall in it."""
        under, space = _under(self.walls, level - self.tolerance), shapely.union_all(cells)
        middles = shapely.points(under[~self._on(self._segments(*self.levels), under)].mean(axis=1))
        for point in shapely.get_coordinates(middles[shapely.dwithin(space, middles, self.tolerance)][:1]):
            raise InputError(
                f"{key}: its water reaches a face or another head, so the wall at {self.where(point)} has no "
                "one level; part them by ground or a wall"
            )
        self.warnings.append(
            f"The water of {key} reaches a face or another head, with nothing to part them, so it presses "
            "only on its own path."
        )

    def _typed(self, level: float, sealed: Array) -> Iterator[tuple[str, Array]]:
        """Each stated pressure load that is the water's own on these sides, and those that it lies on."""
        for index, load in enumerate(self.problem.loads):
            key, stated = f"loads.{index}", self.problem.analysis.multiplied != "loads"
            if isinstance(load, Pressure) and (stated or load.fixed):
                mine = sealed[self._on(self.paths[key], sealed)]
                along = shapely.multilinestrings(self.paths[key]).project(
                    shapely.points(mine), normalized=True
                )
                water = self.problem.water_weight * (level - mine[..., 1])
                given = np.interp(along, [0, 1], np.broadcast_to(load.value, 2))
                if len(mine) and largest(given - water) <= TYPED * largest(water):
                    yield key, mine

    def _remarks(self, keys: list[str], pool: Pool, ends: Array, wet: Array, dry: Array) -> Iterator[str]:
        """`wet` and `dry` are the sealed sides under its level."""
        for key in pool.typed:
            yield f"{key} is the pressure of the water of {keys[0]}, so that isn't added to it again."
        pressed = wet[~self._on(np.concatenate([no_segments(), *pool.typed.values()]), wet)]
        for side in pressed[:1]:
            yield (
                f"The water of {keys[0]} goes on past its path, and presses on the sealed ground that holds "
                f"it, as at {self.where(side.mean(axis=0))}."
            )
        for index, load in enumerate(self.problem.loads):
            if (
                isinstance(load, Pressure | Traction)
                and self._on(self.paths[f"loads.{index}"], pressed).any()
            ):
                yield (
                    f"loads.{index} is added to the water of {keys[0]}, which presses there too. If it was "
                    "meant for that water, take it out."
                )
        ends, feet = (
            it[pool.surface[0, 1] - it[:, 1] > 1e-4 * self.extent] for it in (ends, pool.brinks[:, 0])
        )
        for foot in feet[self._on(self.walls, feet[:, None])]:
            yield (
                f"The water of {keys[0]} stands over the top of a wall, at {self.where(foot)}. It is taken "
                "to end there, as at a weir."
            )
        for end in ends[self._on(dry, ends[:, None]) & ~self._on(self.walls, ends[:, None])]:
            key = next(key for key in keys if self._on(self.paths[key], end[None, None])[0])
            yield (
                f"{key} ends under its own water at {self.where(end)}. What lies beyond is sealed, and "
                "nothing holds the water there, so it doesn't press on it: if it should, carry the path on."
            )


def _upright(points: Array, level: float) -> Array:
    """A segment from each point, up or down to a level."""
    return np.stack([points, np.column_stack([points[:, 0], np.full(len(points), level)])], axis=1)


def _sorted(segments: Array) -> Array:
    """Each from its left end, or from its lower."""
    (x0, y0), (x1, y1) = segments.transpose(1, 2, 0)
    return np.where(((x0 > x1) | ((x0 == x1) & (y0 > y1)))[:, None, None], segments[:, ::-1], segments)


def _under(segments: Array, level: float) -> Array:
    """The parts of the segments that are under a level."""
    segments = segments[segments[..., 1].min(axis=1) < level]
    start, step = segments[:, :1], np.diff(segments, axis=1)
    shares = (np.minimum(segments[..., 1], level) - start[..., 1]) / np.where(step[..., 1], step[..., 1], 1)
    return np.where(segments[..., 1:] > level, start + shares[..., None] * step, segments)
