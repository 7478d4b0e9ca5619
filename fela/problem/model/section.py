"""The ground as a survey gives it: a surface, and the top of each layer."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from fela.problem.model.table import Keyword, Number, Profile, Table, expanded


class Layer(Table):
    """`top` is a level, or a line that goes on level past its ends."""

    material: str
    top: Annotated[Profile | Number, BeforeValidator(expanded)] | None = None


class Section(Table):
    """A point belongs to the last layer whose top is above it. The base is fixed, and may lie bare."""

    surface: Profile
    bottom: Number
    layers: Annotated[tuple[Layer, ...], Field(min_length=1)]
    sides: Annotated[Literal["fixed", "roller"], Keyword] = "fixed"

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
