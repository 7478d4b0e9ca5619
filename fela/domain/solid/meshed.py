"""The solid that a mesh file of tetrahedra gives, with its regions, supports and loads named by groups."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fela.base.arrays import Array
from fela.base.errors import Fault, InputError
from fela.base.space import in_full
from fela.domain.geometry.plane.vertical_strips import endless
from fela.domain.mesh import Mesh, tidy
from fela.domain.solid.covering import covering, same_ground
from fela.domain.solid.slicing import Slice, sliced, table_slices
from fela.domain.solid.solid import Grading, Solid
from fela.problem.model import Problem
from fela.problem.readers.faces import places_among, sheets
from fela.problem.readers.source import Source
from fela.problem.rules.solids import solid_faults

_BY_GROUP = "can't be used with a mesh of tetrahedra; name a 'group'"
_NO_COLUMNS = "needs the weight of the ground above, so it can't be used with a mesh of tetrahedra"
# A side whose normal has less than this along z may lie in a slice.
_ALONG_Z = 1e-6


@dataclass(frozen=True, eq=False, kw_only=True)
class MeshedSolid(Solid):
    """The user's `tetrahedra` are the ground. `patches` lists their sides, and `slices` cut them."""

    tetrahedra: Mesh
    patches: dict[str, Array]
    slices: list[Slice]

    @property
    def given(self) -> Mesh:
        return self.tetrahedra

    @cached_property
    def _cut(self) -> Mesh:
        return sliced(self.tetrahedra, self.slices, self.patches.values(), self.tolerance)

    def mesh(self, grading: Grading) -> Mesh:
        return self._cut

    def fits(self, mesh: Mesh) -> bool:
        return same_ground(mesh, self.tetrahedra, self.patches.values(), self.tolerance)

    def region_at(self, points: Array) -> Array:
        elements = self.tetrahedra.locate(points)[0]
        return np.where(elements < 0, -1, self.tetrahedra.region[elements])

    def sides_on(self, mesh: Mesh, key: str) -> Array:
        return covering(mesh, self.tetrahedra, self.tolerance).sides_on(self.patches[key])

    def followed(self, mesh: Mesh) -> Array:
        # Every slice runs along z.
        return np.flatnonzero(np.abs(mesh.normals[:, 2]) < _ALONG_Z * bool(self.slices))

    def along(self, key: str, points: Array, beside: Array) -> Array:
        # A group has no start or end, so no load on one varies.
        return np.zeros(points.shape[:-1])

    def above(self, points: Array, beside: Array) -> Array:
        raise InputError(f"the problem {_NO_COLUMNS}", key="mesh.file")


def meshed_solid(problem: Problem, source: Source) -> MeshedSolid:
    """Check a problem against its mesh file of tetrahedra."""
    if faults := [*solid_faults(problem), *_faults(problem)]:
        raise InputError.of(faults)
    used = np.unique(source.elements)
    points = source.nodes[used]
    origin, extent = (points.min(axis=0) + points.max(axis=0)) / 2, float(np.ptp(points, axis=0).max())
    mesh = tidy(source.nodes - origin, source.elements, _regions(problem, source))
    patches = {
        key: _patch(mesh, used, source, group, f"{key}.group")
        for key, entry in problem.placed.items()
        if (group := getattr(entry, "group", None)) is not None
    }
    slices = list(_datums(problem, origin))
    if problem.water and problem.water.table:
        table = endless(problem.water.table, origin[:2], extent)
        _refuse_cavities(mesh, table, origin)
        slices = [*table_slices(table), *slices]
    return MeshedSolid(
        origin=origin,
        extent=extent,
        supports=problem.support_types(patches),
        warnings=source.warnings,
        tetrahedra=mesh,
        patches=patches,
        slices=slices,
    )


