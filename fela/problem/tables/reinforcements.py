"""These tables give geogrids, nails, strips, anchors and rows of piles."""

from collections.abc import Iterator
from typing import Annotated, ClassVar, Literal, Self

import numpy as np
from pydantic import PrivateAttr, model_validator

from fela.base.arrays import Array, norm
from fela.base.errors import Fault
from fela.problem.tables.rows import Repeat
from fela.problem.tables.table import (
    Fraction,
    Group,
    Keyword,
    NonNegative,
    OnPath,
    Polyline,
    Positive,
    TaggedBy,
)

# Codes give a strip's coefficient as at most 2, and tests in dense fill a few times that. Angles are more.
_MOST_FRICTION = 10

Bond = NonNegative | dict[str, NonNegative]


class Reinforcing(OnPath):
    """A member runs straight from head to tail. Its strengths are for one member, in each `spacing`."""

    path: Polyline | None = None
    """A straight line from its head to its tail, which is required."""
    group: Group | None = None
    """Can't stand for `path` here, since a group doesn't say which end is the head."""
    name: str | None = None
    """A name for results to call it by."""
    length: Positive | None = None
    """Cuts or extends the path to this length from its head. Default: the path's."""
    spacing: Positive = 1.0
    """The distance between members, out of the plane (length). Strengths are for one member in each."""
    factored: bool = False
    """Whether a safety analysis divides its strengths too."""
    wall: str | None = None
    """The name of a wall that its head pulls on. A pile can't have one."""
    repeat: Repeat | None = None
    """Makes a row of them."""
    axial_stiffness: Positive | None = None
    """EA (force), which `shakedown` and `elastic` need of all but a pile. Default: a pile doesn't stretch."""

    _row: str | None = PrivateAttr(default=None)

    @property
    def row(self) -> str | None:
        """The name of the entry whose `repeat` made it, if one did."""
        return self._row

    def _members(self) -> Iterator[Self]:
        """Give each member that the entry stands for."""
        if self.repeat is None:
            yield self
            return
        for index in range(self.repeat.count):
            path = np.array(self.path) + index * np.array(self.repeat.step)
            name = f"{self.name} {index + 1}" if self.name else None
            member = self.model_copy(
                update={"path": tuple(map(tuple, path.tolist())), "name": name, "repeat": None}
            )
            member._row = self.name
            yield member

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
    def stated(self) -> dict[str, float | str]:
        """Each size, strength and fixing that isn't the default, with a table of bonds spelt out."""
        given = self.model_dump(exclude_defaults=True, exclude={"name", "path", "type", "factored"})
        bonds = given.pop("bond") if isinstance(given.get("bond"), dict) else {}
        return given | {f"bond in {name}": bond for name, bond in bonds.items()}

    @property
    def may_go_on(self) -> tuple[bool, bool]:
        """Whether its head, and its tail, may be where a line of symmetry cuts a longer member."""
        return False, False

    @property
    def grips_by_weight(self) -> bool:
        """Whether the ground's hold on it follows from the vertical effective stress."""
        return False

    @property
    def grips_by_strength(self) -> bool:
        """Whether the ground's hold on it follows from the ground's strength."""
        return False

    @property
    def unbonded_length(self) -> float:
        """The length from its head over which the ground doesn't grip it."""
        return 0.0

    @property
    def contact_roughness(self) -> float:
        """The share of the ground's strength with which each face grips."""
        return 1.0

    @property
    def held_ends(self) -> tuple[bool, bool]:
        """Whether anything but the ground holds its head, and its tail."""
        return False, False

    def weight_faults(self, key: str, heavy: bool, multiplied: bool) -> Iterator[Fault]:
        """Refuse a grip that needs `heavy` ground, or would change as its weight is `multiplied`."""
        yield from ()

    def idle_keys(self) -> dict[str, str]:
        """Give the reason for each of its keys that has no effect."""
        return {}


