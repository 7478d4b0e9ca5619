"""One sample of a problem's random numbers is a problem of its own.

A draw that the model can't take, such as a negative strength, is moved towards its mean until it can.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, Protocol, Self, TypeVar

import numpy as np

from fela.base.errors import InputError
from fela.problem.tables import random_numbers
from fela.problem.text.dotted_keys import looked_up

# Halving the distance to the mean so many times finds a limit to nine figures.
_HALVINGS = 30


class _Uncertain(Protocol):
    """What sampling needs of `Problem`, which imports this module."""

    @property
    def random(self) -> tuple[random_numbers.Random, ...]: ...

    @property
    def correlations(self) -> tuple[random_numbers.Correlation, ...]: ...

    def _numbers(self) -> dict[str, Any]: ...

    def changed(self, values: Mapping[str, Any]) -> Self: ...


AnyProblem = TypeVar("AnyProblem", bound=_Uncertain)


@dataclass(frozen=True)
class Draw(Generic[AnyProblem]):
    """A draw is a sample's problem, and each variable's value by key. It is `clipped` if any was moved."""

    problem: AnyProblem
    values: dict[str, float]
    clipped: bool


def drawn(problem: AnyProblem, number: int, seed: int) -> Draw[AnyProblem]:
    if not problem.random:
        raise InputError("a sample needs at least one [[random]]", key="random")
    if not all(isinstance(it, int | np.integer) and 0 <= it < 2**63 for it in (number, seed)):
        raise InputError(f"a sample's number and seed are whole numbers from 0, not {number!r} and {seed!r}")
    which, data = random_numbers.Realisation(seed=int(seed), sample=int(number)), problem._numbers()
    matrix = random_numbers.correlation_matrix(problem.random, problem.correlations)
    normals = random_numbers.mixing(matrix) @ random_numbers.normals(which, 0, (len(matrix),))
    means, values = {}, {}
    for entry, normal in zip(problem.random, normals, strict=True):
        if entry.correlation_length is None:
            means[entry.key] = looked_up(data, entry.key)[1]
            values[entry.key] = float(entry.values(means[entry.key], normal))

    sampled = _fields_only(problem, data, which)

    def taken(changes: dict[str, float]) -> AnyProblem | None:
        try:
            return problem.changed(changes | sampled)
        except InputError:
            return None

    def allowed(key: str, value: float) -> bool:
        return taken(means | {key: value}) is not None

    if sample := taken(values):
        return Draw(sample, values, False)
    for key, value in values.items():
        means[key] = _nearest(partial(allowed, key), means[key], value)
    return Draw(problem.changed(means | sampled), means, True)


def _fields_only(
    problem: _Uncertain, data: dict[str, Any], which: random_numbers.Realisation
) -> dict[str, Any]:
    """Give a sample's own random tables. Only its random fields stay, to be drawn once they have cells."""
    fields = [entry.correlation_length is not None for entry in problem.random]
    pairs = [random_numbers.place_of(each.between[0], problem.random) or 0 for each in problem.correlations]
    return {
        "random": [each for each, kept in zip(data["random"], fields, strict=True) if kept],
        "correlations": [each for each, at in zip(data["correlations"], pairs, strict=True) if fields[at]],
        "realisation": which.model_dump() if any(fields) else None,
    }


def _nearest(allowed: Callable[[float], bool], good: float, wanted: float) -> float:
    """Find the allowed value that is nearest to the one `wanted`, on the way from a `good` one."""
    if allowed(wanted):
        return wanted
    # Zero is the usual limit, and halving would only come near it.
    if good * wanted < 0 and allowed(0.0) and not allowed(1e-9 * wanted):
        return 0.0
    for _ in range(_HALVINGS):
        middle = (good + wanted) / 2
        good, wanted = (middle, wanted) if allowed(middle) else (good, middle)
    return good
