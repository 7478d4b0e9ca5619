"""The whole problem."""

from collections.abc import Mapping
from typing import Any

from pydantic import PrivateAttr, ValidationError

from fela.base.errors import InputError
from fela.problem.model.attached import Attached, attaching
from fela.problem.model.complaints import complaints
from fela.problem.model.consistency import faults
from fela.problem.model.draws import drawn
from fela.problem.model.origins import reopened, settled, unit_faults
from fela.problem.model.overrides import assign
from fela.problem.model.statement import Statement


class Problem(Statement):
    """An immutable, validated problem. Its arguments are the problem file's keys, tables being dicts."""

    _attached: Attached = PrivateAttr(default_factory=Attached)

    def __init__(self, /, **tables: Any) -> None:
        try:
            with attaching() as attached:
                super().__init__(**tables)
        except ValidationError as error:
            raise InputError("\n".join(complaints(error, Problem))) from None
        self._attached = settled(self, attached)
        if found := [*unit_faults(self, self._attached), *faults(self)]:
            raise InputError("\n".join(found))

    def tables(self) -> dict[str, Any]:
        """The problem as plain data, as a problem file holds it."""
        data = self.model_dump(mode="json", exclude_defaults=True)
        for table in ("loads", "reinforcements"):
            for entry, given in zip(data.get(table, ()), getattr(self, table), strict=True):
                entry["type"] = given.type
        return {"format": self.format} | data

    def sample(self, number: int, seed: int = 0) -> "Problem":
        """The ordinary problem that is one sample of this one's random numbers."""
        return drawn(self, number, seed).problem

    def changed(self, values: Mapping[str, Any]) -> "Problem":
        """A copy with other values at dotted keys, such as {"materials.clay.cohesion": 20}."""
        data = self.model_dump(mode="json")
        attached = reopened(self._attached, data, values)
        for key, value in values.items():
            assign(data, key, value)
        with attaching(attached):
            return Problem(**data)
