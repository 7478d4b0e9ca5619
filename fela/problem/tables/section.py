"""A section gives the ground as a survey does: a surface, and the top of each layer."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from fela.problem.tables.table import Keyword, Number, Profile, Table, expanded


class Layer(Table):
    """A point belongs to the last layer whose top is above it."""

    material: str
    """The name of its material."""
    top: Annotated[Profile | Number, BeforeValidator(expanded)] | None = None
    """For each layer after the first: a level, points or a [CSV file](csv.md). A line goes on level past its
    ends.
    """


class Section(Table):
    """A [section](sections.md) is the ground between a surface and a level base."""

    surface: Profile
    """Points from one side to the other, or a [CSV file](csv.md)."""
    bottom: Number
    """The level of the base. The surface may come down to it."""
    layers: Annotated[tuple[Layer, ...], Field(min_length=1)]
    """The layers, from the top down."""
    sides: Annotated[Literal["fixed", "roller", "endless"], Keyword] = "fixed"
    """The support on each side. If `endless`, the ground [goes on](sections.md#endless-ground), level, past
    each side that has no support of its own.
    """
    base: Annotated[Literal["fixed", "endless"], Keyword] = "fixed"
    """If `endless`, the last layer goes on down past `bottom`."""

    @property
    def _sides_at(self) -> dict[str, float]:
        """The x of the left side and of the right."""
        return dict(zip(("left", "right"), sorted((self.surface[0][0], self.surface[-1][0])), strict=True))

    @model_validator(mode="after")
    def _stacked(self) -> Self:
        x, y = min(self.surface, key=lambda point: point[1])
        if y < self.bottom:
            raise ValueError(f"'bottom' can't be above the surface, which is at ({x:.12g}, {y:.12g})")
        if all(level == self.bottom for _, level in self.surface):
            raise ValueError("the whole surface is at 'bottom', so there is no ground")
        if self.layers[0].top is not None:
            raise ValueError("the first layer starts at the surface, so it takes no 'top'")
        for index, layer in enumerate(self.layers[1:], 1):
            if layer.top is None:
                raise ValueError(f"layers.{index} needs a 'top'")
        return self
