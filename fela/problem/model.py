"""A `Problem` is a definition that has passed every rule."""

from collections.abc import Mapping
from typing import Any

from pydantic import PrivateAttr, ValidationError

from fela.base.errors import InputError
from fela.problem.csv.sources import CsvSources, collecting, keyed, restate_files
from fela.problem.definition import Definition
from fela.problem.rules.consistency import faults
from fela.problem.rules.csv_units import unit_faults
from fela.problem.rules.single_keys import key_faults
from fela.problem.sampling import drawn
from fela.problem.text.dotted_keys import assign


class Problem(Definition):
    """An immutable, validated problem. Its arguments are the problem file's keys, tables being dicts."""

    _csv_sources: CsvSources = PrivateAttr(default_factory=CsvSources)

    def __init__(self, /, **tables: Any) -> None:
        try:
            with collecting() as sources:
                super().__init__(**tables)
        except ValidationError as error:
            raise InputError.of(key_faults(error, Problem)) from None
        self._csv_sources = keyed(self, sources)
        if found := [*unit_faults(self, self._csv_sources), *faults(self)]:
            raise InputError.of(found)

    def tables(self) -> dict[str, Any]:
        """The problem as plain data, as a problem file holds it."""
        data = self.model_dump(mode="json", exclude_defaults=True)
        for table in ("loads", "reinforcements"):
            # A tag is its class's default, so it was left out.
            for entry, given in zip(data.get(table, ()), getattr(self, table), strict=True):
                entry["type"] = given.type
        return {"format": self.format} | data

    def _stated(self) -> dict[str, Any]:
        """Every key as plain data, as the file states it, for making another problem from."""
        return self.model_dump(mode="json")

    def sample(self, number: int, seed: int = 0) -> "Problem":
        """The ordinary problem that is one sample of this one's random numbers."""
        return drawn(self, number, seed).problem

    def changed(self, values: Mapping[str, Any]) -> "Problem":
        """A copy with other values at dotted keys, such as {"materials.clay.cohesion": 20}."""
        data = self._stated()
        sources = restate_files(self._csv_sources, data, values)
        for key, value in values.items():
            assign(data, key, value)
        if isinstance(edited := data["materials"], dict):
            kept = edited.keys() & self.materials.keys()
            data["materials"] = edited | {
                name: self.materials[name].carried_over(edited[name]) for name in kept
            }
        with collecting(sources):
            return Problem(**data)
