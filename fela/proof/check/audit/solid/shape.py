"""The audit of a solid's shape: which part the problem puts at each point, and whether the mesh agrees."""

from itertools import product

import numpy as np
import shapely

from fela.base.arrays import Array
from fela.domain.geometry.plane.areas import points_in
from fela.domain.mesh import Mesh, tidy
from fela.problem.model import Problem
from fela.problem.readers.source import Source
from fela.problem.tables.structures import Region
from fela.proof.check.audit.given import in_rings, is_near, level_at, part_at
from fela.proof.check.audit.solid import plumb
from fela.proof.check.audit.solid.site import Site

# The steps from a point to the corners, edges and faces of a cube round it.
_ROUND = np.array(list(product((-1, 0, 1), repeat=3)))


def is_as_given(site: Site) -> bool:
    """Whether each element is in its own part, and no ground is left out."""
    mesh = site.mesh
    if not ((mesh.volumes > 0).all() and np.isin(mesh.region, range(len(site.problem.parts))).all()):
        return False
    if site.source:
        return _is_the_files(site, site.source)
    typed = _Typed(site.problem, site.width)
    beyond = (site.on_sides + 2 * site.joined * site.normals[:, None]).reshape(-1, 3)
    # A part that is smaller than the elements might lie between their samples.
    probes = np.vstack([beyond, typed.hearts() - site.origin])
    points = np.vstack([site.inside.reshape(-1, 3), probes]) + site.origin
    laid = np.append(mesh.region.repeat(site.inside.shape[1]), plumb.region_at(mesh, probes))
    strays = typed.part_at(points) != laid
    return typed.may_be(points[strays], laid[strays], site.joined, site.tidied)


def _is_the_files(site: Site, source: Source) -> bool:
    """A group that is inside another is a lens, so the smallest group that has an element takes it."""
    if source.tetrahedra is None:
        return False
    every, region = np.arange(len(source.tetrahedra)), np.full(len(source.tetrahedra), -1)
    groups = [
        every if each.group is None else source.group(3, each.group, f"regions.{at}")
        for at, each in site.problem.fills.items()
    ]
    for index in np.argsort([-len(each) for each in groups], kind="stable"):
        region[groups[index]] = index
    used, mesh = region >= 0, site.mesh
    given = tidy(source.nodes - site.origin, source.tetrahedra[used], region[used])

    def moments(of: Mesh) -> Array:
        """[region, (volume, and its moment about each plane)]"""
        each = of.volumes[:, None] * np.column_stack([np.ones(len(of)), of.centres / site.extent])
        return (of.region == np.arange(len(groups))[:, None]) @ each

    # No side of a regular mesh passes through a point with these shares of an element's corners.
    points = np.array([0.2113, 0.2371, 0.2647, 0.2869]) @ mesh.corners
    room = site.give * mesh.side_areas[plumb.skin(mesh)].sum()
    return bool(
        np.array_equal(plumb.region_at(given, points), mesh.region)
        and np.abs(moments(mesh) - moments(given)).max() <= room
    )


class _Typed:
    """This is the ground of a drawn-out problem as it was typed, in the user's coordinates.

    Its `section` has the full-width parts, whose places among all the parts are `places`.
    """

    def __init__(self, problem: Problem, width: float) -> None:
        self.problem, self.width, keys = problem, width, list(problem.parts)
        self.overlays = {
            at: each
            for at, each in enumerate(problem.regions)
            if each.material and (each.across or each.plan)
        }
        self.overlaid = {
            at: keys.index(f"regions.{at}") if at in problem.fills else -1 for at in self.overlays
        }
        whole = tuple(each for each in problem.regions if not (each.across or each.plan))
        self.section = problem.model_copy(update={"regions": whole})
        self.places = np.append(np.setdiff1d(range(len(keys)), list(self.overlaid.values())), -1).astype(int)

    def part_at(self, points: Array) -> Array:
        """The part at each point, or -1."""
        found = self.places[part_at(self.section, points[:, :2])]
        found[(points[:, 2] < 0) | (points[:, 2] > self.width)] = -1
        for at, region in self.overlays.items():
            within = self._covers(region, points)
            found[within] = np.where(
                in_rings(*region.holes, points=points[within, :2]), -1, self.overlaid[at]
            )
        return found

    @staticmethod
    def _covers(region: Region, points: Array) -> Array:
        ring, axes, (low, high) = _prism(region)
        along = points[:, 3 - sum(axes)]
        within = (low < along) & (along < high)
        within[within] = in_rings(ring, points=points[within][:, axes])
        return within

    def may_be(self, points: Array, parts: Array, joined: float, tidied: float) -> bool:
        """Whether joining, or the tidying of a polygon, could have put each point in that part."""
        for step in _ROUND:
            if len(points):
                left = self.part_at(points + joined * step) != parts
                points, parts = points[left], parts[left]
        for region in (each for each in self.overlays.values() if each.across):
            rings, (low, high) = (region.polygon, *region.holes), _prism(region)[2]
            lines = shapely.multilinestrings(list(map(shapely.LinearRing, rings)))
            left = ~shapely.dwithin(lines, shapely.points(points[:, :2]), tidied)
            left |= (points[:, 2] < low) | (points[:, 2] > high)
            points, parts = points[left], parts[left]
        if not len(points):
            return True
        if points[:, 2].min() < 0 or points[:, 2].max() > self.width:
            return False
        # No ground at all is bounded by the first layer's lines, which are all that there are.
        own = {part: at if part >= 0 else 0 for at, part in enumerate(self.places)}
        return all(
            part in own and is_near(self.section, own[part], points[parts == part, :2], tidied)
            for part in np.unique(parts)
        )

    def hearts(self) -> Array:
        """A point in each of the cells into which the given lines cut the ground, or at least in most."""
        rings, cuts, found = [], [0.0, self.width], []
        for region in self.problem.regions:
            if region.plan:
                ring, _, levels = _prism(region)
                (left, near), (right, far) = np.min(ring, axis=0), np.max(ring, axis=0)
                rings.append(shapely.box(left, levels[0], right, levels[1]).exterior)
                cuts += [near, far]
                x, z = shapely.make_valid(shapely.Polygon(ring)).representative_point().coords[0]
                found.append([[x, np.mean(levels), z]])
            elif region.polygon:
                rings += map(shapely.LinearRing, (region.polygon, *region.holes))
                cuts += region.across or ()
        if section := self.problem.section:
            ends = [section.surface[at][0] for at in (-1, 0)]
            rings.append(shapely.LinearRing([*section.surface, *((x, section.bottom) for x in ends)]))
            for top in (layer.top for layer in section.layers[1:]):
                x = np.unique([*ends, *(point[0] for point in (top if isinstance(top, tuple) else ()))])
                rings.append(shapely.LineString(np.column_stack([x, level_at(top, x)])))
        cells = shapely.get_parts(shapely.polygonize(shapely.get_parts(shapely.union_all(rings))))
        spots, marks = shapely.get_coordinates(points_in(cells)), np.unique(cuts)
        found += [np.insert(spots, 2, z, axis=1) for z in (marks[1:] + marks[:-1]) / 2]
        # A cell's heart may be straight under an upright face, along which a plumb line is in doubt.
        return np.vstack(found) + self.width * np.array([1.3e-8, 0, 0.7e-8])


def _prism(region: Region) -> tuple[Array, list[int], Array]:
    """A region's outline, the axes that it is drawn in, and where it starts and ends along the third."""
    if region.plan:
        return np.array(region.plan), [0, 2], np.array([region.bottom, region.top])
    return np.array(region.polygon), [0, 1], np.array(region.across)
