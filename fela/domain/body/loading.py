"""Everything that acts on a mesh, as arrays that add and scale."""

from dataclasses import dataclass, fields, replace

import numpy as np

from fela.base.arrays import Array
from fela.domain.mesh import Mesh
from fela.problem.model import Problem


@dataclass(frozen=True, eq=False)
class Loading:
    """A loading holds every action on a body. Each is uniform or linear over an element or a side.

    weight               [element, direction]       body force
    traction             [side, corner, direction]  on the boundary, or on a structure that covers it
    pore                 [element, corner]          pore pressure, where it weakens the ground
    weakening            [element, corner]          cohesion taken away, which measures a margin of stability
    forces               [node, (x, y, moment)]     on the nodes of footings and walls; six in a solid
    spread               [node, end, direction]     on a wall's span above a node: weight, and free water
    joint_pressure       [weak side, corner]        water pressure in a weak line
    joint_cohesion_loss  [weak side, corner]        cohesion taken from a weak line, like `weakening`

    Each water pressure is known to within its margin.
    """

    weight: Array
    traction: Array
    pore: Array
    pore_margin: Array
    weakening: Array
    forces: Array
    spread: Array
    joint_pressure: Array
    joint_pressure_margin: Array
    joint_cohesion_loss: Array

    @classmethod
    def zero(cls, mesh: Mesh, nodes: int = 0, weak_sides: int = 0) -> "Loading":
        """No load, on a mesh whose structures have so many nodes."""
        dimension, side_corners = mesh.simplex.dimension, mesh.simplex.facet.corners
        return cls(
            weight=np.zeros((len(mesh), dimension)),
            traction=np.zeros((mesh.side_count, side_corners, dimension)),
            pore=np.zeros(mesh.elements.shape),
            pore_margin=np.zeros(mesh.elements.shape),
            weakening=np.zeros(mesh.elements.shape),
            forces=np.zeros((nodes, dimension * (dimension + 1) // 2)),
            spread=np.zeros((nodes, 2, 2)),
            joint_pressure=np.zeros((weak_sides, side_corners)),
            joint_pressure_margin=np.zeros((weak_sides, side_corners)),
            joint_cohesion_loss=np.zeros((weak_sides, side_corners)),
        )

    def _arrays(self) -> list[Array]:
        return [getattr(self, field.name) for field in fields(self)]

    def __add__(self, other: "Loading") -> "Loading":
        return Loading(*map(np.add, self._arrays(), other._arrays()))

    def __mul__(self, factor: float) -> "Loading":
        scaled = Loading(*(factor * array for array in self._arrays()))
        return replace(
            scaled,
            pore_margin=abs(factor) * self.pore_margin,
            joint_pressure_margin=abs(factor) * self.joint_pressure_margin,
        )

    def safe(self, side: int) -> "Loading":
        """The loading with the most water pressure for the lower bound, -1, or the least for the upper, 1."""
        pore = self.pore - side * self.pore_margin
        joint_pressure = self.joint_pressure - side * self.joint_pressure_margin
        return replace(
            self,
            pore=pore,
            pore_margin=0 * pore,
            joint_pressure=joint_pressure,
            joint_pressure_margin=0 * joint_pressure,
        )

    def __bool__(self) -> bool:
        return any(array.any() for array in self._arrays())


def initial_stress(problem: Problem) -> Array:
    """The uniform (σx, σy, τ, σz). Its boundary tractions are fixed loads, so it has their partial factor."""
    initial = problem.initial_stress
    return problem.partial_factors.fixed_loads * np.array(
        [*initial.uniform, initial.third] if initial else [0] * 4
    )
