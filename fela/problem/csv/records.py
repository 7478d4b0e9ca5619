"""A record is a CSV file of one value against time, such as a rain gauge's or a reservoir's."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from fela.base.arrays import Array
from fela.base.errors import InputError
from fela.problem.csv import units
from fela.problem.csv.dates import DATE, HOUR, seconds_in, seconds_since, time_units, with_numbered_months
from fela.problem.csv.points import read_file
from fela.problem.csv.sources import Points, Reading, current_sources
from fela.problem.csv.spreadsheet import NO_DATA, NUMBER, SEPARATORS, Row, headed, number_reader, split

# A record is regular if this share of its rows are one interval apart. A row that is so many late shows a
# gap.
_REGULAR, _LATE = 0.75, 1.5
# A spreadsheet counts days from 1900, so its dates since 1927 are over this.
_SERIAL = 10_000
_TIME = re.compile(r"(?i)(t|time|date)(?![^\W_])")
_BRIDGE = 'Fill it in, or add gaps = "bridge" to the file\'s table to draw a straight line across'


def read_record(given: Mapping[str, Any]) -> Points:
    return read_file(given["file"], lambda text: _reading(text, given))


def _reading(text: str, given: Mapping[str, Any]) -> Reading:
    separator, headings, rows = _table(text)
    clock = _named(given["time"], headings) if "time" in given else _clock(headings, rows[0])
    hours = [at for at, it in enumerate(rows[0][1]) if HOUR.fullmatch(it)]
    hours = sorted(hours, key=lambda at: at != clock + 1)[: bool(DATE.fullmatch(_cell(rows[0], clock)))]
    column = _named(given["value"], headings) if "value" in given else _only_other(rows, [clock, *hours])
    names = [headings[at] if at < len(headings) else f"column {at + 1}" for at in (clock, column)]
    stamps = [(row[0], " ".join(_cell(row, at) for at in (clock, *hours))) for row in rows]
    unit = current_sources().time_unit
    if dated := bool(DATE.match(stamps[0][1])):
        times = seconds_since(stamps, given.get("start")) / seconds_in(unit)
    elif "start" in given:
        raise InputError("has no dates, so 'start' means nothing")
    else:
        times = _numbers(stamps, separator)
        if times[0] > _SERIAL and "date" in names[0].lower():
            raise InputError(f"its dates, such as {stamps[0][1]}, are bare numbers; format them as dates")
    values = _numbers([(row[0], _cell(row, column)) for row in rows], separator)
    _refuse_disorder(stamps, times)
    if (gaps := list(_gaps(stamps, times, values))) and "gaps" not in given:
        raise InputError(f"{gaps[0][1]}. {_BRIDGE}", line=gaps[0][0])
    if not (known := ~np.isnan(values)).any():
        raise InputError(f"has no number in {names[1]!r}")
    # A value that is headed only "h" is a head, and isn't in hours.
    for name in [names[0]] * (not dated) + [names[1]] * ("scale" not in given and len(names[1]) > 1):
        if other := next((each for each in time_units(name) if unit and each != unit), None):
            cure = "give its table a 'scale'" if name == names[1] else "change the file, or units.time"
            raise InputError(f"{name!r} is in {other}, and the problem is in {unit}; {cure}")
    if "scale" not in given and (stress := set(units.pressures(names[1])) - {"metres of water"}):
        raise InputError(f"{names[1]!r} is in {min(stress)}, but a head is a level; convert it")
    times, values = times[known], given.get("scale", 1) * values[known]
    # What came before the start is left out.
    points = [(0.0, float(np.interp(0, times, values)))] * bool(times[0] < 0 and 0 not in times)
    points += zip(times[times >= 0].tolist(), values[times >= 0].tolist(), strict=True)
    sentence = f"was read from '{given['file']}': time from {names[0]!r}, and its value from {names[1]!r}."
    sentence += f" Time 0 is {given.get('start', stamps[0][1])}, and it is in {unit}." * dated
    return Reading(
        dict(given),
        tuple(points),
        sentence,
        cautions=tuple(f"{words}, and {len(gaps)} such were bridged" for _, words in gaps[:1]),
        lengths=() if "scale" in given else tuple(units.lengths(names[1])),
        remedy=f'Give the factor that converts it: {{ file = "{given["file"]}", scale = … }}',
    )


def _cell(row: Row, column: int) -> str:
    return row[1][column] if column < len(row[1]) else ""


def _table(text: str) -> tuple[str, list[str], list[Row]]:
    """The separator, any headings, and the rows from the first that has a time and something else."""

    def is_data(cells: list[str]) -> bool:
        timed = any(DATE.match(it) for it in cells) or sum(bool(NUMBER.fullmatch(it)) for it in cells) > 1
        return timed and len(cells) > 1 and not cells[0].startswith("#")

    lines = with_numbered_months(text.replace("−", "-")).splitlines()
    # Spaces part a date from its hour too, so they are the last resort.
    counts = {it: sum(is_data(cells) for _, cells in split(lines[:200], it)) for it in SEPARATORS[:-1]}
    parted = any(counts.values()) or any(sum(it in line for line in lines) > len(lines) / 2 for it in counts)
    separator = max(counts, key=counts.__getitem__) if parted else " "
    rows = [row for row in split(lines, separator) if not row[1][0].startswith("#")]
    first = next((at for at, row in enumerate(rows) if is_data(row[1])), None)
    if first is None:
        raise InputError("has no row with a time and a value")
    # A row just above with any number in it is a faulty one, and no heading.
    while first and any(DATE.match(it) or NUMBER.fullmatch(it) for it in rows[first - 1][1]):
        first -= 1
    above = [cells for _, cells in rows[:first] if len(cells) > 1]
    # A row of units may follow the names.
    pairs = above[-2:] if len({len(each) for each in above[-2:]}) == 1 else above[-1:]
    return separator, [" ".join(each).strip() for each in zip(*pairs, strict=True)], rows[first:]


def _clock(headings: list[str], first: Row) -> int:
    """The column of dates, or else the one that is headed as the time, or else the first."""
    dates = [at for at, it in enumerate(first[1]) if DATE.match(it)]
    return [*dates, *(at for at, it in enumerate(headings) if _TIME.match(it)), 0][0]


def _named(name: str | int, headings: list[str]) -> int:
    found = [name - 1] if isinstance(name, int) else headed(name, headings)
    if len(found) != 1:
        raise InputError(f"has no one column {name!r}; its headings are: {', '.join(headings) or 'none'}")
    return found[0]


def _only_other(rows: list[Row], taken: list[int]) -> int:
    numeric = {at for _, cells in rows for at, it in enumerate(cells) if NUMBER.fullmatch(it)} - set(taken)
    if len(numeric) != 1:
        raise InputError(
            f"has {len(numeric)} columns of numbers besides the time; name one, as in "
            f"{{ file = …, value = 2 }}"
        )
    return numeric.pop()


def _numbers(cells: list[tuple[int, str]], separator: str) -> Array:
    """Each cell's number, or NaN where there is none."""
    found, texts = np.full(len(cells), np.nan), [text for _, text in cells if NUMBER.fullmatch(text)]
    number = number_reader(texts, [], separator)
    for at, (line, text) in enumerate(cells):
        if NUMBER.fullmatch(text):
            try:
                found[at] = number(text)
            except ValueError:
                raise InputError(f"{text!r} isn't written as the other numbers are", line=line) from None
        elif re.search(r"\d", text):
            raise InputError(f"expected a number, and found {text[:40]!r}", line=line)
    return np.where(np.isin(found, NO_DATA), np.nan, found)


