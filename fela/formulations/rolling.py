"""Melan's theorem for a load that rolls without end.

    maximise λ  such that  σ_steady(y) + λ σ_passing(x, y) + (ρ(y), 0, 0)  is within yield for all x and y.

Every vertical section has the same history, so the residual stress depends on depth alone. Equilibrium
and the free surface then leave it only a horizontal normal stress ρ, free to take any value at each depth.
"""

import numpy as np

from fela.arrays import largest
from fela.body.track import Track
from fela.program.assembly import Assembly
from fela.program.program import Program


def rolling(track: Track, components: int = 1) -> Program:
    """With all three `components` of the residual stress free, the optimum is the alternating limit."""
    assembly = Assembly(2)
    assembly.rows(1)
    columns = assembly.points(len(track.depths))
    steady = track.steady + track.pore[:, None] * [1, 1, 0]
    for index, criterion in enumerate(track.body.criteria):
        mine = track.material == index
        for surface in criterion.surfaces():
            strength = np.outer(
                surface.constant + surface.weight * track.cohesion[mine], np.eye(len(surface.matrix))[0]
            )
            loads = track.passing[mine].swapaxes(0, 1) @ surface.matrix.T
            assembly.cones(
                columns[mine],
                surface.matrix[:, :components],
                strength - steady[mine] @ surface.matrix.T,
                loads,
            )
    stress = track.body.typical_stress()
    return assembly.program(stress, stress / largest(track.passing))
