"""Rigid footings and line members on a mesh. Each touches the ground along some of its sides."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from fela.base.arrays import Array, norm, turned
from fela.problem.model.structures import Tie


@dataclass(frozen=True, eq=False)
class Structure:
    """`nodes` are the points where it can take a force, and `first_node` their place in a `Loading`."""

    key: str
    sides: Array
    roughness: float
    separation: bool
    nodes: Array
    first_node: int
    size: float

    @property
    def node_places(self) -> slice:
        return slice(self.first_node, self.first_node + len(self.nodes))

    @property
    def bearing(self) -> Array:
        """The sides through which its forces reach the ground."""
        return self.sides

    @property
    def capacities(self) -> list[float]:
        """Those that are limited, each as a stress over the structure's size."""
        return []

    @property
    def links(self) -> list["Link"]:
        return []

    @property
    def restraints(self) -> list["Link"]:
        """The links by which something fixed keeps it from moving as a rigid body."""
        return [link for link in self.links if link.host is None]

    @property
    def fixed_to(self) -> list[str]:
        """The keys of the earlier structures with which it forms one frame."""
        return []

    @property
    def mirrored(self) -> bool:
        """Whether its mirror image holds an end of it, at a line of symmetry."""
        return False

    @property
    def narrows(self) -> bool:
        """Whether a factor of safety divides each of its limits in proportion, if at all."""
        return True

    def without_capacity(self) -> "Structure":
        """The structure with nothing left of each capacity that is limited."""
        return self

    def pulled(self, ties: Array) -> list[tuple["Link", float]]:
        """Each link with its force. A field that gives fewer forces leaves the last links slack."""
        return list(zip(self.links, np.pad(ties, (0, len(self.links) - len(ties))), strict=True))

    def reduced(self, factor: float) -> "Structure":
        """With whatever a factor of safety divides, divided."""
        return self

    def renumbered(self, numbers: Array) -> "Structure":
        """On part of its mesh, in which each side has one of these numbers."""
        return replace(self, sides=numbers[self.sides])


@dataclass(frozen=True, eq=False)
class RigidFooting(Structure):
    """A rigid footing. Each row of `freedom` is a motion (vx, vy, spin) that nothing restrains."""

    freedom: Array

    @property
    def restraints(self) -> list["Link"]:
        """What keeps it from turning. A roller that guides it holds the ground beside it too."""
        return [Link(0, np.eye(3)[2], None, None)] if len(self.freedom) < 3 else []

    def motion_at(self, points: Array) -> Array:
        """[..., direction, motion]: the velocity of points per unit of (vx, vy, spin)."""
        spin = turned(points - self.nodes[0])[..., None]
        return np.concatenate([np.broadcast_to(np.eye(2), (*points.shape, 2)), spin], axis=-1)


@dataclass(frozen=True, eq=False)
class Link:
    """A force of unknown size on a member's joint. `wrench` is the (x, y, moment) of a unit of it.

    It lies between minus `below` and `above`, where None is unlimited. Its reaction is on something
    fixed, or else on the `host`: another structure's key, and the joint of that.
    """

    joint: int
    wrench: Array
    below: float | None
    above: float | None
    host: tuple[str, int] | None = None


@dataclass(frozen=True, eq=False)
class Member(Structure):
    """A line of straight spans between its joints, from toe to head. A wall is one.

    It takes up to `tension` and `compression` along it, and `moment` either way; None is unlimited. With
    neither compression nor moment it is a sheet. `held` counts the toe's restrained motions (vx, vy, spin).
    Side `sides[i]` touches span `spans[i]`, and runs towards the head where `forward[i]`.

    `fixings` join it to earlier walls, or to its own mirror image. A wall that is wholly clear of the ground
    is `borne` by the sides of those that it is fixed to.
    """

    spans: Array
    forward: Array
    tension: float | None
    compression: float | None
    moment: float | None
    held: int
    ties: tuple[Tie, ...]
    fixings: tuple[Link, ...] = field(default=(), kw_only=True)
    borne: Array | None = field(default=None, kw_only=True)

    @property
    def bearing(self) -> Array:
        return self.sides if self.borne is None else self.borne

    def renumbered(self, numbers: Array) -> "Member":
        return replace(self, sides=numbers[self.sides], borne=numbers[self.bearing])

    @cached_property
    def lengths(self) -> Array:
        return norm(np.diff(self.nodes, axis=0))

    @cached_property
    def heights(self) -> Array:
        return np.append(0, np.cumsum(self.lengths))

    @cached_property
    def frames(self) -> Array:
        """[span, axis, coordinate]: along the wall, then to its left."""
        along = np.diff(self.nodes, axis=0) / self.lengths[:, None]
        return np.stack([along, turned(along)], axis=1)

    @property
    def capacities(self) -> list[float]:
        forces = self.tension, self.compression, self.moment and self.moment / self.size
        return [each / self.size for each in (*forces, *(link.above for link in self.links)) if each]

    @property
    def links(self) -> list[Link]:
        anchors = zip(map(self.anchor, self.ties), self.ties, strict=True)
        ties = [Link(joint, np.append(pull, 0), 0.0, tie.capacity) for (joint, pull), tie in anchors]
        return [*ties, *self.fixings]

    @property
    def restraints(self) -> list[Link]:
        return [*(Link(0, wrench, None, None) for wrench in np.eye(3)[: self.held]), *super().restraints]

    @property
    def fixed_to(self) -> list[str]:
        return [link.host[0] for link in self.fixings if link.host]

    def node_at(self, height: float) -> int:
        return self.joint_at(height)

    def without_capacity(self) -> "Member":
        return self.spent()

    def joint_near(self, point: Array) -> int:
        return int(norm(self.nodes - point).argmin())

    def joint_at(self, height: float) -> int:
        return int(np.abs(self.heights - height).argmin())

    def anchor(self, tie: Tie) -> tuple[int, Array]:
        """The joint that a tie pulls on, and the direction of its pull."""
        angle = np.radians(tie.angle)
        return self.joint_at(tie.height), np.array([np.cos(angle), np.sin(angle)]).round(15)

    def spent(self) -> "Member":
        """This member and its ties with nothing left of each capacity that is limited."""

        def none_of(capacity: float | None) -> float | None:
            return None if capacity is None else 0.0

        limits: dict[str, Any] = {
            key: none_of(getattr(self, key)) for key in ("tension", "compression", "moment")
        }
        ties = tuple(tie.model_copy(update={"capacity": none_of(tie.capacity)}) for tie in self.ties)
        return replace(self, ties=ties, **limits)

    def towards_head(self, values: Array) -> Array:
        """Values along each of `sides`, reordered to run from toe to head; or back again."""
        return np.where(self.forward.reshape(-1, *[1] * (values.ndim - 1)), values, values[:, ::-1])


Kind = TypeVar("Kind", bound=Structure)


def of_kind(structures: Iterable[Structure], kind: type[Kind]) -> tuple[Kind, ...]:
    """Those of the structures that are of one class, and not of any that extends it."""
    return tuple(each for each in structures if type(each) is kind)
