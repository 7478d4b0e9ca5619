"""The V–H or V–M failure envelope of a rigid footing.

The safe actions form a convex set. Zero lies on its edge if the footing can lift off, so rays from there
would mostly have no length. They start instead from half the vertical capacity, which is well inside.
The four rays along the axes give the scales of the rest.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from fela.app.studies.cases import Outcome
from fela.app.studies.footing import Action, subject
from fela.app.studies.options import Options, require_points
from fela.app.studies.runner import Runner
from fela.app.studies.study import Study, remarks
from fela.app.studies.table import Row, aligned, shown, written
from fela.base.errors import InputError, suggestion
from fela.problem.model.problem import Problem

if TYPE_CHECKING:
    from matplotlib.figure import Figure

KINDS = ("vh", "vm")
# A reach this small, beside half the vertical capacity, is none at all.
_FLAT = 1e-6


@dataclass(frozen=True)
class Probe:
    """`angle` is in degrees from +V, once each half-axis is scaled to the envelope."""

    angle: float
    start: Action
    direction: Action


def run_envelope(problem: Problem, kind: str, load: str | int | None, points: int, options: Options) -> Study:
    if (kind := kind.lower()) not in KINDS:
        raise InputError(f"kind: '{kind}' isn't known; {suggestion(kind, KINDS)}")
    require_points(points, 4)
    found: dict[Probe, Outcome] = {}
    with Runner(f"envelope-{kind}", points, options) as runner:
        footing = subject(runner.reader.case(problem, {}), kind, load)
        settings = {"analysis.type": "limit", "analysis.multiply": "loads", "load_domain": None}

        def solve(probes: Sequence[Probe]) -> list[Outcome]:
            changes = [settings | footing.probe(probe.start, probe.direction) for probe in probes]
            found.update(zip(probes, runner.solve(problem, changes), strict=True))
            return [found[probe] for probe in probes]

        (vertical,) = solve([Probe(0, (0, 0), (1, 0))])
        half = _tidy((vertical.lower or vertical.value or 0) / 2)
        if half > 0:
            side = _tidy(half * footing.width) if kind == "vm" else half
            directions = {90: (0.0, side), 180: (-half, 0.0), 270: (0.0, -side)}
            axes = solve([Probe(angle, (half, 0), each) for angle, each in directions.items()])
            up, back, down = map(_reach, axes)
            solve(list(_fan(half, (half, up * side, -back * half, -down * side), points - 4)))

    probes = sorted(found, key=lambda probe: probe.angle)
    rows = [_row(probe, found[probe], kind) for probe in probes]
    warnings = [*footing.warnings, *remarks(rows)]
    if half <= 0:
        warnings.append(
            "No finite vertical capacity above zero was proved, so there is no envelope to trace."
        )
    elif len(rows) < points:
        warnings.append(
            "The envelope has no width along an axis, so the rays beside that axis were left out."
        )

    def draw() -> "Figure":
        from fela.results.figures.charts.envelopes import draw_envelope

        return draw_envelope(problem.title, kind, rows)

    text = aligned([_printed(probe, found[probe], kind) for probe in probes])
    return Study(tuple(rows), *runner.publish(rows, draw), tuple(warnings), text)


def _tidy(value: float) -> float:
    """A few figures, so that a case's problem file is easy to read."""
    return float(f"{value:.4g}")


def _reach(outcome: Outcome) -> float:
    """Roughly the multiplier along an axis, which only sets a scale."""
    if outcome.status == "unstable" or (outcome.upper is not None and outcome.upper < _FLAT):
        return 0.0
    return abs(outcome.value or outcome.upper or 1.0)


def _fan(centre: float, reaches: Sequence[float], count: int) -> Iterator[Probe]:
    """Rays shared among the quadrants. `reaches` are the signed half-axes, anticlockwise from +V."""
    for quadrant, (along, across) in enumerate(((0, 1), (2, 1), (2, 3), (0, 3))):
        share = (count + 3 - quadrant) // 4 if reaches[along] and reaches[across] else 0
        for step in range(1, share + 1):
            angle = 90 * (quadrant + step / (share + 1))
            cosine, sine = abs(math.cos(math.radians(angle))), abs(math.sin(math.radians(angle)))
            yield Probe(angle, (centre, 0), (_tidy(cosine * reaches[along]), _tidy(sine * reaches[across])))


def _row(probe: Probe, outcome: Outcome, kind: str) -> Row:
    row: Row = {"angle": float(probe.angle), "status": outcome.status}
    multipliers = outcome.pick("value", "lower", "upper")
    if outcome.status == "unstable":
        multipliers["upper"] = 0.0
    for name, multiplier in multipliers.items():
        for axis, start, direction in zip(kind, probe.start, probe.direction, strict=True):
            row[f"{name}_{axis}"] = None if multiplier is None else start + multiplier * direction
    return row | outcome.pick("gap", "reason", "elements", "seconds", "warnings", "folder")


def _printed(probe: Probe, outcome: Outcome, kind: str) -> dict[str, str]:
    """The point where a ray meets the envelope. Its bounds are rounded away from each other."""
    row = _row(probe, outcome, kind)
    printed = {"angle": f"{probe.angle:.4g}", "status": outcome.status}
    estimated = outcome.lower is None and outcome.upper is None
    for name, side in (("value", 0), ("lower", -1), ("upper", 1)):
        for axis, direction in zip(kind, probe.direction, strict=True):
            number = row[f"{name}_{axis}"] if side or estimated else None
            printed[f"{name}_{axis}"] = shown(number, side * ((direction > 0) - (direction < 0)))
    return printed | {"reason": written(outcome.reason)}
