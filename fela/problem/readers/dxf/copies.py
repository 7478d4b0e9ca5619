"""This module finds the loops that are drawn more than once."""

from typing import Any

import numpy as np
import shapely

from fela.base.arrays import Array
from fela.problem.readers.dxf.areas import place
from fela.problem.readers.dxf.curves import Curve

# Typed coordinates are rounded by up to this share of a loop's mean width: a millimetre in ten metres.
_ROUNDING = 1e-4
# The chords of circles and splines stray by about half this share of a loop's diagonal.
_STRAY = 1e-3
# Chords turn by less than this, even at the ends of a 5:1 ellipse. A sharper turn is a corner.
_CORNER = np.radians(30)


def originals(curves: list[Curve], warnings: list[str], start: int = 0) -> Array:
    """Return, for each loop from `start` on, the index of the first that it retraces, or else its own."""
    from scipy.spatial import KDTree

    first = np.arange(len(curves))
    if start == len(curves):
        return first[start:]
    loops = np.array([shapely.Polygon(curve.points) for curve in curves])
    bounds = shapely.bounds(loops)
    tree, reach = KDTree(bounds), _STRAY * np.hypot(*(bounds[:, 2:] - bounds[:, :2]).T)
    rounding = _ROUNDING * 2 * shapely.area(loops) / shapely.length(loops)
    seen: dict[bytes, int] = {}
    for index, key in enumerate(shapely.to_wkb(shapely.normalize(loops[start:])), start):
        if seen.setdefault(key, index) != index:
            first[index] = first[seen[key]]
            continue
        loop, near = loops[index], np.sort(tree.query_ball_point(bounds[index], reach[index], p=np.inf))
        for other in near[(near < index) & (first[near] == near)]:
            if not _alike(loop, loops[other], rounding[index]):
                sag = min(reach[index], max(_sag(curves[index].points), _sag(curves[other].points)))
                if sag <= rounding[index] or not _alike(loop, loops[other], sag):
                    continue
                # Other chords of one curve can't be told from a skin that thin.
                warnings.append(
                    f"The loop on layer '{curves[index].layer}' round {place(loop)} is within {sag:.2g} of "
                    f"one on '{curves[other].layer}', so it is taken to retrace it."
                )
            first[index] = other
            break
    return first[start:]


def _alike(one: Any, other: Any, distance: float) -> bool:
    """Tell whether each of two outlines stays within a distance of the other."""
    rings = shapely.get_exterior_ring([one, other])
    return bool(shapely.covers(shapely.buffer(rings, distance), rings[::-1]).all())


def _sag(points: Array) -> float:
    """Return how far a loop's sides might stray from a curve whose chords they are."""
    sides = np.diff(points @ [1, 1j])
    turns = np.abs(np.angle(sides * np.roll(sides, 1).conj()))
    # A chord sags by an eighth of its length times its turn, but shows half that turn to a tangent.
    sags = np.minimum(np.abs(sides), np.abs(np.roll(sides, 1))) * turns / 4
    return float(sags.max(where=turns < _CORNER, initial=0))
