"""These tables give the loads, the initial stress and the seismic forces."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from fela.base import limits
from fela.base.arrays import Array
from fela.problem.tables.solid import Across, Components, Moment, Plan, padded
from fela.problem.tables.structures import OnWall
from fela.problem.tables.table import (
    Fraction,
    Keyword,
    NonNegative,
    Number,
    OnPath,
    Pair,
    Positive,
    Stretch,
    Table,
    TaggedBy,
)


class Varying(Table):
    """Every load is either fixed or multiplied, and may vary between two factors."""

    name: str | None = None
    """A name for `load_domain`, studies and results to call it by."""
    fixed: bool = False
    """Whether it stays at its stated value, and is not multiplied."""
    range: Pair = (0.0, 1.0)
    """For `shakedown` and `elastic`: the factors between which it varies, independently of the other loads.
    `[1, 1]` is monotonic.
    """
    action: Annotated[Literal["permanent", "variable"], Keyword] | None = None
    """Which factors of a [combination](design.md) it takes. A permanent load also consolidates the ground in
    stages. Default: `permanent` if it is `fixed`.
    """
    factor: NonNegative = 1.0
    """A partial factor of its own, besides any in `partial_factors`."""

    @property
    def permanent(self) -> bool:
        return self.action == "permanent" if self.action else self.fixed

    @field_validator("range")
    @classmethod
    def _ordered(cls, ends: tuple[float, float]) -> tuple[float, float]:
        if ends[0] > ends[1]:
            raise ValueError("must run from the smaller factor to the larger")
        return ends


class OnSurface(Varying, OnPath):
    """Such a load is on a path, on a group, or on a stretch of the top of the ground."""

    between: Stretch | None = None
    """In place of `path`, `[x1, x2]` is that stretch of the top of the ground. There must be ground all the
    way.
    """
    across: Across | None = None
    """In a [solid](solids.md), `[z1, z2]` is the stretch that it acts on. Default: the whole width."""
    plan: Plan | None = None
    """In a solid and in place of `path`, a polygon in x and z: that patch of the top of the ground."""


class SurfaceLoad(Varying):
    """Such a load is spread over the boundary. A new kind only has to give its traction."""

    def traction(self, normal: Array, along: Array) -> Array:
        """Give the traction at points with this outward normal, at this fraction along the path."""
        raise NotImplementedError


def _uniform(value: tuple[float, ...], normal: Array, along: Array) -> Array:
    return np.broadcast_to(padded(value, normal.shape[-1]), (*along.shape, normal.shape[-1]))


class Pressure(SurfaceLoad, OnSurface):
    """A pressure acts square to the boundary."""

    type: Literal["pressure"] = "pressure"
    value: Number | Pair
    """The pressure (stress), or `[start, end]` for one that varies linearly along the path."""

    @model_validator(mode="after")
    def _has_direction(self) -> Self:
        if isinstance(self.value, tuple) and self.group is not None:
            raise ValueError("a varying 'value' needs a 'path', since a group has no start or end")
        if isinstance(self.value, tuple) and self.plan is not None:
            raise ValueError("a varying 'value' needs a 'path', since a 'plan' has no start or end")
        return self

    def traction(self, normal: Array, along: Array) -> Array:
        start, end = self.value if isinstance(self.value, tuple) else (self.value, self.value)
        return -(start + (end - start) * along)[..., None] * normal


class Traction(SurfaceLoad, OnSurface):
    """A traction is uniform, and acts in any direction."""

    type: Literal["traction"] = "traction"
    value: Components
    """`[tx, ty]`, the force on each unit area of the boundary (stress). In a solid, `[tx, ty, tz]`."""

    def traction(self, normal: Array, along: Array) -> Array:
        return _uniform(self.value, normal, along)


class LineLoad(SurfaceLoad):
    """A line load is a force that is spread evenly over a stretch of the boundary."""

    type: Literal["line"] = "line"
    at: Pair
    """`[x, y]`, the middle of that stretch, on the boundary."""
    force: Components
    """`[fx, fy]` (force per length). In a solid, `[fx, fy, fz]`, for each unit of length along z."""
    width: Positive
    """The length of boundary that it is spread over."""
    across: Across | None = None
    """In a [solid](solids.md), `[z1, z2]` is the stretch that it acts on. Default: the whole width."""

    @property
    def value(self) -> tuple[float, ...]:
        return tuple(each / self.width for each in self.force)

    def traction(self, normal: Array, along: Array) -> Array:
        return _uniform(self.value, normal, along)


class Footing(OnSurface):
    """A footing is rigid. Footing loads on the same path act on one footing."""

    type: Literal["footing"] = "footing"
    force: Components = (0.0, 0.0)
    """`[fx, fy]`, at the path's centroid (force per length). In a solid, `[fx, fy, fz]` is the whole force on
    the part that is modelled, at that part's centroid.
    """
    moment: Moment = 0.0
    """The anticlockwise moment about the path's centroid (moment per length). In a solid, `[mx, my, mz]` is
    the whole moment, by the right hand, and one number is `mz`.
    """
    roughness: Fraction = 1.0
    """The share of the ground's shear strength that its contact has."""
    rotation: bool = True
    """Whether it is free to rotate."""
    separation: bool = True
    """Whether its contact carries no tension."""
    guided: bool | None = None
    """Whether it moves only along a roller that it ends on, as half of a symmetric footing does. Default:
    true if that roller is vertical. In a solid, true.
    """

    @property
    def wrench(self) -> tuple[float, ...]:
        """The forces along x, y and z, and then the moments about them."""
        return *padded(self.force), *(
            self.moment if isinstance(self.moment, tuple) else (0.0, 0.0, self.moment)
        )

    @model_validator(mode="after")
    def _moment_acts(self) -> Self:
        if any(self.wrench[3:]) and not self.rotation:
            raise ValueError("with 'rotation = false' the restraint would take the whole 'moment'")
        return self


