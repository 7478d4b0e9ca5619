"""Geogrids, nails, strips, anchors and rows of piles."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from fela.base.arrays import Array, norm
from fela.problem.model.table import Fraction, Keyword, NonNegative, OnPath, Positive, fold_type

# Codes give a strip's coefficient as at most 2, and tests in dense fill a few times that. Angles are more.
_MOST_FRICTION = 10


class Reinforcing(OnPath):
    """A member from head to tail. Its strengths are for one member, in each `spacing` along the slope.

    With a `length`, the path gives only its head and its direction.
    """

    name: str | None = None
    length: Positive | None = None
    spacing: Positive = 1.0
    factored: bool = False
    wall: str | None = None

    @model_validator(mode="after")
    def _directed(self) -> Self:
        if self.path is None:
            raise ValueError("needs a 'path', since a group doesn't say which end is the head")
        steps = np.diff(self.path, axis=0)
        if norm(steps).sum() > (1 + 1e-6) * norm(steps.sum(axis=0)):
            raise ValueError("'path' must be straight, from the head to the tail")
        return self

    @property
    def ends(self) -> Array:
        head, tail = np.array(self.path)[[0, -1]]
        return np.array(
            [head, tail if self.length is None else head + (tail - head) * self.length / norm(tail - head)]
        )

    @property
    def may_go_on(self) -> tuple[bool, bool]:
        """Whether its head, and its tail, may be where a line of symmetry cuts a longer member."""
        return False, False

    @property
    def grips_by_weight(self) -> bool:
        """Whether the ground's hold on it follows from the vertical effective stress."""
        return False


class Tensile(Reinforcing):
    """A member that only pulls. Its head is on a plate, or joined to a wall, or else takes nothing."""

    capacity: NonNegative
    head_capacity: NonNegative | None = None
    plate_width: Positive | None = None

    @property
    def at_head(self) -> float:
        """The most that its head takes: by default all, if it is an anchor or is joined to a wall."""
        if self.head_capacity is None:
            return self.capacity * (self.wall is not None or isinstance(self, Anchor))
        return min(self.head_capacity, self.capacity)

    @property
    def may_go_on(self) -> tuple[bool, bool]:
        borne = self.wall is not None or bool(self.plate_width and self.at_head)
        return not borne and self.head_capacity != 0, True

    @model_validator(mode="after")
    def _borne(self) -> Self:
        if self.wall is not None and self.plate_width is not None:
            raise ValueError("give either 'plate_width' or 'wall'")
        if self.at_head and self.wall is None and self.plate_width is None and not isinstance(self, Geogrid):
            raise ValueError("its head has no plate: give 'plate_width' or 'wall', since a point bears none")
        return self


class Geogrid(Tensile):
    """A sheet, which grips the ground on each face with a share `roughness` of its strength."""

    type: Literal["geogrid"] = "geogrid"
    roughness: Fraction = 1.0


class Nail(Tensile):
    """A bar in whole ground. `bond` is its pull-out force per length."""

    type: Literal["nail"] = "nail"
    bond: NonNegative | None = None


class Strip(Tensile):
    """A nail whose bond is 2 × `width` × `friction` × the vertical effective stress."""

    type: Literal["strip"] = "strip"
    width: Positive
    friction: NonNegative

    @property
    def grips_by_weight(self) -> bool:
        return True

    @model_validator(mode="after")
    def _plausible(self) -> Self:
        if self.friction > _MOST_FRICTION:
            raise ValueError(
                f"'friction' is a coefficient, and {self.friction:g} looks like an angle; give its tangent"
            )
        if self.width > self.spacing:
            raise ValueError(f"'width' is more than its 'spacing' of {self.spacing:g}, so they would overlap")
        return self


class Anchor(Tensile):
    """A nail with no bond over its `free_length`."""

    type: Literal["anchor"] = "anchor"
    bond: NonNegative | None = None
    free_length: NonNegative = 0.0

    @property
    def may_go_on(self) -> tuple[bool, bool]:
        """Its two ends differ, so it is never its own mirror image."""
        return False, False

    @model_validator(mode="after")
    def _bonded(self) -> Self:
        if self.free_length >= norm(self.ends[1] - self.ends[0]):
            raise ValueError("'free_length' leaves none of it bonded")
        return self


class Pile(Reinforcing):
    """A row that ground can flow between, when its push per length reaches `lateral_capacity`."""

    type: Literal["pile"] = "pile"
    plastic_moment: NonNegative | None = None
    lateral_capacity: NonNegative | None = None
    diameter: Positive | None = None
    head: Annotated[Literal["free", "pinned", "unrotated"], Keyword] = "free"
    toe: Annotated[Literal["free", "pinned", "clamped"], Keyword] = "free"

    @property
    def grips_by_weight(self) -> bool:
        return self.lateral_capacity is None

    @model_validator(mode="after")
    def _sized(self) -> Self:
        if self.lateral_capacity is None and self.diameter is None:
            raise ValueError("needs a 'diameter' or a 'lateral_capacity'")
        if self.diameter and self.diameter >= self.spacing:
            raise ValueError(
                "'spacing' must be more than 'diameter'; piles that touch are one of the [[walls]]"
            )
        if self.wall is not None:
            raise ValueError("a pile can't be joined to a 'wall'; restrain it by its 'head'")
        return self


Reinforcement = Annotated[
    Geogrid | Nail | Strip | Anchor | Pile, Field(discriminator="type"), BeforeValidator(fold_type)
]
