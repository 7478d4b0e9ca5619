"""Supports and loads are laid on the boundary here. A patch is a list of facets, or parts of them."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array, norm
from fela.base.errors import InputError
from fela.domain.geometry.outlines import surface
from fela.domain.geometry.outlines.slivers import onto
from fela.domain.geometry.plane.areas import polygons_of
from fela.domain.geometry.plane.segments import segments_of
from fela.domain.solid.drawn.facets import Facet, axes_of, cleaned, facets_of
from fela.domain.solid.drawn.prisms import AIR, PLAN, SECTION
from fela.domain.solid.drawn.sketch import Sketch
from fela.domain.solid.drawn.slices import Slices
from fela.domain.solid.solid import ENDS
from fela.problem.tables.loads import LineLoad, Pressure

Stretch = tuple[float, float]


class Patching:
    """This finds the `patches`, the type of each of the `supports`, and any `paths` as they were laid."""

    def __init__(self, sketch: Sketch, slices: Slices, facets: list[Facet]) -> None:
        self.sketch, self.slices, self.near = sketch, slices, sketch.near
        self.boundary = [each for each in facets if each.front == AIR]
        self.patches: dict[str, list[Facet]] = {}
        self.paths: dict[str, Array] = {}
        self.warnings: list[str] = []
        problem = sketch.problem
        for at, support in enumerate(problem.supports):
            self._support(key := f"supports.{at}", support.path, sketch.stretch(key, support.across))
        self._section_supports()
        self.supports = problem.support_types(self.patches) | self._ends()
        for at, load in enumerate(problem.loads):
            self._load(f"loads.{at}", load)

    def _facing(self, axis: int, way: int, level: float) -> list[Facet]:
        """Give the boundary that faces one way along an axis, at a level that is given as the user has it."""
        offset, reach = way * (level - self.sketch.origin[axis]), self.sketch.reach
        return [
            it
            for it in self.boundary
            if way * it.normal[axis] > 1 - 1e-12 and abs(it.offset - offset) < reach
        ]

    def _ends(self) -> dict[str, str]:
        solid, found = self.sketch.problem.solid, {}
        assert solid
        for key, kind, way, z in zip(ENDS, solid.ends, (-1, 1), (0, solid.width), strict=True):
            if kind != "free" and (facets := self._facing(2, way, z)):
                self.patches[key], found[key] = facets, str(kind)
        return found

    def _section_supports(self) -> None:
        """A side reaches up any region against it, but not up a step in the surface."""
        if (section := self.sketch.problem.section) is None:
            return
        line, sides, far = np.array(section.surface), [], 4 * self.sketch.extent
        for (x, y), inner in (line[:2], line[:-3:-1]):
            top = y - self.sketch.origin[1] if abs(inner[0] - x) <= self.near else far
            for facet in self._facing(0, 1 if x == line[:, 0].max() else -1, x):
                box = shapely.envelope(
                    shapely.multipoints(facet.drawn(np.array([[0, -far, -far], [0, top, far]])))
                )
                sides += facet.within(box, self.near)
        found = {"supports.base": self._facing(1, -1, section.bottom), "supports.sides": sides}
        self.patches |= {key: each for key, each in found.items() if each}

    def _support(self, key: str, points: Any, across: Stretch) -> None:
        """What is in the air isn't held. It must have been dug, or have ground against it at some other z."""
        sketch, path = self.sketch, self._typed(key, points, across)
        self.patches[key], missed = self._along(path, across)
        for facet in self._buried(path, missed):
            raise InputError(f"is inside the ground at {sketch.where(facet.middle)}", key=f"{key}.path")
        digs = [*sketch.dug.values(), *(it.section for it in sketch.prisms if it.region == AIR)]
        held = [shapely.multipoints(it.rings[0][:, :2]).convex_hull for it in self.patches[key]]
        bare = shapely.LineString(path) - shapely.union_all(shapely.buffer(digs + held, sketch.slack))
        if bare.length:
            place = sketch.where(np.array(bare.interpolate(0.5, normalized=True).coords[0]))
            raise InputError(f"isn't on the boundary at {place}", key=f"{key}.path")
        if not self.patches[key]:
            raise InputError("all the ground that it holds is dug away", key=key)
        self.paths[key] = path

    def _buried(self, path: Array, missed: list[Facet]) -> Iterator[Facet]:
        """Find the parts of a path's facets that have ground on both sides."""
        if not missed:
            return
        slices = Slices(self.sketch.prisms, [path], self.sketch.extent, self.near)
        inner = slices.faces.corners[(slices.region.ravel()[slices.faces.cells] != AIR).all(axis=1)]
        for facet in missed:
            corners = facet.drawn(inner[np.abs(facet.heights(inner)).max(axis=1) <= 4 * self.near])
            yield from facet.within(
                shapely.union_all(shapely.convex_hull(shapely.multipoints(corners))), self.near
            )

    def _load(self, key: str, load: Any) -> None:
        sketch = self.sketch
        if getattr(load, "plan", None):
            self._on_top(key, "plan", load, sketch.plan(key, load.plan))
            return
        across, origin = sketch.stretch(key, load.across), sketch.origin[:2]
        if isinstance(load, LineLoad):
            ground = shapely.transform(self._cut_at(key, across), lambda points: points + origin)
            name, path = "at", surface.around(ground, load.at, load.width, sketch.slack, key)
        elif load.between:
            self._between(key, load, across)
            return
        else:
            name, path = "path", load.path
        self.paths[key] = self._typed(key, path, across)
        self.patches[key], missed = self._along(self.paths[key], across)
        if missed:
            place = sketch.where(max(missed, key=lambda each: each.area.area).middle)
            raise InputError(f"isn't on the boundary at {place}", key=f"{key}.{name}")

    def _between(self, key: str, load: Any, across: Stretch) -> None:
        """Where the top is the same all across, it is traced as in the plane, with the steps in it."""
        sketch = self.sketch
        ends = sketch.snapped(key, np.array(load.between)[:, None] - sketch.origin[0], [0])[:, 0]
        if ends[0] == ends[1]:
            raise InputError("is too short to be meshed", key=f"{key}.between")
        plan = shapely.box(ends.min(), across[0], ends.max(), across[1])
        seen = shapely.points([each.middle[:2] for each in self._tops(key, "between", plan)])
        # A section that the plane can't trace has ground over other ground, held at some other z.
        with suppress(InputError):
            path = self._laid(
                key, surface.between(self._cut_at(key, across), (ends[0], ends[1]), key), across
            )
            traced, missed = self._along(path, across)
            if not missed and shapely.dwithin(shapely.LineString(path), seen, sketch.reach).all():
                self.paths[key], self.patches[key] = path, traced
                return
        self._on_top(key, "between", load, plan)
        self.warnings.append(
            f"The top of the ground under {key} changes along z. The load is on all that is seen from above, "
            "and on no upright face."
        )

    def _on_top(self, key: str, name: str, load: Any, plan: Any) -> None:
        if isinstance(load, Pressure) and isinstance(load.value, tuple):
            raise InputError("can vary only along a path that is the same all across", key=f"{key}.value")
        self.patches[key] = self._tops(key, name, plan)

    def _tops(self, key: str, name: str, plan: Any) -> list[Facet]:
        """Give what is seen from above within an area of the plan, all of which must have ground."""
        slices, found = self.slices, []
        ground, faces = slices.region != AIR, slices.faces
        highest = ground & (ground[:, ::-1].cumsum(axis=1)[:, ::-1] == 1)
        tops = faces[(faces.normals[:, 1] > 0) & highest.ravel()[faces.cells[:, 0]]]
        for facet in facets_of(tops, slices.region, self.near):
            found += facet.within(shapely.transform(plan, partial(_dropped, facet)), self.near)
        shadows = [
            shapely.Polygon(it.rings[0][:, PLAN], [ring[:, PLAN] for ring in it.rings[1:]]) for it in found
        ]
        if not (bare := cleaned(plan - shapely.union_all(shapely.make_valid(shadows)), self.near)).is_empty:
            x, z = np.array(bare.point_on_surface().coords[0]) + self.sketch.origin[PLAN]
            raise InputError(f"there is no ground under it at x = {x:.9g}, z = {z:.9g}", key=f"{key}.{name}")
        return found

    def _cut_at(self, key: str, across: Stretch) -> Any:
        """Give the ground's section near the middle of a stretch, at a z where no face is likely to be."""
        z, far, ground = (
            np.interp(0.5 + np.pi / 1e3, [0, 1], across),
            2 * self.sketch.extent,
            shapely.Polygon(),
        )
        for prism in self.sketch.prisms:
            runs = shapely.get_parts(prism.plan & shapely.LineString([(-far, z), (far, z)]))
            bands = [shapely.box(it.bounds[0], -far, it.bounds[2], far) for it in runs if it.length]
            part = polygons_of(prism.section & shapely.union_all(bands))
            ground = polygons_of(ground - part if prism.region == AIR else ground | part)
        if (ground := cleaned(ground, self.near)).is_empty:
            raise InputError(f"there is no ground at z = {z:.6g}", key=f"{key}.across")
        return ground

    def _typed(self, key: str, points: Any, across: Stretch) -> Array:
        return self._laid(key, self.sketch.snapped(key, points - self.sketch.origin[:2], SECTION), across)

    def _laid(self, key: str, path: Array, across: Stretch) -> Array:
        """Set a path square onto the boundary where it just misses that, and through the corners on it."""
        sketch, sides = self.sketch, []
        for facet in self.boundary:
            first, start, last, end = facet.area.bounds
            if not facet.normal[2] and start < across[1] and end > across[0]:
                sides.append(facet.placed(np.array([[first, 0], [last, 0]]))[:, :2])
        if sides:
            lines = shapely.multilinestrings(sides)
            path = onto(path, lines, sketch.slack, self.near, sketch.moves_of(key))
            path = sketch.fitted(key, path, np.array(sides), sketch.reach)
        path = path[np.append(True, norm(np.diff(path, axis=0)) > 10 * self.near)]
        if len(path) < 2 or not shapely.LineString(path).is_simple:
            raise InputError("has no length" if len(path) < 2 else "runs over itself", key=f"{key}.path")
        return path

    def _along(self, path: Array, across: Stretch) -> tuple[list[Facet], list[Facet]]:
        """Give the parts of a path, drawn out over a stretch, that are on the boundary and that aren't."""
        planes = np.array([[*each.normal, -each.offset] for each in self.boundary])
        areas, missed = defaultdict(list), []
        for segment in segments_of(path):
            corners = np.column_stack([segment[[0, 1, 1, 0]], np.repeat(across, 2)])
            (dx, dy), covered = (segment[1] - segment[0]) / norm(segment[1] - segment[0]), []
            axes = axes_of(np.array([-dy, dx, 0]))
            whole = Facet(axes, corners[0] @ axes[2], shapely.Polygon(corners @ axes[:2].T), AIR, AIR)
            for at in np.flatnonzero(
                np.abs(np.insert(corners, 3, 1, axis=1) @ planes.T).max(axis=0) <= 4 * self.near
            ):
                facet = self.boundary[at]
                areas[at].append(shapely.Polygon(facet.drawn(corners)))
                shell, *holes = map(whole.drawn, facet.rings)
                covered.append(shapely.make_valid(shapely.Polygon(shell, holes)).buffer(4 * self.near))
            missed += whole.within(whole.area - shapely.union_all(covered), self.near)
        found = [self.boundary[at].within(shapely.union_all(each), self.near) for at, each in areas.items()]
        return [facet for each in found for facet in each], missed


def _dropped(facet: Facet, plan: Array) -> Array:
    """Draw the points of a facet's plane that are over these points of the plan."""
    points = np.insert(plan, 1, 0, axis=1)
    points[:, 1] = -facet.heights(points) / facet.normal[1]
    return facet.drawn(points)
