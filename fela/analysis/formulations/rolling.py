"""Melan's and Koiter's theorems for a line contact that rolls without end.

    maximise λ  such that  σ_steady(y) + λ σ_passing(x, y) + ρ(y)  is within yield for all x and y.

Every vertical section has the same history, so the residual stress depends on depth alone. Equilibrium
and the free surface then leave it only its horizontal normal stresses, each free at each depth.

The multipliers of the cones are Koiter's cycle: plastic strains at positions of the load, whose horizontal
normal parts add up to nothing at each depth. The rest is the strain of a slip between the ground above and
below, and no residual stress does work on it. So the program for any of the depths gives an upper bound.
"""

import numpy as np

from fela.base.arrays import Array, largest
from fela.conic.assembly import Assembly
from fela.conic.program import Program, Solution
from fela.domain.body.evidence import Mechanism
from fela.domain.body.track import Track
from fela.domain.elements.tensors import widened


def rolling(track: Track, balanced: bool = True, samples: Array | None = None) -> Program:
    """The program, for every sample or for some.

    If the residual stress needn't be `balanced`, its optimum is the alternating limit.
    """
    assembly = Assembly(2, track.body.stress_components)
    sites = track.sites if samples is None else track.sites[samples]
    assembly.rows(1)
    columns = assembly.points(len(sites))
    for index, criterion in enumerate(sites.criteria):
        mine = sites.material == index
        for surface in criterion.surfaces():
            strength = np.outer(
                surface.constant + surface.weight * sites.cohesion[mine], np.eye(len(surface.matrix))[0]
            )
            matrix = widened(surface.matrix, track.body.stress_components)
            loads = sites.passing[mine].swapaxes(0, 1) @ matrix.T
            assembly.cones(
                columns[mine],
                matrix * (track.horizontal | (not balanced)),
                strength - sites.steady[mine] @ matrix.T,
                loads,
            )
    return assembly.program(track.typical, track.typical / largest(track.passing))


def slip(track: Track, sample: int, solution: Solution) -> Mechanism:
    """Koiter's cycle, from the solution for one sample. The rows above its depth move as one."""
    surfaces, (_, count, components) = (
        track.body.criteria[track.material[sample]].surfaces(),
        track.passing.shape,
    )
    flows = solution.flows.reshape(len(surfaces), count, -1)
    strains = np.sum(
        [
            flow[:, : len(surface.matrix)] @ widened(surface.matrix, components)
            for flow, surface in zip(flows, surfaces, strict=True)
        ],
        axis=0,
    )
    mesh, pairs = track.body.mesh, np.column_stack([np.full(count, sample), np.arange(count)])
    velocity = np.zeros((len(mesh), 3, 2))
    velocity[: 2 * ((sample + 1) // 2)] = strains.sum(axis=0)[[2, 1]]
    return Mechanism(mesh, velocity, np.empty((0, 2, 2)), (), (pairs, strains))
