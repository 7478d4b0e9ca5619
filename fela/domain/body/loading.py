"""Everything that acts on a mesh, as arrays that add and scale."""

from dataclasses import dataclass, fields, replace

import numpy as np

from fela.base.arrays import Array
from fela.problem.model.problem import Problem


@dataclass(frozen=True, eq=False)
class Loading:
    """Each field is uniform or linear over a triangle or a side.

    weight     [element, direction]     body force
    traction   [side, end, direction]   on the boundary; where a structure covers it, on the structure
    pore       [element, corner]        pore pressure, where it weakens the ground, to within `pore_margin`
    weakening  [element, corner]        cohesion taken away, which measures a margin of stability
    forces     [joint, (x, y, moment)]  on the joints of footings and walls
    spread     [joint, end, direction]  along the span above a joint, where a wall stands clear
    cleft      [weak side, end]         water pressure in a weak line, to within `joint_pressure_margin`
    loosening  [weak side, end]         cohesion taken from a weak line, as `weakening` is from the ground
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
    def none(cls, elements: int, nodes: int, weak: int = 0) -> "Loading":
        shapes = (
            (elements, 2),
            (3 * elements, 2, 2),
            (elements, 3),
            (elements, 3),
            (elements, 3),
            (nodes, 3),
            (nodes, 2, 2),
            *[(weak, 2)] * 3,
        )
        return cls(*map(np.zeros, shapes))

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
        """With no margins: the most water pressure for the lower bound, -1, or the least for the upper, 1."""
        pore, joint_pressure = (
            self.pore - side * self.pore_margin,
            self.joint_pressure - side * self.joint_pressure_margin,
        )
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
