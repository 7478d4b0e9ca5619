"""From the typed points of a strength envelope to a concave line that is nowhere above them."""

import numpy as np

from fela.base.arrays import Array

Points = tuple[tuple[float, float], ...]

# Strengths that are rounded to three figures sag under their hull by up to this share.
_ROUNDED = 0.01


def hull_of(points: Points) -> Array:
    """[point, (pressure, strength)]: the corners of the least concave line over them."""
    kept: list[tuple[float, float]] = []
    for x, y in points:
        while len(kept) > 1:
            (x0, y0), (x1, y1) = kept[-2:]
            if (y1 - y0) * (x - x0) >= (y - y0) * (x1 - x0):
                break
            kept.pop()
        kept.append((x, y))
    return np.array(kept)


def sags(points: Points) -> Array:
    """[point]: how far it is under the hull, as a share of that. Lowered by the most, the hull is safe."""
    x, y = np.transpose(points)
    over = np.interp(x, *hull_of(points).T)
    return np.divide(over - y, over, out=np.zeros(len(x)), where=over > 0)


def nearly_concave(points: Points) -> Points:
    if (np.diff(points, axis=0)[:, 0] <= 0).any():
        raise ValueError("the normal stresses must rise from each point to the next; compression is positive")
    hull, under = hull_of(points), sags(points)
    (across, up), first = np.diff(hull, axis=0).T, points[0]
    slopes = up / across
    for x, y in hull[1:][slopes < -1e-9 * np.abs(slopes).max()][:1]:
        raise ValueError(f"the envelope falls to ({x:.12g}, {y:.12g})")
    if under.max() > _ROUNDED:
        x, y = points[under.argmax()]
        raise ValueError(
            f"the envelope isn't concave: it steepens at ({x:.12g}, {y:.12g}), which is "
            f"{100 * under.max():.3g} % under the line between two other points"
        )
    if first[1] < 0 or first[1] - slopes[0] * first[0] < -1e-9 * first[1] or not points[-1][1]:
        raise ValueError("the envelope must have some strength, and none below zero at a normal stress of 0")
    return points
