"""The space outside the ground is divided into compartments, to find how far free water spreads in it."""

from typing import Any

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from fela.base.arrays import Array, norm
from fela.domain.geometry.plane.areas import points_in, sides_of
from fela.domain.geometry.plane.segments import from_left, lie_on, no_segments, segments_of


class Compartments:
    """The `areas` into which some barriers and cuts divide the open space in a frame.

    Water can't pass a barrier. It may pass a cut, by one of the `openings` [opening, end, coordinate], each
    of which is between the compartments `one` and `other`. `points` has a point inside each compartment.
    """

    def __init__(self, frame: Any, ground: Any, barriers: Array, cuts: Array, tolerance: float) -> None:
        # A cut follows a wall or a face that is upright but for rounding.
        corners = shapely.multipoints(barriers.reshape(-1, 2))
        cuts = shapely.snap(shapely.linestrings(cuts), corners, 5 * tolerance)
        lines = shapely.union_all([frame.exterior, *shapely.linestrings(barriers), *cuts])
        areas = shapely.get_parts(shapely.polygonize(shapely.get_parts(lines)))
        points = points_in(areas)
        kept = shapely.contains(frame, points) & ~shapely.intersects(ground, points)
        self.areas, self.points, self._tolerance = areas[kept], points[kept], tolerance

        listed = list(map(sides_of, self.areas))
        sides = from_left(np.concatenate([no_segments(), *listed]))
        owners = np.repeat(np.arange(len(listed)), list(map(len, listed))).astype(int)
        long = norm(sides[:, 1] - sides[:, 0]) > 5 * tolerance
        self._sides, self._owners = sides, owners = sides[long], owners[long]

        # Sorting brings together the two sides that make each opening.
        passable = np.flatnonzero(~lie_on(barriers, sides, tolerance))
        order = passable[np.lexsort(sides[passable].reshape(-1, 4).T)]
        pairs = segments_of(order)[(sides[order[1:]] == sides[order[:-1]]).all(axis=(1, 2))]
        self.openings, (self.one, self.other) = sides[pairs[:, 0]], owners[pairs].T

    def touching(self, lines: Array, but_not: Array | None = None) -> Array:
        """[compartment]: whether it has a side that is on the lines, and not on those of `but_not`."""
        on = lie_on(lines, self._sides, self._tolerance)
        if but_not is not None:
            on &= ~lie_on(but_not, self._sides, self._tolerance)
        return np.bincount(self._owners[on], minlength=len(self.areas)) > 0

    def connected(self, chosen: Array, passable: Array | bool = True) -> Array:
        """[compartment]: a label, shared by the chosen ones that the `passable` openings connect."""
        links = np.flatnonzero(chosen[self.one] & chosen[self.other] & passable)
        graph = coo_array((np.ones(len(links)), (self.one[links], self.other[links])), (len(self.areas),) * 2)
        return connected_components(graph, directed=False)[1]

    def rim(self, chosen: Array) -> Array:
        """Give the openings between the chosen compartments and the rest."""
        return self.openings[chosen[self.one] != chosen[self.other]]
