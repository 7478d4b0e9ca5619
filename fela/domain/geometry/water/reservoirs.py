"""Each head boundary of a seepage has a reservoir of free water.

A head says only what stands on its own path. That water is let flood the space outside the ground and the
walls, as far as they hold it.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array, largest, norm, turned
from fela.base.errors import InputError
from fela.domain.geometry.plane.areas import rings_of, sides_of
from fela.domain.geometry.plane.columns import skyline
from fela.domain.geometry.plane.segments import Where, from_left, lie_on, no_segments, segments_of
from fela.domain.geometry.plane.tolerances import RESOLUTION
from fela.domain.geometry.water.compartments import Compartments
from fela.domain.geometry.water.pools import TYPED, Pool
from fela.problem.model import Problem
from fela.problem.tables.loads import Pressure, Traction


def _levels(problem: Problem, origin: Array) -> dict[str, float]:
    """Give the level of each head boundary, by key."""
    heads = {key: each for key, each in problem.boundaries.items() if each.type == "head"}
    return {key: each.value_at(problem.time) - origin[1] for key, each in heads.items()}


class Reservoirs:
    """This finds the head boundaries' `pools`, one to a level, and `warnings` where they aren't as drawn.

    The space under a level is divided by the ground, the walls, and upright lines: at the model's sides,
    through each end of the path that is under water, and over the walls' tops. A compartment that the path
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
        self.tolerance, self.levels = RESOLUTION * extent / 5, _levels(problem, origin)
        self.walls, self.supports = (
            self._segments(*(key for key in paths if key.startswith(kind))) for kind in ("walls", "supports")
        )
        self.outline = sides_of(shapely.orient_polygons(ground))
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
        return lie_on(lines, segments, self.tolerance)

    def _unsupported(self, *keys: str) -> Array:
        """A head on a support is that of more ground, and no free water."""
        segments = self._segments(*keys)
        return segments[~self._on(self.supports, segments)]

    def _pool(self, level: float) -> Pool | None:
        keys = [key for key, own in self.levels.items() if own == level]
        bed = self._unsupported(*keys)
        if not (bed[..., 1] < level).any():
            return None
        points, counts = np.unique(
            np.unique(from_left(bed), axis=0).reshape(-1, 2), axis=0, return_counts=True
        )
        ends = points[(counts == 1) & (points[:, 1] < level - self.tolerance)]
        barriers = self._barriers(bed)
        flooded, brinks = self._flooded(keys[0], level, bed, ends, barriers)
        # The path has its pressure, however thin the water on it and whatever becomes of its compartments.
        film = shapely.buffer(shapely.linestrings(bed), 10 * self.tolerance, cap_style="flat")
        far = largest(barriers) + 2 * self.extent
        pool = Pool(shapely.union_all([*flooded, *film]), np.array([[-far, level], [far, level]]), brinks)
        sealed = self.outline[~self._on(np.concatenate([bed, self.supports, self.walls]), self.outline)]
        under = _under(sealed, level - self.tolerance)
        steps = under[:, 1] - under[:, 0]
        wet = pool.faces(under, -turned(steps) / norm(steps)[:, None], self.extent)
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

    def _flooded(
        self, key: str, level: float, bed: Array, ends: Array, barriers: Array
    ) -> tuple[Array, Array]:
        """Give the areas that the water on a bed reaches, and their brinks."""
        frame, (stops, cuts) = self._frame(level, barriers), self._cuts(level, ends, barriers)
        space = Compartments(frame, self.ground, barriers, cuts, self.tolerance)
        outlets = [other for other, each in self.problem.boundaries.items() if each.type != "flux"]
        own, drained = space.touching(bed), space.touching(self._unsupported(*outlets), but_not=bed)
        # Water runs off at every side of the frame but its top.
        escapes = drained | space.touching(np.delete(sides_of(frame), 1, axis=0))
        for pool in self.pools:
            escapes |= shapely.contains(pool.basin, space.points)
        beyond = space.connected(~own, ~self._on(stops, space.openings))
        basins = space.connected(own | ~np.isin(beyond, beyond[escapes & ~own]))
        reached, shared = np.isin(basins, basins[own]), np.isin(basins, basins[own & drained])
        if shared.any() and self.problem.analysis.kind.mechanical:
            self._share(key, space.areas[shared], level)
        return space.areas[reached & ~shared], space.rim(reached)

    def _frame(self, level: float, barriers: Array) -> Any:
        """Make a box that has the water's surface for its top, and room all round the barriers."""
        (left, bottom), (right, _) = barriers.min(axis=(0, 1)), barriers.max(axis=(0, 1))
        # Water that is over a crest only by rounding doesn't pass it.
        top = barriers[..., 1].min(where=barriers[..., 1] > level - 5 * self.tolerance, initial=level)
        return shapely.box(left - self.extent, bottom - self.extent, right + self.extent, top)

    def _cuts(self, level: float, ends: Array, barriers: Array) -> tuple[Array, Array]:
        """Give the upright lines at which water may stop unheld, and then all those that divide the space."""
        corners, levels = self.outline[:, 0], barriers[..., 1]
        edges = corners[[np.lexsort((-corners[:, 1], way * corners[:, 0]))[0] for way in (1, -1)]]
        high, low = max(level, levels.max()) + self.extent, levels.min() - 2 * self.extent
        stops, feet = (
            _upright(np.vstack([self._wall_tops(), self._mirrored(edges)]), high),
            np.vstack([ends, edges]),
        )
        return stops, np.concatenate([stops, _upright(feet, high), _upright(feet, low)])

    def _wall_tops(self) -> Array:
        """Find the points at which walls that are out of the ground stop rising."""
        buried = shapely.contains_xy(self.ground, self.walls.mean(axis=1)) & ~self._on(
            self.outline, self.walls
        )
        rising = self.walls[~buried & (np.ptp(self.walls[..., 1], axis=1) > self.tolerance)]
        low, high = np.take_along_axis(rising, rising[..., 1:].argsort(axis=1), axis=1).swapaxes(0, 1)
        return high[~(high[:, None] == low).all(axis=2).any(axis=1)]

    def _mirrored(self, edges: Array) -> Array:
        """Keep those of the model's two top corners that are on the axis, or on an upright roller."""
        kinds = self.problem.support_types(self.paths)
        rollers = self._segments(*(key for key, kind in kinds.items() if kind == "roller"))
        return edges[self._on(rollers[np.ptp(rollers[..., 0], axis=1) <= self.tolerance], edges[:, None])]

    def _share(self, key: str, areas: Array, level: float) -> None:
        """Water that two levels share presses only on their paths, which says nothing of a wall in it."""
        under, space = _under(self.walls, level - self.tolerance), shapely.union_all(areas)
        middles = shapely.points(under[~self._on(self._segments(*self.levels), under)].mean(axis=1))
        for point in shapely.get_coordinates(middles[shapely.dwithin(space, middles, self.tolerance)][:1]):
            raise InputError(
                f"its water reaches a face or another head, so the wall at {self.where(point)} has no "
                "one level; part them by ground or a wall",
                key=key,
            )
        self.warnings.append(
            f"The water of {key} reaches a face or another head, with nothing to part them, so it presses "
            "only on its own path."
        )

    def _typed(self, level: float, sealed: Array) -> Iterator[tuple[str, Array]]:
        """Give each stated pressure load that is the water's own on these sides, and the sides it lies on."""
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
        """Warn of what may not have been meant. `wet` and `dry` are the sealed sides under its level."""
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
    """Make a segment from each point, up or down to a level."""
    return np.stack([points, np.column_stack([points[:, 0], np.full(len(points), level)])], axis=1)


def _under(segments: Array, level: float) -> Array:
    """Give the parts of the segments that are under a level."""
    segments = segments[segments[..., 1].min(axis=1) < level]
    start, step = segments[:, :1], np.diff(segments, axis=1)
    shares = (np.minimum(segments[..., 1], level) - start[..., 1]) / np.where(step[..., 1], step[..., 1], 1)
    return np.where(segments[..., 1:] > level, start + shares[..., None] * step, segments)
