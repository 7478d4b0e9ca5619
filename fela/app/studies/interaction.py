"""The elastic, shakedown and collapse boundaries of two loads.

A ray (a, b) scales the first load's range by a and the second's by b. One shakedown analysis then gives
all three multipliers on it. The two axes are solved first, so that the rays spread evenly over the diagram.
"""

import math
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from fela.app.studies.loads import find_load
from fela.app.studies.options import RunOptions, require_ordinary, require_points
from fela.app.studies.outcome import CaseOutcome
from fela.app.studies.runner import Runner
from fela.app.studies.study import Study, case_warnings
from fela.app.studies.table import Row, number_text, value_text
from fela.base.errors import InputError
from fela.problem.model import Problem
from fela.results.text.descriptions import load_name
from fela.results.text.numbers import DOWN, UP
from fela.results.text.tables import aligned

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Ray = tuple[float, float]
# Each boundary: the multiplier that it comes from, and which way that is rounded.
_BOUNDARIES = {
    "elastic": ("elastic_limit", 0),
    "shakedown": ("value", 0),
    "collapse_lower": ("collapse_lower", DOWN),
    "collapse_upper": ("collapse_upper", UP),
}


def run_interaction(
    problem: Problem, loads: Sequence[str | int] | None, points: int, options: RunOptions
) -> Study:
    """Solve or find each ray, and write the table and the diagram."""
    require_ordinary(problem, "an interaction diagram")
    require_points(points, 2)
    pair = _two_loads(problem, loads)
    problem = problem.changed({"analysis.type": "shakedown", "analysis.multiply": "loads"})

    def along(ray: Ray) -> dict[str, Any]:
        return {
            f"loads.{index}.range": [weight * end + 0.0 for end in problem.loads[index].range]
            for index, weight in zip(pair, ray, strict=True)
        }

    with Runner("interaction", points, options) as runner:
        # A faulty mesh file is refused once, and not on every ray.
        runner.cases.case(problem, {})
        axes = [(1.0, 0.0), (0.0, 1.0)]
        first, last = runner.solve(problem, [along(ray) for ray in axes])
        between = _rays(first.value or 1.0, last.value or 1.0, points)
        outcomes = [first, *runner.solve(problem, [along(ray) for ray in between]), last]
    rays = [axes[0], *between, axes[1]]
    rows = list(map(_table_row, rays, outcomes))
    names = load_name(problem, pair[0]), load_name(problem, pair[1])
    chart = partial(_chart, problem.title, names, [problem.loads[index].range for index in pair], rows)
    heading = f"Multipliers along each ray, which scales the ranges of {names[0]} (1) and {names[1]} (2):\n"
    text = heading + aligned(list(map(_printed_row, rays, outcomes)))
    return runner.publish(rows, chart, case_warnings(rows), text)


def _chart(*arguments: Any) -> "Axes":
    """Matplotlib is slow to import, so it is loaded only to draw."""
    from fela.results.figures.charts.envelopes import draw_interaction

    return draw_interaction(*arguments)


def _two_loads(problem: Problem, loads: Sequence[str | int] | None) -> list[int]:
    """The indices of the two loads that are named, or else of the first two that vary."""
    if problem.load_domain is not None:
        raise InputError(
            "an interaction diagram scales the loads' ranges, so give those instead", key="load_domain"
        )
    varying = [index for index, load in enumerate(problem.loads) if not load.fixed]
    if len(varying) < 2:
        raise InputError("an interaction diagram needs two loads that aren't fixed", key="loads")
    if loads is None:
        pair = sorted(varying, key=lambda index: not any(problem.loads[index].range))[:2]
    elif isinstance(loads, str) or len(loads) != 2:
        raise InputError(f"expected the names of two loads, not {loads!r}", key="loads")
    else:
        pair = [find_load(problem, name) for name in loads]
    if pair[0] == pair[1]:
        raise InputError(f"{load_name(problem, pair[0])} is named twice", key="loads")
    for index in pair:
        if problem.loads[index].fixed or not any(problem.loads[index].range):
            raise InputError(
                "is fixed or has a range of zero, so there is nothing to scale", key=f"loads.{index}"
            )
    if others := [index for index in varying if index not in pair and any(problem.loads[index].range)]:
        raise InputError(
            "a third varying load has no place in the diagram; "
            "give it 'fixed = true' to hold it, or 'range = [0, 0]' to leave it out",
            key=f"loads.{others[0]}",
        )
    return pair


def _rays(first: float, second: float, points: int) -> list[Ray]:
    """The rays between the axes, at equal angles once each load is measured by its own limit."""
    rays = []
    for step in range(1, points - 1):
        angle = math.pi / 2 * step / (points - 1)
        a, b = first * math.cos(angle), second * math.sin(angle)
        rays.append((float(f"{a / max(a, b):.4g}"), float(f"{b / max(a, b):.4g}")))
    return rays


def _table_row(ray: Ray, outcome: CaseOutcome) -> Row:
    row: Row = {"ray_1": ray[0], "ray_2": ray[1], "status": outcome.status}
    for name, (column, _) in _BOUNDARIES.items():
        multiplier = getattr(outcome, column)
        for axis, weight in enumerate(ray, 1):
            row[f"{name}_{axis}"] = None if multiplier is None else multiplier * weight
    return row | outcome.columns("mode", "reason", "elements", "seconds", "warnings", "folder")


def _printed_row(ray: Ray, outcome: CaseOutcome) -> dict[str, str]:
    return (
        {"ray_1": number_text(ray[0]), "ray_2": number_text(ray[1]), "status": outcome.status}
        | {name: number_text(getattr(outcome, column), side) for name, (column, side) in _BOUNDARIES.items()}
        | {"mode": value_text(outcome.mode), "reason": value_text(outcome.reason)}
    )
