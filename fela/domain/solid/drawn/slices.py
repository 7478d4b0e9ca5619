"""Prisms are sliced across x, wherever a line of the section or of the plan ends, turns or crosses another.

In a slice the section's lines lie one over another and the plan's one beside another. Together they cut it
into a grid of convex cells, and each cell is wholly in one region or in the air.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from fela.base.arrays import Array, norm
from fela.domain.geometry.plane.areas import rings_of
from fela.domain.geometry.plane.segments import segments_of
from fela.domain.geometry.plane.vertical_strips import across, spanned, strips_of
from fela.domain.solid.drawn.prisms import AIR, Prism


def merged(values: Array, tolerance: float) -> Array:
    """Give each value as the least of those that it is joined to by steps within the tolerance."""
    distinct = np.unique(values)
    leaders = distinct[np.diff(distinct, prepend=-np.inf) > tolerance]
    return leaders[np.searchsorted(leaders, values, "right") - 1]


def components(count: int, links: Array) -> Array:
    """Label what the `links` [link, end] join."""
    return connected_components(coo_array((np.ones(len(links)), links.T), (count, count)), directed=False)[1]


@dataclass(frozen=True, eq=False)
class Stack:
    """The lines of one view, in order: `levels` [slice, line, (left, right)] and `slopes` [slice, line].

    A slice that has fewer than another repeats its last.
    """

    levels: Array
    slopes: Array

    @classmethod
    def of(cls, lines: list[Array], stations: Array, near: float) -> "Stack":
        segments, strips = np.concatenate(list(map(segments_of, lines))), segments_of(stations)
        # An end belongs to the station that it was merged into.
        ends = stations[(np.searchsorted(stations, segments[..., :1], "right") - 1).clip(0)]
        segment, strip = spanned(ends, strips)
        levels, steps = across(segments[segment], strips[strip]), np.diff(segments[segment], axis=1)[:, 0]
        order = np.lexsort((levels.sum(axis=1), strip))
        apart = np.abs(np.diff(levels[order], axis=0, prepend=np.inf)).max(axis=1) > near / 2
        order = order[apart]
        counts = np.bincount(strip[order])
        chosen = order[
            (counts.cumsum() - counts)[:, None] + np.minimum(np.arange(counts.max()), counts[:, None] - 1)
        ]
        return cls(levels[chosen], (steps[:, 1] / steps[:, 0])[chosen])

    @property
    def gaps(self) -> Array:
        """[slice, gap, (left, right)]: the distance from each line to the next."""
        return np.diff(self.levels, axis=1)

    @property
    def middles(self) -> Array:
        """[slice, gap]"""
        return (self.levels[:, 1:] + self.levels[:, :-1]).mean(axis=2) / 2

    def at(self, slices: Array, shares: Array) -> Array:
        """[point, line]: the levels at these shares of the way through these slices."""
        left, right = np.moveaxis(self.levels[slices], -1, 0)
        return left + shares[:, None] * (right - left)


@dataclass(frozen=True, eq=False)
class Faces:
    """They have `corners` [face, corner, coordinate], `normals`, and `cells` [face, (back, front)]."""

    corners: Array
    normals: Array
    cells: Array

    def __getitem__(self, chosen: Array) -> "Faces":
        return Faces(self.corners[chosen], self.normals[chosen], self.cells[chosen])

    def turned(self, which: Array) -> "Faces":
        """Make some of them face the other way."""
        which = which[:, None]
        normals, cells = (
            np.where(which, -self.normals, self.normals),
            np.where(which, self.cells[:, ::-1], self.cells),
        )
        return Faces(self.corners, normals, cells)


class Slices:
    """The cells are [slice, gap of the section, gap of the plan], and fill a frame with air all round.

    They follow the prisms and some more `lines` of the section. `inside` is [prism, cell].
    """

    def __init__(self, prisms: list[Prism], lines: list[Array], extent: float, near: float) -> None:
        self.near, reach = near, 3 * extent
        height = reach + max((np.abs(line[:, 1]).max() for line in lines), default=0)
        views = [
            [
                *rings_of([it.section for it in prisms] + [shapely.box(-reach, -height, reach, height)]),
                *lines,
            ],
            rings_of([it.plan for it in prisms] + [shapely.box(-reach, -reach, reach, reach)]),
        ]
        stations = np.concatenate([strips_of(view, -reach, reach).ravel() for view in views])
        self.stations = np.unique(merged(stations, near / 2))
        self.section, self.plan = (Stack.of(view, self.stations, near) for view in views)
        x = segments_of(self.stations).mean(axis=1)[:, None]
        y, z = self.section.middles, self.plan.middles
        self.centres = np.stack(np.broadcast_arrays(x[:, None], y[..., None], z[:, None]), axis=-1)
        self.shape = self.centres.shape[:-1]
        self.numbers = np.arange(np.prod(self.shape)).reshape(self.shape)
        self.inside = np.array(
            [
                shapely.contains_xy(it.section, x, y)[..., None] & shapely.contains_xy(it.plan, x, z)[:, None]
                for it in prisms
            ]
        )
        self.region = np.full(self.shape, AIR)
        for prism, inside in zip(prisms, self.inside, strict=True):
            self.region[inside] = prism.region

    @cached_property
    def volumes(self) -> Array:
        """[cell]. A cell's section is a rectangle whose sides are linear in x."""
        means = np.einsum(
            "sia,ab,sjb->sij", self.section.gaps, np.array([[2, 1], [1, 2]]) / 6, self.plan.gaps
        )
        return np.diff(self.stations)[:, None, None] * means

    def holding(self, points: Array) -> tuple[Array, Array, Array]:
        """Give the place in the grid of the cell at each point. One beyond the frame has a cell of air."""
        slices, shares = self.through(points[:, 0])
        found = [slices]
        for axis, stack in enumerate((self.section, self.plan), 1):
            passed = (stack.at(slices, shares) <= points[:, axis, None]).sum(axis=1)
            found.append((passed - 1).clip(0, self.shape[axis] - 1))
        return found[0], found[1], found[2]

    def through(self, x: Array) -> tuple[Array, Array]:
        """Give the slice at each x, and the share of the way through it."""
        slices = (np.searchsorted(self.stations, x, "right") - 1).clip(0, self.shape[0] - 1)
        return slices, (x - self.stations[slices]) / np.diff(self.stations)[slices]

    @cached_property
    def faces(self) -> Faces:
        """Every face that two cells share. Each normal has a positive part along the axis that it parts."""
        found = [self._lengthwise(1), self._lengthwise(2), *map(self._crosswise, range(1, self.shape[0]))]
        return Faces(*map(np.concatenate, zip(*found, strict=True)))

    def _lengthwise(self, axis: int) -> tuple[Array, Array, Array]:
        """Give the faces on the lines of one view."""
        own, other = (self.section, self.plan) if axis == 1 else (self.plan, self.section)
        numbers = self.numbers.swapaxes(1, axis)
        own_open, other_open = (stack.gaps.max(axis=2) > 0 for stack in (own, other))
        strip, gap, beside = np.nonzero(own_open[:, 1:, None] & other_open[:, None])
        strips, end, line = strip[:, None], np.array([0, 1, 1, 0]), gap + 1
        corners, normals = np.empty((len(strip), 4, 3)), np.zeros((len(strip), 3))
        corners[..., 0] = self.stations[strips + end]
        corners[..., axis] = own.levels[strips, line[:, None], end]
        corners[..., 3 - axis] = other.levels[strips, beside[:, None] + np.arange(4) // 2, end]
        normals[:, 0], normals[:, axis] = -own.slopes[strip, line], 1
        cells = np.column_stack([numbers[strip, gap, beside], numbers[strip, line, beside]])
        return corners, normals / norm(normals)[:, None], cells

    def _crosswise(self, station: int) -> tuple[Array, Array, Array]:
        """Give the faces between two slices, where the rectangles of one meet those of the other."""
        spans, places = [], []
        for stack in (self.section, self.plan):
            sides = stack.levels[station - 1, :, 1], stack.levels[station, :, 0]
            steps = segments_of(np.unique(sides[0].tolist() + sides[1].tolist()))
            spans.append(steps := steps[steps[:, 1] - steps[:, 0] > self.near])
            places.append([(each < steps.mean(axis=1)[:, None]).sum(axis=1) - 1 for each in sides])
        (y, z), (rows, columns) = spans, places
        corners = np.broadcast_arrays(self.stations[station], y[:, None, [0, 1, 1, 0]], z[:, [0, 0, 1, 1]])
        cells = [self.numbers[station - 1 + at][np.ix_(rows[at], columns[at])].ravel() for at in (0, 1)]
        normals = np.tile([1.0, 0, 0], (len(y) * len(z), 1))
        return np.stack(corners, axis=-1).reshape(-1, 4, 3), normals, np.column_stack(cells)
