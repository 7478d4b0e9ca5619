"""This table draws a section out into a solid. The values that only a solid has are here too."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, TypeAdapter

from fela.problem.tables.table import Arc, Keyword, Number, Pair, Positive, Table, expanded

Triple = tuple[Number, Number, Number]
_End = Annotated[Literal["fixed", "roller", "free"], Keyword]


def _or_three(plane: Any) -> BeforeValidator:
    """Read three entries as a solid's value, and anything else as the `plane`'s, with only its faults."""

    @cache
    def reader(three: bool) -> TypeAdapter[Any]:
        return TypeAdapter(Triple if three else plane, config={"allow_inf_nan": False})

    def read(value: Any) -> Any:
        listed = value.tolist() if hasattr(value, "tolist") else value
        return reader(isinstance(listed, list | tuple) and len(listed) == 3).validate_python(value)

    return BeforeValidator(read)


Components = Annotated[Pair | Triple, _or_three(Pair)]
Moment = Annotated[Number | Triple, _or_three(Number)]


def padded(components: tuple[float, ...], dimensions: int = 3) -> tuple[float, ...]:
    """Give a zero for a component along z that was left out."""
    return (*components, *[0.0] * (dimensions - len(components)))


def _rising(ends: tuple[float, float]) -> tuple[float, float]:
    if ends[0] >= ends[1]:
        raise ValueError("must run from a smaller z to a larger")
    return ends


Across = Annotated[Pair, AfterValidator(_rising)]


def _simple(points: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
    import shapely

    if len(set(points)) < 3 or not shapely.Polygon(points).is_valid:
        raise ValueError("must enclose an area, without crossing or touching itself")
    return points


def _typed(entries: Any) -> Any:
    if isinstance(entries, str | Path | Mapping):
        raise ValueError(
            "expected a list of points [x, z] and arcs; a CSV file gives only distance and level"
        )
    return expanded(entries)


Plan = Annotated[
    tuple[Pair, ...],
    Field(min_length=3),
    BeforeValidator(_typed, json_schema_input_type=list[Pair | Arc]),
    AfterValidator(_simple),
]


def _both(ends: Any) -> Any:
    return (ends, ends) if isinstance(ends, str) else ends


class SolidSettings(Table):
    """A [solid](solids.md) is the section, with its supports and water, drawn out along z."""

    width: Positive
    """It runs from z = 0 to this (length)."""
    ends: Annotated[
        tuple[_End, _End], BeforeValidator(_both, json_schema_input_type=tuple[_End, _End] | _End)
    ] = ("fixed", "fixed")
    """The supports at z = 0 and at z = `width`, each `fixed`, `roller` or `free`. One word means both."""