class Rolling(OnSurface):
    """A [rolling load](pavements.md) is a Hertz contact that travels without end over horizontal layers.
    Its path is any stretch of the surface.
    """

    type: Literal["rolling"] = "rolling"
    shape: Annotated[Literal["line", "circle"], Keyword] = "line"
    """The contact of a long roller is a `line`, and that of a wheel is a `circle`."""
    value: Positive
    """The peak pressure (stress)."""
    half_width: Positive
    """Half the width of the contact, which is a circle's radius (length)."""
    friction: Number = 0.0
    """The drag along +x, as a share of the pressure."""

    @property
    def is_round(self) -> bool:
        return self.shape == "circle"


class PointLoad(OnWall, Varying):
    """A point load acts on a wall."""

    type: Literal["point"] = "point"
    force: Pair = (0.0, 0.0)
    """`[fx, fy]` (force per length)."""
    moment: Number = 0.0
    """The anticlockwise moment (moment per length)."""


class Temperature(Varying):
    """A change in temperature acts on the whole body. It stresses only `shakedown` and `elastic`."""

    type: Literal["temperature"] = "temperature"
    value: Number = 0.0
    """The change at the origin (temperature)."""
    gradient: Pair = (0.0, 0.0)
    """`[gx, gy]`, its rise along x and y (temperature per length)."""

    @model_validator(mode="after")
    def _acts(self) -> Self:
        if not (self.value or any(self.gradient)):
            raise ValueError("needs a 'value' or a 'gradient'")
        return self


Load = Annotated[
    Pressure | Traction | LineLoad | Footing | Rolling | PointLoad | Temperature, TaggedBy("type")
]


class LoadDomain(Table):
    """Instead of each load's `range`, the corners of the load domain can be listed."""

    vertices: Annotated[tuple[dict[str, Number], ...], Field(min_length=1, max_length=limits.LOAD_VERTICES)]
    """The corners, each `{load name = factor}`. A load that is left out is zero."""


class InitialStress(Table):
    """The initial stress is either uniform or geostatic. A uniform one's boundary tractions act as fixed
    loads, so that `partial_factors.fixed_loads` multiplies it.
    """

    pressure_x: Number = 0.0
    """The uniform pressure along x (stress)."""
    pressure_y: Number = 0.0
    """The uniform pressure along y (stress)."""
    pressure_z: Number | None = None
    """The uniform pressure out of the plane (stress). Default: `pressure_x`."""
    shear: Number = 0.0
    """The uniform shear stress τxy (stress)."""
    k0: NonNegative | None = None
    """Gives the geostatic stress instead, with horizontal effective stress k0 times the vertical. Where that
    isn't in equilibrium it relaxes elastically, with a warning.
    """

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
    """Pseudo-static forces act on the ground's weight, and not on free water."""

    kh: Number = 0.0
    """The horizontal coefficient, signed along +x."""
    kv: Number = 0.0
    """The vertical coefficient, signed along +y."""
    kz: Number = 0.0
    """In a [solid](solids.md), the coefficient along +z."""

    @property
    def coefficients(self) -> tuple[float, float, float]:
        return self.kh, self.kv, self.kz
