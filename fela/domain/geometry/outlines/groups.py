"""Regions and paths are read from their own points, or from the groups of a mesh file or drawing."""

from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array
from fela.base.errors import InputError
from fela.domain.geometry.plane.areas import Piece
from fela.domain.mesh import Mesh, tidy
from fela.problem.model import Problem
from fela.problem.readers.source import Source
from fela.problem.tables.table import OnPath


def unused_areas(problem: Problem, source: Source | None) -> list[str]:
    """Warn of the areas of a drawing that no region names."""
    if source is None or not source.drawn:
        return []
    grouped = [index for index, region in enumerate(problem.regions) if region.polygon is None]
    used = [each for index in grouped for each in _members(problem, source, index)]
    unused = [repr(name) for name, members in source.areas.items() if not np.isin(members, used).any()]
    return [f"No region uses the drawing's {', '.join(unused)}, so it adds no ground."] if unused else []


def _members(problem: Problem, source: Source, index: int) -> Array:
    """Give the file's triangles that are in a region's group, or all of them if it names none."""
    group = problem.regions[index].group
    return (
        np.arange(len(source.triangles))
        if group is None
        else source.group(2, group, f"regions.{index}.group")
    )


def pieces_of(problem: Problem, source: Source | None, index: int) -> list[Piece]:
    region = problem.regions[index]
    if source is None or region.polygon is not None:
        return [[np.array([*ring, ring[0]]) for ring in (region.polygon, *region.holes) if ring]]
    corners = source.nodes[source.triangles[_members(problem, source, index)]]
    union = shapely.union_all if source.drawn else shapely.coverage_union_all
    area = shapely.make_valid(union(shapely.polygons(corners)))
    return [list(map(_corners_only, shapely.get_rings(piece))) for piece in shapely.get_parts(area)]


def polylines_of(entry: OnPath, source: Source | None, key: str) -> list[Array]:
    if source is None or entry.group is None:
        return [np.array(entry.path)]
    pairs = source.group(1, entry.group, f"{key}.group")
    pairs = pairs[np.sort(np.unique(np.sort(pairs, axis=1), axis=0, return_index=True)[1])]
    merged = shapely.line_merge(shapely.multilinestrings(source.nodes[pairs]))
    lines = list(map(_corners_only, shapely.get_parts(merged)))
    # A group has no direction, so a wall's toe is taken as its lower end.
    return [line if line[0, 1] <= line[-1, 1] else line[::-1] for line in lines]


def _corners_only(line: Any) -> Array:
    """Leave out the nodes that merely divide a line's straight runs."""
    return shapely.get_coordinates(shapely.simplify(line, 1e-9 * line.length))


def tagged_mesh(problem: Problem, source: Source) -> Mesh:
    """Give the user's mesh, with each triangle in exactly one region."""
    region = np.full(len(source.triangles), -1)
    centres = source.nodes[source.triangles].mean(axis=1)
    for index, entry in enumerate(problem.regions):
        if entry.polygon is None:
            members = _members(problem, source, index)
        else:
            area = shapely.make_valid(shapely.Polygon(entry.polygon, entry.holes))
            members = np.flatnonzero(shapely.intersects_xy(area, centres) & (region < 0))
        if len(taken := members[region[members] >= 0]):
            x, y = centres[taken[0]]
            raise InputError(
                f"overlaps regions.{region[taken[0]]} at ({x:.10g}, {y:.10g})", key=f"regions.{index}"
            )
        region[members] = index
    if len(missed := centres[region < 0]):
        raise InputError(
            f"{len(missed):,} triangles of the mesh are in no region, one of them at "
            f"({missed[0, 0]:.10g}, {missed[0, 1]:.10g}); "
            f"the mesh's area groups are: {', '.join(source.areas)}",
            key="regions",
        )
    return tidy(source.nodes, source.triangles, region)
