"""The faces of cells that lie in one plane between the same two regions are joined into facets."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array, norm
from fela.domain.geometry.plane.areas import polygons_of
from fela.domain.solid.drawn.slices import Faces, merged


@dataclass(frozen=True, eq=False)
class Facet:
    """A facet is one flat polygon, with a region at its `back` and one or the air at its `front`.

    `axes` has two directions in its plane and then its normal. The `area` is drawn in the first two, at
    the `offset` along the third.
    """

    axes: Array
    offset: float
    area: Any
    back: int
    front: int

    @property
    def normal(self) -> Array:
        return self.axes[2]

    @cached_property
    def rings(self) -> list[Array]:
        """[ring][point, coordinate]: its closed outline, and then those of its holes."""
        return [self.placed(np.array(ring.coords)) for ring in shapely.get_rings(self.area)]

    @property
    def middle(self) -> Array:
        """A point on it."""
        return self.placed(np.array(self.area.point_on_surface().coords[0]))

    def placed(self, drawn: Array) -> Array:
        """Give points of its plane in space."""
        return drawn @ self.axes[:2] + self.offset * self.normal

    def drawn(self, points: Array) -> Array:
        return points @ self.axes[:2].T

    def heights(self, points: Array) -> Array:
        return points @ self.normal - self.offset

    def within(self, area: Any, near: float) -> list["Facet"]:
        """Give its parts in an area of its plane. If that is all of it, it is itself."""
        shared = cleaned(self.area & area, near)
        if self.area.area - shared.area <= near * self.area.length:
            return [self]
        return [replace(self, area=each) for each in shared.geoms]


def cleaned(area: Any, near: float) -> Any:
    """Take out the cracks, spikes and vertices in straight sides that rounding has left in an area."""
    area = polygons_of(area)
    for distance in (near, -2 * near, near):
        area = area.buffer(distance, join_style="mitre", mitre_limit=1e9)
    # An outline that all but touches itself is made to, and is then two outlines or has a hole.
    area = shapely.transform(area.simplify(near / 10), lambda points: _joined(points, near / 10))
    return polygons_of(shapely.make_valid(area))


def _joined(points: Array, tolerance: float) -> Array:
    return np.stack([merged(points[..., axis], tolerance) for axis in (0, 1)], axis=-1)


def axes_of(normal: Array) -> Array:
    """Every plane here holds the z axis or the y axis, which is its second."""
    second = np.eye(3)[1 if normal[2] else 2]
    return np.array([np.cross(second, normal), second, normal])


def facets_of(faces: Faces, region: Array, near: float) -> list[Facet]:
    """Join some faces, given each cell's region. The longest face of each plane says where that is."""
    faces = faces[np.argsort(-norm(np.ptp(faces.corners, axis=1)), kind="stable")]
    sides, left, found = region.ravel()[faces.cells], np.arange(len(faces.cells)), []
    while len(left):
        normal, corner = faces.normals[left[0]], faces.corners[left[0], 0]
        own = left[np.abs(faces.normals[left] @ normal) > 1 - 1e-9]
        own = own[np.abs((faces.corners[own] - corner) @ normal).max(axis=1) <= near / 4]
        own = np.union1d(own, left[:1])
        kinds = np.column_stack([np.where(faces.normals[own] @ normal > 0, 1, -1), sides[own]])
        for way, back, front in np.unique(kinds, axis=0).tolist():
            axes, alike = axes_of(way * normal), own[(kinds == [way, back, front]).all(axis=1)]
            area = _united(faces.corners[alike] @ axes[:2].T, near)
            found += [Facet(axes, float(corner @ axes[2]), each, back, front) for each in area.geoms]
        left = left[~np.isin(left, own)]
    return found


def _united(corners: Array, near: float) -> Any:
    """Unite convex faces [face, corner, coordinate], once those that meet have been made to do so exactly."""
    corners = _joined(corners, near / 100)
    return cleaned(shapely.union_all(shapely.convex_hull(shapely.multipoints(corners))), near)
