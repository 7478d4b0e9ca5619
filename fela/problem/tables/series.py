"""A value that follows time: linear between its points, and level past its ends."""

from bisect import bisect_left
from collections.abc import Mapping
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field

from fela.base import limits
from fela.base.arrays import Array
from fela.problem.csv.records import read_record
from fela.problem.tables.table import Column, Keyword, Number, Pair, Table, expanded
from fela.problem.text.formulas import is_formula

Points = tuple[tuple[float, float], ...]


class RecordFile(Table):
    """This table stands for a [record](time.md#records) in a CSV file."""

    file: Annotated[str, BeforeValidator(lambda name: str(name) if isinstance(name, Path) else name)]
    """The file's name, relative to the problem file."""
    time: Column | None = None
    """The column of the time or the date. Default: that with dates or headed `time`, or else the first."""
    value: Column | None = None
    """The column of the value. Default: the only other one with numbers."""
    start: Annotated[str | None, BeforeValidator(lambda date: date and str(date))] = None
    """With dates: the one that is time 0. Default: the first row's."""
    scale: Annotated[float, Field(gt=0, le=1e30, strict=True)] | None = None
    """A plain number that turns the values into the problem's units."""
    gaps: Annotated[Literal["refuse", "bridge"], Keyword] = "refuse"
    """Whether to refuse a record with missing rows or values, or to draw a straight line across them."""


def _read(given: Any) -> Any:
    if is_formula(given):
        return expanded(given)
    if isinstance(given, Mapping | Path) or (isinstance(given, str) and given.rpartition(".")[2].isalpha()):
        table = RecordFile.model_validate(given if isinstance(given, Mapping) else {"file": given})
        return read_record(table.model_dump(exclude_defaults=True))
    return given.tolist() if hasattr(given, "tolist") else given


def _in_order(points: Points) -> Points:
    times = [time for time, _ in points]
    if times[0] < 0:
        raise ValueError(f"starts at time {times[0]:g}, but flow is steady until time 0")
    for before, after in pairwise(times):
        if after < before:
            raise ValueError(
                f"time {after:.12g} comes after {before:.12g}; each point is [time, value], in order"
            )
    for first, third in zip(times, times[2:], strict=False):
        if first == third:
            raise ValueError(f"has three points at time {first:.12g}; two make a step")
    return points


Series = Annotated[
    tuple[Pair, ...], Field(min_length=1, max_length=limits.VERTICES), AfterValidator(_in_order)
]
Varying = Annotated[
    Number | Series | None,
    BeforeValidator(_read, json_schema_input_type=Number | list[Pair] | str | RecordFile | None),
]


def value_at(value: float | Points, time: float) -> float:
    """At a step, it is the value just before."""
    if not isinstance(value, tuple):
        return value
    after = bisect_left(value, time, key=lambda point: point[0])
    if after in (0, len(value)):
        return value[min(after, len(value) - 1)][1]
    (start, first), (end, last) = value[after - 1 : after + 1]
    return last + (first - last) * (end - time) / (end - start)


def turning_times(value: float | Points | None) -> Array:
    """The times at which it kinks or steps, but for those in the middle of a level stretch."""
    if not isinstance(value, tuple):
        return np.empty(0)
    times, values = np.transpose(value)
    changes = np.pad(np.diff(values) != 0, 1)
    return np.unique(times[changes[:-1] | changes[1:]])
