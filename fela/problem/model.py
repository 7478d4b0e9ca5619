"""A `Problem` is a definition that has passed every rule."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Self

from pydantic import PrivateAttr, ValidationError

from fela.base.errors import Fault, InputError
from fela.problem.csv.dates import time_units
from fela.problem.csv.sources import CsvSources, collecting, keyed, restate_files
from fela.problem.definition import Definition
from fela.problem.rules.consistency import faults
from fela.problem.rules.csv_units import unit_faults
from fela.problem.rules.levels import with_heights
from fela.problem.rules.loading import loading_faults
from fela.problem.rules.single_keys import key_faults
from fela.problem.sampling import drawn
from fela.problem.tables.reinforcements import Reinforcement
from fela.problem.tables.rows import MOST_MEMBERS
from fela.problem.tables.stated import Formulas, as_numbers, formulas_in, formulas_of, with_formulas
from fela.problem.tables.table import keyword
from fela.problem.tables.units import Units
from fela.problem.text.dotted_keys import assign, indexed, looked_up
from fela.problem.text.parameters import in_force, mentioned, resolved
from fela.problem.text.stage_keys import StageKeys


class Problem(Definition):
    """An immutable, validated problem. Its arguments are the problem file's keys, tables being dicts.

    Its attributes hold numbers, and every member of a row. `tables` and `changed` keep formulas and rows.
    """

    _csv_sources: CsvSources = PrivateAttr(default_factory=CsvSources)
    _formulas: Formulas = PrivateAttr(default_factory=dict)
    _stage: StageKeys = PrivateAttr(default_factory=StageKeys)
    # The reinforcements as they were stated, if any of them is a row.
    _rows: tuple[Reinforcement, ...] = PrivateAttr(default=())

    def __init__(self, /, **tables: Any) -> None:
        self._fill(tables)
        self._refuse(faults(self))

    @classmethod
    def _for_drawing(cls, tables: dict[str, Any]) -> Self:
        """A problem in which nothing need be able to fail. It mustn't be solved."""
        (problem := cls.__new__(cls))._fill(tables)
        excused = list(loading_faults(problem))
        problem._refuse([each for each in faults(problem) if each not in excused])
        return problem

    def _fill(self, tables: dict[str, Any]) -> None:
        parameters = resolved(next((tables[key] for key in tables if keyword(key) == "parameters"), {}))
        try:
            with collecting() as sources, in_force(parameters):
                sources.time_unit = _time_unit(tables)
                super().__init__(**tables)
        except ValidationError as error:
            raise InputError.of(key_faults(error, Problem)) from None
        self._csv_sources = keyed(self, sources)
        self._formulas = dict(formulas_of(tables, self))
        # It is frozen, but nothing has seen it yet.
        vars(self).update(with_heights(self))
        if any(each.repeat for each in self.reinforcements):
            self._rows = self.reinforcements
            vars(self).update(reinforcements=_members(self._rows))

    def _refuse(self, between_tables: Sequence[Fault]) -> None:
        if found := [*unit_faults(self, self._csv_sources), *self._at_stated_keys(between_tables)]:
            raise InputError.of(found)

    def _at_stated_keys(self, found: Sequence[Fault]) -> list[Fault]:
        """Move each fault of a row's member to the entry that made it, once for all that share it."""
        members = [(at, nth) for at, each in enumerate(self._rows) for nth, _ in enumerate(each._members())]
        moved: dict[object, Fault] = {}
        for fault in found:
            if members and (steps := re.fullmatch(r"reinforcements\.(\d+)(.*)", fault.key)):
                at, nth = members[int(steps[1])]
                fault = replace(fault, key=f"reinforcements.{at}{steps[2]}")
                moved.setdefault(fault, replace(fault, aspect=f"member {nth + 1}") if nth else fault)
            else:
                moved[len(moved)] = fault
        return list(moved.values())

    def tables(self) -> dict[str, Any]:
        """The problem as plain data, as a problem file holds it."""
        stated = self._in_rows()
        data = stated.model_dump(mode="json", exclude_defaults=True)
        for table in ("loads", "reinforcements"):
            # A tag is its class's default, so it was left out.
            for entry, given in zip(data.get(table, ()), getattr(stated, table), strict=True):
                entry["type"] = given.type
        # It must stand without its CSV files, so their points stay.
        formulas = {steps: it for steps, it in self._formulas.items() if not isinstance(it, dict)}
        return {"format": self.format} | with_formulas(data, formulas)

    def _stated(self) -> dict[str, Any]:
        """Every key as plain data, as the file states it, for making another problem from."""
        return with_formulas(self._in_rows().model_dump(mode="json"), self._formulas)

    def _numbers(self) -> dict[str, Any]:
        numbers = {steps: as_numbers(it, self.parameters) for steps, it in self._formulas.items()}
        return with_formulas(self._in_rows().model_dump(mode="json"), numbers)

    def _in_rows(self) -> Self:
        return self.model_copy(update={"reinforcements": self._rows}) if self._rows else self

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """A copy that isn't checked. It forgets how a table that is replaced was stated."""
        copy, replaced = super().model_copy(update=update, deep=deep), update or {}
        copy._formulas = {steps: it for steps, it in self._formulas.items() if steps[0] not in replaced}
        copy._rows = () if "reinforcements" in replaced else self._rows
        return copy

    def sample(self, number: int, seed: int = 0) -> "Problem":
        """The ordinary problem that is one sample of this one's random numbers."""
        idle = [["parameters", name] for name in unused_parameters(self)]
        for index, entry in enumerate(self.random if idle else ()):
            if looked_up(self._numbers(), entry.key)[0] in idle:
                raise InputError(f"no formula uses '{entry.key}'", key=f"random.{index}.key")
        return drawn(self, number, seed).problem

    def changed(self, values: Mapping[str, Any]) -> "Problem":
        """A copy with other values at dotted keys, such as {"materials.clay.cohesion": 20}."""
        data = self._stated()
        sources = restate_files(self._csv_sources, data, [indexed(data, key) for key in values])
        for key, value in values.items():
            assign(data, key, value)
        if isinstance(edited := data["materials"], dict):
            kept = edited.keys() & self.materials.keys()
            data["materials"] = edited | {
                name: self.materials[name].carried_over(edited[name]) for name in kept
            }
        with collecting(sources):
            return Problem(**data)


