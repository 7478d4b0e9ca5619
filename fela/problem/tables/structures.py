"""These tables give regions, supports, walls, ties and joints."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import Field, SerializerFunctionWrapHandler, model_serializer, model_validator

from fela.problem.tables.solid import Across, Plan
from fela.problem.tables.table import (
    Fraction,
    Group,
    Keyword,
    NonNegative,
    Number,
    OnPath,
    Polygon,
    Positive,
    Table,
    folded,
)


class Region(Table):
    """A region is an area of one material."""

    material: str | None = None
    """The name of its material. `none` digs the ground away. Default: it only names ground, for a stage to
    remove.
    """
    polygon: Polygon | None = None
    """The points of its outline, either way round."""
    holes: tuple[Polygon, ...] = ()
    """A polygon for each cavity in it."""
    group: Group | None = None
    """In place of `polygon`, the name or number of a [group of elements](meshes.md) in `mesh.file`."""
    name: str | None = None
    """A name for stages and dotted keys to call it by."""
    roughness: Fraction = 1.0
    """For a rigid region: the share of the ground's shear strength that its faces have."""
    across: Across | None = None
    """In a [solid](solids.md), `[z1, z2]` is the stretch that it fills, over whatever is there. Default: the
    whole width.
    """
    plan: Plan | None = None
    """In a solid and in place of `polygon`, its outline in x and z. It is laid over whatever is there."""
    top: Number | None = None
    """With `plan`, the level of its top."""
    bottom: Number | None = None
    """With `plan`, the level of its bottom."""

    @property
    def limited(self) -> bool:
        """Whether it has an extent of its own along z, and so is laid over the ground that is drawn out."""
        return bool(self.across or self.plan)

    @model_validator(mode="after")
    def _placed(self) -> Self:
        if self.polygon is not None and self.group is not None:
            raise ValueError("give either 'polygon' or 'group'")
        if self.holes and self.polygon is None:
            raise ValueError("'holes' needs a 'polygon'")
        if self.plan is None:
            if self.top is not None or self.bottom is not None:
                raise ValueError("'top' and 'bottom' need a 'plan'")
        elif self.polygon or self.group is not None or self.across:
            raise ValueError("'plan' places it, so it takes no 'polygon', 'group' or 'across'")
        elif self.top is None or self.bottom is None:
            raise ValueError("'plan' needs a 'top' and a 'bottom'")
        elif self.top <= self.bottom:
            raise ValueError("'top' must be above 'bottom'")
        return self


class Support(OnPath):
    """A support holds part of the boundary. Any other boundary is free."""

    type: Annotated[Literal["fixed", "roller"], Keyword]
    """A roller is smooth, and pulls as well as pushes, like a line of symmetry."""
    across: Across | None = None
    """In a [solid](solids.md), `[z1, z2]` is the stretch that it holds. Default: the whole width."""


class Wall(OnPath):
    """A [wall](walls.md) is a rigid-plastic beam. Its `path` runs from toe to head."""

    name: str | None = None
    """A name for ties, loads, reinforcement and other walls to call it by."""
    fixed_to: str | None = None
    """The name of a wall that it meets, and passes force and moment to."""
    plastic_moment: NonNegative | None = None
    """The most moment that it carries (moment per length). Default: unlimited."""
    axial_capacity: NonNegative | None = None
    """The most force that it carries along itself (force per length). Default: unlimited."""
    toe: Annotated[Literal["free", "pinned", "clamped"], Keyword] = "free"
    """How its toe is held."""
    roughness: Fraction = 1.0
    """The share of the ground's shear strength that each face has."""
    separation: bool = True
    """Whether its faces carry no tension."""
    weight: NonNegative = 0.0
    """Its weight, for each unit of its length (stress)."""
    stiffness: Positive | None = None
    """EI (force × length² per length), which `shakedown` and `elastic` need."""
    axial_stiffness: Positive | None = None
    """EA (force per length), for `shakedown` and `elastic`. Default: it doesn't stretch."""


class OnWall(Table):
    """Such a table acts at one point of a wall. A problem fills in the `height` of one with a `level`."""

    wall: str
    """The wall's name."""
    height: NonNegative = Field(default_factory=lambda: math.nan)
    """The distance along the wall from its toe (length). It is required unless `level` takes its place."""
    level: Number | None = None
    """In place of `height`, the y at which it meets the wall. It stays there when the toe moves."""

    @model_validator(mode="before")
    @classmethod
    def _placed(cls, data: Any) -> Any:
        if not isinstance(data, Mapping):
            return data
        given = {key: it for key, it in folded(data).items() if key != "height" or it is not None}
        # A key that is misspelt is the likelier cause, and has a fault of its own.
        if given.keys() <= cls.model_fields.keys() and ("height" in given) == (
            given.get("level") is not None
        ):
            raise ValueError("needs either 'height' or 'level'")
        return given

    @model_serializer(mode="wrap")
    def _as_given(self, dump: SerializerFunctionWrapHandler) -> Any:
        return {key: it for key, it in dump(self).items() if key != "height" or self.level is None}


class Tie(OnWall):
    """A tie is a rod from a wall to a fixed far end. It pulls, and never pushes."""

    capacity: NonNegative | None = None
    """The most tension that it carries (force per length). Default: unlimited."""
    angle: Number = 0.0
    """The direction of its pull, anticlockwise from +x (degrees)."""
    name: str | None = None
    """A name for stages, dotted keys and results to call it by."""
    axial_stiffness: Positive | None = None
    """For `shakedown` and `elastic`: its force for each unit of stretch (force per length²). It is drawn with
    no length, so this is EA ÷ its length. Default: it doesn't stretch.
    """


class Joint(OnPath):
    """A joint is a weak line that carries no tension. With no strength it is a crack."""

    name: str | None = None
    """A name for stages, dotted keys and results to call it by."""
    cohesion: NonNegative = 0.0
    """Its cohesion (stress)."""
    friction_angle: Annotated[NonNegative, Field(lt=90)] = 0.0
    """Its friction angle (degrees)."""
    water_level: Number | None = None
    """The level to which water fills it."""
