"""A stage's water mesh becomes a grid of pressures, and a table for the free water and the wet ground."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely
from scipy.interpolate import LinearNDInterpolator

from fela.app.importers.ground import ROUNDING, StixGround
from fela.app.importers.lines import level
from fela.app.importers.records import Record
from fela.app.importers.words import Notes
from fela.base import limits
from fela.base.arrays import Array, cross
from fela.domain.geometry.plane.segments import project
from fela.domain.geometry.water.pore_pressure import LEAN
from fela.domain.mesh import Mesh, tidy

# The grid gains points wherever its head is further than this many metres from the mesh's.
_HEAD_TOLERANCE = 0.005
# Where the head jumps no number of points is enough, so they are added only this many times.
_ROUNDS = 6
# The table is drawn to this many metres. Any closer costs triangles.
_DRAWN_TO = 0.02
# The top of a mesh is ragged, and may leave this many metres of wet ground just over it.
_RAGGED = 0.2


@dataclass(frozen=True, eq=False)
class WaterMesh:
    """A water mesh has the total `head` at each node. Where the head jumps, two nodes are at one place."""

    mesh: Mesh
    head: Array
    ground: StixGround

    def at(self, points: Array) -> Array:
        """Return the head at each point.

        A mesh often ends where the ground is dry, so beyond it the head of its nearest point holds.
        """
        elements, places = self.mesh.locate(points)
        found = (self.head[self.mesh.triangles[elements]] * places).sum(axis=1)
        rim, beyond = np.flatnonzero(self.mesh.twins < 0), points[elements < 0]
        sides = rim[shapely.STRtree(shapely.linestrings(self.mesh.ends[rim])).nearest(shapely.points(beyond))]
        start, end = self.head[self.mesh.side_nodes[sides]].T
        found[elements < 0] = start + project(beyond, self.mesh.ends[sides])[0] * (end - start)
        return found

    @cached_property
    def _zeros(self) -> Array:
        """The points at which the pressure falls to zero along an edge."""
        ends, heights = self.mesh.ends, (self.head - self.mesh.nodes[:, 1])[self.mesh.side_nodes]
        falls = (heights[:, 0] > 0) != (heights[:, 1] > 0)
        (start, end), (first, last) = ends[falls].swapaxes(0, 1), heights[falls].T
        return start + (end - start) * (first / (first - last))[:, None]

    @cached_property
    def table(self) -> Array:
        """The table is the free water's level where there is some, and else the top of the wet ground."""
        surface, rim = self.ground.surface, self.mesh.ends[self.mesh.twins < 0, 0]
        x = np.setdiff1d(np.append(rim[:, 0], self._zeros[:, 0]).round(3), surface[:, 0])
        x = x[(surface[0, 0] < x) & (x < surface[-1, 0])]
        tops = np.vstack([surface, np.column_stack([x, level(surface, x)])])
        tops = tops[np.argsort(tops[:, 0], kind="stable")]
        heads = self.at(tops)
        dry = heads < tops[:, 1] - ROUNDING
        heads[dry] = self._wet_level(tops[dry])
        # Water that only seeps out, or that is a rounding deep, lies along the surface.
        along = np.abs(heads - tops[:, 1]) <= ROUNDING
        line = np.column_stack([tops[:, 0], np.where(along, tops[:, 1], heads.round(3))])
        # Each run is simplified alone, so that a shore and the corners of a seepage face stay where they are.
        kind = np.where(along, 0, np.sign(heads - tops[:, 1]))
        changes = np.flatnonzero(np.diff(kind))
        stops = np.unique([0, *changes, *changes + 1, len(line) - 1])
        runs = [
            shapely.LineString(line[start : end + 1]).simplify(_DRAWN_TO if kind[start] < 0 else ROUNDING)
            for start, end in pairwise(stops)
        ]
        return shapely.get_coordinates(shapely.LineString(shapely.get_coordinates(runs)).simplify(1e-9))

    def _wet_level(self, tops: Array) -> Array:
        """Return the highest level with pressure under each dry point, or else one below the ground."""
        floor = self.ground.whole.bounds[1] - 1
        y = np.linspace(tops[:, 1], floor, 50, axis=1)
        heights = (
            self.at(np.column_stack([np.repeat(tops[:, 0], y.shape[1]), y.ravel()])).reshape(y.shape) - y
        )
        first, each = (heights > 0).argmax(axis=1), np.arange(len(y))
        high, low = y[each, first - 1], y[each, first]
        while (high - low).max(initial=0) > ROUNDING / 2:
            middle = (high + low) / 2
            wet = self.at(np.column_stack([tops[:, 0], middle])) > middle
            high, low = np.where(wet, high, middle), np.where(wet, middle, low)
        return np.where(first > 0, low, floor)

    def _levelled(self, points: Array, heads: Array) -> Array:
        """Set heads that round to a pond's level at it. One a little higher would lift the very surface."""
        table = level(self.table, points[:, 0])
        ponded = table >= level(self.ground.surface, points[:, 0])
        return np.where(ponded & (np.abs(heads - table) <= ROUNDING), table, heads)

    def grid(self, notes: Notes) -> Array:
        """Return rows of x, y and head: the nodes, and more points where fela would join those otherwise."""
        points, numbers = np.unique(self.mesh.nodes, axis=0, return_inverse=True)
        heads = np.full(len(points), -np.inf)
        np.maximum.at(heads, numbers.ravel(), self.head)
        # There is a probe in each element, on each edge, round the ground, and in each triangle of the grid.
        outline = shapely.get_coordinates(self.ground.whole.boundary)
        fixed = np.vstack([self.mesh.centres, self.mesh.ends.mean(axis=1), outline])
        for rounds_left in range(_ROUNDS, -1, -1):
            between = LinearNDInterpolator((points - points[0]) @ LEAN, heads)
            probes = np.unique(
                np.vstack([fixed, points[between.tri.simplices].mean(axis=1)]).round(4), axis=0
            )
            probes = probes[shapely.intersects_xy(self.ground.whole, probes)]
            wanted, found = self.at(probes), between((probes - points[0]) @ LEAN)
            misses = np.abs(np.maximum(found, probes[:, 1]) - np.maximum(wanted, probes[:, 1]))
            # Beyond its rim the grid goes on by another rule, so there it takes every probe.
            off = ~(misses <= _HEAD_TOLERANCE) & ~np.isin(probes @ [1, 1j], points @ [1, 1j])
            if not (rounds_left and off.any() and len(points) + off.sum() <= limits.VERTICES):
                break
            points, heads = np.vstack([points, probes[off]]), np.append(heads, wanted[off])
        if (off := misses > _DRAWN_TO).any():
            x, y = probes[off][misses[off].argmax()]
            notes.changed.append(
                f"The water mesh jumps or kinks too sharply for water.grid near ({x:g}, {y:g}), where the "
                f"head is off by {misses[off].max():.2g} m."
            )
        return np.column_stack([points, self._levelled(points, heads)])

    def note_assumptions(self, notes: Notes) -> None:
        notes.changed.append(
            "The water mesh is given as water.grid. Its pressure on the surface is taken for free water that "
            "stands there. water.table is that water's level, or else the top of the ground with pressure."
        )
        inner = self.ground.whole.buffer(-_DRAWN_TO)
        left, bottom, right, top = self.ground.whole.bounds
        x, y = np.linspace(left, right, 100), np.linspace(bottom, top, 100)
        points = np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)
        points = points[shapely.contains_xy(inner, points)]
        heights, depths = self.at(points) - points[:, 1], level(self.table, points[:, 0]) - points[:, 1]
        if len(beyond := points[(self.mesh.locate(points)[0] < 0) & (heights > _RAGGED)]):
            notes.changed.append(
                f"The water mesh doesn't reach the ground near {_middle_point(beyond)}, which has the "
                "head of the mesh's nearest point."
            )
        if len(under := points[(heights < -_DRAWN_TO) & (depths > _RAGGED)]):
            notes.changed.append(
                f"The ground near {_middle_point(under)} has no pressure but lies under perched water, "
                "so it has its wet weight and strength."
            )


