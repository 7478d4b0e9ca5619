"""Pydantic checks each key and table by itself. Its errors become faults, in the user's words."""

from collections.abc import Iterator, Mapping
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from fela.base.errors import Fault, suggestion
from fela.problem.tables.series import RecordFile
from fela.problem.tables.table import Arc, GridFile, LineFile

_WORDING = {
    "missing": "is required",
    "tuple_type": "expected a list in [brackets]; a repeated table needs [[double brackets]]",
    "model_type": "expected a table",
    "dict_type": "expected a table",
    "model_attributes_type": "expected a table",
    "union_tag_not_found": "needs a 'type'",
}
# Engineers often type the symbol for the key.
_SYMBOLS = {
    **dict.fromkeys(("c", "cu", "su"), "cohesion"),
    "phi": "friction_angle",
    "psi": "dilation_angle",
    "gamma": "unit_weight",
    "e": "young",
    "nu": "poisson",
}


def key_faults(error: ValidationError, root: type[BaseModel]) -> list[Fault]:
    """Give one fault for each faulty key."""
    found: dict[str, str] = {}
    plain: set[str] = set()
    for detail in error.errors():
        steps, table = _follow(detail["loc"], root, unknown=detail["type"] == "extra_forbidden")
        if detail["type"] == "union_tag_invalid":
            steps.append(detail["ctx"]["discriminator"].strip("'"))
        key = ".".join(steps)
        # A list that may stand for a number is faulty for its own reason.
        if key in plain and detail["type"] in ("value_error", "too_short"):
            found.pop(key, None)
            plain.remove(key)
        # A list whose entries are faulty is also reported as too short.
        if not (detail["type"] == "too_short" and any(other.startswith(f"{key}.") for other in found)):
            found.setdefault(key, _cause(detail, table))
        if detail["type"] in ("float_type", "string_type") and isinstance(detail["input"], Mapping | list):
            plain.add(key)
    # Where a list or a table may stand for a plain value, a fault within it isn't also one of its type.
    outer = {key.rpartition(".")[0] for key in found}
    return [Fault(key, cause) for key, cause in found.items() if key not in plain or key not in outer]


def _tables(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and not get_args(annotation) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _tables(argument)


def _follow(
    location: tuple[int | str, ...], root: type[BaseModel], unknown: bool
) -> tuple[list[str], type[BaseModel]]:
    """Give the user's keys in an error's location, without pydantic's labels, and the last key's table."""
    steps: list[str] = []
    tables, owner = [root], root
    for position, step in enumerate(location):
        # Pydantic labels the dictionary in a union by its type.
        named = steps in (["materials"], ["parameters"]) or str(location[position - 1]).startswith("dict[")
        if isinstance(step, int) or (named and position) or steps[:2] == ["load_domain", "vertices"]:
            steps.append(str(step))
        elif len(tables) > 1:
            tables = [table for table in tables if _has_tag(table, step)]
        else:
            owner = tables[0] if tables else _standing_in(steps[-1])
            if step in owner.model_fields:
                steps.append(step)
                tables = list(_tables(owner.model_fields[step].annotation))
            elif unknown and position == len(location) - 1:
                steps.append(step)
    return steps, owner


def _has_tag(table: type[BaseModel], tag: str) -> bool:
    return any(get_args(field.annotation) == (tag,) for field in table.model_fields.values())


def _standing_in(key: str) -> type[BaseModel]:
    """Give the table that may stand for the points at a key, or for some of them at an index."""
    files: dict[str, type[BaseModel]] = {"grid": GridFile, "value": RecordFile}
    return Arc if key.isdecimal() else files.get(key, LineFile)


def _cause(detail: Mapping[str, Any], table: type[BaseModel]) -> str:
    kind, context = detail["type"], detail.get("ctx", {})
    if kind == "extra_forbidden":
        key = str(detail["loc"][-1])
        return f"unknown key; {suggestion(_SYMBOLS.get(key.lower(), key), table.model_fields)}"
    if kind in ("literal_error", "union_tag_invalid"):
        word = str(context.get("tag", detail["input"]))
        known = (context.get("expected_tags") or context["expected"]).split("'")[1::2]
        return f"'{word}' isn't known; {suggestion(word, known)}"
    if kind == "too_long" and context["max_length"] == 2:
        return (
            f"expected two numbers, not {context['actual_length']}; is a comma standing for a decimal point?"
        )
    if kind == "too_short":
        return f"needs at least {context['min_length']} entries"
    if kind == "value_error":
        return str(context["error"])
    if kind in _WORDING:
        return _WORDING[kind]
    return f"{detail['msg'].removeprefix('Input ')}, not {str(detail['input'])[:40]}"
