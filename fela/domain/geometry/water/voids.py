"""The ground closes off some voids, and free water doesn't reach them."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array, cross, norm
from fela.domain.geometry.plane.segments import Where, segments_of
from fela.domain.geometry.plane.tolerances import RESOLUTION, ROUNDING
from fela.domain.geometry.plane.vertical_strips import below
from fela.problem.model import Problem

# Mirrors repeat a sector a whole number of times. Lines that meet more sharply than this are taken
# for the two sides of a model, with the open air between them.
_MOST_SECTORS = 12
# A line of symmetry typed to four figures is this far from its true angle.
_ANGLE_ERROR = 1e-3


def dry_voids(
    problem: Problem, ground: Any, holes: list[Any], paths: dict[str, Array], table: Array, where: Where
) -> tuple[Any, list[str]]:
    """Give the listed holes, every cavity whichever regions surround it, and the notches that rollers close.

    Whether water fills a notch isn't written in the problem, so each under the table gets a warning.
    """

    def closed_by(*kinds: str) -> list[Any]:
        lines = [paths[key] for key, kind in problem.support_types(paths).items() if kind in kinds]
        return list(_notches(ground, np.concatenate(lines))) if lines else []

    cavities = [shapely.Polygon(ring) for piece in shapely.get_parts(ground) for ring in piece.interiors]
    known, mirrored, warnings = shapely.union_all([*holes, *cavities]), closed_by("roller"), []
    if len(table):
        water = below(table, ground.length)
        for notch in [*mirrored, *closed_by("roller", "fixed")]:
            if (wet := (notch - known) & water).area > ROUNDING * notch.area:
                place, known = where(np.array(wet.point_on_surface().coords[0])), known | notch
                warnings.append(
                    f"The notch at {place} is closed by its mirror image in the rollers, so it is dry."
                    if notch in mirrored
                    else f"The notch at {place} has water in it. If supports close it, list it in 'holes'."
                )
    return shapely.union_all([*holes, *cavities, *mirrored]), warnings


def _notches(ground: Any, mirrors: Array) -> Iterator[Any]:
    """Find the voids that the ground would close if it were mirrored in these segments of its boundary."""
    lines, tolerance = shapely.multilinestrings(mirrors), RESOLUTION * ground.length / 100
    for piece in shapely.get_parts(shapely.orient_polygons(ground)):
        sides = segments_of(shapely.get_coordinates(piece.exterior))
        held = np.flatnonzero(shapely.dwithin(lines, shapely.points(sides.mean(axis=1)), tolerance))
        for before, after in zip(held, np.roll(held, -1), strict=True):
            run = sides[(before + 1 + np.arange((after - before - 1) % len(sides) + 1)) % len(sides), 0]
            if (closing := _closing(sides[before], sides[after])) is not None and len(run) + len(closing) > 2:
                ring = shapely.LinearRing(np.vstack([run, closing]))
                # The ground is on the left of its boundary, so a void is gone round clockwise.
                if ring.is_simple and not ring.is_ccw:
                    yield shapely.Polygon(ring)


def _closing(before: Array, after: Array) -> Array | None:
    """Find where two mirrors' lines meet across a gap: no points if they are one, None if they don't."""
    first, second = ((end - start) / norm(end - start) for start, end in (before, after))
    gap, turn = after[0] - before[1], np.arctan2(cross(first, second), first @ second)
    if abs(turn) < _ANGLE_ERROR:
        return np.empty((0, 2)) if abs(cross(first, gap)) < _ANGLE_ERROR * (first @ gap) else None
    if np.abs(np.pi - turn - np.pi / np.arange(2, _MOST_SECTORS + 1)).min() > _ANGLE_ERROR:
        return None
    onwards, back = cross(gap, second) / np.sin(turn), cross(first, gap) / np.sin(turn)
    return (before[1] + onwards * first)[None] if onwards > 0 and back > 0 else None