def _middle_point(points: Array) -> str:
    x, y = points[len(points) // 2]
    return f"({x:.1f}, {y:.1f})"


def water_mesh(record: Record, unit_weight: float, ground: StixGround) -> WaterMesh:
    rows = []
    for element in record.each("Elements", limits.VERTICES):
        if len(nodes := element.each("WaterMeshNodes")) != 3:
            raise element.fault("WaterMeshNodes", f"expected the three of a triangle, not {len(nodes)}")
        rows += [(*node.point("Point"), node.number("TotalPorePressure")) for node in nodes]
    corners = np.reshape(rows, (-1, 3, 3))
    sides = corners[:, 1:, :2] - corners[:, :1, :2]
    corners = corners[np.abs(cross(sides[:, 0], sides[:, 1])) > ROUNDING**3]
    if not shapely.intersects(ground.whole, shapely.polygons(corners[..., :2])).any():
        raise record.fault(
            "Elements", "the stage takes its water from this mesh, but none of it is in the ground"
        )
    points, numbers = np.unique(corners.reshape(-1, 3), axis=0, return_inverse=True)
    mesh = tidy(points[:, :2], numbers.reshape(-1, 3), np.zeros(len(corners), dtype=int))
    return WaterMesh(mesh, points[:, 1] + points[:, 2] / unit_weight, ground)
