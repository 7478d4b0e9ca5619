"""Finding the cones that a program pins, and then a point that is strictly inside all the rest.

With nothing to maximise, the interior-point method reaches such a point in a few steps if there is one.
If there is none, the slack of each pinned cone falls with the residual, and the others stay. Those are put
on their faces, which may pin more, so the search is repeated.
"""

from dataclasses import replace

import numpy as np

from fela.base.arrays import Array, norm
from fela.conic.cones.blocks import ConeKind
from fela.conic.faces import FacialReduction, on_faces
from fela.conic.program import Program, Solution
from fela.conic.solvers.cone import most_feasible
from fela.conic.solvers.newton import NewtonSystem
from fela.conic.solvers.polish import polished_values

# Each round reaches a row or two of triangles further in from a face. No mesh tried has needed half of these.
ROUNDS = 16
# A slack vanishes if it fell this many times while the residual fell a thousand. A tiny triangle's may do
# that too, so the least slacks are pinned first, and the larger only while there is still no room.
FALL, VANISHED = 10, (1e-8, 1e-6, 1e-4)
# The slack shows a ray's direction only to about the root of its error, so a likely one this near is meant.
NEAR = 3e-2


def strictly_inside(program: Program) -> tuple[FacialReduction, NewtonSystem, Solution] | None:
    """The normalised program on its faces, and a point of that in exact equilibrium."""
    for _ in range(ROUNDS):
        if (reduction := on_faces(program)) is None:
            return None
        newton, count = NewtonSystem(reduction.program), len(program.cones)
        point, before, after = most_feasible(newton, reduction.program)
        faces = [_faces(program, reduction.pinned, before[:count], after[:count], each) for each in VANISHED]
        new = [not np.array_equal(face, program.cones.face, equal_nan=True) for face in faces]
        if not new[0] and (found := polished_values(newton, reduction.program, point)):
            return reduction, newton, found
        if not any(new):
            return None
        newton.normal.forget()
        program = replace(program, cones=replace(program.cones, face=faces[new.index(True)]))
    return None


def _faces(program: Program, pinned: Array, before: Array, after: Array, least: float) -> Array:
    """Each cone's face, given its slack before and after the residual fell.

    A semidefinite cone has faces that aren't rays, and is pinned only at its apex.
    """
    cones, face, size = program.cones, program.cones.face.copy(), program.cones.size
    # The least and the largest eigenvalue.
    old, new = (np.array([-cones.outside(each), cones.outside(-each)]) for each in (before, after))
    touches, shrinks = (new < least) & (new * FALL < old)
    face[shrinks] = 0
    chosen = np.flatnonzero(touches & ~shrinks & ~pinned & (cones.kind == ConeKind.SECOND_ORDER))
    found = after[chosen, 1:] / norm(after[chosen, 1:])[:, None]
    if found.shape[1] > 1 and len(program.rays):
        known = np.pad(program.rays, ((0, 0), (0, found.shape[1] - 2)))
        nearest = known[(found @ known.T).argmax(axis=1)]
        near = (norm(nearest - found) < NEAR) & (size[chosen] == 3)
        found[near] = nearest[near]
        sure = near | (size[chosen] == 2)
        # A ray that isn't known exactly waits until nothing else is left to pin.
        if sure.any() or shrinks.any() or least < VANISHED[-1]:
            chosen, found = chosen[sure], found[sure]
    face[chosen] = np.column_stack([np.ones(len(chosen)), found]) / np.sqrt(2)
    return face
