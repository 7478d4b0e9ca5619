"""Rigid footings and line members on a mesh. Each touches the ground along some of the mesh's sides.

A kind of structure is one class. Its rows are in `formulations.structures`, and its checks in
`check.structures`. All else that the rest of the code needs to know of it is a method of `Structure`.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from fela.base.arrays import Array, norm, turned
from fela.problem.tables.structures import Tie

# How many of a toe's motions (vx, vy, spin) each kind of toe has restrained.
HELD_MOTIONS = {"free": 0, "pinned": 2, "clamped": 3}


class HostNode(NamedTuple):
    """A node of another structure, which is named by its key."""

    key: str
    node: int


@dataclass(frozen=True, eq=False)
class Link:
    """A force of unknown size on a structure's node. `wrench` is the (x, y, moment) of a unit of it.

    It lies between minus `below` and `above`, where None is unlimited. Its reaction is on the `host`, or
    else on something fixed.
    """

    node: int
    wrench: Array
    below: float | None = None
    above: float | None = None
    host: HostNode | None = None


@dataclass(frozen=True, eq=False)
class Structure:
    """Anything that is laid on the ground or in it, and has an equilibrium and a motion of its own.

    key         the table that it comes from, such as "walls.0"
    sides       the sides of the mesh that it touches
    roughness   the share of the ground's strength that the contact has
    separation  whether the ground may part from it
    nodes       the points where it can take a force
    first_node  the place of the first of those in a `Loading`
    size        its width or length
    """

    key: str
    sides: Array
    roughness: float
    separation: bool
    nodes: Array
    first_node: int
    size: float

    @property
    def node_places(self) -> slice:
        """The places of its nodes in a `Loading`."""
        return slice(self.first_node, self.first_node + len(self.nodes))

    @property
    def area(self) -> float:
        """What turns a force on it into a stress: its size, which in a solid is the root of its area."""
        return float(self.size ** (self.nodes.shape[1] - 1))

    @property
    def levers(self) -> Array:
        """[motion]: 1 for each of a node's velocities, and its size for each spin."""
        return np.repeat([1.0, self.size], (2, 1) if self.nodes.shape[1] == 2 else (3, 3))

    @property
    def bearing(self) -> Array:
        """The sides through which its forces reach the ground."""
        return self.sides

    @property
    def capacities(self) -> list[float]:
        """The capacities that are limited, each as a stress over its size."""
        return []

    @property
    def links(self) -> list[Link]:
        """The links on its nodes, in the order in which a stress field gives their forces."""
        return []

    @property
    def restraints(self) -> list[Link]:
        """The forces by which something fixed keeps it from moving as a rigid body."""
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

    def node_near(self, point: Array) -> int:
        return int(norm(self.nodes - point).argmin())

    def pulled(self, ties: Array) -> list[tuple[Link, float]]:
        """Each link with its force. A stress field that gives fewer forces leaves the last links slack."""
        return list(zip(self.links, np.pad(ties, (0, len(self.links) - len(ties))), strict=True))

    def reduced(self, factor: float) -> "Structure":
        """The structure with whatever a factor of safety divides, divided."""
        return self

    def without_capacity(self) -> "Structure":
        """The structure with nothing left of each capacity that is limited."""
        return self

    def renumbered(self, numbers: Array) -> "Structure":
        """The structure on part of its mesh, in which each side has one of these numbers."""
        return replace(self, sides=numbers[self.sides])


Laid = TypeVar("Laid", bound=Structure)


def of_kind(structures: Iterable[Structure], kind: type[Laid]) -> tuple[Laid, ...]:
    """Those of the structures that are of one class, and not of any that extends it."""
    return tuple(each for each in structures if type(each) is kind)


@dataclass(frozen=True, eq=False)
class RigidFooting(Structure):
    """A footing or a plate, with one node. Each row of `freedom` is a motion that is free.

    A motion is (vx, vy, spin), and in a solid (vx, vy, vz) and the spins about x, y and z. The rows are
    orthonormal, and none mixes a velocity with a spin.
    """

    freedom: Array

    @property
    def restraints(self) -> list[Link]:
        """The moments that keep it from turning. A roller that guides it holds the ground beside it too."""
        held = np.eye(self.freedom.shape[1]) - self.freedom.T @ self.freedom
        return [Link(0, wrench) for wrench in held[self.nodes.shape[1] :] if wrench.any()]

    def motion_at(self, points: Array) -> Array:
        """[..., direction, motion]: the velocity of points per unit of each motion."""
        arms, axes = points - self.nodes[0], np.eye(points.shape[-1])
        spins = turned(arms)[..., None] if len(axes) == 2 else np.cross(axes, arms[..., None, :]).mT
        return np.concatenate([np.broadcast_to(axes, (*points.shape, len(axes))), spins], axis=-1)


@dataclass(frozen=True, eq=False)
class Member(Structure):
    """A line of straight spans between its nodes, from toe to head. As it stands here, it is a wall.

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

    @cached_property
    def lengths(self) -> Array:
        """[span]: its length."""
        return norm(np.diff(self.nodes, axis=0))

    @cached_property
    def heights(self) -> Array:
        """[node]: the distance along the member from its toe."""
        return np.append(0, np.cumsum(self.lengths))

    @cached_property
    def frames(self) -> Array:
        """[span, axis, coordinate]: the direction towards the head, and then the one to its left."""
        along = np.diff(self.nodes, axis=0) / self.lengths[:, None]
        return np.stack([along, turned(along)], axis=1)

    @property
    def chord(self) -> Array:
        """[axis, coordinate]: the same for the straight line from its toe to its head."""
        along = (self.nodes[-1] - self.nodes[0]) / norm(self.nodes[-1] - self.nodes[0])
        return np.array([along, turned(along)])

    def node_at(self, height: float) -> int:
        return int(np.abs(self.heights - height).argmin())

    def towards_head(self, values: Array) -> Array:
        """Values along each of `sides`, reordered to run from toe to head; or back again."""
        return np.where(self.forward.reshape(-1, *[1] * (values.ndim - 1)), values, values[:, ::-1])

    @property
    def bearing(self) -> Array:
        return self.sides if self.borne is None else self.borne

    @property
    def capacities(self) -> list[float]:
        forces = self.tension, self.compression, self.moment and self.moment / self.size
        return [each / self.size for each in (*forces, *(link.above for link in self.links)) if each]

    @property
    def links(self) -> list[Link]:
        return [*map(self._tied, self.ties), *self.fixings]

    def _tied(self, tie: Tie) -> Link:
        angle = np.radians(tie.angle)
        # Rounding would leave a level or upright tie a trace of pull the other way.
        pull = np.array([np.cos(angle), np.sin(angle), 0]).round(15)
        return Link(self.node_at(tie.height), pull, 0.0, tie.capacity)

    @property
    def restraints(self) -> list[Link]:
        return [*(Link(0, wrench) for wrench in np.eye(3)[: self.held]), *super().restraints]

    @property
    def fixed_to(self) -> list[str]:
        return [link.host.key for link in self.fixings if link.host]

    def without_capacity(self) -> "Member":
        def spent(capacity: float | None) -> float | None:
            return None if capacity is None else 0.0

        return replace(
            self,
            tension=spent(self.tension),
            compression=spent(self.compression),
            moment=spent(self.moment),
            ties=tuple(tie.model_copy(update={"capacity": spent(tie.capacity)}) for tie in self.ties),
        )

    def renumbered(self, numbers: Array) -> "Member":
        return replace(self, sides=numbers[self.sides], borne=numbers[self.bearing])
