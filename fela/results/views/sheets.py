"""Surfaces in a solid, and a field as it is seen on one. PyVista cuts them out, and draws nothing."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from fela.base.arrays import Array, norm
from fela.domain.mesh import Mesh
from fela.results.views.field_view import FieldView, Values

# Faces that meet at more than 25° have an edge between them. A facetted curve has none.
_SMOOTH = 0.9
# A cut crosses elements at any angle, and eigenvalues are no polynomials, so it is sampled this much finer.
_MORE_DIVISIONS = 2


@dataclass(frozen=True, eq=False)
class SurfaceSheet:
    """Triangles, as `corners` [triangle, corner, coordinate], each in one of a mesh's elements."""

    mesh: Mesh
    corners: Array
    elements: Array

    @classmethod
    def of_sides(cls, mesh: Mesh, sides: Array) -> Self:
        return cls(mesh, mesh.side_corners[sides], mesh.owner(sides))

    @classmethod
    def boundary(cls, mesh: Mesh) -> Self:
        return cls.of_sides(mesh, np.flatnonzero(mesh.twins < 0))

    @classmethod
    def top(cls, mesh: Mesh) -> Self:
        """The sides that face upwards, with the highest last, so that a roof is painted over its floor."""
        sides = np.flatnonzero((mesh.twins < 0) & (mesh.normals[:, 1] > 1e-6))
        return cls.of_sides(mesh, sides[np.argsort(mesh.side_corners[sides, :, 1].mean(axis=1))])

    @classmethod
    def across(cls, mesh: Mesh, normal: Array, point: Array) -> Self:
        """Where a plane crosses the mesh."""
        grid = tetrahedral_grid(mesh.nodes, mesh.elements)
        grid.cell_data["element"] = np.arange(len(mesh))
        return cls._from(mesh, grid.slice(normal, origin=point, generate_triangles=True))

    @classmethod
    def _from(cls, mesh: Mesh, surface: Any) -> Self:
        if not surface.n_cells:
            return cls(mesh, np.empty((0, 3, 3)), np.empty(0, dtype=int))
        corners = np.asarray(surface.points[surface.regular_faces])
        real = normals_of(corners).any(axis=1)
        return cls(mesh, corners[real], np.asarray(surface.cell_data["element"])[real])

    def _surface(self) -> Any:
        import pyvista

        faces = np.arange(3 * len(self.corners)).reshape(-1, 3)
        surface = pyvista.PolyData.from_regular_faces(self.corners.reshape(-1, 3), faces)
        surface.cell_data["element"] = self.elements
        return surface

    @property
    def places(self) -> Array:
        """[triangle, corner, corner of its element]: the barycentric coordinates of its corners."""
        mesh, owners = self.mesh, self.elements
        return 0.25 + (self.corners - mesh.centres[owners, None]) @ mesh.gradients[owners].mT

    def __add__(self, other: Self) -> Self:
        corners, elements = np.vstack([self.corners, other.corners]), np.append(self.elements, other.elements)
        return replace(self, corners=corners, elements=elements)

    def behind(self, normal: Array, point: Array) -> Self:
        """The part that a plane's normal points away from."""
        return self._from(self.mesh, self._surface().clip(normal, origin=point).triangulate())

    def trace(self, normal: Array, point: Array) -> Array:
        """[segment, end, coordinate]: where a plane crosses it."""
        heights = (self.corners - point) @ normal
        ahead = np.roll(heights, -1, axis=1)
        crosses = (heights > 0) != (ahead > 0)
        starts, ends = self.corners[crosses], np.roll(self.corners, -1, axis=1)[crosses]
        shares = heights[crosses] / (heights - ahead)[crosses]
        return (starts + shares[:, None] * (ends - starts)).reshape(-1, 2, 3)

    def edges(self, labels: Array) -> Array:
        """[segment, end, coordinate]: its rim, its folds, and where its triangles' labels change."""
        segments = np.stack([self.corners, np.roll(self.corners, -1, axis=1)], axis=2).reshape(-1, 2, 3)
        middles = _keys(segments.mean(axis=1), self.mesh)
        _, first, edge, count = np.unique(middles, True, True, True, axis=0)
        own, normals = np.arange(len(segments)) // 3, normals_of(self.corners)
        other = own[first[edge]]
        differs = (labels[own] != labels[other]) | (np.abs(np.vecdot(normals[own], normals[other])) < _SMOOTH)
        return segments[first[(count == 1) | (np.bincount(edge, differs, len(first)) > 0)]]

    def seen(self, field: FieldView, axes: Array) -> FieldView:
        """A field of the same mesh as a plane one. Points and vectors are projected on two `axes`."""
        owners, triangles = self.elements, np.arange(3 * len(self.elements)).reshape(-1, 3)
        flat = Mesh(self.corners.reshape(-1, 3) @ axes.T, triangles, self.mesh.region[owners])
        flat = replace(flat, elements=np.where(flat.volumes[:, None] < 0, triangles[:, ::-1], triangles))
        places = self.places.reshape(-1, 4)[flat.elements]

        def sample(triangles: Array, barycentric: Array) -> Values:
            inside = (barycentric[..., None, :] @ places[triangles])[..., 0, :]
            found = field.sample(owners[triangles], inside)
            return {name: it @ axes.T if it.ndim == inside.ndim else it for name, it in found.items()}

        return FieldView(
            field.caption, flat, field.material[owners], field.divisions + _MORE_DIVISIONS, sample
        )


def normals_of(corners: Array) -> Array:
    """[triangle, coordinate]: its unit normal, or zero if it has no area."""
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    return normals / (norm(normals)[:, None] + 1e-300)


def tetrahedral_grid(points: Array, cells: Array) -> Any:
    """Tetrahedra as PyVista holds them."""
    import pyvista

    return pyvista.UnstructuredGrid({pyvista.CellType.TETRA: cells}, points)


def parted(mechanism: FieldView, least: float) -> tuple[Any, Any]:
    """PyVista's triangles round the ground that has less than a speed, and round the rest.

    Their points have a "speed" and a "velocity".
    """
    import pyvista
    from vtkmodules.vtkFiltersGeometry import vtkGeometryFilter

    def skin(slower: bool) -> Any:
        # PyVista's own ways to ask for this differ between its versions.
        outside = vtkGeometryFilter()
        outside.SetInputData(grid.clip_scalar(scalars="speed", value=least, invert=slower))
        outside.Update()
        return pyvista.PolyData(outside.GetOutput()).triangulate()

    # Joining the elements' own points leaves one skin, where there would be one round every element.
    _, first, joined, count = np.unique(_keys(mechanism.points, mechanism.mesh), True, True, True, axis=0)
    grid = tetrahedral_grid(mechanism.points[first], joined[mechanism.cells])
    grid["speed"] = np.bincount(joined, mechanism.values["speed"]) / count
    grid["velocity"] = mechanism.values["velocity"][first]
    return skin(True), skin(False)


def _keys(points: Array, mesh: Mesh) -> Array:
    """Numbers that points at one place share. The odd offset keeps round coordinates off a step's end."""
    return np.floor(points / (1e-9 * mesh.extent) + 0.318)
