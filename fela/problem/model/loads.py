"""Loads, and the fields that act on the whole body."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, field_validator, model_validator

from fela.base import limits
from fela.base.arrays import Array
from fela.problem.model.table import (
    Fraction,
    NonNegative,
    Number,
    OnPath,
    Pair,
    Positive,
    Stretch,
    Table,
    fold_type,
)


class Varying(Table):
    """What every load has: whether it is multiplied, and between which factors it varies."""

    name: str | None = None
    fixed: bool = False
    range: Pair = (0.0, 1.0)

    @field_validator("range")
    @classmethod
    def _ordered(cls, ends: tuple[float, float]) -> tuple[float, float]:
        if ends[0] > ends[1]:
            raise ValueError("must run from the smaller factor to the larger")
        return ends


class OnSurface(Varying, OnPath):
    """A load on a path, on a group, or on the stretch of the ground's surface `between` two values of x."""

    between: Stretch | None = None


class SurfaceLoad(Varying):
    """A load spread over the boundary. A new kind only has to give its traction."""

    def traction(self, normal: Array, along: Array) -> Array:
        """The traction at points with this outward normal, at this fraction along the path."""
        raise NotImplementedError


class Pressure(SurfaceLoad, OnSurface):
    """A normal pressure, uniform or varying linearly from the path's start to its end."""

    type: Literal["pressure"] = "pressure"
    value: Number | Pair

    @model_validator(mode="after")
    def _has_direction(self) -> Self:
        if isinstance(self.value, tuple) and self.group is not None:
            raise ValueError("a varying 'value' needs a 'path', since a group has no start or end")
        return self

    def traction(self, normal: Array, along: Array) -> Array:
        start, end = self.value if isinstance(self.value, tuple) else (self.value, self.value)
        return -(start + (end - start) * along)[..., None] * normal


class Traction(SurfaceLoad, OnSurface):
    """A uniform force per unit length of boundary."""

    type: Literal["traction"] = "traction"
    value: Pair

    def traction(self, normal: Array, along: Array) -> Array:
        return np.broadcast_to(self.value, (*along.shape, 2))


class LineLoad(SurfaceLoad):
    """A force, spread evenly over a `width` of the boundary that is centred `at` a point."""

    type: Literal["line"] = "line"
    at: Pair
    force: Pair
    width: Positive

    @property
    def value(self) -> tuple[float, float]:
        return self.force[0] / self.width, self.force[1] / self.width

    def traction(self, normal: Array, along: Array) -> Array:
        return np.broadcast_to(self.value, (*along.shape, 2))


class Footing(OnSurface):
    """A rigid footing. The force and the anticlockwise moment act at the centroid of its path.

    A `guided` one moves only along a roller that it ends on. Left out, it is if that roller is vertical.
    """

    type: Literal["footing"] = "footing"
    force: Pair = (0.0, 0.0)
    moment: Number = 0.0
    roughness: Fraction = 1.0
    rotation: bool = True
    separation: bool = True
    guided: bool | None = None

    @model_validator(mode="after")
    def _moment_acts(self) -> Self:
        if self.moment and not self.rotation:
            raise ValueError("with 'rotation = false' the restraint would take the whole 'moment'")
        return self


class Rolling(OnSurface):
    """A Hertz line contact that travels without end over horizontal layers."""

    type: Literal["rolling"] = "rolling"
    value: Positive
    half_width: Positive
    friction: Number = 0.0


class PointLoad(Varying):
    """A force and an anticlockwise moment on a wall, at a distance along it from its toe."""

    type: Literal["point"] = "point"
    wall: str
    height: NonNegative
    force: Pair = (0.0, 0.0)
    moment: Number = 0.0


class Temperature(Varying):
    """A change in temperature of the whole body: `value` at the origin, and linear from there."""

    type: Literal["temperature"] = "temperature"
    value: Number = 0.0
    gradient: Pair = (0.0, 0.0)

    @model_validator(mode="after")
    def _acts(self) -> Self:
        if not (self.value or any(self.gradient)):
            raise ValueError("needs a 'value' or a 'gradient'")
        return self


Load = Annotated[
    Pressure | Traction | LineLoad | Footing | Rolling | PointLoad | Temperature,
    Field(discriminator="type"),
    BeforeValidator(fold_type),
]


class LoadDomain(Table):
    """The corners of the load domain, each a factor per load name. A load left out is zero."""

    vertices: Annotated[tuple[dict[str, Number], ...], Field(min_length=1, max_length=limits.LOAD_VERTICES)]


class InitialStress(Table):
    """A uniform stress, or the geostatic one with horizontal effective stress k0 times the vertical."""

    pressure_x: Number = 0.0
    pressure_y: Number = 0.0
    pressure_z: Number | None = None
    shear: Number = 0.0
    k0: NonNegative | None = None

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if self.k0 is not None and (any(self.uniform) or self.pressure_z is not None):
            raise ValueError("give either 'k0' or a uniform field")
        return self

    @property
    def uniform(self) -> tuple[float, float, float]:
        return -self.pressure_x, -self.pressure_y, self.shear

    @property
    def third(self) -> float:
        """The uniform stress out of the plane."""
        return -(self.pressure_x if self.pressure_z is None else self.pressure_z)


class Seismic(Table):
    """Pseudo-static coefficients, signed along +x and +y."""

    kh: Number = 0.0
    kv: Number = 0.0
