"""Parameters are named numbers, which may be formulas in one another."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from graphlib import CycleError, TopologicalSorter
from numbers import Real
from typing import Any, cast

from fela.base.errors import Fault, InputError
from fela.problem.text.formulas import NAME, RESERVED, is_formula, names_in, value_of
from fela.problem.text.names import match

# A model has tens. The limit keeps finding each name quick.
_MOST = 500
# Formulas are worked out inside pydantic's validators, to which a constructor can pass nothing.
_CURRENT: ContextVar[Mapping[str, float] | None] = ContextVar("parameters", default=None)


@contextmanager
def in_force(values: Mapping[str, float]) -> Iterator[None]:
    """Within this, `worked_out` knows these parameters."""
    token = _CURRENT.set(values)
    try:
        yield
    finally:
        _CURRENT.reset(token)


def worked_out(formula: str) -> float:
    return value_of(formula, _CURRENT.get() or {})


def mentioned(formula: str, names: list[str]) -> list[str]:
    """Give those of the `names` that a formula mentions."""
    places = (match(name, names) for name in dict.fromkeys(names_in(formula)))
    return [names[at] for at in places if at is not None]


def resolved(given: Any) -> dict[str, float]:
    """Give the value of each entry of `[parameters]`. Each is worked out once, after those that it needs."""
    if not isinstance(given, Mapping):
        raise InputError("expected a table", key="parameters")
    if len(given) > _MOST:
        raise InputError(f"has {len(given):,} entries, over the limit of {_MOST}", key="parameters")
    if faults := [Fault(f"parameters.{name}", why) for name in given if (why := _flaw(name, given[name]))]:
        raise InputError.of(faults)
    names = list(given)
    needs = {name: mentioned(value, names) for name, value in given.items() if is_formula(value)}
    values = {name: 0.0 if name in needs else float(value) for name, value in given.items()}
    for name in filter(needs.__contains__, _in_order(needs)):
        try:
            values[name] = value_of(given[name], values)
        except ValueError as error:
            raise InputError(str(error), key=f"parameters.{name}") from None
    return values


def _flaw(name: Any, value: Any) -> str | None:
    if not (isinstance(name, str) and NAME.fullmatch(name)):
        return "a parameter's name has only letters, digits and _, and doesn't start with a digit"
    if name.casefold() in RESERVED:
        return f"'{name}' already has a meaning in formulas; choose another name"
    number = isinstance(value, Real) and not isinstance(value, bool) and -1e300 < cast(float, value) < 1e300
    if not (number or is_formula(value)):
        return f"expected a finite number, or a formula that starts with '=', not {repr(value)[:40]}"
    return None


def _in_order(needs: dict[str, list[str]]) -> list[str]:
    try:
        return list(TopologicalSorter(needs).static_order())
    except CycleError as error:
        ring = error.args[1][::-1]
        shown = ring if len(ring) < 10 else [*ring[:4], "...", *ring[-2:]]
        raise InputError(f"depends on itself: {' -> '.join(shown)}", key=f"parameters.{ring[0]}") from None
