"""Melan's theorem for a load that rolls without end.

    maximise λ  such that  σ_steady(y) + λ σ_passing(x, y) + ρ(y)  is within yield for all x and y.

Every vertical section has the same history, so the residual stress depends on depth alone. Equilibrium
and the free surface then leave it only its horizontal normal stresses, each free at each depth.
"""

import numpy as np

from fela.base.arrays import largest
from fela.conic.assembly import Assembly
from fela.conic.program import Program
from fela.domain.body.scales import typical_stress
from fela.domain.body.track import Track
from fela.domain.elements.tensors import widened


def rolling(track: Track, balanced: bool = True) -> Program:
    """The program. If the residual stress needn't be `balanced`, its optimum is the alternating limit."""
    assembly, steady = Assembly(2, track.body.stress_components), track.effective
    assembly.rows(1)
    columns = assembly.points(len(track.depths))
    for index, criterion in enumerate(track.body.criteria):
        mine = track.material == index
        for surface in criterion.surfaces():
            strength = np.outer(
                surface.constant + surface.weight * track.cohesion[mine], np.eye(len(surface.matrix))[0]
            )
            matrix = widened(surface.matrix, track.body.stress_components)
            loads = track.passing[mine].swapaxes(0, 1) @ matrix.T
            assembly.cones(
                columns[mine],
                matrix * (track.horizontal | (not balanced)),
                strength - steady[mine] @ matrix.T,
                loads,
            )
    stress = typical_stress(track.body)
    return assembly.program(stress, stress / largest(track.passing))
