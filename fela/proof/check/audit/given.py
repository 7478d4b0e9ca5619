"""The audit of the ground and surface loads by the problem's own numbers, before any layering or tidying."""

from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array, norm
from fela.domain.geometry.outlines.outline import tolerance_of
from fela.domain.geometry.plane.areas import area_of, points_in
from fela.problem.model import Problem
from fela.problem.tables.loads import LineLoad, OnSurface
from fela.proof.check.audit.samples import Samples


def as_given(samples: Samples) -> bool:
    """Whether each triangle is in its own part, and each load in its place, to within the tolerance."""
    problem, layout, mesh = samples.problem, samples.layout, samples.mesh
    # A line may have been thinned, and then joined to another that was.
    slack = 3 * tolerance_of(problem, layout.extent) + samples.joined
    if problem.mesh.file is None and layout.conventions.tidies_outline:
        centres = mesh.centres + layout.origin
        strays = np.flatnonzero(part_at(problem, centres) != mesh.region)
        if not all(
            is_near(problem, at, centres[strays[mesh.region[strays] == at]], slack)
            for at in set(mesh.region[strays])
        ):
            return False
        if problem.digs and not _is_dug(samples, slack):
            return False
    if (section := problem.section) and not problem.regions:
        (x, y), width = np.array(section.surface).T, abs(section.surface[-1][0] - section.surface[0][0])
        area = abs(np.diff(x) @ ((y[1:] + y[:-1]) / 2 - section.bottom))
        if abs(mesh.areas.sum() - area) > slack * (width + np.abs(np.diff(y)).sum()):
            return False
    return all(_is_placed(samples, index, slack) for index in range(len(problem.loads)))


def level_at(line: Any, x: Array) -> Array:
    """The level at each x of a line, which is given as points or as one level."""
    points = np.array(line if isinstance(line, tuple) else [(0.0, line)])
    return np.interp(x, *(points if points[0, 0] <= points[-1, 0] else points[::-1]).T)


def part_at(problem: Problem, points: Array) -> Array:
    """The last layer whose top is above each point, or else the smallest region round it; or -1.

    A part doesn't count at a point that is in a dig listed after it.
    """
    (x, y), found, section = points.T, np.full(len(points), -1), problem.section
    layers, last_dig = section.layers if section else (), np.full(len(points), -1)
    for place, dig in problem.digs.items():
        last_dig[in_rings(dig.polygon, points=points) & ~in_rings(*dig.holes, points=points)] = place
    if section:
        ends = sorted((section.surface[0][0], section.surface[-1][0]))
        inside = (y < level_at(section.surface, x)) & (y > section.bottom) & (x == x.clip(*ends))
        inside &= last_dig < 0
        for index, layer in enumerate(layers):
            found[inside & (layer.top is None or y < level_at(layer.top, x))] = index
    fills = list(problem.fills.items())
    shells = [shapely.make_valid(shapely.Polygon(region.polygon)) for _, region in fills]
    for index in np.argsort(-shapely.area(shells), kind="stable") if shells else ():
        place, region = fills[index]
        within = shapely.contains_xy(shells[index], points) & (last_dig < place)
        hollow = in_rings(*region.holes, points=points)
        # A hole goes through whatever its region is laid over.
        under = [*range(len(layers)), *(len(layers) + np.flatnonzero(shapely.covers(shells, shells[index])))]
        found[within & hollow & np.isin(found, under)] = -1
        found[within & ~hollow] = len(layers) + index
    return found


def in_rings(*rings: Any, points: Array) -> Array:
    """Whether each point is in any of the rings."""
    areas = [shapely.make_valid(shapely.Polygon(ring)) for ring in rings]
    return np.array(shapely.contains_xy(shapely.union_all(areas), points))


def _is_dug(samples: Samples, slack: float) -> bool:
    """Whether there is ground wherever the digs leave some, and nowhere else.

    The given lines cut the plane into faces, and one point says whether a face is ground.
    """
    problem, layout = samples.problem, samples.layout
    rings = [ring for region in problem.regions for ring in (region.polygon, *region.holes)]
    if section := problem.section:
        rings.append((*section.surface, *((section.surface[at][0], section.bottom) for at in (-1, 0))))
    lines = shapely.union_all([shapely.LineString([*ring, ring[0]]) for ring in rings if ring])
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(lines)))
    solid = part_at(problem, shapely.get_coordinates(points_in(faces))) >= 0
    given = shapely.transform(shapely.union_all(faces[solid]), lambda points: points - layout.origin)
    # The triangles are held to the drawn regions elsewhere.
    drawn = shapely.union_all([area_of(piece) for pieces in layout.drawn.regions for piece in pieces])
    return all(odd.buffer(-slack).is_empty for odd in (given - drawn, drawn - given))


def is_near(problem: Problem, part: int, points: Array, slack: float) -> bool:
    """Whether points that are not in a part are all within the slack of a line that bounds it."""
    section, lines = problem.section, []
    layers = section.layers if section else ()
    if section and part < len(layers):
        left, right = sorted((section.surface[0][0], section.surface[-1][0]))
        lines = [shapely.LineString(section.surface)]
        for top in (layer.top for layer in layers[max(part, 1) :]):
            given = sorted(top, key=lambda point: point[0]) if isinstance(top, tuple) else []
            ends = [(x, float(level_at(top, np.array(x)))) for x in (left - slack, right + slack)]
            middle = top if isinstance(top, tuple) else ends
            pieces = [ends[0], *given[:1]], list(middle), [*given[-1:], ends[1]]
            lines += [shapely.LineString(each) for each in pieces if len(each) > 1]
    lines += [
        shapely.LinearRing(ring) for region in problem.regions for ring in (region.polygon, *region.holes)
    ]
    return bool(shapely.dwithin(shapely.GeometryCollection(lines), shapely.points(points), slack).all())


def _is_placed(samples: Samples, index: int, slack: float) -> bool:
    """Whether a load that is placed by `at` or `between` has its path there."""
    load, origin = samples.problem.loads[index], samples.layout.origin
    path = samples.layout.paths.get(f"loads.{index}", np.empty((0, 2, 2))) + origin
    if isinstance(load, LineLoad):
        middle = shapely.multilinestrings(path).interpolate(0.5, normalized=True)
        return bool(norm(np.array(middle.coords[0]) - load.at) <= slack)
    if isinstance(load, OnSurface) and load.between:
        on = samples.on(f"loads.{index}")
        faces_up = samples.mesh.normals[on, 1] @ samples.mesh.lengths[on] > 0
        on_top = faces_up or load is samples.problem.rolling
        return bool(on_top and np.abs(path[[0, -1], [0, 1], 0] - load.between).max() <= samples.joined)
    return True