def _refuse_disorder(stamps: list[tuple[int, str]], times: Array) -> None:
    for at in np.flatnonzero(np.isnan(times))[:1]:
        raise InputError(f"expected a time, and found {stamps[at][1][:40]!r}", line=stamps[at][0])
    for at in np.flatnonzero(np.diff(times) < 0)[:1]:
        (_, before), (line, after) = stamps[at : at + 2]
        raise InputError(f"its times are out of order: {after} comes after {before}", line=line)
    # Those would be read as a step, but are more likely to have their hours in some other column.
    for line, text in (stamps[at + 1] for at in np.flatnonzero(np.diff(times) == 0)):
        if DATE.fullmatch(text):
            raise InputError(f"{text} comes twice with no hour; give each as in 14:00", line=line)


def _gaps(stamps: list[tuple[int, str]], times: Array, values: Array) -> Iterator[tuple[int, str]]:
    """The line and the words for each missing value, and for each run of rows that a regular record lacks."""
    for at in np.flatnonzero(np.isnan(values)):
        yield stamps[at][0], f"it has a gap, with no value at {stamps[at][1]}"
    steps = np.diff(times)
    usual = np.median(steps[steps > 0]) if (steps > 0).sum() > 3 else np.inf
    if np.isclose(steps, usual, rtol=0.11, atol=0).sum() >= _REGULAR * len(steps):
        for at in np.flatnonzero(steps > _LATE * usual):
            yield (
                stamps[at + 1][0],
                f"it has a gap, with no row between {stamps[at][1]} and {stamps[at + 1][1]}",
            )
