"""This module turns a drawing's splines into chords.

ezdxf's own paths run beyond the ends of a periodic spline, round the corners of a straight one, and
leave a closed one open.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from fela.base import limits
from fela.base.arrays import Array, largest, norm
from fela.base.errors import InputError

# How far a chord may stray, as a share of the spline's size: about as far as a circle's chords do.
_SAG = 5e-4
# Fewer chords to a span could step over an S-bend, whose middle lies on its chord.
_CHORDS_PER_SPAN = 4
# Each halving quarters the sag, so only a jump in the curve outlasts this many.
_HALVINGS = 12
# Ends nearer than this share of the spline's size differ by the rounding of its knots.
_MET = 1e-6

# A spline's points at given parameters, and the parameters between which it is smooth.
_Spline = tuple[Callable[[Array], Array], Array]


def spline_points(entity: Any, layer: str, warnings: list[str]) -> Array:
    closed, degree = bool(entity.dxf.flags & (entity.CLOSED | entity.PERIODIC)), entity.dxf.degree
    if len(entity.control_points):
        spline, breaks = _from_control_points(entity, closed, layer)
    else:
        spline, breaks = _through_fit_points(entity, closed, layer)
        if degree != 3:
            warnings.append(
                f"A spline of degree {degree} on layer '{layer}' has only fit points, which programs join "
                f"differently; it is taken as {'straight between them' if degree == 1 else 'cubic'}."
            )
    points = spline(breaks) if degree == 1 else _chords(spline, breaks)
    if closed and norm(points[-1] - points[0]) > _MET * largest(np.ptp(points, axis=0)):
        warnings.append(
            f"A spline on layer '{layer}' is marked as closed, but its ends don't meet; "
            "a straight line joins them."
        )
        return np.vstack([points, points[:1]])
    return np.vstack([points[:-1], points[:1]]) if closed else points


def _from_control_points(entity: Any, closed: bool, layer: str) -> _Spline:
    from scipy.interpolate import BSpline

    points, knots, degree = np.array(entity.control_points), np.array(entity.knots), entity.dxf.degree
    weights = np.array(entity.weights) if len(entity.weights) else np.ones(len(points))
    faulty = InputError(f"a spline on layer '{layer}' has knots or weights that don't suit its points")
    if len(weights) != len(points) or not 0 < degree <= len(points):
        raise faulty
    # Working from the first point keeps survey coordinates precise.
    weighted = np.column_stack([(points - points[0]) * weights[:, None], weights])
    if not len(knots):
        knots = _even_knots(points, degree, closed)
    if closed and len(knots) == len(points) + 1:
        # One period is given, so both the points and the knots wrap round.
        period = knots[-1] - knots[0]
        knots = np.r_[knots[-degree - 1 : -1] - period, knots, knots[1 : degree + 1] + period]
        weighted = np.vstack([weighted, weighted[:degree]])
    if not degree < len(weighted) == len(knots) - degree - 1 or (np.diff(knots) < 0).any():
        raise faulty
    homogeneous = BSpline(knots, weighted, degree)

    def spline(parameters: Array) -> Array:
        values = homogeneous(parameters)
        return points[0] + values[:, :3] / values[:, 3:]

    return spline, np.unique(knots[degree:-degree])


def _even_knots(points: Array, degree: int, closed: bool) -> Array:
    if closed and np.array_equal(points[:degree], points[-degree:]):
        return np.arange(len(points) + degree + 1.0)
    if closed and not np.array_equal(points[0], points[-1]):
        return np.arange(len(points) + 1.0)
    return np.pad(np.arange(len(points) - degree + 1.0), degree, mode="edge")


def _through_fit_points(entity: Any, closed: bool, layer: str) -> _Spline:
    """Return a cubic whose parameter is the distance from point to point, as CAD programs fit it."""
    from scipy.interpolate import CubicSpline

    points = np.array(entity.fit_points).reshape(-1, 3)
    if len(points) < 2:
        raise InputError(f"a spline on layer '{layer}' has too few points")
    if closed:
        met = norm(points[-1] - points[0]) <= _MET * largest(np.ptp(points, axis=0))
        points = np.vstack([points[:-1] if met else points, points[:1]])
    distances, distinct = np.unique(np.r_[0, np.cumsum(norm(np.diff(points, axis=0)))], return_index=True)
    tangents = [entity.dxf.get(name) for name in ("start_tangent", "end_tangent")]
    ends = [(1, np.array(each.normalize().xyz)) if each else (2, np.zeros(3)) for each in tangents]
    periodic = closed and not all(tangents)
    return CubicSpline(distances, points[distinct], bc_type="periodic" if periodic else ends), distances


def _chords(spline: Callable[[Array], Array], breaks: Array) -> Array:
    """Return points along a spline, halving each chord until none strays too far from it."""
    steps = np.linspace(breaks[:-1], breaks[1:], _CHORDS_PER_SPAN, endpoint=False)
    parameters = np.r_[steps.T.ravel(), breaks[-1]]
    for _ in range(_HALVINGS):
        points, middles = spline(parameters), (parameters[:-1] + parameters[1:]) / 2
        chords = np.diff(points, axis=0)
        twice_area = norm(np.cross(chords, spline(middles) - points[:-1]))
        astray = twice_area > _SAG * largest(np.ptp(points, axis=0)) * norm(chords)
        if not astray.any() or len(points) > limits.VERTICES:
            break
        parameters = np.union1d(parameters, middles[astray])
    return points
