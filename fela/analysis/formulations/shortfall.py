"""Every place where a mesh has no stress field, from one program.

    minimise Σ s  such that  σ + w τ is in equilibrium with the fixed loads,
                             σ is within yield,

where w is the guess at the strength that `multiplied.weakening` holds. At each control value the ground
borrows a stress w τ. With friction τ is an even tension s ≥ 0, and without it a shear of at most s. The lower
bound's program shows only the worst place, since its one λ serves them all. This one proves nothing.
"""

from dataclasses import dataclass, replace

import numpy as np

from fela.analysis.formulations.pins import likely_rays
from fela.analysis.formulations.static import Equilibrium
from fela.base.arrays import Array
from fela.conic.program import Program, Solution
from fela.domain.body.body import Body
from fela.domain.body.measure import sampled
from fela.domain.body.scales import ambient, typical_stress

# [component, unknown]: the plane stress that s and the two shears stand for.
_SHEARS = np.array([[0.0, 1, 0], [0, -1, 0], [0, 0, 1]])


@dataclass(frozen=True, eq=False)
class Shortfall:
    """The program, whose λ is −Σ s. Its last cones hold each τ, and `borrowers` are their elements."""

    program: Program
    borrowers: Array
    elements: int

    @classmethod
    def of(cls, body: Body, degree: int) -> "Shortfall":
        strength = sampled(body.multiplied.weakening, body.measure.at_controls(degree)[0])
        body = replace(body, multiplied=body.fixed * 0).safe(-1)
        equilibrium, stress = Equilibrium(body, degree, [body.fixed, body.multiplied]), typical_stress(body)
        equilibrium.constrain()
        assembly, frictional, borrowers = equilibrium.assembly, body.friction[:, None] > 0, []
        matrix, total = assembly.matrix().tocsc(), assembly.rows(1)
        assembly.load(total, [np.zeros(1), np.full(1, -stress)])
        for ground, lent in ((frictional, body.stress_layout.unit_tension[:, None]), (~frictional, _SHEARS)):
            # The unknowns are τ times the typical stress, so that they are like any others.
            mine = ground & (strength > 0)
            shares, none = assembly.points(int(mine.sum())), np.zeros((mine.sum(), lent.shape[1]))
            for component, unknown in np.argwhere(lent):
                part = matrix[:, equilibrium.columns[mine][:, component]].tocoo()
                sizes = lent[component, unknown] * strength[mine][part.col] / stress
                assembly.add(part.row, shares[part.col, unknown], part.data * sizes)
            assembly.add(total, shares[:, 0], 1.0)
            assembly.cones(shares, -np.eye(lent.shape[1]), none, none[None])
            borrowers.append(np.nonzero(mine)[0])
        every = np.concatenate(borrowers)
        # Scaled so, λ is the mean of s, and the multipliers are of the size that the solver starts from.
        program = assembly.program(stress, max(len(every), 1), [ambient(body, body.fixed), 0.0])
        return cls(replace(program, rays=likely_rays(body)), every, len(body.mesh))

    def need(self, solution: Solution) -> Array:
        """[element]: what more strength is worth there, from 0 up to 1 where it has to be borrowed."""
        flows = solution.flows[len(solution.flows) - len(self.borrowers) :] * self.program.stress
        found = np.zeros(self.elements)
        np.maximum.at(found, self.borrowers, 1 - flows[:, 0] + np.linalg.norm(flows[:, 1:], axis=1))
        return found
