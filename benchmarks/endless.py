"""Endless ground: exact values from a box that is far too small, and the time that growing it takes."""

from math import exp, pi, radians, tan
from statistics import median
from typing import Any

import fela
from benchmarks.tables import Rows, boxed, bracket, example, expect, percent

GAP = 0.005
_NC = (exp(pi * tan(radians(30))) * 3 - 1) / tan(radians(30))
# Each example's known value, and how far its last figure may be out.
_KNOWN = {
    "footing": (2 + pi, 0),
    "footing-friction": (_NC, 0),
    "footing-sand": (14.754, 5e-4),
    "circular-footing": (6.05, 5e-3),
}


def cramped(name: str, changes: dict[str, Any] | None = None) -> fela.Problem:
    """An example on endless ground, drawn only a little wider than its footing, and 0.3 deep."""
    small = {"section.surface": [[0, 0], [1.2, 0]], "section.bottom": -0.3}
    return example(name, small | (changes or {}))


def endless_values() -> Rows:
    yield "example", "known", "bounds", "gap", "box", "seconds", "÷ its time in a fixed box"
    fela.solve(boxed("footing"))
    for name, (known, rounding) in _KNOWN.items():
        problems = cramped(name, {"analysis.gap": GAP}), boxed(name, {"analysis.gap": GAP})
        runs = [[fela.solve(each) for each in problems] for _ in range(1 if name == "footing-sand" else 3)]
        (result, _), (seconds, fixed) = runs[0], (median(run[at].seconds for run in runs) for at in range(2))
        expect(result.lower - rounding <= known <= result.upper + rounding, f"{name} misses {known:.5g}")
        expect(result.gap <= GAP, f"{name} on endless ground has a gap of {percent(result.gap)}")
        expect(seconds <= 3 * fixed, f"{name} takes {seconds / fixed:.1f} times as long on endless ground")
        box = f"{result.layout.box.right:g} × {-result.layout.box.base:g}"
        yield (
            f"`{name}`",
            f"{known:.5g}",
            bracket(result),
            percent(result.gap),
            box,
            f"{seconds:.1f}",
            f"{seconds / fixed:.1f}",
        )


TABLES = (endless_values,)
