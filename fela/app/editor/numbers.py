"""The formulas' values and the colours, with which the page can draw a file that isn't a valid problem."""

import re
from collections.abc import Iterator
from contextlib import suppress
from copy import deepcopy
from typing import Any

from fela.base.errors import InputError
from fela.problem.text.dotted_keys import assign, indexed
from fela.problem.text.formulas import is_formula, value_of
from fela.problem.text.parameters import resolved
from fela.results.figures.palette import material_colour

Data = dict[str, Any]


def numbers_of(data: Data) -> Data:
    """The colour of each material, and the values in force in the file and in each stage."""
    stages = data.get("stages")
    return {
        "colours": dict(_colours(_table(data.get("materials")))),
        "file": _in_force(data, data, []),
        "stages": list(_by_stage(data, stages)) if isinstance(stages, list) else [],
    }


def _table(value: Any) -> Data:
    return value if isinstance(value, dict) else {}


def _colours(materials: Data) -> Iterator[tuple[str, str]]:
    for index, (name, material) in enumerate(materials.items()):
        given, model = (str(_table(material).get(key, "")) for key in ("colour", "model"))
        valid = given.lower() if re.fullmatch("#[0-9a-fA-F]{6}", given) else None
        yield name, material_colour(index, valid, model.lower() == "rigid")


def _by_stage(data: Data, stages: list[Any]) -> Iterator[Data]:
    """Each stage's `settings` say where the file holds the value that a key has by then."""
    changed, settings = deepcopy(data), list[Data]()
    for at, stage in enumerate(stages):
        for key, value in _table(_table(stage).get("set")).items():
            with suppress(InputError):
                assign(changed, key, deepcopy(value))
                steps = [int(step) if step.isdecimal() else step for step in indexed(changed, key).split(".")]
                settings = [*settings, {"key": steps, "home": ["stages", at, "set", key]}]
        yield _in_force(data, changed, settings)


def _in_force(data: Data, changed: Data, settings: list[Data]) -> Data:
    parameters, formulas = {}, {}
    with suppress(InputError):
        parameters = resolved(changed.get("parameters", {}))
    for formula in set(_formulas(data)):
        with suppress(ValueError):
            formulas[formula] = value_of(formula, parameters)
    return {"formulas": formulas, "settings": settings}


def _formulas(node: Any) -> Iterator[str]:
    if is_formula(node):
        yield node
    elif isinstance(node, dict | list):
        for each in node.values() if isinstance(node, dict) else node:
            yield from () if isinstance(each, int | float) else _formulas(each)