def _time_unit(tables: dict[str, Any]) -> str:
    """The one unit of time that `units` names, if any. Files are read before that table is validated."""
    given = next((tables[key] for key in tables if keyword(key) == "units"), "")
    if isinstance(given, Mapping | Units):
        given = next((value for key, value in dict(given).items() if keyword(key) == "time"), "")
    return found[0] if len(found := time_units(str(given))) == 1 else ""


def unused_parameters(problem: Problem) -> list[str]:
    """Give the parameters that no formula mentions."""
    names = list(problem.parameters)
    formulas = formulas_in([*problem._formulas.values(), *(stage.set for stage in problem.stages)])
    used = {name for formula in formulas for name in mentioned(formula, names)}
    return [name for name in names if name not in used]


def parameter_warnings(problem: Problem) -> list[str]:
    """Warn of values that can be changed to no effect."""
    first = problem.stages[0].set if problem.stages else {}
    return [
        f"parameters.{name} has no effect, since no formula uses it." for name in unused_parameters(problem)
    ] + [f"The first stage sets {key}, so what it sets there overrides the file and --set." for key in first]


def _members(rows: Sequence[Reinforcement]) -> tuple[Reinforcement, ...]:
    if (count := sum(each.repeat.count for each in rows if each.repeat)) > MOST_MEMBERS:
        raise InputError(
            f"its rows have {count:,} members, over the limit of {MOST_MEMBERS}", key="reinforcements"
        )
    return tuple(member for each in rows for member in each._members())
