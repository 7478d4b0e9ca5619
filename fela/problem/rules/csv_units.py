"""A CSV file's headings must not name other units than the problem's, since fela converts nothing."""

from collections.abc import Iterator

from fela.base.errors import Fault
from fela.problem.csv import units
from fela.problem.csv.sources import CsvSources, Reading
from fela.problem.definition import Definition
from fela.problem.tables.units import Units


def _label(given: str | Units) -> str:
    """Give the units in words. A table's pressure is a force on a length squared."""
    return given if isinstance(given, str) else f"({given.length}) {given.force}/{given.length}2"


def other_units(problem: Definition, reading: Reading) -> Iterator[str]:
    weight = problem.water_weight or max(each.unit_weight for each in problem.materials.values())
    length, pressure = units.implied(_label(problem.units), weight)
    for stated, own in ((reading.lengths, length), ((reading.pressure,), pressure)):
        if own and (other := next((unit for unit in stated if unit not in ("", own)), None)):
            yield f"it says {other}, but the problem's units or weights say {own}, and fela converts nothing"


def unit_faults(problem: Definition, sources: CsvSources) -> Iterator[Fault]:
    """A file in other units than the problem's is refused, unless its columns were named."""
    for key, reading in sources.readings.items():
        for cause in other_units(problem, reading) if reading.remedy else ():
            yield Fault(key, f"'{reading.given['file']}': {cause}. {reading.remedy}")
