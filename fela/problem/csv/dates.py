"""Dates as gauges and spreadsheets write them, and the units in which a problem may count time."""

import re
from datetime import datetime, timedelta

import numpy as np

from fela.base.arrays import Array
from fela.base.errors import InputError

DATE = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?!\d)|(\d\d?)[-/.](\d\d?)[-/.](\d{4})(?!\d)")
HOUR = re.compile(r"(?i)(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)? ?(z|utc|[-+]\d\d:?\d\d)?")
_MONTHS = "jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"
# Each unit's seconds, and its spellings.
_UNITS = {
    "seconds": (1, "s|secs?|seconds?"),
    "minutes": (60, "mins?|minutes?"),
    "hours": (3600, "h|hrs?|hours?"),
    "days": (86_400, "d|days?"),
    "weeks": (604_800, "wks?|weeks?"),
    "years": (31_557_600, "yrs?|years?"),
}


def with_numbered_months(text: str) -> str:
    """Write each date such as 13 Mar 2026 or March 13, 2026 with its year first."""

    def numbered(date: re.Match[str]) -> str:
        return f"{date['year']}-{_MONTHS.index(date['month'].lower()) + 1:02}-{date['day']:0>2}"

    day, month = r"(?P<day>\d\d?)", rf"(?P<month>{'|'.join(_MONTHS)})[a-z]*\.?"
    for form in (f"{day}[- ]{month}", f"{month} {day},?"):
        text = re.sub(rf"(?i)\b{form}[- ](?P<year>\d{{4}})\b", numbered, text)
    return text


def time_units(text: str) -> list[str]:
    """The units of time that some words name."""
    whole = r"(?<![^\W\d_]|')(?:{})(?![^\W_])"
    return [unit for unit, (_, words) in _UNITS.items() if re.search(whole.format(words), text.lower())]


def seconds_in(unit: str) -> int:
    if not unit:
        raise InputError('has dates, so the problem needs a unit of time, such as units = { time = "day" }')
    return _UNITS[unit][0]


def seconds_since(stamps: list[tuple[int, str]], start: str | None) -> Array:
    """The seconds to each line's date, from the `start` or else from the first."""
    day_first, found = _day_comes_first([text for _, text in stamps]), []
    for line, text in stamps:
        try:
            found.append(_moment(text, day_first))
        except ValueError:
            raise InputError(
                f"expected a date, such as 2026-01-31 14:00, and found {text[:40]!r}", line=line
            ) from None
    try:
        zero = _moment(start, day_first) if start else found[0]
    except ValueError:
        raise InputError(f"its 'start' must be a date, such as 2026-01-31 14:00, and not {start!r}") from None
    if zero > max(found):
        raise InputError(f"ends before its 'start', {start}")
    return np.array([(each - zero).total_seconds() for each in found])


def _day_comes_first(texts: list[str]) -> bool:
    """In dates that end with their year. With points it always does, and otherwise some date must show it."""
    dates = [it for it in map(DATE.match, texts) if it and it[6] and "." not in it[0]]
    if any(int(it[4]) > 12 for it in dates) or not dates:
        return True
    if not any(int(it[5]) > 12 for it in dates):
        raise InputError(
            f"in {dates[0][0]}, either the day or the month could be first; write dates as 2026-01-31"
        )
    return False


def _moment(text: str, day_first: bool) -> datetime:
    if not (date := DATE.match(text)):
        raise ValueError(text)
    year, month, day = date.group(1, 2, 3) if date[1] else date.group(6, *((5, 4) if day_first else (4, 5)))
    hour = HOUR.fullmatch(text[date.end() :].strip("Tt ") or "0:00")
    if not hour or int(hour[1]) > (12 if hour[4] else 24) or int(hour[2]) > 59:
        raise ValueError(text)
    hours = int(hour[1]) % 12 + 12 * (hour[4].lower() == "pm") if hour[4] else int(hour[1])
    zone = hour[5] or ""
    ahead = int(zone[:3]) + int(zone[0] + zone[-2:]) / 60 if zone.startswith(("+", "-")) else 0
    within = timedelta(hours=hours - ahead, minutes=int(hour[2]), seconds=float(hour[3] or 0))
    return datetime(int(year), int(month), int(day)) + within
