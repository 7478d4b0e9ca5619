"""The fields that prove a bound. All are Bernstein control values on their own mesh."""

from dataclasses import dataclass

import numpy as np

from fela.base.arrays import Array
from fela.domain.elements.tensors import StressLayout
from fela.domain.mesh import Mesh


@dataclass(frozen=True, eq=False)
class Stresses:
    """Total stress [element, control, (σx, σy, τ, …)], and for each structure the forces in its ties.

    `deep` is the horizontal stress just under an endless base.
    """

    mesh: Mesh
    stress: Array
    ties: tuple[Array, ...] = ()
    deep: float = 0.0

    @property
    def degree(self) -> int:
        return self.mesh.simplex.degree_of(self.stress.shape[1])

    @property
    def stress_layout(self) -> StressLayout:
        return StressLayout.of(self.mesh.simplex.dimension, self.stress.shape[-1])

    @property
    def in_plane(self) -> Array:
        """The components that act on the mesh's sides: (σx, σy, τ) on a plane mesh."""
        return self.stress[..., : self.stress_layout.acting]

    def __add__(self, other: "Stresses") -> "Stresses":
        ties = tuple(map(np.add, self.ties, other.ties))
        return Stresses(self.mesh, self.stress + other.stress, ties, self.deep + other.deep)

    def __mul__(self, factor: float) -> "Stresses":
        ties = tuple(factor * forces for forces in self.ties)
        return Stresses(self.mesh, factor * self.stress, ties, factor * self.deep)


@dataclass(frozen=True, eq=False)
class Mechanism:
    """A mechanism is a velocity field that may jump across every side.

    velocity    [element, control, direction]
    interfaces  [interface, control, direction]  of the line between two materials, against which each slips
    motions     for each structure: a footing's (vx, vy, spin); a wall's velocity controls from toe to
                head, flattened, then the spin of each node
    parts       in a cycle of loads, what flows at each load vertex, each times its control's area or length:
                strain [vertex, element, control, component], and (opening, roughness × sliding)
                [vertex, side, control, 2]. They add up to the velocity's own. Then, for each member, how far
                each of its rates goes both there and back.
    """

    mesh: Mesh
    velocity: Array
    interfaces: Array
    motions: tuple[Array, ...] = ()
    parts: tuple[Array, ...] = ()

    @classmethod
    def still(cls, mesh: Mesh) -> "Mechanism":
        """What stands for a mechanism in evidence that is only a mesh."""
        return cls(mesh, np.zeros((len(mesh), 1, 2)), np.zeros((0, 1, 2)))

    @property
    def degree(self) -> int:
        return self.mesh.simplex.degree_of(self.velocity.shape[1])


@dataclass(frozen=True, eq=False)
class Evidence:
    """A number, and the fields that support it. `fela.proof.claims` says what each claim needs.

    `displacements` go with the `stresses` of elastic loads. A `doubt` is taken off a lower bound whose field
    holds only loosely, for what its violations may have added to it.
    """

    value: float
    stresses: tuple[Stresses, ...] = ()
    mechanism: Mechanism | None = None
    displacements: tuple[Array, ...] = ()
    doubt: float = 0.0

    @property
    def claimed(self) -> float:
        return self.value - self.doubt

    @property
    def mesh(self) -> Mesh:
        return (self.mechanism or self.stresses[0]).mesh