def _faults(problem: Problem) -> Iterator[Fault]:
    """Give whatever is placed or sized in another way than by the mesh, or needs the column above it."""
    if problem.section:
        yield Fault("section", "can't be used with a mesh of tetrahedra")
    if problem.mesh.size is not None:
        yield Fault("mesh.size", "would be ignored, since 'mesh.file' gives the first mesh")
    regions = {f"regions.{index}": region for index, region in enumerate(problem.regions)}
    for key, entry in (regions | problem.placed).items():
        names = ("polygon", "holes", "path", "between", "at")
        yield from (Fault(f"{key}.{name}", _BY_GROUP) for name in names if getattr(entry, name, None))
    for key in regions.keys() - problem.parts.keys():
        yield Fault(f"{key}.material", "can't dig a mesh of tetrahedra; leave that volume out of the mesh")
    if problem.initial_stress and problem.initial_stress.k0 is not None:
        yield Fault("initial_stress.k0", _NO_COLUMNS)
    for name, material in problem.used_materials.items():
        if material.ru:
            yield Fault(f"materials.{name}.ru", _NO_COLUMNS)
        if material.follows_overburden:
            yield Fault(f"materials.{name}", f"its strength (SHANSEP) {_NO_COLUMNS}")


def _regions(problem: Problem, source: Source) -> Array:
    """Give each tetrahedron's one region. A region that names no group is the whole mesh."""
    region, centres = np.full(len(source.elements), -1), source.nodes[source.elements].mean(axis=1)
    for index, entry in enumerate(problem.regions):
        key = f"regions.{index}"
        members = (
            np.arange(len(region)) if entry.group is None else source.group(3, entry.group, f"{key}.group")
        )
        if len(taken := members[region[members] >= 0]):
            raise InputError(f"overlaps regions.{region[taken[0]]} at {in_full(centres[taken[0]])}", key=key)
        region[members] = index
    if len(missed := centres[region < 0]):
        raise InputError(
            f"{len(missed):,} tetrahedra of the mesh are in no region, one of them at {in_full(missed[0])}; "
            f"the mesh's volume groups are: {', '.join(source.areas)}",
            key="regions",
        )
    return region


def _patch(mesh: Mesh, used: Array, source: Source, group: str | int, key: str) -> Array:
    """Give a group's sides. `used` has the source's number for each of the mesh's nodes."""
    triangles, outer = source.group(2, group, key), np.flatnonzero(mesh.twins < 0)
    places = places_among(triangles, used[mesh.side_nodes[outer]])
    if len(astray := source.nodes[triangles[places < 0]].mean(axis=1)):
        raise InputError(f"isn't on the boundary of the mesh at {in_full(astray[0])}", key=key)
    return np.unique(outer[places])


def _datums(problem: Problem, origin: Array) -> Iterator[Slice]:
    materials = list(problem.used_materials.values())
    for region, material in enumerate(materials[index] for index in problem.region_materials):
        if material.cohesion_gradient and material.cohesion_datum is not None:
            yield Slice(
                np.array([0, material.cohesion_datum - origin[1]]), np.array([0.0, 1.0]), region=region
            )


def _refuse_cavities(mesh: Mesh, table: Array, origin: Array) -> None:
    """Refuse a closed void that reaches under the table, since nothing says whether it is flooded."""
    outer = np.flatnonzero(mesh.twins < 0)
    sheet, corners = sheets(mesh.side_nodes[outer]), mesh.side_corners[outer]
    enclosed = np.bincount(sheet, mesh.side_areas[outer] * (mesh.normals[outer] * corners[:, 0]).sum(axis=1))
    points = corners[enclosed[sheet] < 0].reshape(-1, 3)
    depths = np.interp(points[:, 0], np.maximum.accumulate(table[:, 0]), table[:, 1]) - points[:, 1]
    if (depths > 0).any():
        place = in_full(points[depths.argmax()] + origin)
        raise InputError(
            f"is over a closed cavity at {place}, which a mesh file can't have", key="water.table"
        )
