"""The V–H or V–M failure envelope of a rigid footing.

The safe actions form a convex set. Zero lies on its edge if the footing can lift off, so rays from there
would mostly have no length. They start instead from half the vertical capacity, which is well inside.
The four rays along the axes give the scales of the rest.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

from fela.app.studies.footing import Action, ProbedFooting, find_footing
from fela.app.studies.options import RunOptions, require_ordinary, require_points
from fela.app.studies.outcome import CaseOutcome
from fela.app.studies.runner import Runner
from fela.app.studies.study import Study, case_warnings
from fela.app.studies.table import Row, number_text, value_text
from fela.base.errors import InputError, suggestion
from fela.problem.model import Problem
from fela.results.text.numbers import DOWN, UP
from fela.results.text.tables import aligned

if TYPE_CHECKING:
    from matplotlib.axes import Axes

KINDS = ("vh", "vm")
# A multiplier this small, on half the vertical capacity, is none at all.
_NO_REACH = 1e-6


@dataclass(frozen=True)
class EnvelopeRay:
    """The actions start + multiplier × direction.

    `angle` is in degrees from +V, once each half-axis is scaled to the envelope.
    """

    angle: float
    start: Action
    direction: Action


def run_envelope(
    problem: Problem, kind: str, load: str | int | None, points: int, options: RunOptions
) -> Study:
    """Solve or find each ray, and write the table and the envelope."""
    if (kind := kind.lower()) not in KINDS:
        raise InputError(f"'{kind}' isn't known; {suggestion(kind, KINDS)}", key="kind")
    require_ordinary(problem, "an envelope")
    require_points(points, 4)
    with Runner(f"envelope-{kind}", points, options) as runner:
        footing = find_footing(runner.cases.case(problem, {}), kind, load)
        outcomes = _trace(runner, problem, footing, points)
    rays = sorted(outcomes, key=lambda ray: ray.angle)
    rows = [_table_row(ray, outcomes[ray], kind) for ray in rays]
    warnings = [*footing.warnings(), *case_warnings(rows)]
    if len(rows) == 1:
        warnings.append(
            "No finite vertical capacity above zero was proved, so there is no envelope to trace."
        )
    elif len(rows) < points:
        warnings.append(
            "The envelope has no width along an axis, so the rays beside that axis were left out."
        )
    chart = partial(_chart, problem.title, kind, rows)
    text = aligned([_printed_row(ray, outcomes[ray], kind) for ray in rays])
    return runner.publish(rows, chart, warnings, text)


def _chart(*arguments: Any) -> "Axes":
    """Matplotlib is slow to import, so it is loaded only to draw."""
    from fela.results.figures.charts.envelopes import draw_envelope

    return draw_envelope(*arguments)


def _trace(
    runner: Runner, problem: Problem, footing: ProbedFooting, points: int
) -> dict[EnvelopeRay, CaseOutcome]:
    """Solve the vertical ray, and if that has any length, the other three axes and then the rays between."""

    def solve(*rays: EnvelopeRay) -> dict[EnvelopeRay, CaseOutcome]:
        changes = [footing.changes(ray.start, ray.direction) for ray in rays]
        return dict(zip(rays, runner.solve(problem, changes), strict=True))

    first = solve(EnvelopeRay(0, (0, 0), (1, 0)))
    (vertical,) = first.values()
    half = _four_figures((vertical.lower or vertical.value or 0) / 2)
    if half <= 0:
        return first
    side = _four_figures(half * footing.width) if footing.kind == "vm" else half
    directions = {90: (0.0, side), 180: (-half, 0.0), 270: (0.0, -side)}
    axes = solve(*(EnvelopeRay(angle, (half, 0), direction) for angle, direction in directions.items()))
    up, back, down = map(_reach, axes.values())
    return (
        first | axes | solve(*_rays_between(half, (half, up * side, -back * half, -down * side), points - 4))
    )


def _four_figures(value: float) -> float:
    """A value rounded so that a case's problem file is easy to read."""
    return float(f"{value:.4g}")


def _reach(outcome: CaseOutcome) -> float:
    """The rough multiplier along an axis, which only sets a scale."""
    if outcome.status == "unstable" or (outcome.upper is not None and outcome.upper < _NO_REACH):
        return 0.0
    return abs(outcome.value or outcome.upper or 1.0)


def _rays_between(centre: float, reaches: Sequence[float], count: int) -> Iterator[EnvelopeRay]:
    """Rays shared among the quadrants. `reaches` are the signed half-axes, anticlockwise from +V."""
    for quadrant, (along, across) in enumerate(((0, 1), (2, 1), (2, 3), (0, 3))):
        share = (count + 3 - quadrant) // 4 if reaches[along] and reaches[across] else 0
        for step in range(1, share + 1):
            angle = 90 * (quadrant + step / (share + 1))
            cosine, sine = abs(math.cos(math.radians(angle))), abs(math.sin(math.radians(angle)))
            direction = _four_figures(cosine * reaches[along]), _four_figures(sine * reaches[across])
            yield EnvelopeRay(angle, (centre, 0), direction)


def _table_row(ray: EnvelopeRay, outcome: CaseOutcome, kind: str) -> Row:
    row: Row = {"angle": float(ray.angle), "status": outcome.status}
    multipliers = outcome.columns("value", "lower", "upper")
    if outcome.status == "unstable":
        multipliers["upper"] = 0.0
    for name, multiplier in multipliers.items():
        for axis, start, direction in zip(kind, ray.start, ray.direction, strict=True):
            row[f"{name}_{axis}"] = None if multiplier is None else start + multiplier * direction
    return row | outcome.columns("gap", "reason", "elements", "seconds", "warnings", "folder")


def _printed_row(ray: EnvelopeRay, outcome: CaseOutcome, kind: str) -> dict[str, str]:
    """The point where a ray meets the envelope. Its bounds are rounded away from each other."""
    row = _table_row(ray, outcome, kind)
    printed = {"angle": f"{ray.angle:.4g}", "status": outcome.status}
    estimated = outcome.lower is None and outcome.upper is None
    for name, side in (("value", 0), ("lower", DOWN), ("upper", UP)):
        for axis, direction in zip(kind, ray.direction, strict=True):
            number = row[f"{name}_{axis}"] if side or estimated else None
            printed[f"{name}_{axis}"] = number_text(number, side * ((direction > 0) - (direction < 0)))
    return printed | {"reason": value_text(outcome.reason)}
