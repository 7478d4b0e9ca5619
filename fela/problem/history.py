"""Undrained ground remembers its stresses, so a stage's problem holds the ground of the stages before it."""

from collections.abc import Iterator
from dataclasses import replace

from pydantic import ValidationError

from fela.base.errors import InputError
from fela.problem.definition import Definition
from fela.problem.model import Problem
from fela.problem.rules.consistency import faults
from fela.problem.rules.loading import loading_faults
from fela.problem.rules.single_keys import key_faults
from fela.problem.rules.stages import memory_faults


def earlier_problems(problem: Problem) -> Iterator[Problem]:
    """The ground, water and permanent loads of each earlier stage. Nothing in them need be able to fail."""
    for at, stage in enumerate(problem.history or ()):
        try:
            given = Definition(**stage.tables)
        except ValidationError as error:
            found = list(key_faults(error, Problem))
        else:
            excused = list(loading_faults(given))
            found = list(memory_faults(given)) or [each for each in faults(given) if each not in excused]
        if found:
            raise InputError.of([replace(each, key=f"history.{at}.tables.{each.key}") for each in found])
        yield Problem.model_construct(**dict(given))
