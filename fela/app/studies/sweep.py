"""Every combination of some keys' values."""

import math
import random
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import islice, product
from typing import TYPE_CHECKING, Any

from pydantic import BaseModel

from fela.app.studies.cases import Reader
from fela.app.studies.options import Options
from fela.app.studies.runner import Runner
from fela.app.studies.study import Study, remarks
from fela.app.studies.table import Row, aligned, shown, written
from fela.base import limits
from fela.base.errors import InputError
from fela.problem.model.problem import Problem

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# If none of so many cases is sound, trying the rest would only delay the error.
_TRIED_FIRST = 1000


def run_sweep(problem: Problem, values: Mapping[str, Iterable[Any]], options: Options) -> Study:
    changes = _combinations(values)
    with Runner("sweep", len(changes), options) as runner:
        _require_one_sound(problem, changes, runner.reader)
        rows = [
            change | vars(outcome)
            for change, outcome in zip(changes, runner.solve(problem, changes), strict=True)
        ]

    def draw() -> "Figure":
        from fela.results.figures.charts.sweep import draw_sweep

        return draw_sweep(problem, list(values), rows)

    text = aligned([_printed(row, values) for row in rows])
    return Study(tuple(rows), *runner.publish(rows, draw), tuple(remarks(rows)), text)


def _combinations(values: Mapping[str, Iterable[Any]]) -> list[Row]:
    if not values:
        raise InputError("a sweep needs a key to vary")
    listed: dict[str, list[Any]] = {}
    for key, options in values.items():
        if isinstance(options, str | Mapping) or not isinstance(options, Iterable):
            raise InputError(f"{key}: expected a list of values, not {options!r}")
        if key.strip().lower() in (other.strip().lower() for other in listed):
            raise InputError(f"{key}: is varied twice")
        listed[key] = list(islice(options, limits.SWEEP_CASES + 1))
        if not listed[key]:
            raise InputError(f"{key}: has no values")
    if math.prod(map(len, listed.values())) > limits.SWEEP_CASES:
        raise InputError(f"the values make more than the limit of {limits.SWEEP_CASES:,} cases")
    return [dict(zip(listed, each, strict=True)) for each in product(*map(_plain, listed.values()))]


def _plain(value: Any) -> Any:
    """A value as JSON can hold it, since it goes into a row as well as into the problem."""
    if isinstance(value, BaseModel):
        value = value.model_dump(mode="json", exclude_unset=True)
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    finite = isinstance(value, float) and math.isfinite(value)
    return value if finite or value is None or isinstance(value, int) else str(value)


def _require_one_sound(problem: Problem, changes: Sequence[Row], reader: Reader) -> None:
    """A mistyped key spoils every case, where a bad value spoils only its own."""
    for change in random.Random(0).sample(changes, min(len(changes), _TRIED_FIRST)):
        with suppress(InputError):
            reader.case(problem, change)
            return
    reader.case(problem, changes[0])


def _printed(row: Row, keys: Iterable[str]) -> dict[str, str]:
    return {key: written(row[key]) for key in keys} | {
        "deep_upper": shown(row["deep_upper"], 1),
        "status": row["status"],
        "value": shown(row["value"]),
        "lower": shown(row["lower"], -1),
        "upper": shown(row["upper"], 1),
        "overall_lower": shown(row["overall_lower"], -1),
        "overall_upper": shown(row["overall_upper"], 1),
        "flow": shown(row["flow"]),
        "mode": written(row["mode"]),
        "reason": written(row["reason"]),
    }
