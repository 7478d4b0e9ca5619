"""A `Problem` is a definition that has passed every rule."""

from collections.abc import Mapping
from typing import Any

from pydantic import PrivateAttr, ValidationError

from fela.base.errors import InputError
from fela.problem.model.csv.sources import CsvSources, collecting, keyed, restate_files
from fela.problem.model.draws import drawn
from fela.problem.model.overrides import assign
from fela.problem.model.rules.consistency import faults
from fela.problem.model.rules.csv_units import unit_faults
from fela.problem.model.rules.single_keys import key_faults
from fela.problem.model.statement import Statement


class Problem(Statement):
    """An immutable, validated problem. Its arguments are the problem file's keys, tables being dicts."""

    _attached: CsvSources = PrivateAttr(default_factory=CsvSources)

    def __init__(self, /, **tables: Any) -> None:
        try:
            with collecting() as sources:
                super().__init__(**tables)
        except ValidationError as error:
            raise InputError.of(key_faults(error, Problem)) from None
        self._attached = keyed(self, sources)
        if found := [*unit_faults(self, self._attached), *faults(self)]:
            raise InputError.of(found)

    def tables(self) -> dict[str, Any]:
        """The problem as plain data, as a problem file holds it."""
        data = self.model_dump(mode="json", exclude_defaults=True)
        for table in ("loads", "reinforcements"):
            # A tag is its class's default, so it was left out.
            for entry, given in zip(data.get(table, ()), getattr(self, table), strict=True):
                entry["type"] = given.type
        return {"format": self.format} | data

    def sample(self, number: int, seed: int = 0) -> "Problem":
        """The ordinary problem that is one sample of this one's random numbers."""
        return drawn(self, number, seed).problem

    def changed(self, values: Mapping[str, Any]) -> "Problem":
        """A copy with other values at dotted keys, such as {"materials.clay.cohesion": 20}."""
        data = self.model_dump(mode="json")
        sources = restate_files(self._attached, data, values)
        for key, value in values.items():
            assign(data, key, value)
        with collecting(sources):
            return Problem(**data)
