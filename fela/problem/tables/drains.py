"""These tables give drains inside the ground, and the points at which its water is read."""

from math import log
from typing import Self

from pydantic import model_validator

from fela.problem.tables.table import Pair, Polygon, Polyline, Positive, Table

# On a triangular grid, each drain serves a cylinder that is so many spacings across.
_SERVED = 1.05


class Drain(Table):
    """A [drain](time.md#drains) is a line in the ground, or a zone of vertical drains."""

    name: str | None = None
    """A name for stages to add or remove it by."""
    path: Polyline | None = None
    """A line that takes water at zero pressure wherever it is wet, and gives none."""
    polygon: Polygon | None = None
    """In place of `path`, the zone that has a triangular grid of vertical drains, for consolidation."""
    spacing: Positive | None = None
    """With `polygon`, the distance between the drains (length)."""
    diameter: Positive | None = None
    """With `polygon`, each drain's diameter (length). Give a smaller one to allow for smear."""

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        given = [each is not None for each in (self.polygon, self.spacing, self.diameter)]
        if any(given) if self.path else not all(given):
            raise ValueError("needs either 'path', or else 'polygon', 'spacing' and 'diameter'")
        if self.path and len(set(self.path)) < 2:
            raise ValueError("'path' has no length")
        if self.spacing and self.diameter and self.diameter >= self.spacing:
            raise ValueError("'diameter' must be under 'spacing', and in the same unit")
        return self

    @property
    def uptake(self) -> float:
        """The rate at which vertical drains take the excess pressure, over ch: Hansbo's 8 / (D² μ)."""
        assert self.spacing and self.diameter
        served = _SERVED * self.spacing
        squared = (served / self.diameter) ** 2
        return 8 / served**2 / (squared / (squared - 1) * log(squared) / 2 - 0.75 + 0.25 / squared)


class Piezometer(Table):
    """A piezometer reads the head and the pore pressure at a point, in every situation."""

    name: str
    """A name for results to call it by."""
    at: Pair
    """Its point in the ground, `[x, y]`."""
