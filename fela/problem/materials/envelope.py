"""A strength envelope through typed points, taken as a concave line that is nowhere above them."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Literal

import numpy as np
from pydantic import AfterValidator, Field

from fela.base.arrays import Array
from fela.problem.criteria import Envelope, MohrCoulomb
from fela.problem.materials.shared_keys import WithCutoff, WithRu
from fela.problem.materials.strength import PartialFactors, Strength
from fela.problem.tables.table import Pair

Points = tuple[tuple[float, float], ...]

# Strengths that are rounded to three figures sag under their hull by up to this share.
_ROUNDED = 0.01
# Each segment is one more cone at every point.
_MOST_POINTS = 40


def _hull_of(points: Points) -> Array:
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


def _sags(points: Points) -> Array:
    """[point]: how far it is under the hull, as a share of that. Lowered by the most, the hull is safe."""
    x, y = np.transpose(points)
    over = np.interp(x, *_hull_of(points).T)
    return np.divide(over - y, over, out=np.zeros(len(x)), where=over > 0)


def _nearly_concave(points: Points) -> Points:
    if (np.diff(points, axis=0)[:, 0] <= 0).any():
        raise ValueError("the normal stresses must rise from each point to the next; compression is positive")
    hull, under = _hull_of(points), _sags(points)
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


class EnvelopeMaterial(WithRu, WithCutoff):
    """A drained strength on a concave line through `points`, which goes on straight before the first and
    level past the last. If rounding leaves a point up to 1 % under that line, the whole line is lowered by
    that share, with a warning. The greater of the partial factors on cohesion and friction divides all of it.
    It is for `limit` and `safety`, in plane strain."""

    label = "curved envelope"

    model: Literal["envelope"] = "envelope"
    points: Annotated[
        tuple[Pair, ...], Field(min_length=2, max_length=_MOST_POINTS), AfterValidator(_nearly_concave)
    ]
    """Up to 40 of [normal effective pressure, shear strength]."""

    @property
    def drained(self) -> bool:
        return True

    def strength(self, plane: str, factors: PartialFactors, spatial: bool = False) -> Strength:
        x, y = (_hull_of(self.points) * [1, (1 - _sags(self.points).max()) / factors.on_curves]).T
        slopes = np.append(np.diff(y) / np.diff(x), 0)
        # Rounding mustn't give a line through the origin a cohesion, or make two lines of one.
        intercepts = np.where(y - slopes * x > 1e-9 * y, y - slopes * x, 0)
        distinct = np.diff(slopes, prepend=np.inf) < -1e-9 * slopes[0]
        slopes, intercepts = slopes[distinct], intercepts[distinct]
        cohesion, friction = float(intercepts.min()), float(slopes[intercepts.argmin()])
        if not slopes[0]:
            return Strength(MohrCoulomb(0.0, self.tension_cutoff), cohesion)
        return Strength(Envelope(slopes, intercepts - cohesion, self.tension_cutoff, friction), cohesion)

    def remarks(self) -> Iterator[str]:
        if (sag := _sags(self.points).max()) > 1e-9:
            yield (
                "points aren't quite concave, so the bounds are for a concave line that is "
                f"nowhere above them, and at most {100 * sag:.2g} % under them."
            )

    def strength_words(self) -> Mapping[str, object]:
        return {"{} points": len(self.points)}
