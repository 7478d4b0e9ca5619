"""These notes say how a problem's CSV files were read, for its warnings, report and stored result."""

from collections.abc import Iterator, Mapping
from typing import Any

from fela.problem.csv.sources import Reading, point_lists
from fela.problem.model import Problem
from fela.problem.rules.csv_units import other_units


def files_read(problem: Problem) -> list[str]:
    """Give a sentence for each CSV file, on which columns were read."""
    return [f"{key} {reading.sentence}" for key, reading in problem._csv_sources.readings.items()]


def file_warnings(problem: Problem) -> Iterator[str]:
    """Give that sentence wherever there was a choice, and whatever is doubtful about a file."""
    for key, reading in problem._csv_sources.readings.items():
        if reading.notable:
            yield f"{key} {reading.sentence}"
        if key.startswith("seepage") and key.endswith("value"):
            (start, _), (end, _) = reading.points[0], reading.points[-1]
            if not start <= problem.time <= end and problem.time:
                yield f"{key}: its record is from time {start:g} to {end:g}, and is taken as level beyond."
        for caution in (*reading.cautions, *other_units(problem, reading)):
            yield f"{key}: '{reading.given['file']}': {caution}."


def as_stored(problem: Problem) -> dict[str, dict[str, Any]]:
    """Give what a result keeps of each reading, since its problem file has only the points."""
    return {key: it.given | {"read": it.sentence} for key, it in problem._csv_sources.readings.items()}


def restore(problem: Problem, stored: Mapping[str, Mapping[str, Any]]) -> None:
    """Give a stored result's problem its readings back."""
    lines = dict(point_lists(problem))
    for key in filter(lines.__contains__, stored):
        given = dict(stored[key])
        sentence = str(given.pop("read"))
        problem._csv_sources.readings[key] = Reading(given, lines[key], sentence)
