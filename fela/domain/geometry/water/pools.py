"""Free water stands in pools, on the ground and against its walls."""

from dataclasses import dataclass, field
from typing import Any

import shapely

from fela.base.arrays import Array, largest
from fela.domain.geometry.plane.areas import polygons_of
from fela.domain.geometry.plane.segments import no_segments
from fela.domain.geometry.plane.tolerances import RESOLUTION
from fela.domain.geometry.plane.vertical_strips import below

# A pressure load within this share of the water's own was typed to stand for it, with round numbers.
TYPED = 0.1


@dataclass(frozen=True, eq=False)
class Pool:
    """A pool is the water in the `basin`, outside the ground and under the `surface`, an endless line.

    It ends at its upright `brinks` with nothing drawn to hold it. On the sides under `typed`, which has the
    segments of some loads by key, a load stands for its pressure.
    """

    basin: Any
    surface: Array
    brinks: Array = field(default_factory=no_segments)
    typed: dict[str, Array] = field(default_factory=dict)

    def water(self, ground: Any) -> Any:
        under = polygons_of(self.basin & below(self.surface, ground.length))
        # Without a grid, GEOS may give an invalid area where a shore is on a side only to rounding.
        return polygons_of(shapely.difference(under, ground, grid_size=1e-13 * ground.length))

    def faces(self, ends: Array, normals: Array, extent: float) -> Array:
        """[line]: whether the basin is on the side of it that its normal points to."""
        shapely.prepare(self.basin)
        return shapely.contains_xy(self.basin, ends.mean(axis=1) + RESOLUTION * extent * normals)


def under_table(table: Array, holes: Any, extent: float) -> Pool:
    """Make the pool of a water table, which reaches everywhere but the dry holes."""
    (left, _), (right, _), height = table[0], table[-1], largest(table[:, 1]) + 100 * extent
    return Pool(shapely.box(left, -height, right, height) - holes, table)
