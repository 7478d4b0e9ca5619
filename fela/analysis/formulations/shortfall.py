"""Every place where a mesh has no stress field, from one program.

    minimise Σ s  such that  σ + s w I is in equilibrium with the fixed loads,
                             σ is within yield,  and s ≥ 0,

at each control value of frictional ground, where w is the guess at its strength that the multiplied loads
would take away. So s is the share of that strength which the ground must borrow, as an even tension. The
lower bound's program shows only the worst place, since its one λ serves them all. This proves nothing.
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


@dataclass(frozen=True, eq=False)
class Shortfall:
    """The program, whose λ is −Σ s. Its last cones keep s ≥ 0, at the controls that `borrow`."""

    program: Program
    borrow: Array

    @classmethod
    def of(cls, body: Body, degree: int) -> "Shortfall":
        places = body.measure.at_controls(degree)[0]
        strength = sampled(body.multiplied.weakening, places) * (body.friction > 0)[:, None]
        body, borrow = replace(body, multiplied=body.fixed * 0).safe(-1), strength > 0
        equilibrium, stress = Equilibrium(body, degree, [body.fixed, body.multiplied]), typical_stress(body)
        equilibrium.constrain()
        assembly = equilibrium.assembly
        normal = equilibrium.columns[borrow][:, np.flatnonzero(body.stress_layout.unit_tension)]
        tension = sum(assembly.matrix().tocsc()[:, each] for each in normal.T).tocoo()
        # The unknown is s times the typical stress, like any other.
        shares, none = assembly.points(len(normal)), np.zeros((len(normal), 1))
        assembly.add(
            tension.row, shares[tension.col, 0], tension.data * strength[borrow][tension.col] / stress
        )
        assembly.add(total := assembly.rows(1), shares[:, 0], 1.0)
        assembly.load(total, [np.zeros(1), np.full(1, -stress)])
        assembly.cones(shares, np.array([[-1.0]]), none, none[None])
        program = assembly.program(stress, len(shares), [ambient(body, body.fixed), 0.0])
        return cls(replace(program, rays=likely_rays(body)), borrow)

    def need(self, solution: Solution) -> Array:
        """[element]: what more strength is worth there, from 0 up to 1 where it has to be borrowed."""
        found = np.zeros(self.borrow.shape)
        found[self.borrow] = 1 - solution.flows[-self.borrow.sum() :, 0] * self.program.stress
        return found.max(axis=1)
