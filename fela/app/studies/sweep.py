"""A sweep: one case for every combination of some keys' values."""

import math
import random
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice, product
from typing import TYPE_CHECKING, Any

from pydantic import BaseModel

from fela.app.studies.cases import CaseMaker
from fela.app.studies.options import RunOptions
from fela.app.studies.runner import Runner
from fela.app.studies.study import Study, case_warnings
from fela.app.studies.table import Row, number_text, value_text
from fela.base import limits
from fela.base.errors import InputError
from fela.problem.model import Problem
from fela.results.text.numbers import bounds_text
from fela.results.text.tables import aligned

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# If none of so many cases is sound, trying the rest would only delay the error.
_TRIED_FIRST = 1000


def run_sweep(problem: Problem, values: Mapping[str, Iterable[Any]], options: RunOptions) -> Study:
    """Solve or find each case, and write the table and the plot."""
    changes = _combinations(values)
    with Runner("sweep", len(changes), options) as runner:
        _require_one_sound(problem, changes, runner.cases)
        outcomes = runner.solve(problem, changes)
    # A case may lack a wall or a tie that another has, and every row needs every column.
    forces = dict.fromkeys(column for outcome in outcomes for column in outcome.forces)
    rows = [
        change | vars(each) | forces | each.forces for change, each in zip(changes, outcomes, strict=True)
    ]
    for row in rows:
        del row["forces"]
    chart = partial(_chart, problem, list(values), rows)
    text = aligned([_printed_row(row, values) for row in rows])
    return runner.publish(rows, chart, case_warnings(rows), text)


def _chart(*arguments: Any) -> "Axes":
    """Matplotlib is slow to import, so it is loaded only to draw."""
    from fela.results.figures.charts.sweep import draw_sweep

    return draw_sweep(*arguments)


def _combinations(values: Mapping[str, Iterable[Any]]) -> list[Row]:
    """The changes that make each case, with the last key varying fastest."""
    if not values:
        raise InputError("a sweep needs a key to vary")
    listed: dict[str, list[Any]] = {}
    for key, options in values.items():
        if isinstance(options, str | Mapping) or not isinstance(options, Iterable):
            raise InputError(f"expected a list of values, not {options!r}", key=key)
        if key.strip().lower() in (other.strip().lower() for other in listed):
            raise InputError("is varied twice", key=key)
        listed[key] = list(islice(options, limits.SWEEP_CASES + 1))
        if not listed[key]:
            raise InputError("has no values", key=key)
    if math.prod(map(len, listed.values())) > limits.SWEEP_CASES:
        raise InputError(f"the values make more than the limit of {limits.SWEEP_CASES:,} cases")
    return [dict(zip(listed, each, strict=True)) for each in product(*map(_as_data, listed.values()))]


def _as_data(value: Any) -> Any:
    """A value as JSON can hold it, since it goes into a row as well as into the problem."""
    if isinstance(value, BaseModel):
        value = value.model_dump(mode="json", exclude_unset=True)
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _as_data(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_as_data(each) for each in value]
    finite = isinstance(value, float) and math.isfinite(value)
    return value if finite or value is None or isinstance(value, int) else str(value)


def _require_one_sound(problem: Problem, changes: Sequence[Row], cases: CaseMaker) -> None:
    """Refuse a sweep with no valid case. A mistyped key spoils all, where a bad value spoils only its own."""
    for change in random.Random(0).sample(changes, min(len(changes), _TRIED_FIRST)):
        with suppress(InputError):
            cases.case(problem, change)
            return
    cases.case(problem, changes[0])


def _printed_row(row: Row, keys: Iterable[str]) -> dict[str, str]:
    lower, upper = bounds_text(row["lower"], row["upper"])
    overall_lower, overall_upper = bounds_text(row["overall_lower"], row["overall_upper"])
    shakedown_lower, shakedown_upper = bounds_text(row["shakedown_lower"], row["shakedown_upper"])
    return {key: value_text(row[key]) for key in keys} | {
        "verdict": value_text(row["verdict"]),
        "deep_upper": value_text(bounds_text(None, row["deep_upper"])[1]),
        "status": row["status"],
        "value": number_text(row["value"]),
        "lower": value_text(lower),
        "upper": value_text(upper),
        # In an elastic analysis, which has no mode, first yield is the value itself.
        "elastic_limit": number_text(row["elastic_limit"] if row["mode"] else None),
        "shakedown_lower": value_text(shakedown_lower),
        "shakedown_upper": value_text(shakedown_upper),
        "ratcheting_limit": number_text(row["ratcheting_limit"]),
        "overall_lower": value_text(overall_lower),
        "overall_upper": value_text(overall_upper),
        "flow": number_text(row["flow"]),
        "mode": value_text(row["mode"]),
        "reason": value_text(row["reason"]),
    }
