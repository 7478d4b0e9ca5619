"""One sample of a problem's random numbers, as a problem of its own.

A draw that the model can't take, such as a negative strength, is moved towards its mean until it can.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, Protocol, Self, TypeVar

import numpy as np

from fela.base.errors import InputError
from fela.problem.model import chance
from fela.problem.model.overrides import looked_up

# Halving the distance to the mean so many times finds a limit to nine figures.
_HALVINGS = 30


class _Random(Protocol):
    @property
    def random(self) -> tuple[chance.Random, ...]: ...

    @property
    def correlations(self) -> tuple[chance.Correlation, ...]: ...

    def model_dump(self, *, mode: str) -> dict[str, Any]: ...

    def changed(self, values: Mapping[str, Any]) -> Self: ...


Problem = TypeVar("Problem", bound=_Random)


@dataclass(frozen=True)
class Draw(Generic[Problem]):
    """`values` has each variable's by its key, as used. It is `clipped` if any had to be moved."""

    problem: Problem
    values: dict[str, float]
    clipped: bool


def drawn(problem: Problem, number: int, seed: int) -> Draw[Problem]:
    if not problem.random:
        raise InputError("random: a sample needs at least one [[random]]")
    if not all(isinstance(it, int | np.integer) and 0 <= it < 2**63 for it in (number, seed)):
        raise InputError(f"a sample's number and seed are whole numbers from 0, not {number!r} and {seed!r}")
    which, data = chance.Realisation(seed=int(seed), sample=int(number)), problem.model_dump(mode="json")
    matrix = chance.correlation_matrix(problem.random, problem.correlations)
    normals = chance.mixing(matrix) @ chance.normals(which, 0, (len(matrix),))
    means, values = {}, {}
    for entry, normal in zip(problem.random, normals, strict=True):
        if entry.correlation_length is None:
            means[entry.key] = looked_up(data, entry.key)[1]
            values[entry.key] = float(entry.values(means[entry.key], normal))

    fields = [entry.correlation_length is not None for entry in problem.random]
    pairs = [chance.place_of(each.between[0], problem.random) or 0 for each in problem.correlations]
    settled = {
        "random": [each for each, kept in zip(data["random"], fields, strict=True) if kept],
        "correlations": [each for each, at in zip(data["correlations"], pairs, strict=True) if fields[at]],
        "realisation": which.model_dump() if any(fields) else None,
    }

    def taken(changes: dict[str, float]) -> Problem | None:
        try:
            return problem.changed(changes | settled)
        except InputError:
            return None

    if sample := taken(values):
        return Draw(sample, values, False)
    for key, value in values.items():
        means[key] = _nearest(lambda trial, key=key: bool(taken(means | {key: trial})), means[key], value)  # type: ignore[misc]
    return Draw(problem.changed(means | settled), means, True)


def _nearest(allowed: Callable[[float], bool], good: float, wanted: float) -> float:
    if allowed(wanted):
        return wanted
    if good * wanted < 0 and allowed(0.0) and not allowed(1e-9 * wanted):
        return 0.0
    for _ in range(_HALVINGS):
        middle = (good + wanted) / 2
        good, wanted = (middle, wanted) if allowed(middle) else (good, middle)
    return good
