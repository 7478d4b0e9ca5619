"""A section's layers become areas here, and its sides and base become paths."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array, norm
from fela.domain.geometry.plane.areas import polygons_of
from fela.domain.geometry.plane.segments import distances_to, segments_of
from fela.domain.geometry.plane.tolerances import LargestMove
from fela.problem.tables.section import Section

# A line of more points than this is a survey, whose points may repeat each other to within its rounding.
_SURVEYED = 50
# A piece of a layer that is thinner than the tolerance and under this many times as long is a crumb.
CRUMB = 10


@dataclass
class Layering:
    """This cuts a section into layers. What it moves, by at most the `tolerance`, goes into `moves`."""

    section: Section
    tolerance: float
    moves: LargestMove

    def areas(self) -> list[Any]:
        """Give each layer's area, from the top down. Where two tops cross, the lower layer has the ground."""
        surface, bottom = self._thinned(_rightwards(self.section.surface)), self.section.bottom
        ground = shapely.make_valid(
            shapely.Polygon([*surface, (surface[-1, 0], bottom), (surface[0, 0], bottom)])
        )
        tops = [_level_past_ends(layer.top or 0.0, surface) for layer in self.section.layers[:0:-1]]
        lines, rest, found = [surface], polygons_of(ground), []
        for top in tops:
            line = self._thinned(top, [each for each in tops if each is not top])
            for other in lines:
                line = self._through_vertices(line, other)
            lines.append(line)
            floor = min(bottom, line[:, 1].min()) - np.ptp(surface[:, 0])
            under = shapely.Polygon([*line, (line[-1, 0], floor), (line[0, 0], floor)])
            under = polygons_of(shapely.make_valid(under))
            found.append(polygons_of(rest & under))
            rest = polygons_of(rest - under)
        return self._swept([rest, *found[::-1]])

    def _thinned(self, line: Array, others: Sequence[Array] = ()) -> Array:
        """Leave out the points of a survey that lie on the line between others.

        Those near one of the `others` stay, since there may be a seam between the two.
        """
        # Closer to the line than this is on it, however few the points.
        slack = self.tolerance if len(line) > _SURVEYED else 1e-12 * np.abs(line).max()
        neighbours, points = shapely.STRtree(list(map(shapely.LineString, others))), shapely.points(line)
        stops = np.union1d(neighbours.query(points, "dwithin", 3 * slack)[0], [0, len(line) - 1])
        runs = [shapely.LineString(line[start : end + 1]) for start, end in pairwise(stops)]
        thinned = shapely.LineString(
            shapely.get_coordinates(shapely.simplify(runs, slack, preserve_topology=False))
        )
        self.moves.record(line, distances_to(shapely.get_coordinates(thinned), line))
        return shapely.get_coordinates(shapely.simplify(thinned, 0, preserve_topology=False))

    def _through_vertices(self, line: Array, other: Array) -> Array:
        """Lines that cross just beside a vertex would leave a side shorter than the survey can tell."""
        crossings = shapely.get_coordinates(shapely.LineString(line) & shapely.LineString(other))
        for crossing in crossings:
            theirs, mine = (norm(each - crossing) for each in (other, line))
            if not 0 < min(theirs.min(), mine.min()) <= self.tolerance:
                continue
            target = other[theirs.argmin()] if theirs.min() <= self.tolerance else crossing
            self.moves.record(
                crossing[None], np.array([shapely.LineString(line).distance(shapely.Point(target))])
            )
            self.moves.record(line[mine <= self.tolerance], norm(line[mine <= self.tolerance] - target))
            line = _bent(line, mine > self.tolerance, crossing, target, 3 * CRUMB * self.tolerance)
        return line

    def _swept(self, layers: list[Any]) -> list[Any]:
        """Each crumb goes to the layer that it has most side with. A long seam stays, however thin."""
        for index in range(len(layers)):
            for piece in shapely.get_parts(layers[index]):
                thickness = 4 * piece.area / (piece.length or 1)
                if 0 < thickness < self.tolerance and piece.length < 2 * CRUMB * self.tolerance:
                    sides = shapely.points(segments_of(shapely.get_coordinates(piece)).mean(axis=1))
                    lengths = norm(np.diff(shapely.get_coordinates(piece), axis=0))
                    shared = [lengths @ shapely.dwithin(each, sides, 1e-6 * thickness) for each in layers]
                    shared[index] = 0
                    if max(shared):
                        self.moves.record(shapely.get_coordinates(piece.centroid), np.array([thickness]))
                        taker = int(np.argmax(shared))
                        layers[index], layers[taker] = layers[index] - piece, _united(layers[taker], piece)
        return layers


