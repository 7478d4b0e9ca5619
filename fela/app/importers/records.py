"""A file's JSON values are checked only as they are read, since unused ones may hold anything."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from fela.app.importers.words import printable
from fela.base import limits
from fela.base.arrays import Array
from fela.base.errors import InputError

# Past any map coordinate in metres or stress in kPa, and far from overflow.
_LARGEST = 1e9


@dataclass(frozen=True, eq=False)
class Record:
    """A record is one JSON object. `place` leads to it in a message, and ends where a key would follow."""

    values: dict[str, Any]
    place: str

    def fault(self, key: str, complaint: str) -> InputError:
        return InputError(f"{self.place}{key}: {complaint}")

    def _value(self, key: str, kinds: tuple[type, ...], wanted: str, default: Any = None) -> Any:
        value = self.values.get(key)
        if value is None and default is None:
            raise self.fault(key, "is missing")
        if value is not None and type(value) not in kinds:
            shown = "a list or object" if isinstance(value, list | dict) else printable(repr(value))
            raise self.fault(key, f"expected {wanted}, not {shown}")
        return default if value is None else value

    def number(self, key: str, least: float = -_LARGEST, most: float = _LARGEST) -> float:
        value = self._value(key, (int, float), "a number")
        if not least <= value <= most:
            raise self.fault(key, f"must be from {least:g} to {most:g}, not {printable(str(value))}")
        return float(value)

    def flag(self, key: str) -> bool:
        return self._value(key, (bool,), "true or false", False)

    def text(self, key: str) -> str:
        return printable(self._value(key, (str,), "text", ""))

    def link(self, key: str) -> str:
        """Return the Id at a key, which is empty if there is none."""
        return str(self._value(key, (str, int), "an Id", ""))

    def part(self, key: str) -> "Record":
        """Return the object at a key."""
        return Record(self._value(key, (dict,), "an object"), f"{self.place}{key}.")

    def each(self, key: str, limit: int = limits.STAGE_ENTRIES) -> list["Record"]:
        """Return the objects in the list at a key."""
        entries = self._value(key, (list,), "a list", [])
        if len(entries) > limit:
            raise self.fault(key, f"{len(entries):,} entries is over the limit of {limit:,}")
        numbered = Record({str(at): entry for at, entry in enumerate(entries)}, f"{self.place}{key}.")
        return list(map(numbered.part, numbered.values))

    def named(self, key: str, kind: str) -> list[tuple[str, "Record"]]:
        """Return each entry with what a note calls it, such as "nail 2 'upper row'"."""
        return [
            (f"{kind} {at} '{entry.text('Label')}'".removesuffix(" ''"), entry)
            for at, entry in enumerate(self.each(key), 1)
        ]

    def point(self, key: str) -> Array:
        return np.array([self.part(key).number(axis) for axis in "XZ"])

    def points(self, key: str = "Points") -> Array:
        entries = self.each(key, limits.STAGE_POINTS)
        return np.array([[entry.number(axis) for axis in "XZ"] for entry in entries]).reshape(-1, 2)


class Index:
    """An index holds the records of one kind, by their Id."""

    def __init__(self, records: Iterable[Record], kind: str, key: str = "Id") -> None:
        self.kind = kind
        self.records: dict[str, Record] = {}
        for record in records:
            if self.records.setdefault(record.link(key), record) is not record:
                raise record.fault(key, f"'{record.text(key)}' is used twice")

    def linked(self, source: Record, key: str) -> Record:
        """Return the record whose Id stands at a key of `source`."""
        if not (link := source.link(key)):
            raise source.fault(key, "is missing")
        if link not in self.records:
            raise source.fault(key, f"there is no {self.kind} for Id '{printable(link)}'")
        return self.records[link]
