"""The audit of an envelope of points, which tries the chord through every pair of them."""

from itertools import combinations

import numpy as np

from fela.base.arrays import Array
from fela.problem.criteria import Envelope, MohrCoulomb
from fela.problem.materials import PartialFactors
from fela.problem.materials.envelope import EnvelopeMaterial
from fela.proof.check.audit.strengths.expected import Expected


def expected(soil: EnvelopeMaterial, plane: str, factors: PartialFactors) -> Expected:
    slopes, intercepts = _sides(soil.points) / max(factors.cohesion, factors.friction)
    if len(slopes) == 1:
        return Expected(MohrCoulomb(0.0, soil.tension_cutoff), drained=True, cohesion=intercepts[0])
    at_zero = intercepts.argmin()
    lines = Envelope(slopes, intercepts - intercepts[at_zero], soil.tension_cutoff, slopes[at_zero])
    return Expected(lines, drained=True, cohesion=intercepts[at_zero])


def _sides(points: tuple[tuple[float, float], ...]) -> Array:
    """[(slope, intercept), side]: the chords that no point is above, lowered until none is under them all."""
    x, y = np.transpose(points)
    lines: list[tuple[float, float]] = []
    for (x0, y0), (x1, y1) in combinations([*points, (np.inf, points[-1][1])], 2):
        slope = (y1 - y0) / (x1 - x0)
        over = (y0 + slope * (x - x0) >= y - 1e-14 * y[-1]).all() or x0 == x[-1]
        if over and (not lines or slope < lines[-1][0] - 1e-9 * lines[0][0]):
            lines.append((slope, y0 - slope * x0 if y0 - slope * x0 > 1e-9 * y0 else 0.0))
    strengths = (np.array(lines) @ [x, np.ones_like(x)]).min(axis=0)
    return np.transpose(lines) * np.min(y[y > 0] / strengths[y > 0])
