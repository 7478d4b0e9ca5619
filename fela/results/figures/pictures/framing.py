"""Choosing the part of the body to show, and the range of its colours."""

import numpy as np

from fela.base.arrays import Array
from fela.proof.quantities.findings import Findings
from fela.results.views.field import Field

# A symbol's size, and the margin that leaves room for it, as shares of the frame's longer side.
SYMBOL, _MARGIN = 0.05, 0.085


def quantile(values: Array, weights: Array, share: float) -> float:
    if not weights.sum() > 0:
        return float(values.max(initial=0.0))
    return float(np.quantile(values, share, weights=weights, method="inverted_cdf"))


def typical(values: Array, areas: Array) -> float:
    """The size of a quantity where there is any.

    By area alone, still ground would set it. By amount, the corners of a footing on sand would, where speed
    and strain are thousands of times the rest. The square root lies between.
    """
    return quantile(np.abs(values), np.sqrt(np.abs(values)) * areas, 0.5)


def within(frame: Array, points: Array) -> Array:
    return ((points >= frame[0]) & (points <= frame[1])).all(axis=1)


def _box(points: Array) -> Array:
    return np.array([points.min(axis=0), points.max(axis=0)])


def _moving(field: Field) -> Array:
    """The points that keep up with the bulk of a mechanism."""
    speed = field.values["speed"]
    return field.points[speed >= 0.1 * typical(speed, field.areas)]


def _action(findings: Findings, fields: dict[str, Field], name: str) -> Array:
    problem, layout = findings.problem, findings.layout
    if name == "seepage":
        return fields[name].mesh.nodes
    if wheel := problem.rolling:
        stress, top = fields["stress"], layout.whole.bounds[3]
        utilisation = stress.values["utilisation"]
        deepest = top - stress.points[utilisation >= 0.9 * utilisation.max(), 1].min()
        depth, reach = max(deepest, 2 * wheel.half_width), stress.mesh.nodes[0, 0]
        # The samples reach only so far along the surface.
        half = min(0.8 * depth, 0.55 * abs(reach))
        return np.array([[-half, top], [half, max(top - depth, layout.whole.bounds[1])]])
    walls = [layout.paths[f"walls.{index}"].reshape(-1, 2) for index in range(len(problem.walls))]
    walls += [path.reshape(-1, 2) for key, path in layout.paths.items() if key.startswith("reinforcements")]
    # Under varying loads the mechanism can be a small part of the ground that yields.
    if "mechanism" in fields and (name == "mechanism" or findings.mode is None):
        return np.vstack([_moving(fields["mechanism"]), *walls])
    stress = fields.get("residual") or fields["stress"]
    used = np.max([each for key, each in stress.values.items() if key.endswith("utilisation")], axis=0)
    near = 0.9 if "mechanism" in fields else 0.65
    return np.vstack([stress.points[used >= near * min(used.max(), 1)], *walls])


def frame_of(findings: Findings, fields: dict[str, Field], name: str) -> Array:
    """[(low, high), (x, y)]: where the action is in one of the fields, with some ground around it."""
    action = _box(_action(findings, fields, name))
    whole = _box(np.vstack([action, *(field.mesh.nodes for field in fields.values())]))
    outwards = np.array([[-1], [1]])
    room = 0.17 * np.ptp(action, axis=0).max() or np.inf
    frame = (action + room * outwards).clip(*whole)
    frame += _MARGIN * np.ptp(frame, axis=0).max() * outwards
    # A sliver of a frame would have no room for its axes.
    sides = np.ptp(frame, axis=0)
    return frame + np.maximum(sides[::-1] * [0.5, 0.25] - sides, 0) / 2 * outwards
