"""Every table of a problem file is a `Table`. The types of value that they share are here too."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    GetCoreSchemaHandler,
    GetJsonSchemaHandler,
    model_validator,
)
from pydantic_core import CoreSchema, core_schema

from fela.base import limits
from fela.problem.csv.points import read_points
from fela.problem.text.formulas import is_formula
from fela.problem.text.parameters import worked_out


def _number(value: Any) -> Any:
    if is_formula(value):
        return worked_out(value)
    if isinstance(value, str) and not value:
        raise ValueError("needs a number")
    if isinstance(value, bool | str):
        hint = " (write a decimal point, and no quotes)" if "," in str(value) else ""
        raise ValueError(f"expected a number, not {value!r}{hint}")
    return value


def _count(value: Any) -> Any:
    """A formula such as 0.3 / 0.1 misses its whole number by rounding."""
    number = _number(value)
    return round(number) if is_formula(value) and abs(number - round(number)) < 1e-9 else number


def keyword(value: Any) -> Any:
    """Keywords are read in any letter case."""
    return value.strip().lower() if isinstance(value, str) else value


@dataclass(frozen=True)
class TaggedBy:
    """This marks a union of tables in which the value at `key` picks the class, or else `default` does."""

    key: str
    default: str | None = None

    def __get_pydantic_core_schema__(self, union: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        tagged = handler.generate_schema(Annotated[union, Field(discriminator=self.key)])
        return core_schema.no_info_before_validator_function(self._with_tag, tagged)

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: GetJsonSchemaHandler) -> Any:
        choices = handler(schema)
        if self.default is None:
            return choices | {"required": [self.key]}
        # Every class has its own tag as a default, so a table with none would match them all.
        untagged = choices["discriminator"]["mapping"][self.default]
        return choices | {
            "oneOf": [
                each if each["$ref"] == untagged else each | {"required": [self.key]}
                for each in choices["oneOf"]
            ]
        }

    def _with_tag(self, data: Any) -> Any:
        """The tag is needed before the table has a class to fold its letter case."""
        if not isinstance(data, Mapping):
            return data
        return ({self.key: self.default} if self.default else {}) | dict(
            (self.key, keyword(value)) if keyword(key) == self.key else (key, value)
            for key, value in data.items()
        )


# The cap keeps products of a few inputs far from overflow.
Number = Annotated[float, Field(ge=-1e30, le=1e30), BeforeValidator(_number)]
Positive = Annotated[float, Field(gt=0, le=1e30), BeforeValidator(_number)]
NonNegative = Annotated[float, Field(ge=0, le=1e30), BeforeValidator(_number)]
Fraction = Annotated[float, Field(ge=0, le=1), BeforeValidator(_number)]
Count = Annotated[int, BeforeValidator(_count)]
Pair = tuple[Number, Number]
Keyword = BeforeValidator(keyword)


class Table(BaseModel):
    """A table is immutable. Its keys are read in any letter case, and must all be known.

    The docstring under a key is its description in the schema and the reference, and so is the first
    paragraph of the table's own. Where leaving a key out means more than its default value shows, its
    docstring ends with a sentence such as "Default: unlimited."
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _fold_keys(cls, data: Any) -> Any:
        return folded(data) if isinstance(data, Mapping) else data

    def _numbers(self) -> dict[str, Any]:
        """Every key's value as plain data, laid out as dotted keys find it."""
        return self.model_dump(mode="json")


def folded(table: Mapping[Any, Any]) -> dict[Any, Any]:
    """The table with its keys in lower case."""
    found: dict[Any, Any] = {}
    for key, value in table.items():
        if keyword(key) in found:
            raise ValueError(f"'{keyword(key)}' is given twice, in different letter case")
        found[keyword(key)] = value
    return found


class Arc(Table):
    """In any list of points, this table stands for an arc's chords. Bounds are for those chords."""

    centre: Pair
    """The centre of the circle, `[x, y]`."""
    radius: Positive
    """The radius of the circle (length)."""
    angles: Pair = (0.0, 360.0)
    """Where the arc starts and ends, anticlockwise from +x (degrees)."""
    segments: Annotated[Count, Field(ge=1, le=10_000)] = 64
    """The number of equal chords."""

    def points(self) -> list[tuple[float, float]]:
        start, end = map(math.radians, self.angles)
        angles = (start + (end - start) * step / self.segments for step in range(self.segments + 1))
        x, y = self.centre
        return [
            (x + self.radius * round(math.cos(angle), 15), y + self.radius * round(math.sin(angle), 15))
            for angle in angles
        ]


def _column(value: Any) -> Any:
    if not (isinstance(value, str) and value.strip()) and not (type(value) is int and value > 0):
        raise ValueError(f"expected a column's heading, or its number from 1, not {value!r}")
    return value


