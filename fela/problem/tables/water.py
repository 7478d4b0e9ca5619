"""These tables give the water: a table, head lines, a grid of pressures, a drawdown, or seepage."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from fela.base import limits
from fela.problem.tables.series import Varying, value_at
from fela.problem.tables.table import GridFile, Keyword, Number, OnPath, Positive, Profile, Stretch, Table

Pressures = tuple[tuple[float, float, float], ...]


def _spread_out(points: Pressures) -> Pressures:
    known: dict[tuple[float, float], float] = {}
    for x, y, pressure in points:
        if known.setdefault((x, y), pressure) != pressure:
            raise ValueError(f"has two different pressures at ({x:.12g}, {y:.12g})")
    sizes = np.linalg.svd(np.array(list(known)) - points[0][:2], compute_uv=False)
    if sizes[-1] <= 1e-6 * sizes[0] or len(known) < 3:
        raise ValueError("has all its points on one line; for a piezometric line, use [[water.heads]]")
    _, levels, pressures = np.transpose(points)
    if pressures.max() <= 0 > pressures.min() or (pressures.mean() < 0 < np.cov(levels, pressures)[0, 1]):
        raise ValueError("has suction at depth; pore pressure is positive in compression, so turn its sign")
    return points


Grid = Annotated[
    tuple[tuple[Number, Number, Number], ...],
    Field(min_length=3, max_length=limits.VERTICES),
    BeforeValidator(
        GridFile.listed, json_schema_input_type=list[tuple[Number, Number, Number]] | str | GridFile
    ),
    AfterValidator(_spread_out),
]


class Head(Table):
    """A [head line](water.md#head-lines) holds either in some `materials` or `along` a reference line."""

    line: Profile
    """The piezometric line."""
    materials: tuple[str, ...] = ()
    """The names of the materials in which it holds."""
    along: Profile | None = None
    """The reference line along which it holds."""

    @model_validator(mode="after")
    def _applied(self) -> Self:
        if bool(self.materials) == bool(self.along):
            raise ValueError("needs either 'materials' or 'along'")
        return self


class Water(Table):
    """Pore pressure is hydrostatic below the table, unless it has another source. Each line goes on level
    past its ends, and may step.
    """

    table: Profile | None = None
    """The water table. Above the ground it is [free water](water.md#free-water), and presses on walls too.
    Holes and cavities stay dry, as does a notch that its mirror image in the rollers closes; a notch under
    the table gets a warning either way.
    """
    unit_weight: Positive
    """The unit weight of water (force per volume). Seepage and a filled joint need it too."""
    heads: tuple[Head, ...] = ()
    """Piezometric lines."""
    grid: Grid | None = None
    """A [grid](water.md#a-grid-of-pressures): a list of x, y and pore pressure, or a [CSV file](csv.md)."""
    drawdown_from: Profile | None = None
    """The table before a [rapid drawdown](water.md#rapid-drawdown)."""

    @property
    def references(self) -> list[Head]:
        return [head for head in self.heads if head.along]


class Boundary(OnPath):
    """Water enters or leaves by a seepage boundary."""

    between: Stretch | None = None
    """In place of `path`, `[x1, x2]` is that stretch of the top of the ground. It may cross a section's bare
    base.
    """
    type: Annotated[Literal["head", "face", "flux", "rain"], Keyword]
    """A `head` is held at a total head, water may leave a `face` at zero pressure, and a `flux` brings water
    in. `rain` falls on the area in plan, and what can't soak in runs off.
    """
    value: Varying = None
    """For a `head`, the total head (length). For a `flux`, the inflow per length of boundary, and for `rain`
    its depth (length per time). It may [follow time](time.md#records): `[[time, value], …]`, or a CSV file.
    """

    @model_validator(mode="after")
    def _valued(self) -> Self:
        if self.type == "face" and self.value is not None:
            raise ValueError("a face takes no 'value': for water that stands on it, use type 'head'")
        if self.type != "face" and self.value is None:
            raise ValueError(f"a {self.type} needs a 'value'")
        values = [value for _, value in self.value] if isinstance(self.value, tuple) else [self.value or 0]
        if self.type == "rain" and min(values) < 0:
            raise ValueError(f"rain can't be negative, as {min(values):g} is; draw water off by a 'flux'")
        return self

    def value_at(self, time: float) -> float:
        return value_at(self.value or 0.0, time)


class Seepage(Table):
    """[Seepage](water.md#seepage) is the flow of water in the ground. Walls, and
    boundaries that aren't listed, are sealed.
    """

    boundaries: tuple[Boundary, ...] = ()
    """Where water enters and leaves."""
    confined: bool = False
    """Whether all the ground is saturated, so that a head holds on its whole path whatever its level."""
