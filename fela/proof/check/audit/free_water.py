"""Where the free water is, as the checker finds it for itself."""

from functools import cached_property

import numpy as np
import shapely

from fela.base.arrays import Array
from fela.domain.geometry.layout import Layout
from fela.problem.model import Problem
from fela.proof.check.audit.rays import Flood, Rays, sides_of


class StatedWater:
    """These are the waters that stand on the head boundaries. `paths` has the bed of each, by its level.

    A brink is an upright edge at which the water ends with nothing to hold it. The layout's word is taken
    only for those, and they are tested.
    """

    def __init__(self, problem: Problem, layout: Layout) -> None:
        self.problem, self.layout, self.give = problem, layout, 5 * layout.tolerance
        self.paths: dict[float | None, Array] = {}
        for key, boundary in problem.boundaries.items():
            if boundary.type != "flux":
                level = (
                    boundary.value_at(problem.time) - layout.origin[1] if boundary.type == "head" else None
                )
                self.paths[level] = np.concatenate([self.paths.get(level, self._of()), self._free(key)])

    def _of(self, *kinds: str) -> Array:
        """The segments of every path from these tables."""
        paths = self.layout.paths
        return np.concatenate([np.empty((0, 2, 2)), *(paths[key] for key in paths if key.startswith(kinds))])

    def _free(self, key: str) -> Array:
        """The segments of a path that are on no support."""
        return self.layout.paths[key][~self._near(self._of("supports"), self.layout.paths[key].mean(axis=1))]

    def _near(self, segments: Array, points: Array) -> Array:
        if not len(segments):
            return np.zeros(len(points), dtype=bool)
        shapely.prepare(lines := shapely.multilinestrings(segments))
        return shapely.dwithin(lines, shapely.points(points), self.layout.tolerance)

    def _brinks(self, level: float) -> Array:
        return np.concatenate(
            [self._of(), *(it.brinks for it in self.layout.pools if it.surface[0, 1] == level)]
        )

    @cached_property
    def _floods(self) -> list[Flood]:
        """The space that each level of water reaches from its bed."""
        solid, found = np.concatenate([sides_of(self.layout.whole), self._of("walls")]), []
        if self.problem.section:
            left, base, right, _ = self.layout.whole.bounds
            solid = np.concatenate([solid, [[[left, base], [right, base]]]])
        for level, bed in self.paths.items():
            if level is not None and (bed[..., 1] < level).any():
                drains = np.concatenate([self._of(), *(it for at, it in self.paths.items() if at != level)])
                drains = drains[~self._near(bed, drains.mean(axis=1))]
                barriers = np.concatenate([solid, sides_of(self._shut(bed)), self._brinks(level)])
                found.append(Flood(barriers, level, bed, drains, self.give))
        return found

    def _shut(self, bed: Array) -> Array:
        """The holes, but for those that have some of this bed in them and can be seen into from above."""
        holes, rays = shapely.get_parts(self.layout.holes), Rays(sides_of(self.layout.whole))
        x = (rays.x[:-1] + rays.x[1:]) / 2
        seen = np.column_stack([x, rays.cast(x)[1][:, 0]])
        lit, fed = (
            shapely.dwithin(holes, shapely.multipoints(points), self.layout.tolerance)
            for points in (seen[np.isfinite(seen[:, 1])], bed.mean(axis=1))
        )
        return holes[~(lit & fed)]

    @property
    def brinks_are_sound(self) -> bool:
        """Whether each is upright, and at a side of the model or a corner of its own path or of a wall."""
        for level, bed in self.paths.items():
            if level is not None and len(brinks := self._brinks(level)):
                places = np.concatenate(
                    [bed[..., 0], self._of("walls")[..., 0], [self.layout.whole.bounds[::2]]]
                ).ravel()
                if np.abs(brinks[..., :1] - places).max(axis=1).min(axis=1).max() > self.give:
                    return False
        return True

    def levels(self, points: Array, normals: Array) -> Array:
        """[point]: the level of the water that each normal faces."""
        found, probes = np.full(len(points), -np.inf), points + self.give * normals
        for flood in self._floods:
            wet = flood.reaches(probes) | self._near(self.paths[flood.level], points)
            found[wet] = np.maximum(found[wet], flood.level)
        return found
