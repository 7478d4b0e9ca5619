"""This module turns a drawing's curves into chords."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from fela.base.arrays import Array, largest
from fela.base.errors import InputError
from fela.problem.readers.dxf.splines import spline_points

# A circle then loses 0.16 % of its area.
_CHORDS_PER_TURN = 64
_KINDS = {"LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE"}
# The flag of a smoothed polyline's control points, which it lists but which aren't on it.
_CONTROL_POINT = 16


@dataclass(frozen=True)
class Curve:
    """A curve is a row of points on a layer. A closed one ends where it starts."""

    layer: str
    points: Array

    @property
    def closed(self) -> bool:
        return len(self.points) > 3 and bool((self.points[0] == self.points[-1]).all())


def is_curve(entity: Any) -> bool:
    kind = entity.dxftype()
    return kind in _KINDS and not (kind == "POLYLINE" and entity.get_mode().endswith("Mesh"))


def points_of(entity: Any, layer: str, warnings: list[str]) -> Array:
    """Return a curve's points, in the coordinates of the block or the drawing that holds it."""
    if entity.dxftype() == "SPLINE":
        points = spline_points(entity, layer, warnings)
    else:
        points = np.array([point.xyz for point in _vertices(entity)]).reshape(-1, 3)
    if getattr(entity, "has_width", False):
        warnings.append(f"The wide polylines on layer '{layer}' are taken as their centre lines.")
    if not np.isfinite(points).all():
        raise InputError(f"a {entity.dxftype()} on layer '{layer}' has a coordinate that isn't a number")
    return tidied(points) if len(points) else points


def tidied(points: Array) -> Array:
    """Return a line with no point repeated, and closed if only rounding keeps it open."""
    close = 1e-9 * largest(np.ptp(points, axis=0))
    points = points[np.r_[True, np.abs(np.diff(points, axis=0)).max(axis=1) > close]]
    if largest(points[0] - points[-1]) <= close:
        points[-1] = points[0]
    return points


def _chords(angle: float) -> int:
    """Return the number of chords for an arc of this angle, in radians."""
    return max(1, math.ceil(abs(angle) / math.tau * _CHORDS_PER_TURN - 1e-6))


def _vertices(entity: Any) -> Any:
    from ezdxf.math import arc_angle_span_deg, ellipse_param_span

    kind, given = entity.dxftype(), entity.dxf
    if kind == "LINE":
        return given.start, given.end
    if kind in ("ARC", "CIRCLE"):
        start = given.start_angle if kind == "ARC" else 0
        span = arc_angle_span_deg(start, given.end_angle) if kind == "ARC" else 360
        return entity.vertices(start + np.linspace(0, span, _chords(math.radians(span)) + 1))
    if kind == "ELLIPSE":
        span = ellipse_param_span(given.start_param, given.end_param)
        # A whole turn is often written to few digits, a little over or under 2π.
        if math.isclose(given.end_param - given.start_param, math.tau, abs_tol=1e-4):
            span = math.tau
        return entity.vertices(given.start_param + np.linspace(0, span, _chords(span) + 1))
    if kind == "LWPOLYLINE":
        return _bulged(entity, list(entity.get_points("xyb")), given.elevation)
    vertices = [vertex for vertex in entity.vertices if not vertex.dxf.flags & _CONTROL_POINT]
    if entity.is_2d_polyline:
        return _bulged(entity, [vertex.format("xyb") for vertex in vertices], given.elevation.z)
    return [vertex.dxf.location for vertex in vertices + vertices[:1] * entity.is_closed]


def _bulged(entity: Any, vertices: list[tuple[float, float, float]], elevation: float) -> list[Any]:
    """Return a polyline's points. A side's bulge is the tangent of a quarter of the angle that it turns."""
    from ezdxf.math import Vec3

    vertices = vertices + vertices[:1] * entity.is_closed
    corners = [complex(x, y) for x, y, _ in vertices]
    points = corners[:1]
    for start, end, (_, _, bulge) in zip(corners, corners[1:], vertices, strict=False):
        turn = 4 * math.atan(bulge)
        if (chords := _chords(turn)) > 1:
            turns = np.expm1(1j * turn * np.arange(1, chords + 1) / chords)
            points += list(start + (end - start) * turns[:-1] / turns[-1])
        points.append(end)
    return list(entity.ocs().points_to_wcs(Vec3(point.real, point.imag, elevation) for point in points))
