"""A table holds only numbers. The formulas that gave them are kept beside it, and put back in its dumps."""

from collections.abc import Iterator, Mapping
from copy import deepcopy
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from fela.problem.tables.table import folded
from fela.problem.text.formulas import is_formula, value_of

Steps = tuple[str | int, ...]
# The whole value of each key with a formula in it, as it was given, since arcs and files change its shape.
Formulas = dict[Steps, Any]


def formulas_of(given: Any, held: Any, steps: Steps = ()) -> Iterator[tuple[Steps, Any]]:
    """Find the formulas in what was `given`, by where the table that was made of it has `held` numbers."""
    if given is held or isinstance(held, str | Path):
        return
    if isinstance(held, BaseModel | dict):
        own = vars(held) if isinstance(held, BaseModel) else held
        if isinstance(given, Mapping):
            for key, value in (given if own is held else folded(given)).items():
                if key in own:
                    yield from formulas_of(value, own[key], (*steps, key))
    elif isinstance(held, tuple) and held and isinstance(held[0], BaseModel | dict | str):
        for index, (value, entry) in enumerate(zip(given, held, strict=False)):
            yield from formulas_of(value, entry, (*steps, index))
    elif isinstance(held, tuple) and isinstance(given, str | Mapping):
        # These points are a CSV file's, and all of its table is text but for one key.
        if isinstance(given, Mapping) and is_formula(folded(given).get("smooth")):
            yield steps, _plain(given)
    elif any(formulas_in(given)):
        yield steps, _plain(given)


def formulas_in(value: Any) -> Iterator[str]:
    if is_formula(value):
        yield value
    elif isinstance(value, Mapping | list | tuple):
        for each in value.values() if isinstance(value, Mapping) else value:
            yield from formulas_in(each)


def with_formulas(data: dict[str, Any], formulas: Formulas) -> dict[str, Any]:
    """Put formulas into a dump, which may have left out a table that came to its defaults."""
    for (*parents, last), value in formulas.items():
        node: Any = data
        for step in parents:
            node = node[step] if isinstance(step, int) else node.setdefault(step, {})
        node[last] = deepcopy(value)
    return data


def as_numbers(value: Any, parameters: Mapping[str, float]) -> Any:
    """Give a kept value in the same shape, with its formulas worked out."""
    if isinstance(value, list):
        return [as_numbers(each, parameters) for each in value]
    if isinstance(value, dict):
        keys = ["smooth"] if "file" in value else value
        return value | {key: as_numbers(value[key], parameters) for key in keys}
    return value_of(value, parameters) if is_formula(value) else float(value)


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _plain(each) for key, each in folded(value).items() if each is not None}
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    return str(value) if isinstance(value, Path) else value.tolist() if hasattr(value, "tolist") else value
