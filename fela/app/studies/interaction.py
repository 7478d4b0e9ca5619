"""The elastic, shakedown and collapse boundaries of two loads.

A ray (a, b) scales the first load's range by a and the second's by b. One shakedown analysis then gives
all three multipliers on it. The two axes are solved first, so that the rays spread evenly over the diagram.
"""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from fela.app.studies.cases import Outcome
from fela.app.studies.loads import find_load, label
from fela.app.studies.options import Options, require_points
from fela.app.studies.runner import Runner
from fela.app.studies.study import Study, remarks
from fela.app.studies.table import Row, aligned, shown, written
from fela.base.errors import InputError
from fela.problem.model.problem import Problem

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Ray = tuple[float, float]
# Each boundary: the multiplier that it comes from, and which way that is rounded.
_BOUNDARIES = {
    "elastic": ("elastic_limit", 0),
    "shakedown": ("value", 0),
    "collapse_lower": ("collapse_lower", -1),
    "collapse_upper": ("collapse_upper", 1),
}


def run_interaction(
    problem: Problem, loads: Sequence[str | int] | None, points: int, options: Options
) -> Study:
    require_points(points, 2)
    pair = _pair(problem, loads)
    problem = problem.changed({"analysis.type": "shakedown", "analysis.multiply": "loads"})

    def along(ray: Ray) -> dict[str, Any]:
        return {
            f"loads.{index}.range": [weight * end + 0.0 for end in problem.loads[index].range]
            for index, weight in zip(pair, ray, strict=True)
        }

    with Runner("interaction", points, options) as runner:
        runner.reader.case(problem, {})
        axes = [(1.0, 0.0), (0.0, 1.0)]
        first, last = runner.solve(problem, [along(ray) for ray in axes])
        between = _rays(first.value or 1.0, last.value or 1.0, points)
        outcomes = [first, *runner.solve(problem, [along(ray) for ray in between]), last]
    rays = [axes[0], *between, axes[1]]
    rows = list(map(_row, rays, outcomes))
    names = label(problem, pair[0]), label(problem, pair[1])

    def draw() -> "Figure":
        from fela.results.figures.charts.envelopes import draw_interaction

        return draw_interaction(problem.title, names, [problem.loads[index].range for index in pair], rows)

    heading = f"Multipliers along each ray, which scales the ranges of {names[0]} (1) and {names[1]} (2):\n"
    text = heading + aligned(list(map(_printed, rays, outcomes)))
    return Study(tuple(rows), *runner.publish(rows, draw), tuple(remarks(rows)), text)


def _pair(problem: Problem, loads: Sequence[str | int] | None) -> list[int]:
    if problem.load_domain is not None:
        raise InputError(
            "load_domain: an interaction diagram scales the loads' ranges, so give those instead"
        )
    varying = [index for index, load in enumerate(problem.loads) if not load.fixed]
    if len(varying) < 2:
        raise InputError("loads: an interaction diagram needs two loads that aren't fixed")
    moving = sorted(varying, key=lambda index: not any(problem.loads[index].range))
    pair = moving[:2] if loads is None else [find_load(problem, name) for name in _two(loads)]
    if pair[0] == pair[1]:
        raise InputError(f"loads: {label(problem, pair[0])} is named twice")
    for index in pair:
        if problem.loads[index].fixed or not any(problem.loads[index].range):
            raise InputError(f"loads.{index}: is fixed or has a range of zero, so there is nothing to scale")
    if others := [index for index in varying if index not in pair and any(problem.loads[index].range)]:
        raise InputError(
            f"loads.{others[0]}: a third varying load has no place in the diagram; "
            "give it 'fixed = true' to hold it, or 'range = [0, 0]' to leave it out"
        )
    return pair


def _two(loads: Sequence[str | int]) -> Sequence[str | int]:
    if isinstance(loads, str) or len(loads) != 2:
        raise InputError(f"loads: expected the names of two loads, not {loads!r}")
    return loads


def _rays(first: float, second: float, points: int) -> list[Ray]:
    """The rays between the axes, at equal angles once each load is measured by its own limit."""
    rays = []
    for step in range(1, points - 1):
        angle = math.pi / 2 * step / (points - 1)
        a, b = first * math.cos(angle), second * math.sin(angle)
        rays.append((float(f"{a / max(a, b):.4g}"), float(f"{b / max(a, b):.4g}")))
    return rays


def _row(ray: Ray, outcome: Outcome) -> Row:
    row: Row = {"ray_1": ray[0], "ray_2": ray[1], "status": outcome.status}
    for name, (figure, _) in _BOUNDARIES.items():
        multiplier = getattr(outcome, figure)
        for axis, weight in enumerate(ray, 1):
            row[f"{name}_{axis}"] = None if multiplier is None else multiplier * weight
    return row | outcome.pick("mode", "reason", "elements", "seconds", "warnings", "folder")


def _printed(ray: Ray, outcome: Outcome) -> dict[str, str]:
    return (
        {"ray_1": shown(ray[0]), "ray_2": shown(ray[1]), "status": outcome.status}
        | {name: shown(getattr(outcome, figure), side) for name, (figure, side) in _BOUNDARIES.items()}
        | {"mode": written(outcome.mode), "reason": written(outcome.reason)}
    )
