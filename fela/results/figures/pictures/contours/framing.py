"""Choosing the part of the body that a contour plot shows."""

import numpy as np

from fela.base.arrays import Array
from fela.domain.geometry.endless import first_box
from fela.proof.quantities.findings import Findings
from fela.results.figures.pictures.contours.colouring import typical_size
from fela.results.views.field_view import FieldView

# A symbol's size, and the margin that leaves room for it, as shares of the frame's longer side.
SYMBOL_SIZE, _MARGIN = 0.05, 0.085
# The ground shown round the points of interest, as a share of their extent: enough to see that it is still.
_SURROUNDINGS = 0.17
# A frame's least width and height, as shares of its other side. A sliver would have no room for its axes.
_LEAST_SIDES = 0.5, 0.25


def frame_of(findings: Findings, fields: dict[str, FieldView], name: str) -> Array:
    """A box, [(low, high), coordinate], round what moves or yields in one field, and some ground more."""
    interest = _box(_points_of_interest(findings, fields, name))
    whole = _box(np.vstack([interest, *(field.mesh.nodes for field in fields.values())]))
    outwards = np.array([[-1], [1]])
    room = _SURROUNDINGS * np.ptp(interest, axis=0).max() or np.inf
    frame = (interest + room * outwards).clip(*whole)
    return frame if findings.solid else with_margin(frame)


def with_margin(frame: Array, margin: float = _MARGIN) -> Array:
    """A plane box with room for symbols round it, and for its axes."""
    outwards = np.array([[-1], [1]])
    frame = frame + margin * np.ptp(frame, axis=0).max() * outwards
    sides = np.ptp(frame, axis=0)
    return frame + np.maximum(sides[::-1] * _LEAST_SIDES - sides, 0) / 2 * outwards


def moving_speed(mechanism: FieldView) -> float:
    """The least speed of ground that keeps up with the bulk of a mechanism."""
    return 0.1 * typical_size(mechanism.values["speed"], mechanism.areas)


def _points_of_interest(findings: Findings, fields: dict[str, FieldView], name: str) -> Array:
    if name in ("seepage", "strength"):
        return fields[name].mesh.nodes
    if wheel := findings.problem.rolling:
        return _under_the_wheel(fields["stress"], wheel.half_width, findings.layout.whole.bounds)
    paths = {} if findings.solid else findings.layout.paths
    members = [
        path.reshape(-1, 2) for key, path in paths.items() if key.startswith(("walls", "reinforcements"))
    ]
    field, active = active_points(findings, fields, name)
    return np.vstack([field.points[active], *members])


def active_points(findings: Findings, fields: dict[str, FieldView], name: str) -> tuple[FieldView, Array]:
    """The field that says where to look in the named one, and which of its points move or yield."""
    # Under varying loads the mechanism can be a small part of the ground that yields.
    # And in endless ground, a ratcheting one creeps as far as the box goes.
    creeps = bool(findings.problem.endless) and findings.mode == "ratcheting"
    if (mechanism := fields.get("mechanism")) and (
        (name == "mechanism" and not creeps) or findings.mode is None
    ):
        return mechanism, mechanism.values["speed"] >= moving_speed(mechanism)
    stress = fields.get("residual") or fields["stress"]
    utilisation = np.max([each for key, each in stress.values.items() if key.endswith("utilisation")], axis=0)
    # With no mechanism, as at first yield, only a speck may be near yield.
    nearly = 0.9 if mechanism else 0.65
    if findings.problem.endless:
        utilisation = utilisation * _near_what_is_drawn(findings, stress.points)
    return stress, utilisation >= nearly * min(utilisation.max(), 1)


def _near_what_is_drawn(findings: Findings, points: Array) -> Array:
    """Which points are near the drawn part of endless ground. The rest may be near yield at rest."""
    box, (x, y) = first_box(findings.problem), (points + findings.layout.origin).T
    reach = max(box.right - box.left, y.max() - box.base)
    return (box.left - reach <= x) & (x <= box.right + reach) & (box.base - reach <= y)


def _under_the_wheel(stress: FieldView, half_width: float, bounds: tuple[float, ...]) -> Array:
    """Two corners of a box that goes down to the deepest ground near yield."""
    (_, bottom, _, top), utilisation = bounds, stress.values["utilisation"]
    deepest = top - stress.points[utilisation >= 0.9 * utilisation.max(), 1].min()
    depth = max(deepest, 2 * half_width)
    # The samples reach only so far along the surface.
    half = min(0.8 * depth, 0.55 * abs(stress.mesh.nodes[0, 0]))
    return np.array([[-half, top], [half, max(top - depth, bottom)]])


def _box(points: Array) -> Array:
    return np.array([points.min(axis=0), points.max(axis=0)])
