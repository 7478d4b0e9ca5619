"""A layer's top that just misses the surface would leave a thin cover over it, and is set on the surface."""

from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array
from fela.domain.geometry.outlines.outline import Outline, outline, tolerance_of
from fela.domain.geometry.outlines.slivers import onto
from fela.domain.geometry.plane.areas import area_of
from fela.domain.geometry.plane.segments import distances_to
from fela.domain.geometry.plane.tolerances import RESOLUTION, ROUNDING, LargestMove
from fela.problem.model import Problem
from fela.problem.readers.source import Source
from fela.problem.tables.loads import Pressure

# A long side that moves by these shares of the ground's height, or of a load's length, changes a collapse by
# about as much: less than any gap that is asked for.
_OF_HEIGHT, _OF_LOAD = 1e-4, 5e-4
# Two tops within this many times the move may have a seam between them, which must stay open.
_SEAM = 10
# A cover of under this many times the resolution would be lost in joining, so it goes wherever it is.
_UNMESHED = 10


def harmless_move(drawn: Outline) -> float:
    """Say how far a whole side of the ground may be moved."""
    loads = [shapely.MultiLineString(lines) for key, lines in drawn.paths.items() if key.startswith("loads")]
    height = float(np.ptp(np.vstack(drawn.rings)[:, 1]))
    return min([_OF_HEIGHT * height, *(_OF_LOAD * load.length for load in loads)])


def without_thin_cover(problem: Problem, source: Source | None) -> Outline:
    """Make a problem's outline, with such tops set on the surface unless their cover was meant."""
    drawn, section = outline(problem, source), problem.section
    if section is None or source is not None:
        return drawn
    extent = float(np.ptp(np.vstack(drawn.rings), axis=0).max())
    # The thinnest cover may seal the ground or stiffen it, so then only one that no mesh could hold goes.
    harmless = problem.analysis.kind.bounds_collapse and not problem.seepage
    reach = max(min(harmless_move(drawn), ROUNDING * extent) * harmless, _UNMESHED * RESOLUTION * extent)
    reach, moves = min(reach, tolerance_of(problem, extent)), LargestMove()

    surface, (first, *layers) = np.array(section.surface), section.layers
    tops = [_across(layer.top, surface) for layer in layers]
    for at, top in enumerate(tops):
        others = shapely.MultiLineString(tops[:at] + tops[at + 1 :])
        if (line := _raised(top, surface, others, reach, RESOLUTION * extent, moves)) is not None:
            layers[at] = layers[at].model_copy(update={"top": tuple(map(tuple, line.tolist()))})
    if not moves.furthest:
        return drawn
    section = section.model_copy(update={"layers": (first, *layers)})
    uncovered = outline(problem.model_copy(update={"section": section}), source)
    if moves.furthest > _UNMESHED * RESOLUTION * extent and _was_meant(problem, drawn, uncovered, reach):
        return drawn
    uncovered.moves.record(moves.place[None], np.array([moves.furthest]))
    return uncovered


def _was_meant(problem: Problem, drawn: Outline, uncovered: Outline, reach: float) -> bool:
    """Say whether a cover that would go is all of its layer, or a film on which something could slide."""
    grips = [
        shapely.MultiLineString(lines)
        for key, lines in drawn.paths.items()
        if key.startswith(("loads", "walls", "plates")) and not isinstance(problem.placed.get(key), Pressure)
    ]
    for before, after in zip(drawn.regions, uncovered.regions, strict=True):
        was, now = (shapely.union_all(list(map(area_of, pieces))) for pieces in (before, after))
        cover = (was - now).buffer(reach / 100)
        if before and (not after or shapely.length(shapely.intersection(grips, cover)).sum() > _SEAM * reach):
            return True
    return False


def _across(top: Any, surface: Array) -> Array:
    """Give a top from left to right, carried on level to the ends of the surface if it stops short."""
    left, right = np.sort(surface[[0, -1], 0])
    line = np.array(top if isinstance(top, tuple) else [(left, top), (right, top)])
    line = line if line[0, 0] < line[-1, 0] else line[::-1]
    ends = [[left, line[0, 1]]] * bool(left < line[0, 0]), [[right, line[-1, 1]]] * bool(right > line[-1, 0])
    return np.array([*ends[0], *line, *ends[1]])


def _raised(
    top: Array, surface: Array, others: Any, reach: float, least: float, moves: LargestMove
) -> Array | None:
    """Pass the top through each point at which it just misses the surface, or give None if none."""

    def movable(points: Array, onto_line: Array) -> tuple[Array, Array]:
        misses = distances_to(onto_line, points)
        seam = shapely.dwithin(others, shapely.points(points), _SEAM * misses)
        return (misses <= reach) & ((misses <= _UNMESHED * least) | ~seam), misses

    shapely.prepare(others)
    line, own = top.copy(), LargestMove()
    (chosen, _), (passed, misses) = movable(top, surface), movable(surface, top)
    line[chosen] = onto(top[chosen], shapely.LineString(surface), reach, least, own)
    own.record(surface, misses * (passed & (misses > least)))
    if not own.furthest:
        return None
    moves.record(own.place[None], np.array([own.furthest]))
    through = shapely.snap(shapely.LineString(line), shapely.multipoints(surface[passed]), 2 * reach)
    return shapely.get_coordinates(through) if passed.any() else line