def _bent(line: Array, kept: Array, point: Array, target: Array, reach: float) -> Array:
    """Move one point of a line. Only about `reach` either side bends, lest a long seam close."""
    along = np.append(0, np.cumsum(norm(np.diff(line, axis=0))))
    along -= shapely.LineString(line).project(shapely.Point(point))
    knees = [knee for knee in (-reach, reach) if not (np.abs(along[kept] - knee) < reach).any()]
    stations = np.union1d(along[kept], np.clip(knees, along[0], along[-1]))
    points = np.column_stack([np.interp(stations, along, each) for each in line.T])
    return np.vstack([points[stations < 0], target, points[stations > 0]])


def _rightwards(points: Any) -> Array:
    return np.array(points if points[0][0] < points[-1][0] else points[::-1])


def _level_past_ends(top: Any, surface: Array) -> Array:
    """Carry a top on, level, from well to the left of the section to well to its right."""
    left, right = surface[[0, -1], 0]
    line = _rightwards(top if isinstance(top, tuple) else ((left, top), (right, top)))
    first, last = min(left, line[0, 0]) - (right - left), max(right, line[-1, 0]) + (right - left)
    return np.vstack([[first, line[0, 1]], line, [last, line[-1, 1]]])


def within(section: Section, ring: Array, tolerance: float, moves: LargestMove) -> Array:
    """Set each point of a region's ring that just misses a side or the base on it."""
    moved = ring.copy()
    for axis, limit in ((0, section.surface[0][0]), (0, section.surface[-1][0]), (1, section.bottom)):
        moved[np.abs(ring[:, axis] - limit) <= tolerance, axis] = limit
    moves.record(ring, norm(moved - ring))
    return moved


def _united(area: Any, piece: Any) -> Any:
    """Give their union, though rounding may have left the piece's corners just off the area's sides."""
    return polygons_of(shapely.make_valid(shapely.snap(area, piece, 1e-7 * piece.length)) | piece)


def _runs(spans: Array, slack: float) -> Array:
    """[run, (from, to)]: the spans, with those that meet made one. A dig may have left gaps between them."""
    spans = np.sort(spans[np.ptp(spans, axis=1) > 0], axis=1)
    starts, ends = np.sort(spans, axis=0).T
    gaps = np.flatnonzero(starts[1:] > ends[:-1] + slack)
    return np.column_stack([np.append(starts[:1], starts[gaps + 1]), np.append(ends[gaps], ends[-1:])])


def supports(section: Section, ground: Any) -> dict[str, list[Array]]:
    """Give the base under each bank, and the sides, if the surface leaves any.

    A side reaches up any region against it, but not up a step in the surface.
    """
    sides = np.concatenate(
        [segments_of(shapely.get_coordinates(each.exterior)) for each in shapely.get_parts(ground)]
    )
    slack, lines = 1e-9 * ground.length, []
    for (x, y), inner in (section.surface[:2], section.surface[:-3:-1]):
        levels = sides[(np.abs(sides[..., 0] - x) <= slack).all(axis=1), :, 1]
        levels = np.minimum(levels, y) if abs(inner[0] - x) <= slack else levels
        lines += [np.array([[x, low], [x, high]]) for low, high in _runs(levels, slack)]
    bases = []
    for bank in shapely.get_parts(ground):
        own = segments_of(shapely.get_coordinates(bank.exterior))
        feet = own[(np.abs(own[..., 1] - section.bottom) <= slack).all(axis=1), :, 0]
        bases += [np.column_stack([run, [section.bottom] * 2]) for run in _runs(feet, slack)]
    return {key: each for key, each in (("supports.base", bases), ("supports.sides", lines)) if each}
