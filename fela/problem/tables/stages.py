"""These tables give the stages of the works, and what one stage remembers of those before it."""

from typing import Any

from pydantic import Field

from fela.problem.tables.table import Fraction, Table


class Stage(Table):
    """A [stage](stages.md) goes on from the one before it."""

    name: str | None = None
    """A name for results to call it by. Default: its number, from 1."""
    add: tuple[str, ...] = ()
    """The names of regions, loads, walls, ties, joints and reinforcements that are absent until now."""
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


class EarlierStage(Table):
    """fela writes these into a stage's own problem, since undrained ground remembers its stresses."""

    tables: dict[str, Any]
    """The ground, water and permanent loads as they were, as the tables of a problem file."""
    consolidation: Fraction | dict[str, Fraction] = 0.0
    """The share of the excess pore pressure then that had gone by the next stage."""
