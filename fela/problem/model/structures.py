"""Regions, supports, walls, ties and joints."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fela.problem.model.table import Fraction, Group, Keyword, NonNegative, Number, OnPath, Polygon, Table


class Region(Table):
    """An area of one material: a polygon with holes, or a group in the mesh file."""

    material: str
    polygon: Polygon | None = None
    holes: tuple[Polygon, ...] = ()
    group: Group | None = None

    @model_validator(mode="after")
    def _placed(self) -> Self:
        if self.polygon is not None and self.group is not None:
            raise ValueError("give either 'polygon' or 'group'")
        if self.holes and self.polygon is None:
            raise ValueError("'holes' needs a 'polygon'")
        return self


class Support(OnPath):
    """A fixed boundary, or a roller, which is smooth and may pull as well as push."""

    type: Annotated[Literal["fixed", "roller"], Keyword]


class Wall(OnPath):
    """A weightless rigid-plastic beam from toe to head. A capacity left out is unlimited.

    It passes force and moment to the wall that it is `fixed_to`, wherever the two meet.
    """

    name: str | None = None
    fixed_to: str | None = None
    plastic_moment: NonNegative | None = None
    axial_capacity: NonNegative | None = None
    toe: Annotated[Literal["free", "pinned", "clamped"], Keyword] = "free"
    roughness: Fraction = 1.0
    separation: bool = True


class Tie(Table):
    """A rod from a wall to a fixed far end. It pulls along `angle`, and never pushes."""

    wall: str
    height: NonNegative
    capacity: NonNegative | None = None
    angle: Number = 0.0


class Joint(OnPath):
    """A weak line that carries no tension. With no strength it is a crack. `water_level` fills it."""

    name: str | None = None
    cohesion: NonNegative = 0.0
    friction_angle: Annotated[NonNegative, Field(lt=90)] = 0.0
    water_level: Number | None = None