class Tensile(Reinforcing):
    """Such a member only pulls. Its head is on a plate, or joined to a wall, or else takes nothing."""

    capacity: NonNegative
    """The most tension that it carries (force)."""
    head_capacity: NonNegative | None = None
    """The most that its [head](reinforcement.md#heads) takes (force). That needs a `plate_width` or a `wall`,
    except on a geogrid. Default: `capacity` for an anchor or on a wall, and otherwise 0.
    """
    plate_width: Positive | None = None
    """The length, in the section, of the plate that its head bears on."""

    # Its head takes its whole capacity, unless `head_capacity` is given.
    anchored_at_head: ClassVar[bool] = False
    # With no plate or wall, it bears on the face by wrapping round it.
    wraps_round_face: ClassVar[bool] = False

    @property
    def at_head(self) -> float:
        """The most that its head takes: by default all, if it is an anchor or is joined to a wall."""
        if self.head_capacity is None:
            return self.capacity * (self.wall is not None or self.anchored_at_head)
        return min(self.head_capacity, self.capacity)

    @property
    def may_go_on(self) -> tuple[bool, bool]:
        borne = self.wall is not None or bool(self.plate_width and self.at_head)
        return not borne and self.head_capacity != 0, True

    @property
    def held_ends(self) -> tuple[bool, bool]:
        return bool(self.at_head), False

    @property
    def has_plate(self) -> bool:
        """Whether its head bears on the ground's surface."""
        return bool(self.at_head) and self.wall is None

    @property
    def pull_out(self) -> Bond | None:
        """The bond per length that was given, perhaps by material. None is unlimited."""
        return None

    def idle_keys(self) -> dict[str, str]:
        unloaded = self.capacity and self.plate_width and not self.at_head
        return {"plate_width": "its head_capacity is 0"} if unloaded else {}

    @model_validator(mode="after")
    def _borne(self) -> Self:
        if self.wall is not None and self.plate_width is not None:
            raise ValueError("give either 'plate_width' or 'wall'")
        if self.at_head and self.wall is None and self.plate_width is None and not self.wraps_round_face:
            raise ValueError("its head has no plate: give 'plate_width' or 'wall', since a point bears none")
        return self


class Geogrid(Tensile):
    """A geogrid is a sheet in tension, which grips the ground on each face."""

    type: Literal["geogrid"] = "geogrid"
    roughness: Fraction = 1.0
    """The share of the ground's strength with which each face grips."""

    wraps_round_face: ClassVar[bool] = True

    @property
    def contact_roughness(self) -> float:
        return self.roughness


class Nail(Tensile):
    """A nail is a bar in tension, and the ground is whole around it."""

    type: Literal["nail"] = "nail"
    bond: Bond | None = None
    """The pull-out force of each unit of its length (force per length): a number, or a table by material.
    Default: unlimited.
    """

    @property
    def pull_out(self) -> Bond | None:
        return self.bond


class Strip(Tensile):
    """A strip is a nail whose bond is 2 × `width` × `friction` × the vertical effective stress."""

    type: Literal["strip"] = "strip"
    width: Positive
    """The width of one strip (length)."""
    friction: NonNegative
    """The coefficient of friction on its faces, which is not an angle."""

    @property
    def grips_by_weight(self) -> bool:
        return True

    def weight_faults(self, key: str, heavy: bool, multiplied: bool) -> Iterator[Fault]:
        if not heavy:
            yield Fault(key, "a strip grips by the weight above, and there is no 'unit_weight'")
        elif multiplied:
            yield Fault(
                key,
                "a strip's bond would change with 'gravity' as that is multiplied; "
                "use a safety analysis, or a nail with a 'bond'",
            )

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
    """An anchor is a nail with no bond near its head."""

    type: Literal["anchor"] = "anchor"
    bond: Bond | None = None
    """The pull-out force of each unit of its length (force per length): a number, or a table by material.
    Default: unlimited.
    """
    free_length: NonNegative = 0.0
    """The length from its head that has no bond."""

    anchored_at_head: ClassVar[bool] = True

    @property
    def pull_out(self) -> Bond | None:
        return self.bond

    @property
    def unbonded_length(self) -> float:
        return self.free_length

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
    """A row of piles carries shear and moment, and ground can flow between them. It needs a `diameter` or a
    `lateral_capacity`.
    """

    type: Literal["pile"] = "pile"
    plastic_moment: NonNegative | None = None
    """The most moment that one pile carries (moment). Default: unlimited."""
    lateral_capacity: NonNegative | None = None
    """The push on each unit of a pile's length at which ground flows past (force per length). Default: Ito
    and Matsui's, from the `diameter`.
    """
    diameter: Positive | None = None
    """The diameter of one pile (length)."""
    head: Annotated[Literal["free", "pinned", "unrotated"], Keyword] = "free"
    """How its head is held."""
    toe: Annotated[Literal["free", "pinned", "clamped"], Keyword] = "free"
    """How its toe is held."""
    stiffness: Positive | None = None
    """EI (force × length²), which `shakedown` and `elastic` need."""

    @property
    def grips_by_weight(self) -> bool:
        return self.lateral_capacity is None

    @property
    def grips_by_strength(self) -> bool:
        return self.lateral_capacity is None

    @property
    def held_ends(self) -> tuple[bool, bool]:
        return self.head != "free", self.toe != "free"

    def weight_faults(self, key: str, heavy: bool, multiplied: bool) -> Iterator[Fault]:
        if multiplied and self.grips_by_weight:
            yield Fault(
                f"{key}.lateral_capacity", "is required to multiply 'gravity', on which it would depend"
            )

    def idle_keys(self) -> dict[str, str]:
        unused = self.diameter and self.lateral_capacity is not None
        return {"diameter": "its lateral_capacity is given"} if unused else {}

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


Reinforcement = Annotated[Geogrid | Nail | Strip | Anchor | Pile, TaggedBy("type")]
