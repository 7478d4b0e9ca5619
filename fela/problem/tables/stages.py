"""These tables give the stages of the works, and what one stage remembers of those before it."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from pydantic import Field, field_validator

from fela.problem.tables.table import Fraction, NonNegative, Table
from fela.problem.text.names import match

# The tables whose entries a stage may add and remove.
STAGED = ("regions", "loads", "walls", "ties", "joints", "reinforcements", "drains")


def flattened(table: Mapping[str, Any], start: str = "") -> Iterator[tuple[str, Any]]:
    """Give each dotted key and its value. TOML reads a dotted key with no quotes as nested tables."""
    for key, value in table.items():
        if isinstance(value, Mapping) and value:
            yield from flattened(value, f"{start}{key}.")
        else:
            yield start + key, value


class Stage(Table):
    """A [stage](stages.md) goes on from the one before it."""

    name: str | None = None
    """A name for results to call it by. Default: its number, from 1."""
    add: tuple[str, ...] = ()
    """The names of regions, loads, walls, ties, joints, reinforcements and drains that start here."""
    remove: tuple[str, ...] = ()
    """The names of those that go. A region's ground is dug away."""
    set: dict[str, Any] = Field(default={})
    """New values at dotted keys, which later stages keep."""
    solve: bool = True
    """Whether to analyse it."""
    consolidation: Fraction | dict[str, Fraction] = 0.0
    """The share of the excess pore pressure left by earlier stages that has gone by this one: a number, or a
    table by material.
    """
    time: NonNegative | None = None
    """In place of `consolidation`, the [time](time.md#consolidation) at which it is built and solved.
    Default: that of the stage before, or 0.
    """


class EarlierStage(Table):
    """fela writes these into a stage's own problem, since undrained ground remembers its stresses."""

    tables: dict[str, Any]
    """The ground, water and permanent loads as they were, as the tables of a problem file."""
    consolidation: Fraction | dict[str, Fraction] = 0.0
    """The share of the excess pore pressure then that had gone by the next stage."""
    duration: NonNegative | None = None
    """In place of that, the time until the next stage."""

    @field_validator("tables")
    @classmethod
    def _in_order(cls, tables: dict[str, Any]) -> Any:
        """A stored problem's hash depends on the order of its keys, which TOML doesn't keep."""
        try:
            return json.loads(json.dumps(tables, sort_keys=True))
        except TypeError:
            raise ValueError("must hold only what a problem file does") from None

    def drained_share(self, material: str, names: list[str]) -> float:
        """That share, in one of the materials that have these `names`."""
        if not isinstance(self.consolidation, dict):
            return self.consolidation
        own = names.index(material)
        return next((share for name, share in self.consolidation.items() if match(name, names) == own), 0.0)