Column = Annotated[str | int, BeforeValidator(_column)]


class CsvFile(Table):
    """This table names a CSV file and its columns, by heading or by number from 1."""

    file: Annotated[str, BeforeValidator(lambda name: str(name) if isinstance(name, Path) else name)]
    """The file's name, relative to the problem file."""
    x: Column | None = None
    """The column of the distance along the section. Default: told from the headings."""
    east: Column | None = None
    """With `north` and in place of `x`, the column of the [map's](csv.md#map-coordinates) easting."""
    north: Column | None = None
    """The column of the northing."""
    y: Column | None = None
    """The column of the level. Default: told from the headings."""

    @model_validator(mode="after")
    def _all_or_none(self) -> Self:
        given = self.model_dump(exclude_none=True, exclude={"file", "smooth"}).keys()
        rest = [key for key in ("y", "u") if key in type(self).model_fields]
        if given and given not in ({"x", *rest}, {"east", "north", *rest}):
            raise ValueError(f"name the columns x, {', '.join(rest)}; or else east, north, {', '.join(rest)}")
        return self

    @classmethod
    def listed(cls, entries: Any) -> Any:
        """Read the points that such a table, or a file's name alone, stands for. Leave anything else as it
        is.
        """
        if isinstance(entries, str | Path | Mapping):
            table = cls.model_validate(entries if isinstance(entries, Mapping) else {"file": entries})
            return read_points(table.model_dump(exclude_none=True), grid="u" in cls.model_fields)
        return entries.tolist() if hasattr(entries, "tolist") else entries


class LineFile(CsvFile):
    """This table stands for a line's points, which are in a CSV file."""

    smooth: NonNegative | None = None
    """For a line: a length over which [raster steps](csv.md#raster-steps) are evened out."""


class GridFile(CsvFile):
    """This table stands for points and their pore pressures, which are in a CSV file."""

    u: Column | None = None
    """For a grid: the column of the pore pressure. Default: told from the headings."""


def expanded(entries: Any) -> Any:
    """Give the points that a file, or a list with arcs in it, stands for."""
    # A layer's top may be one number. No formula ends as a file's name does.
    if is_formula(entries) and not re.search(r"\.[A-Za-z]+$", entries):
        return worked_out(entries)
    entries = LineFile.listed(entries)
    if not isinstance(entries, list | tuple):
        return entries
    points: list[Any] = []
    for entry in entries:
        points += Arc.model_validate(entry).points() if isinstance(entry, Mapping) else [entry]
        if len(points) > limits.VERTICES:
            raise ValueError(f"has more than the limit of {limits.VERTICES:,} points")
    return points


_ARCS = BeforeValidator(expanded, json_schema_input_type=list[Pair | Arc] | str | LineFile)
Polyline = Annotated[tuple[Pair, ...], Field(min_length=2), _ARCS]
Polygon = Annotated[tuple[Pair, ...], Field(min_length=3), _ARCS]
Group = str | Count


def _one_way(points: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
    way = math.copysign(1, points[-1][0] - points[0][0])
    back = [after for before, after in pairwise(points) if way * (after[0] - before[0]) < 0]
    if back or points[0][0] == points[-1][0]:
        place = f", as it does at ({back[0][0]:.12g}, {back[0][1]:.12g})" if back else ""
        raise ValueError(f"must run from one side to the other without turning back{place}")
    return points


# A level at each x, which may step.
Profile = Annotated[Polyline, AfterValidator(_one_way)]


def _apart(ends: tuple[float, float]) -> tuple[float, float]:
    if ends[0] == ends[1]:
        raise ValueError("needs two different values of x")
    return ends


# The ground's surface between two values of x.
Stretch = Annotated[Pair, AfterValidator(_apart)]


class OnPath(Table):
    """Such a table is placed on a polyline, or on a group of lines in the mesh file."""

    path: Polyline | None = None
    """The points of the line that it lies on. It is required unless another key takes its place."""
    group: Group | None = None
    """In place of `path`, the name or number of a [group of lines](meshes.md) in `mesh.file`. In a mesh of
    tetrahedra, it is a group of faces.
    """

    @model_validator(mode="after")
    def _placed(self) -> Self:
        ways = [key for key in ("path", "group", "between") if key in type(self).model_fields]
        given = sum(getattr(self, key) is not None for key in ways)
        if getattr(self, "plan", None) is not None:
            if given or getattr(self, "across", None):
                raise ValueError("'plan' places it, so it takes no 'path', 'group', 'between' or 'across'")
        elif given != 1:
            raise ValueError("needs either 'path' or 'group'" + ", or else 'between'" * ("between" in ways))
        if self.path is not None and len(set(self.path)) < 2:
            raise ValueError("'path' has no length")
        return self
