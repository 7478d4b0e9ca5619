"""Water in the ground: a table, head lines, a grid of pressures, a drawdown, or steady seepage."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from fela.base import limits
from fela.problem.model.table import GridFile, Keyword, Number, OnPath, Positive, Profile, Stretch, Table

Readings = tuple[tuple[float, float, float], ...]


def _spread_out(readings: Readings) -> Readings:
    known: dict[tuple[float, float], float] = {}
    for x, y, pressure in readings:
        if known.setdefault((x, y), pressure) != pressure:
            raise ValueError(f"has two different pressures at ({x:.12g}, {y:.12g})")
    sizes = np.linalg.svd(np.array(list(known)) - readings[0][:2], compute_uv=False)
    if sizes[-1] <= 1e-6 * sizes[0] or len(known) < 3:
        raise ValueError("has all its points on one line; for a piezometric line, use [[water.heads]]")
    _, levels, pressures = np.transpose(readings)
    if pressures.max() <= 0 > pressures.min() or (pressures.mean() < 0 < np.cov(levels, pressures)[0, 1]):
        raise ValueError("has suction at depth; pore pressure is positive in compression, so turn its sign")
    return readings


Grid = Annotated[
    tuple[tuple[Number, Number, Number], ...],
    Field(min_length=3, max_length=limits.VERTICES),
    BeforeValidator(
        GridFile.listed, json_schema_input_type=list[tuple[Number, Number, Number]] | str | GridFile
    ),
    AfterValidator(_spread_out),
]


class Head(Table):
    """A piezometric `line`, which holds in the `materials` listed, or `along` a reference line."""

    line: Profile
    materials: tuple[str, ...] = ()
    along: Profile | None = None

    @model_validator(mode="after")
    def _applied(self) -> Self:
        if bool(self.materials) == bool(self.along):
            raise ValueError("needs either 'materials' or 'along'")
        return self


class Water(Table):
    """Each line is level beyond its ends. Pressure is hydrostatic below the table, unless more is given."""

    table: Profile | None = None
    unit_weight: Positive
    heads: tuple[Head, ...] = ()
    grid: Grid | None = None
    drawdown_from: Profile | None = None

    @property
    def references(self) -> list[Head]:
        return [head for head in self.heads if head.along]


class Boundary(OnPath):
    """A total `head`, a `face` where water may leave at zero pressure, or an inflow per length, `flux`."""

    between: Stretch | None = None
    type: Annotated[Literal["head", "face", "flux"], Keyword]
    value: Number | None = None

    @model_validator(mode="after")
    def _valued(self) -> Self:
        if self.type == "face" and self.value is not None:
            raise ValueError("a face takes no 'value': for water that stands on it, use type 'head'")
        if self.type != "face" and self.value is None:
            raise ValueError(f"a {self.type} needs a 'value'")
        return self


class Seepage(Table):
    """Steady flow. Walls, and boundaries that aren't listed, are sealed.

    If it is `confined`, all ground is saturated, and a head holds on its whole path whatever its level.
    """

    boundaries: tuple[Boundary, ...] = ()
    confined: bool = False
