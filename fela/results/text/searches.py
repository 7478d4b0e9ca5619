"""What a design search found, in words."""

from collections.abc import Iterator
from typing import Any

from fela.problem.kinds import KINDS
from fela.results.text.tables import aligned

# What design.json holds, or a part of that.
Record = dict[str, Any]
ON_ELASTIC_STRESS = (
    "To stand is to shake down, by Melan's bound, and to fall is not to, by Koiter's. Both rest on the "
    "computed elastic stress, which is approximate."
)


def search_summary(stored: Record) -> list[str]:
    """The ends or the curve, and what they do and don't prove."""
    lines = [aligned(curve_rows(stored))] if stored.get("curve") else list(_ends(stored))
    points = stored.get("curve") or [stored]
    if any(point["stands"] is not None and point["falls"] is not None for point in points):
        lines.append(
            "Each end is proved by itself. That no value beyond the falling one stands rests on the margin "
            "changing one way with the key."
        )
    if stored["quantity"] == KINDS["shakedown"].quantity:
        lines.append(ON_ELASTIC_STRESS)
    return [*lines, *(f"Warning: {warning}" for warning in stored["warnings"])]


def governing_text(governing: Record | None) -> str:
    names = (
        (governing["stage"] and f"stage '{governing['stage']}'", governing["combination"])
        if governing
        else ()
    )
    return " under ".join(filter(None, names))


def curve_rows(stored: Record) -> list[dict[str, str]]:
    return [
        {stored["along"]: f"{point['at']:g}"}
        | {
            f"{stored['key']} {end}": "none" if point[end] is None else f"{point[end]:.9g}"
            for end in ("stands", "falls")
        }
        | {"governing": governing_text(point["governing"])}
        for point in stored["curve"]
    ]


def _ends(stored: Record) -> Iterator[str]:
    key, stands, falls = stored["key"], stored["stands"], stored["falls"]
    span = "from {:g} to {:g}".format(*stored["range"])
    if stands is not None and falls is not None:
        yield f"It is proved to stand at {key} = {stands:.9g}, and to fall at {falls:.9g}."
    elif stands is not None:
        yield (
            f"No value of {key} {span} was found to fall. It is proved to stand at {stands:.9g}; "
            "widen the range."
        )
    elif falls is not None:
        yield (
            f"No value of {key} {span} was found to stand. It is proved to fall at {falls:.9g}; "
            "widen the range, or change something else."
        )
    else:
        yield f"No value of {key} {span} could be proved either to stand or to fall."
    if words := governing_text(stored["governing"]):
        yield f"The situation that governs is {words}."
